// The end of a test, for runners that show an error but have no place for a note beside it.

"use strict";

/** @import { Test } from "./runners.cjs" */

class Ending {
  /** @type {Parameters<Test["atEnd"]>[]} */
  #steps = [];
  /** @type {string[]} */
  #lines = [];

  /** @type {Test["atEnd"]} */
  atEnd = (...step) => void this.#steps.push(step);
  /** @type {Test["show"]} */
  show = (lines) => void this.#lines.push(...lines);

  /**
   * Review and remove the test's sandboxes. Gives the text to fail it with, or to add to its own failure.
   * @type {(name: string, hasFailed: boolean) => Promise<string | undefined>}
   */
  async run(name, hasFailed) {
    /** @type {string[]} */
    const failures = [];
    for (const [review, cleanUp] of this.#steps.splice(0)) {
      await review().finally(cleanUp).catch((error) => failures.push(error.message));
    }
    const text = [...failures, ...this.#lines.splice(0)].join("\n");
    if (failures.length || hasFailed) return text || undefined;
    if (text) process.stderr.write(`${name}\n${text}\n`);
  }
}

/**
 * With no stack, which would be ours and say nothing of the test.
 * @param {string} text
 */
function errorOf(text) {
  return Object.assign(new Error(text), { stack: `Error: ${text}` });
}

module.exports = { Ending, errorOf };
