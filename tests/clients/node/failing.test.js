// test_node_client.py reads what these print.

import assert from "node:assert/strict";
import { configure, sandbox } from "gameball-sandbox";
import { ORDER, concurrently, test } from "./runner.js";

configure({ failOnFindings: true });

concurrently("failures", () => {
  test("an assertion", async (t) => {
    const gameball = await sandbox(t);
    assert.equal((await gameball.api.get("/customers/nobody")).status, 200);
  });

  test("a finding", async (t) => {
    const gameball = await sandbox(t);
    await gameball.api.post("/orders", { ...ORDER, totalPrice: 99, totalDiscount: 0 });
    await gameball.reset();
  });

  test("a mistyped fault", async (t) => {
    const gameball = await sandbox(t);
    await gameball.addFault("/ordrs", { status: 503 });
    await gameball.api.get("/customers/unmentioned");
  });
});
