// Calling the control API.

"use strict";

const { version: CLIENT_VERSION } = require("../package.json");
const { send } = require("./courier.cjs");
const { jestHost } = require("./runners.cjs");

/** @type {Map<string, Promise<void>>} By base URL. Jest reloads this module for each file, so its host owns the map. */
const versionChecks = jestHost()?.versionChecks ?? new Map();

class ControlError extends Error {
  /** @override */
  name = "ControlError";
  /** @type {number | undefined} */
  status;
}

/**
 * Send a control request, after the server at `target.baseUrl` has passed the version check.
 * @type {typeof sendControlRequest}
 */
async function callControl(target, method, route, body) {
  try {
    await versionChecks.getOrInsertComputed(target.baseUrl, checkServerVersion);
  } catch (error) {
    versionChecks.delete(target.baseUrl);
    throw error;
  }
  return sendControlRequest(target, method, route, body);
}

/**
 * Throw a ControlError if the server's major.minor version is lower than this client's.
 * @param {string} baseUrl
 */
async function checkServerVersion(baseUrl) {
  const url = stripCredentials(baseUrl);
  const version = (await sendControlRequest({ baseUrl: url }, "GET", "/health"))?.version;
  if (!/^\d+\.\d+/.test(version)) {
    throw new ControlError(`The server at ${url} is not gameball-sandbox: GET /_sandbox/health returned no version.`);
  }
  const [serverMajor, serverMinor] = parseVersion(version);
  const [clientMajor, clientMinor] = parseVersion(CLIENT_VERSION);
  if ((serverMajor - clientMajor || serverMinor - clientMinor) < 0) {
    throw new ControlError(
      `The server at ${url} is gameball-sandbox ${version}, and this client is ${CLIENT_VERSION}. ` +
        `Upgrade the server to ${CLIENT_VERSION} or later.`,
    );
  }
}

/** @param {string} version */
function parseVersion(version) {
  return version.split(".").map((component) => Number.parseInt(component, 10));
}

/**
 * Remove the user name and password from each URL in `text`.
 * @param {string} text
 */
function stripCredentials(text) {
  return text.replace(/(?<=:\/\/)[^/]*@/g, "");
}

/**
 * @param {{ baseUrl: string, adminToken?: string, apiKey?: string }} target
 * @param {string} method
 * @param {string} route
 * @param {unknown} [body]
 * @returns {Promise<any>}
 */
async function sendControlRequest({ baseUrl, adminToken, apiKey }, method, route, body) {
  const headers = {
    "Content-Type": "application/json",
    ...(adminToken && { Authorization: `Bearer ${adminToken}` }),
    ...(apiKey && { apikey: apiKey }),
  };
  const path = `/_sandbox${route}`;
  const response = await send({ url: baseUrl + path, method, headers, body: JSON.stringify(body) });
  if (response.failure !== undefined) {
    throw new ControlError(stripCredentials(`No Gameball sandbox answered at ${baseUrl}: ${response.failure}`));
  }
  const reply = response.contentType === "application/json" ? JSON.parse(response.text) : undefined;
  if (response.status >= 300 || (response.text && !reply)) {
    const why = reply?.error ?? "this is not a Gameball sandbox";
    const error = new ControlError(`${method} ${path.split("?")[0]} answered ${response.status}: ${why}`);
    throw Object.assign(error, { status: response.status });
  }
  return reply;
}

/**
 * A route with the parameters that are set.
 * @param {string} route
 * @param {Record<string, string | number | undefined>} parameters
 */
function withQuery(route, parameters) {
  const given = Object.entries(parameters).filter(([, value]) => value !== undefined);
  const query = new URLSearchParams(given.map(([name, value]) => [name, `${value}`]));
  return given.length ? `${route}?${query}` : route;
}

module.exports = { ControlError, callControl, withQuery };
