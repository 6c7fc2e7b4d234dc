const assert = require("node:assert/strict");
const { openShop } = require("../shop.js");
const { configure, sandbox } = require("gameball-sandbox");

configure({ failOnFindings: true, failOnLooseEnds: true });

describe("the checkout", function () {
  it("takes points off the price", async function () {
    const shop = openShop(await sandbox(this));
    assert.equal(await shop.pay("alice", "A-1", 120, 100, "good"), 120 - 10);
  });

  it("charges nothing to a declined card", async function () {
    const shop = openShop(await sandbox(this));
    assert.equal(await shop.pay("alice", "A-1", 120, 100, "declined"), null);
  });

  it("shows the points", async function () {
    const shop = openShop(await sandbox(this, "demo", { customers: [{ customerId: "erin", points: 50 }] }));
    assert.equal(await shop.pointsOf("erin"), 50);
  });

  it("tells of an outage", async function () {
    const gameball = await sandbox(this);
    await gameball.addFault("/customers/*/balance", { status: 503 });
    await assert.rejects(openShop(gameball).pointsOf("alice"), /503/);
  });
});
