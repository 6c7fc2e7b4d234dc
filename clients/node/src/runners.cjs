// What the runners offer under different names.

"use strict";

const { inMocha } = require("./mocha.cjs");

/**
 * A test, or a suite that has asked for one sandbox for all of its tests.
 * @typedef {object} Test
 * @property {object} id The same for a test and its hooks.
 * @property {string} name
 * @property {string} [file]
 * @property {(review: () => Promise<void>, cleanUp: () => Promise<void>) => void} atEnd Both run after the test's
 *   own hooks. `review` may fail the test, and `cleanUp` runs whatever happens.
 * @property {() => boolean} hasFailed
 * @property {() => boolean} [isSkipped] Or meant to fail. This and `error` are for a run's report.
 * @property {() => unknown} [error]
 * @property {boolean} hearsOfExit
 * @property {(lines: string[]) => void} show
 * @property {<T>(work: Promise<T>) => Promise<T>} [offTheClock] Waits without using up the test's time limit.
 * @property {string} [remedyForStrays]
 */

/**
 * What jest.cjs hands into the context in which Jest runs a test file.
 * @typedef {object} JestHost
 * @property {() => Test} currentTest
 * @property {import("../index.js").Options} options
 * @property {typeof import("./server.cjs").serverOfThisProcess} server
 * @property {(hook: () => Promise<void>) => void} afterAllTests
 * @property {typeof fetch} fetch
 * @property {Map<string, Promise<void>>} versionChecks By base URL, shared by all test files of the process.
 * @property {any} [state] These two are set once the file has loaded the client.
 * @property {() => Promise<unknown>} [warmUp]
 */

const JEST_HOST = Symbol.for("gameball-sandbox/jest");
const NEEDS_THE_ENVIRONMENT = 'Under Jest, sandbox() needs testEnvironment: "gameball-sandbox/jest"';
const NEEDS_A_CONTEXT =
  "sandbox() takes the test's context first: sandbox(t) under node:test and vitest, and under Mocha " +
  "sandbox(this) in a function that is not an arrow";

/** @type {(name: string) => Promise<any>} */
let importVitest;
/** @type {(() => Promise<void>)[]} */
const lastHooks = [];

/** @param {typeof importVitest} importer */
function importVitestBy(importer) {
  importVitest = importer;
}

/** @returns {JestHost | undefined} */
function jestHost() {
  return Reflect.get(globalThis, JEST_HOST);
}

/**
 * The test that has called `sandbox`, and the scenarios among its arguments.
 * @param {any[]} given
 * @returns {[Test, import("../index.js").Scenario[]]}
 */
function testIn(given) {
  const [context, ...scenarios] = given;
  const host = jestHost();
  if (context?.onTestFinished) return [inVitest(context), scenarios];
  if (context?.after && context.diagnostic) return [inNode(context), scenarios];
  if (context?.runnable) return [inMocha(context), scenarios];
  if (context?.signal?.addEventListener) return [inNodeSuite(context), scenarios];
  if (host) return [host.currentTest(), given];
  throw new TypeError(process.env.JEST_WORKER_ID ? NEEDS_THE_ENVIRONMENT : NEEDS_A_CONTEXT);
}

/** @param {() => Promise<void>} hook */
async function afterAllTests(hook) {
  const host = jestHost();
  if (host) host.afterAllTests(hook);
  else if (process.env.VITEST) (await importVitest("vitest")).afterAll(hook); // Its workers hear of no exit.
  else if (lastHooks.push(hook) === 1) process.once("beforeExit", runLastHooks);
}

async function runLastHooks() {
  for (const hook of lastHooks.splice(0).reverse()) await hook();
}

/** @type {(context: any) => Test} */
function inVitest(context) {
  const { task } = context;
  // A retry keeps the errors of the earlier tries.
  const errorsBefore = task.result?.errors?.length ?? 0;
  return {
    id: context,
    name: task.name,
    file: task.file?.filepath,
    atEnd: (review, cleanUp) => context.onTestFinished(() => review().finally(cleanUp)),
    hasFailed: () => (task.result?.errors?.length ?? 0) > errorsBefore,
    isSkipped: () => Boolean(task.fails),
    error: () => task.result?.errors?.[errorsBefore],
    hearsOfExit: false,
    show: (lines) => console.error([task.name, ...lines].join("\n")),
  };
}

/** @type {(context: any) => Test} */
function inNode(context) {
  return {
    id: context,
    name: context.name,
    file: context.filePath,
    atEnd(review, cleanUp) {
      // Node skips the hooks after one that throws. So ours keeps to the end of the line, where failing a test
      // cannot leave the app's own server open; and if it is skipped itself, the end of the test cleans up.
      const after = context.after.bind(context);
      let turns = 0;
      let isDone = false;
      const finish = async () => {
        if (isDone) return;
        isDone = true;
        await cleanUp();
      };
      const queueUp = () => {
        const turn = ++turns;
        after(() => turn === turns && review().finally(finish));
      };
      context.after = (/** @type {unknown[]} */ ...hook) => {
        after(...hook);
        queueUp();
      };
      queueUp();
      context.signal.addEventListener("abort", () => isTimeout(context) || finish().catch(() => {}));
    },
    // With `expectFailure`, a test that throws has both `passed` and `error` set.
    hasFailed: () => !context.passed || Boolean(context.error),
    isSkipped: () => context.passed,
    error: () => context.error?.cause ?? context.error,
    hearsOfExit: true,
    show: (lines) => lines.forEach((line) => context.diagnostic(line)),
  };
}

/**
 * `describe` and its `before` get a context with no way to fail, so a failure goes to the exit status.
 * @type {(context: any) => Test}
 */
function inNodeSuite(context) {
  /** @param {string[]} lines */
  const show = (lines) => console.error([context.name, ...lines].join("\n"));
  /** @param {Error} error */
  const fail = (error) => {
    show([error.message]);
    process.exitCode = 1;
  };
  return {
    id: context,
    name: context.name,
    file: context.filePath,
    atEnd(review, cleanUp) {
      /** @type {Promise<void> | undefined} */
      let ending;
      const end = () => (ending ??= review().finally(cleanUp).catch(fail));
      context.signal.addEventListener("abort", end);
      afterAllTests(end); // The signal is not aborted when a suite ends normally.
    },
    hasFailed: () => context.passed === false,
    hearsOfExit: true,
    show,
  };
}

/**
 * A test that times out is aborted before its hooks run, and not after.
 * @param {any} context
 */
function isTimeout(context) {
  return context.error?.failureType === "testTimeoutFailure";
}

module.exports = { JEST_HOST, afterAllTests, importVitestBy, jestHost, testIn };
