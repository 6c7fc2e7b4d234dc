// Mocha reports a pass before a test's afterEach hooks, and skips the rest of a suite when a hook throws.
// So the report of a test with a sandbox is held back until our own hook, which comes last, has judged it.

"use strict";

const { Ending, errorOf } = require("./ending.cjs");
const { requirePeer } = require("./peers.cjs");

/** @type {WeakMap<object, InstanceType<typeof Ending>>} By test, or by suite. */
const endings = new WeakMap();
/** @type {WeakSet<object>} */
const rootsWithOurHook = new WeakSet();
/** @type {((error?: Error) => void) | undefined} Reports the test that is being held back. */
let release;
let isHoldingBack = false;

/** @type {(context: any) => import("./runners.cjs").Test} */
function inMocha(context) {
  const running = context.runnable();
  const isForASuite = running.type === "hook" && /^"(before|after) all"/.test(running.title);
  const subject = isForASuite ? running.parent : running.type === "hook" ? context.currentTest : running;
  const ending = endings.get(subject) ?? new Ending();
  endings.set(subject, ending);
  if (isForASuite) subject.afterAll("Gameball", () => endSuite(subject));
  else hookInto(rootOf(subject));
  return {
    id: subject,
    name: subject.fullTitle(),
    file: subject.file ?? running.file,
    atEnd: ending.atEnd,
    hasFailed: () => (isForASuite ? hasAFailure(subject) : subject.state !== "passed"),
    isSkipped: () => Boolean(subject.pending),
    error: () => subject.err,
    hearsOfExit: !process.env.MOCHA_WORKER_ID,
    show: ending.show,
    // Starting the server would take up much of Mocha's two seconds.
    async offTheClock(work) {
      const [limit, start] = [running.timeout(), process.uptime()];
      running.timeout(0);
      running.clearTimeout();
      return work.finally(() => running.timeout(limit && limit + Math.ceil((process.uptime() - start) * 1000)));
    },
  };
}

/**
 * The root's last hook runs after all of a test's own.
 * @param {any} root
 */
function hookInto(root) {
  if (rootsWithOurHook.has(root)) return;
  rootsWithOurHook.add(root);
  if (!isHoldingBack) holdBackPasses();
  root.afterEach("Gameball", /** @this {any} */ async function () {
    const test = this.currentTest;
    const hasFailed = test.state === "failed";
    this.timeout(0);
    const text = await endings.get(test)?.run(test.fullTitle(), test.state !== "passed");
    if (release) release(text ? errorOf(text) : undefined);
    else if (text && hasFailed) addTo(test.err, text);
    else if (text && test.state === "passed") this.test.error(errorOf(text)); // It is listed twice then.
    else if (text && !test.state) console.error(`${test.fullTitle()}\n${text}`); // A hook failed, or it is retried.
  });
}

/** No hook can reach the runner, so this goes through its class. */
function holdBackPasses() {
  isHoldingBack = true;
  let prototype;
  try {
    ({ prototype } = requirePeer("mocha").Runner);
  } catch {
    return; // Mocha is bundled into another program.
  }
  const { emit } = prototype;
  prototype.emit = /** @type {(this: any, event: string, ...given: any[]) => boolean} */ function (event, ...given) {
    const [test] = given;
    if (event === "pass" && endings.has(test)) {
      release = (error) => {
        release = undefined;
        if (error) this.fail(test, error);
        else emit.call(this, "pass", test);
        emit.call(this, "test end", test);
      };
    } else if (release && ["fail", "test", "suite end"].includes(event)) {
      release(); // Another hook has failed, and ours may never run.
    }
    return Boolean(release && ["pass", "test end"].includes(event)) || emit.call(this, event, ...given);
  };
}

/** @param {any} suite */
async function endSuite(suite) {
  const text = await endings.get(suite)?.run(suite.fullTitle(), hasAFailure(suite));
  if (text && hasAFailure(suite)) console.error(`${suite.fullTitle()}\n${text}`);
  else if (text) throw errorOf(text);
}

/** @type {(error: any, text: string) => void} */
function addTo(error, text) {
  if (!Reflect.set(error, "stack", `${error.stack ?? error.message}\n\n${text}`)) console.error(text);
}

/** @type {(suite: any) => boolean} */
function hasAFailure(suite) {
  return suite.tests.some((/** @type {any} */ test) => test.state === "failed") || suite.suites.some(hasAFailure);
}

/** @type {(subject: any) => any} */
function rootOf(subject) {
  return subject.parent ? rootOf(subject.parent) : subject;
}

module.exports = { inMocha };
