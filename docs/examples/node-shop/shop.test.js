// In the demo scenario Alice has 1,000 points, each worth 0.10, and earns one for each 1 that she pays.

import assert from "node:assert/strict";
import { describe, test } from "node:test";
import { configure, sandbox } from "gameball-sandbox";
import { Refused } from "./loyalty.js";
import { PointsLapsed, Shop } from "./shop.js";

configure({ failOnFindings: true, failOnLooseEnds: true });

describe("the shop", { concurrency: true }, () => {
  test("a checkout", async (t) => {
    const shop = new Shop(await sandbox(t));

    assert.equal(await shop.pay("alice", "A-1", 120, await shop.reserve("alice", 100)), 110);
    assert.equal((await shop.wallet("alice")).points, 1000 - 100 + 110);
  });

  test("a hold that expires asks for the points again", async (t) => {
    const gameball = await sandbox(t);
    const shop = new Shop(gameball);
    const hold = await shop.reserve("alice", 100);
    await gameball.advance("11m");

    await assert.rejects(shop.pay("alice", "A-1", 120, hold), PointsLapsed);
    assert.equal((await shop.wallet("alice")).points, 1000);
  });

  test("a lost reply is retried, and earns once", async (t) => {
    const gameball = await sandbox(t);
    const shop = new Shop(gameball);
    await gameball.addFault("/orders", { drop: "after" });

    await shop.pay("alice", "A-1", 120);

    assert.deepEqual((await gameball.requests({ path: "/orders" })).map(({ status }) => status), [null, 422]);
    assert.equal((await shop.wallet("alice")).points, 1000 + 120);
  });

  test("a gateway's 504 after the commit spends the points once", async (t) => {
    const gameball = await sandbox(t);
    const shop = new Shop(gameball);
    await gameball.addFault("/orders", { when: "after", status: 504, body: "<h1>Timeout</h1>", contentType: "text/html" });

    await shop.pay("alice", "A-1", 120, await shop.reserve("alice", 100));

    assert.deepEqual((await gameball.requests({ path: "/orders" })).map(({ status }) => status), [504, 422]);
    assert.equal((await shop.wallet("alice")).points, 1000 - 100 + 110);
  });

  test("a partial refund takes back its share", async (t) => {
    const shop = new Shop(await sandbox(t));
    await shop.pay("alice", "A-1", 120);
    await shop.refund("alice", "A-1", "R-1", 30);

    assert.equal((await shop.wallet("alice")).points, 1000 + 120 - 30);
  });

  test("points expire", async (t) => {
    const gameball = await sandbox(t, { program: { pointsExpiryDays: 30 } });
    const shop = new Shop(gameball);
    await shop.pay("erin", "A-1", 120);
    await gameball.advance("29d");
    assert.deepEqual(await shop.wallet("erin"), { points: 120, expiring: 120 });

    await gameball.advance("1d");
    assert.deepEqual(await shop.wallet("erin"), { points: 0, expiring: 0 });
  });

  test("spending needs the code that was sent", async (t) => {
    const gameball = await sandbox(t, "otp");
    const shop = new Shop(gameball);
    await shop.sendCode("alice", 100);
    await assert.rejects(shop.reserve("alice", 100, "000000"), Refused);

    const [{ code }] = await gameball.otps("alice");
    assert.equal(await shop.pay("alice", "A-1", 120, await shop.reserve("alice", 100, code)), 110);
  });

  test("only a signed webhook updates the balance", async (t) => {
    const gameball = await sandbox(t, "demo", { program: { captureWebhooks: true } });
    const shop = new Shop(gameball);
    await shop.pay("alice", "A-1", 120);
    const [{ headers, body }] = await gameball.waitForWebhooks();
    const deliver = (body = "") => shop.onWebhook(new Request("http://shop.test/", { method: "POST", headers, body }));

    assert.equal((await deliver(body)).status, 204);
    assert.equal((await deliver(body.replace("1120", "9999"))).status, 401);
    assert.equal(shop.balances.get("alice"), 1000 + 120);
  });
});
