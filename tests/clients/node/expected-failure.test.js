// The test stops at its expected failure, so its open hold is not a loose end.

import { test } from "node:test";
import { configure, sandbox } from "gameball-sandbox";

configure({ failOnLooseEnds: true });

test("a known bug", { expectFailure: true }, async (t) => {
  const gameball = await sandbox(t);
  const hold = { customerId: "alice", pointsToHold: 7, transactionTime: "2026-03-25" };
  const headers = { ...gameball.headers, "Content-Type": "application/json" };
  const request = { method: "POST", headers, body: JSON.stringify(hold) };
  const response = await fetch(`${gameball.apiUrl}/transactions/hold`, request);
  if (response.ok) throw new Error("the expected failure");
});
