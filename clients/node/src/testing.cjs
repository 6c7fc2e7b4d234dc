// A sandbox for each test, on one server for the process.

"use strict";

const { dirname } = require("node:path");
const { withQuery } = require("./control.cjs");
const { Gameball } = require("./gameball.cjs");
const { checked } = require("./options.cjs");
const { exemptionsFor } = require("./proxies.cjs");
const { warn } = require("./reporting.cjs");
const { review } = require("./review.cjs");
const { afterAllTests, jestHost, testIn } = require("./runners.cjs");
const { bodyFor } = require("./scenarios.cjs");
const { serverOfThisProcess } = require("./server.cjs");

/** @import { Options } from "../index.js" */
/** @import { Test } from "./runners.cjs" */

const STANDARD_VARIABLES = {
  GAMEBALL_BASE_URL: "baseUrl",
  GAMEBALL_API_KEY: "apiKey",
  GAMEBALL_SECRET_KEY: "secretKey",
};
const MEMBERS = /** @type {const} */ (["baseUrl", "apiUrl", "apiKey", "secretKey"]);
const EXPORTER = "GAMEBALL_SANDBOX_EXPORTED_BY";
const NOT_IN_THE_CONFIGURATION =
  "exportKeys() in Playwright's configuration would give each worker other keys than the webServer has. " +
  "Run it under `gameball-sandbox exec`, with shared: true in gameballOptions";

/**
 * @typedef {object} State
 * @property {Options} configured
 * @property {Promise<InstanceType<typeof Gameball>>} [exported]
 * @property {"new" | "in use" | "removed"} exportedIs
 * @property {object} [turnHolder] The test that is using the exported keys.
 */

const host = jestHost();
/** @type {State} Jest's resetModules loads this module again, and must not make it forget. */
const state = host?.state ?? { configured: {}, exportedIs: "new" };
if (host) Object.assign(host, { state, warmUp: () => urlFor(optionsInForce()) });

/** @type {typeof import("../index.js").configure} */
function configure(options) {
  state.configured = { ...state.configured, ...checked(options, "configure()") };
}

/** @type {typeof import("../index.js").exportKeys} */
async function exportKeys(variables = {}) {
  const members = Object.entries({ ...STANDARD_VARIABLES, ...variables }).map(([name, given]) => {
    const member = MEMBERS.find((each) => each === given);
    if (!member) throw new TypeError(`exportKeys(): ${name} must be one of ${MEMBERS.join(", ")}`);
    return { name, member };
  });
  if (process.env.TEST_WORKER_INDEX && process.env[EXPORTER] === `${process.ppid}`) warn([NOT_IN_THE_CONFIGURATION]);
  const gameball = await exportedSandbox(optionsInForce());
  for (const { name, member } of members) process.env[name] = gameball[member];
  Object.assign(process.env, exemptionsFor(gameball.baseUrl), { [EXPORTER]: `${process.pid}` });
}

/** @param {any[]} given */
async function sandbox(...given) {
  const [test, scenarios] = testIn(given);
  return sandboxFor(test, { ...optionsInForce(), ...(scenarios.length > 0 && { scenario: scenarios }) });
}

/** @type {(test: Test, options: Options) => Promise<InstanceType<typeof Gameball>>} */
async function sandboxFor(test, options) {
  const folders = test.file ? [dirname(test.file), "."] : ["."];
  const isSecondCall = state.turnHolder === test.id;
  const takesTurns = Boolean(state.exported);
  const making = takesTurns ? takeTurn(test, options, folders) : create(options, folders);
  const gameball = await (test.offTheClock?.(making) ?? making);
  const cleanUp = async () => void (takesTurns ? (state.turnHolder = undefined) : await gameball.remove());
  if (!isSecondCall) test.atEnd(() => review(gameball, test, options), cleanUp);
  if (options.allow?.length) await gameball.allow(...options.allow);
  return gameball;
}

/** @returns {Options} */
function optionsInForce() {
  const { GAMEBALL_SANDBOX_URL: url, GAMEBALL_SANDBOX_ADMIN_TOKEN: adminToken } = process.env;
  return { url, adminToken, ...host?.options, ...state.configured };
}

/**
 * @param {Options} options
 * @param {string[]} [folders]
 */
async function create(options, folders) {
  return Gameball.create(await urlFor(options), options, folders);
}

/** @param {Options} options */
async function urlFor({ url, command }) {
  return url || (await (host?.server ?? serverOfThisProcess)(command)).url;
}

/**
 * The sandbox whose keys are in the environment. A server of our own stops with this process, but a running one
 * would keep it, so there it is removed after each file's tests, and made again if vitest reuses this module.
 * @param {Options} options
 */
async function exportedSandbox(options) {
  const gameball = await (state.exported ??= create({ ...options, scenario: undefined }));
  if ((options.url || host) && state.exportedIs !== "in use") {
    const { apiKey, secretKey } = gameball;
    if (state.exportedIs === "removed") {
      await gameball.control("POST", "/sandboxes", { keys: { apiKey, secretKey } });
      await gameball.control("PUT", "/scenario");
    }
    state.exportedIs = "in use";
    await afterAllTests(async () => {
      state.exportedIs = "removed";
      await gameball.remove().catch(() => {});
    });
  }
  return gameball;
}

/**
 * Fresh state under the keys that are in the environment.
 * @param {Test} test
 * @param {Options} options
 * @param {string[]} folders
 */
async function takeTurn(test, options, folders) {
  const before = state.turnHolder;
  if (before && before !== test.id) {
    throw new Error(
      "After exportKeys() a file's tests share one set of keys, so they cannot run concurrently, " +
        "and a test cannot have a sandbox while its suite has one",
    );
  }
  state.turnHolder = test.id;
  try {
    const gameball = await exportedSandbox(options);
    const route = withQuery("/scenario", { dialect: options.dialect });
    warn((await gameball.control("PUT", route, bodyFor(options.scenario, folders))).warnings);
    gameball.clearedFindings.length = 0;
    return gameball;
  } catch (error) {
    state.turnHolder = before;
    throw error;
  }
}

module.exports = { configure, exportKeys, optionsInForce, sandbox, sandboxFor };
