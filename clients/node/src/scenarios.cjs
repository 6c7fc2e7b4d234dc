// Scenarios go to the server as layers, which it reads and merges. It never opens a file itself.

"use strict";

const { readFileSync, statSync } = require("node:fs");
const { relative, resolve } = require("node:path");
const { fileURLToPath } = require("node:url");

/** @import { Scenario } from "../index.js" */

/**
 * The body that makes a sandbox; none for the server's own scenario.
 * @param {Scenario | Scenario[] | undefined} scenarios
 * @param {string[]} folders Where to look for a file, in order.
 */
function bodyFor(scenarios, folders) {
  const layers = [scenarios ?? []].flat().map((scenario) => layerOf(scenario, folders));
  return layers.length ? { layers } : undefined;
}

/**
 * @param {Scenario} scenario
 * @param {string[]} folders
 */
function layerOf(scenario, folders) {
  // Not instanceof: a fake DOM has a URL class of its own.
  const name = typeof scenario === "object" && "href" in scenario ? fileURLToPath(`${scenario.href}`) : scenario;
  if (typeof name !== "string") return { name: "the test's scenario", document: name };
  const path = folders.map((folder) => resolve(folder, name)).find(isScenarioFile);
  return path ? { name: relative(".", path), file: readFileSync(path, "base64") } : { name };
}

/**
 * Like `isFile`, but throw on EACCES, so that an inaccessible file is not reported as missing.
 * @param {string} path
 */
function isScenarioFile(path) {
  try {
    return statSync(path).isFile();
  } catch (error) {
    if (/** @type {NodeJS.ErrnoException} */ (error).code === "EACCES") throw error;
    return false;
  }
}

/** @param {string} path */
function isFile(path) {
  try {
    return statSync(path).isFile();
  } catch {
    return false;
  }
}

module.exports = { bodyFor, isFile };
