// What is told of a test.

"use strict";

const { proxyHintFor } = require("./proxies.cjs");

/** @import { Finding, JournalEntry, LooseEnd } from "../index.js" */
/**
 * @typedef {object} Report
 * @property {Finding[]} findings
 * @property {number} strayRequests
 * @property {string | null} lastStrayKey
 * @property {LooseEnd[]} looseEnds
 * @property {string[]} allowed
 */

const MAX_REQUESTS_SHOWN = 50;
const LOOSE_ENDS = "The app left loose ends in Gameball. failOnLooseEnds makes them fail the test:";
const EXPORT_THE_KEYS = "If the app is configured at import, call exportKeys() before importing it.";
const NO_REQUESTS = "No request reached this test's sandbox. Does the code use gameball.baseUrl and gameball.apiKey?";

/** @param {string[] | undefined} warnings */
function warn(warnings = []) {
  for (const warning of warnings) process.emitWarning(printable(warning), "GameballWarning");
}

/** @param {Finding | LooseEnd} finding */
function findingText({ code, message, orderId, customerId }) {
  const subjects = [orderId && `order ${orderId}`, customerId && `customer ${customerId}`].filter(Boolean);
  return printable(`${code}: ${message}${subjects.length ? ` (${subjects.join(", ")})` : ""}`);
}

/**
 * The signs that a test did not test what it was meant to.
 * @param {Report} report
 * @param {string} [remedy] For requests that went astray.
 */
function warningsIn({ findings, strayRequests, lastStrayKey, allowed }, remedy = EXPORT_THE_KEYS) {
  const warnings = findings.filter(({ code }) => code === "fault-never-struck" && !allowed.includes(code)).map(findingText);
  if (strayRequests) {
    warnings.push(
      `While this test ran, ${strayRequests} ${strayRequests === 1 ? "request" : "requests"} went to another ` +
        `sandbox or to none, the last with ${lastStrayKey ? `the apikey ${lastStrayKey}` : "no apikey"}. ` +
        remedy,
    );
  }
  return warnings;
}

/** @type {string[]} */
const looseEndsSoFar = [];

/**
 * They are summed up when the process ends, unless its runner never lets it end.
 * @param {import("./runners.cjs").Test} test
 * @param {LooseEnd[]} looseEnds
 */
function tellOfLooseEnds(test, looseEnds) {
  if (!looseEnds.length) return;
  if (!test.hearsOfExit) return test.show([LOOSE_ENDS, ...looseEnds.map((each) => `  ${findingText(each)}`)]);
  if (!looseEndsSoFar.length) process.once("exit", () => console.error([LOOSE_ENDS, ...looseEndsSoFar].join("\n")));
  looseEndsSoFar.push(...looseEnds.map((each) => `  ${printable(test.name)}: ${findingText(each)}`));
}

/** @type {(entries: JournalEntry[], url: string) => string[]} */
function journalLines(entries, url) {
  const hidden = entries.length - MAX_REQUESTS_SHOWN;
  const lines = entries.slice(-MAX_REQUESTS_SHOWN).flatMap(({ status, method, path, reason, findings }) => [
    printable(`  ${status ?? "---"} ${method} ${path}  ${reason ?? ""}`.trimEnd()),
    ...findings.map((finding) => `      ${findingText(finding)}`),
  ]);
  if (hidden > 0) lines.unshift(`  (${hidden} earlier requests not shown)`);
  return ["Gameball journal:", ...(lines.length ? lines : [NO_REQUESTS, ...proxyHintFor(url)].map((line) => `  ${line}`))];
}

/**
 * Escape what a terminal would obey, such as newlines, colour codes and direction overrides.
 * @param {string} text
 */
function printable(text) {
  return text.replace(/[\p{C}\p{Zl}\p{Zp}]/gu, (char) => `\\u{${char.codePointAt(0)?.toString(16)}}`);
}

module.exports = { findingText, journalLines, tellOfLooseEnds, warn, warningsIn };
