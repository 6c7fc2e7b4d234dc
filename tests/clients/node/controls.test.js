import assert from "node:assert/strict";
import { ControlError, Gameball, sandbox, startServer } from "gameball-sandbox";
import { ORDER, concurrently, points, test } from "./runner.js";

concurrently("the controls", () => {
  for (const totalPaid of [10, 20, 30]) {
    test(`each test has its own alice: ${totalPaid}`, async (t) => {
      const gameball = await sandbox(t);
      await gameball.api.post("/orders", { ...ORDER, totalPaid });
      assert.equal(await points(gameball), 1000 + totalPaid);
    });
  }

  test("state", async (t) => {
    const gameball = await sandbox(t);
    await gameball.seed({ customers: [{ customerId: "alice", points: 7 }] });
    const snapshot = await gameball.snapshot();
    await gameball.reset();
    assert.equal(await points(gameball), 1000);
    await gameball.restore(snapshot);
    assert.equal(await points(gameball), 7);
  });

  test("the clock", async (t) => {
    const gameball = await sandbox(t, { clock: { start: new Date("2026-04-01"), frozen: true } });
    assert.deepEqual(await gameball.advance(90_000), new Date("2026-04-01T00:01:30Z"));
    await gameball.setTime(new Date("2026-05-01"));
    assert.deepEqual([await gameball.now(), await gameball.freeze()], Array(2).fill(new Date("2026-05-01")));
    await assert.rejects(gameball.advance("soon"), (error) => error instanceof ControlError && error.status === 422);
  });

  test("faults and the journal", async (t) => {
    const gameball = await sandbox(t);
    await gameball.addFault("/orders", { status: 503, times: null });
    await gameball.api.post("/orders", ORDER);
    assert.deepEqual((await gameball.faults()).map(({ times }) => times), [null]);
    await gameball.clearFaults();
    await gameball.api.post("/orders", { ...ORDER, colour: "red" });
    assert.equal((await gameball.requests({ status: 503 })).length, 1);
    assert.deepEqual((await gameball.findings()).map(({ code }) => code), ["unknown-field"]);
    await gameball.clearRequests();
    assert.deepEqual([await gameball.requests(), await gameball.webhooks(), await gameball.otps()], [[], [], []]);
  });

  test("orders and tokens", async (t) => {
    const gameball = await sandbox(t);
    const [{ code }] = await gameball.audit({ totalPrice: 9, totalDiscount: 0, totalPaid: 5 });
    const tea = { id: "tea", quantity: 2, currency: "EUR", originalPrice: 5, paidPrice: 4, tax: 1 };
    const { total } = await gameball.convert({ items: [tea] }, "major");
    assert.deepEqual([code, total, (await gameball.token("alice")).split(".").length], ["paid-mismatch", 8, 5]);
  });

  test("a file beside the test, whose keys are ignored", async (t) => {
    const gameball = await sandbox(t, "demo", "shop.yaml");
    assert.deepEqual([await points(gameball, "007"), gameball.apiKey === "fixed"], [12, false]);
    await assert.rejects(sandbox(t, "dmeo"), /no such file or bundled scenario; did you mean demo/);
    await assert.rejects(sandbox(t, "demo", { sead: 1 }), /the test's scenario: sead is not a known key/);
  });

  test("a spreadsheet of customers", async (t) => {
    assert.equal(await points(await sandbox(t, new URL("customers.csv", import.meta.url)), "00417"), 1200);
  });

  test("a server of one's own", async () => {
    const server = await startServer({ flags: ["--admin-token", "t"] });
    await assert.rejects(Gameball.create(server.url), { status: 401 });
    assert.equal(await points(await Gameball.create(server.url, { adminToken: "t" })), 1000);
    await server.stop();
    await assert.rejects(Gameball.create(server.url), /No Gameball sandbox answered/);
    await assert.rejects(startServer({ flags: ["--scenario", "dmeo"] }), /did not start:\ndmeo: no such file/);
  });
});

test("a hold and a lock expire on demand", async (t) => {
  const gameball = await sandbox(t, "demo");
  const [[hold], [lock]] = [await gameball.holds("bob"), await gameball.locks()];
  await gameball.expireHold(hold.reference);
  await gameball.expireLock(lock.reference);
  assert.deepEqual([hold.points, lock.coupons, await gameball.holds(), await gameball.locks()], [200, ["BOB5"], [], []]);
});
