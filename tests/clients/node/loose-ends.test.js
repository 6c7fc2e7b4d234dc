import assert from "node:assert/strict";
import { configure, sandbox } from "gameball-sandbox";
import { test } from "./runner.js";

configure({ failOnFindings: true, failOnLooseEnds: Boolean(process.env.GATE), allow: ["paid-mismatch"] });

const ALICE = { customerId: "alice", transactionTime: "2026-03-25" };

/** @type {(gameball: import("gameball-sandbox").Gameball, points: number) => Promise<Response>} */
const holdAsTheApp = ({ apiUrl, headers }, pointsToHold) =>
  fetch(`${apiUrl}/transactions/hold`, {
    method: "POST",
    headers: { ...headers, "Content-Type": "application/json" },
    body: JSON.stringify({ ...ALICE, pointsToHold }),
  });

test("the app leaves a hold", async (t) => {
  const gameball = await sandbox(t);
  await holdAsTheApp(gameball, 7);
  await gameball.reset();
  assert.deepEqual((await gameball.looseEnds()).map(({ code }) => code), ["hold-left-open"]);
});

test("the test allows it", async (t) => {
  const gameball = await sandbox(t);
  await holdAsTheApp(gameball, 8);
  await gameball.allow("hold-left-open");
});

test("the test's own hold, and a finding that the run allows", async (t) => {
  const { api } = await sandbox(t);
  await api.post("/transactions/hold", { ...ALICE, pointsToHold: 9 });
  const order = { customerId: "alice", orderId: "A", orderDate: "2026-03-25", totalPrice: 9, totalDiscount: 0, totalPaid: 5 };
  assert.equal((await api.post("/orders", order)).headers.get("x-sandbox-findings"), "paid-mismatch");
});
