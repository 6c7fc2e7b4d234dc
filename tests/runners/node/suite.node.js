const assert = require("node:assert/strict");
const { before, describe, it } = require("node:test");
const { configure, sandbox } = require("gameball-sandbox");
const app = require("./app.js");

configure({ failOnFindings: true });

describe("one sandbox for all", () => {
  let gameball;
  before(async (suite) => void (gameball = await sandbox(suite)));
  it("orders", () => app.misorder(gameball, "of-suite"));
  it("sees it", async () => assert.equal(await app.points(gameball), 1000 + 90));
});
