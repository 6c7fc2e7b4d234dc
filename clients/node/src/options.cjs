// The options of `configure`, which Jest's and Playwright's configuration take too.

"use strict";

/** @import { Options } from "../index.js" */

const NAMES = ["url", "adminToken", "command", "scenario", "dialect", "failOnFindings", "failOnAdvice", "failOnLooseEnds", "allow"];

/** @type {(options: Options, where: string) => Options} */
function checked(options, where) {
  const unknown = Object.keys(options).find((name) => !NAMES.includes(name));
  if (unknown) throw new TypeError(`${where} has no option ${unknown}; it takes ${NAMES.join(", ")}`);
  return options;
}

/**
 * Jest's own are in the same object. jsdom's has a `url`, so ours comes from GAMEBALL_SANDBOX_URL or `configure`.
 * @param {Record<string, unknown>} given
 */
function optionsAmong(given) {
  const ours = Object.entries(given).filter(([name]) => name !== "url" && (NAMES.includes(name) || /^(fail|scenario|gameball)/i.test(name)));
  return checked(Object.fromEntries(ours), "testEnvironmentOptions");
}

module.exports = { checked, optionsAmong };
