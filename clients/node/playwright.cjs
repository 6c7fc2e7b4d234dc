// Playwright Test, with the fixture `gameball`.

"use strict";

const { takeShare, withCustomers } = require("./src/customers.cjs");
const { Ending, errorOf } = require("./src/ending.cjs");
const { checked } = require("./src/options.cjs");
const { requirePeer } = require("./src/peers.cjs");
const { optionsInForce, sandboxFor } = require("./src/testing.cjs");

/** @import { TestInfo } from "@playwright/test" */
/** @import { GameballFixture, GameballOptions } from "./playwright.js" */

const SHARE_THE_SANDBOX = "If one shop server serves all tests, set shared: true in gameballOptions.";

/** @type {typeof import("@playwright/test")} */
const { expect, test: base } = requirePeer("@playwright/test");

/**
 * @param {{ gameballOptions: GameballOptions }} fixtures
 * @param {(gameball: GameballFixture) => Promise<void>} use
 * @param {TestInfo} info
 */
async function gameball({ gameballOptions }, use, info) {
  // test.use() replaces an option whole, and a test that names a scenario must not lose the project's checks.
  const { shared, ...given } = { .../** @type {any} */ (info.project.use).gameballOptions, ...gameballOptions };
  const options = { ...optionsInForce(), ...checked(given, "gameballOptions, besides shared,") };
  const ending = new Ending();
  /** @type {import("./src/runners.cjs").Test} */
  const test = {
    id: info,
    name: info.titlePath.join(" › "),
    file: info.file,
    atEnd: ending.atEnd,
    hasFailed: () => info.status !== "passed",
    isSkipped: () => info.status === info.expectedStatus,
    error: () => info.error,
    hearsOfExit: false,
    show: ending.show,
    remedyForStrays: SHARE_THE_SANDBOX,
  };
  if (shared) {
    const share = await takeShare(options);
    share.hasNeighbours = info.config.workers > 1;
    ending.atEnd(() => share.review(test, options), async () => {});
    await use(share);
  } else {
    await use(withCustomers(await sandboxFor(test, options)));
  }
  const text = await ending.run(test.name, test.hasFailed());
  if (text && (info.status === "passed" || info.status !== info.expectedStatus)) throw errorOf(text);
}

const test = base.extend(/** @type {any} */ ({ gameballOptions: [{}, { option: true }], gameball }));

module.exports = { expect, test };
