// Judging a test by its sandbox's last report.

"use strict";

const { inspect } = require("node:util");
const { findingText, journalLines, tellOfLooseEnds, warn, warningsIn } = require("./reporting.cjs");

const MAX_ERROR_LENGTH = 100_000;

/**
 * @param {import("../index.js").Gameball} gameball
 * @param {import("./runners.cjs").Test} test
 * @param {import("../index.js").Options} options
 */
async function review(gameball, test, options) {
  const { failOnFindings, failOnAdvice, failOnLooseEnds } = options;
  const ending = endingOf(test, options);
  const { passed } = ending;
  /** @type {import("./reporting.cjs").Report} */
  const report = await gameball.control("POST", "/finish", ending);
  const looseEnds = passed ? report.looseEnds : []; // A test that fails stops half-way.
  const failures = [
    ...[...gameball.clearedFindings, ...report.findings].filter(
      ({ advice, code }) => (failOnAdvice || (failOnFindings && !advice)) && !report.allowed.includes(code),
    ),
    ...(failOnLooseEnds ? looseEnds : []),
  ];
  if (!passed || failures.length) test.show(journalLines(await gameball.requests(), gameball.baseUrl));
  if (!failOnLooseEnds) tellOfLooseEnds(test, looseEnds);
  warn(warningsIn(report, test.remedyForStrays).map((warning) => `${test.name}: ${warning}`));
  if (failures.length) throw new Error(["The Gameball sandbox reported:", ...failures.map(findingText)].join("\n  "));
}

/**
 * The same for a test that has only some customers of a sandbox. The server picks out what concerns them.
 * @param {import("../index.js").Gameball} gameball
 * @param {import("./runners.cjs").Test} test
 * @param {import("../index.js").Options} options
 * @param {string[]} customers
 */
async function reviewCustomers(gameball, test, options, customers) {
  const ending = { ...endingOf(test, options), allow: options.allow, customers };
  /** @type {{ failure: string | null, journal: string | null, warnings: string[] }} */
  const { failure, journal, warnings } = await gameball.control("POST", "/finish", ending);
  warn(warnings.map((warning) => `${test.name}: ${warning}`));
  if (journal) test.show([journal]);
  if (failure) throw new Error(failure);
}

/**
 * @param {import("./runners.cjs").Test} test
 * @param {import("../index.js").Options} options
 */
function endingOf(test, { failOnFindings, failOnAdvice, failOnLooseEnds }) {
  const failOn = [failOnFindings && "findings", failOnAdvice && "advice", failOnLooseEnds && "loose-ends"].filter(Boolean);
  const passed = !test.hasFailed();
  const skipped = !passed && Boolean(test.isSkipped?.());
  const cause = passed || skipped ? undefined : test.error?.();
  const error = cause ? textOf(cause).slice(0, MAX_ERROR_LENGTH).toWellFormed() : undefined;
  // The server rejects JSON that contains a lone surrogate.
  return { test: test.name.toWellFormed(), passed, skipped, error, failOn };
}

/**
 * A test may throw anything, and a stack need not hold the message.
 * @param {any} error
 */
function textOf(error) {
  if (typeof error === "string") return error;
  const { message, stack } = error;
  if (typeof message !== "string") return inspect(error);
  return typeof stack === "string" && stack.includes(message) ? stack : [message, stack].filter(Boolean).join("\n");
}

module.exports = { review, reviewCustomers };
