// Jest's test environment. It runs outside the tests' own context, and outlasts each file.

"use strict";

const { AsyncLocalStorage } = require("node:async_hooks");
const { Ending, errorOf } = require("./src/ending.cjs");
const { optionsAmong } = require("./src/options.cjs");
const { requirePeer } = require("./src/peers.cjs");
const { JEST_HOST } = require("./src/runners.cjs");
const { serverOfThisProcess } = require("./src/server.cjs");

/** @import { JestHost, Test } from "./src/runners.cjs" */

/** @type {JestHost["versionChecks"]} */
const versionChecks = new Map();

/** Follows the tests of one file. A subject is one of Jest's tests, or a `describe` block. */
class Follower {
  /** @type {Map<any, InstanceType<typeof Ending>>} */
  #endings = new Map();
  /** @type {AsyncLocalStorage<any>} */
  #concurrent = new AsyncLocalStorage();
  /** @type {any} */
  #current;
  #file;

  /** @param {string} file */
  constructor(file) {
    this.#file = file;
  }

  /** @returns {Test} */
  currentTest() {
    const subject = this.#concurrent.getStore() ?? this.#current;
    if (!subject) throw new Error("Call sandbox() in a test, or in beforeEach or beforeAll");
    const ending = this.#endings.get(subject) ?? new Ending();
    this.#endings.set(subject, ending);
    const { atEnd, show } = ending;
    const [name, file] = [nameOf(subject) || this.#file, this.#file];
    return {
      id: subject,
      name,
      file,
      atEnd,
      show,
      hasFailed: () => subject.failing || hasErrors(subject),
      isSkipped: () => Boolean(subject.failing),
      error: () => [subject.errors?.[0]].flat()[0],
      hearsOfExit: false,
    };
  }

  /** @type {(event: any, state: any) => Promise<void> | void} */
  hear({ name, test, hook, describeBlock }, state) {
    if (name === "run_start") this.#markConcurrentTests(state.rootDescribeBlock);
    else if (name === "test_start") this.#current = test;
    else if (name === "hook_start" && hook.type.endsWith("All")) this.#current = hook.parent;
    else if (name === "test_done") return this.#end(test, test.errors);
    else if (name === "run_describe_finish") return this.#end(describeBlock, state.unhandledErrors);
  }

  /** @type {(subject: any, errors: unknown[]) => Promise<void>} */
  async #end(subject, errors) {
    if (this.#current === subject) this.#current = undefined;
    const hasFailed = hasErrors(subject);
    const text = await this.#endings.get(subject)?.run(nameOf(subject), hasFailed || subject.failing);
    if (text && hasFailed && subject.children) process.stderr.write(`${nameOf(subject)}\n${text}\n`);
    else if (text && !subject.failing) errors.push(errorOf(text));
  }

  /**
   * They overlap, so only the chain of calls tells which of them asks for a sandbox.
   * @param {any} subject
   */
  #markConcurrentTests(subject) {
    for (const child of subject.children ?? []) this.#markConcurrentTests(child);
    if (!subject.concurrent || !subject.fn) return;
    subject.fn = new Proxy(subject.fn, {
      apply: (body, self, given) => this.#concurrent.run(subject, () => body.apply(self, given)),
    });
  }
}

/** @type {(subject: any) => string} */
function nameOf({ parent, name }) {
  return parent ? `${nameOf(parent)} ${name}`.trim() : "";
}

/** @type {(subject: any) => boolean} */
function hasErrors({ errors, children }) {
  return children ? children.some(hasErrors) : errors.length > 0;
}

/** @param {any} Environment */
function withSandbox(Environment) {
  return class extends Environment {
    #follower;
    /** @type {JestHost} */
    #host;
    /** @type {(() => Promise<void>)[]} */
    #lastHooks = [];

    /**
     * @param {any} config
     * @param {any} context
     */
    constructor(config, context) {
      super(config, context);
      this.#follower = new Follower(context.testPath);
      this.#host = {
        currentTest: () => this.#follower.currentTest(),
        options: optionsAmong(config.projectConfig.testEnvironmentOptions),
        server: serverOfThisProcess,
        fetch,
        versionChecks,
        afterAllTests: (hook) => void this.#lastHooks.push(hook),
      };
      Object.defineProperty(this.global, JEST_HOST, { value: this.#host, configurable: true });
    }

    /** @type {(event: any, state: any) => Promise<void>} */
    async handleTestEvent(event, state) {
      await super.handleTestEvent?.(event, state);
      // Starting the server must not use up the first test's time. If it fails, `sandbox()` tells why.
      if (event.name === "run_start") await this.#host.warmUp?.().catch(() => {});
      await this.#follower.hear(event, state);
      if (event.name === "teardown") for (const hook of this.#lastHooks) await hook();
    }
  };
}

const { TestEnvironment } = requirePeer("jest-environment-node", ["jest", "jest-cli", "jest-config"]);

module.exports = Object.assign(withSandbox(TestEnvironment), { withSandbox });
