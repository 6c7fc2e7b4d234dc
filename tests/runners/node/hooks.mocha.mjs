import assert from "node:assert/strict";
import { configure, sandbox } from "gameball-sandbox";
import app from "./app.js";

configure({ failOnFindings: true, failOnLooseEnds: true, command: ["sh", "slow-server.sh"] });

describe("hooks", function () {
  let gameball, hold;
  beforeEach(async function () {
    gameball = await sandbox(this);
  });
  afterEach(() => hold && app.release(gameball, hold));
  it("guilty", () => app.misorder(gameball, "of-hooks"));
  it("tidied up afterwards", async () => void (hold = await app.hold(gameball, 7)));
  it("too slow", () => new Promise(() => {})).timeout(50);
});

describe("one sandbox for all", function () {
  let gameball;
  before(async function () {
    gameball = await sandbox(this);
  });
  it("orders", () => app.misorder(gameball, "of-suite"));
  it("sees it", async () => assert.equal(await app.points(gameball), 1000 + 90));
});

it("skipped half-way", async function () {
  await app.hold(await sandbox(this), 8);
  this.skip();
});

it("passes when retried", async function () {
  this.retries(1);
  const gameball = await sandbox(this);
  assert.equal(await app.points(gameball), 1000);
  if (this.test.currentRetry() === 0) assert.fail(await app.hold(gameball, 9));
});
