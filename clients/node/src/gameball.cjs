// One sandbox: its address, its keys and its controls. index.d.ts describes each.

"use strict";

const { ControlError, callControl, withQuery } = require("./control.cjs");
const { warn } = require("./reporting.cjs");
const { jestHost } = require("./runners.cjs");
const { bodyFor } = require("./scenarios.cjs");

/** @import { Duration, Finding, Gameball as Declared } from "../index.js" */

// Taken now, because a test may replace the global with a mock for its own app. jsdom has none.
const fetch = globalThis.fetch ?? jestHost()?.fetch;
const LARGEST_PAGE = 500;

/** @implements {Declared} */
class Gameball {
  #adminToken;

  /**
   * @param {string} baseUrl
   * @param {string} apiKey
   * @param {string} secretKey
   * @param {string} [adminToken]
   */
  constructor(baseUrl, apiKey, secretKey, adminToken) {
    this.baseUrl = withoutLastSlash(baseUrl);
    this.apiUrl = `${this.baseUrl}/api/v4.0/integrations`;
    this.apiKey = apiKey;
    this.secretKey = secretKey;
    this.headers = { apikey: apiKey, secretkey: secretKey };
    /** @type {Finding[]} */
    this.clearedFindings = [];
    this.#adminToken = adminToken;

    const headers = { ...this.headers, "Content-Type": "application/json", "X-Sandbox-Caller": "test" };
    /** @type {(method: string) => (path: string, body?: unknown) => Promise<Response>} */
    const call = (method) => (path, body) => fetch(this.apiUrl + path, { method, headers, body: JSON.stringify(body) });
    this.api = { get: call("GET"), post: call("POST"), put: call("PUT"), delete: call("DELETE") };
  }

  /**
   * @param {string} baseUrl
   * @param {Parameters<typeof Declared.create>[1]} [options]
   * @param {string[]} [folders] Where to look for a scenario's file.
   */
  static async create(baseUrl, { scenario, dialect, adminToken } = {}, folders = ["."]) {
    const target = { baseUrl: withoutLastSlash(baseUrl), adminToken };
    const made = await callControl(target, "POST", withQuery("/sandboxes", { dialect }), bodyFor(scenario, folders));
    warn(made.warnings);
    return new Gameball(baseUrl, made.apiKey, made.secretKey, adminToken);
  }

  /** @type {Declared["control"]} */
  control(method, route, body) {
    const target = { baseUrl: this.baseUrl, adminToken: this.#adminToken, apiKey: this.apiKey };
    return callControl(target, method, route, body);
  }

  async remove() {
    await this.control("DELETE", `/sandboxes/${encodeURIComponent(this.apiKey)}`);
  }

  async reset() {
    this.clearedFindings.push(...(await this.findings()));
    await this.control("POST", "/reset");
  }

  /** @type {Declared["seed"]} */
  async seed(fragment) {
    warn((await this.control("POST", "/seed", fragment)).warnings);
  }

  snapshot() {
    return this.control("GET", "/state");
  }

  /** @type {Declared["restore"]} */
  async restore(snapshot) {
    await this.control("PUT", "/state", snapshot);
  }

  async now() {
    return new Date((await this.control("GET", "/clock")).now);
  }

  /** @type {Declared["advance"]} */
  advance(duration) {
    return this.#moveClock({ advance: asText(duration) });
  }

  /** @type {Declared["setTime"]} */
  setTime(time) {
    return this.#moveClock({ set: time });
  }

  freeze(frozen = true) {
    return this.#moveClock({ frozen });
  }

  /** @type {Declared["holds"]} */
  holds(customerId) {
    return this.#reservations("/holds", customerId);
  }

  /** @type {Declared["locks"]} */
  locks(customerId) {
    return this.#reservations("/locks", customerId);
  }

  /** @type {Declared["expireHold"]} */
  async expireHold(reference) {
    await this.control("POST", `/holds/${encodeURIComponent(reference)}/expire`);
  }

  /** @type {Declared["expireLock"]} */
  async expireLock(reference) {
    await this.control("POST", `/locks/${encodeURIComponent(reference)}/expire`);
  }

  /** @type {Declared["addFault"]} */
  async addFault(path, fault) {
    warn((await this.control("POST", "/faults", { path, ...fault })).warnings);
  }

  async faults() {
    return (await this.control("GET", "/faults")).faults;
  }

  async clearFaults() {
    await this.control("DELETE", "/faults");
  }

  /** @type {Declared["requests"]} */
  async requests(filter = {}) {
    return (await this.control("GET", withQuery("/requests", filter))).requests;
  }

  async clearRequests() {
    this.clearedFindings.push(...(await this.findings()));
    await this.control("DELETE", "/requests");
  }

  async findings() {
    return (await this.control("GET", "/findings")).findings;
  }

  async looseEnds() {
    return (await this.control("GET", "/loose-ends")).looseEnds;
  }

  /** @type {Declared["allow"]} */
  async allow(...codes) {
    await this.control("POST", "/allow", { codes });
  }

  /** @type {Declared["otps"]} */
  async otps(customerId) {
    return (await this.control("GET", withQuery("/otps", { customerId }))).otps;
  }

  async webhooks() {
    return (await this.control("GET", "/webhooks")).deliveries;
  }

  /** @type {Declared["waitForWebhooks"]} */
  async waitForWebhooks(timeout = "10s") {
    const { deliveries, isSending } = await this.control("GET", withQuery("/webhooks", { wait: asText(timeout) }));
    if (isSending) throw new ControlError(`webhooks were still being sent after ${asText(timeout)}`);
    return deliveries;
  }

  /** @type {Declared["token"]} */
  async token(customerId, expiresIn = "2h") {
    return (await this.control("POST", "/tokens", { customerId, expiresIn: asText(expiresIn) })).token;
  }

  /** @type {Declared["audit"]} */
  async audit(order) {
    return (await this.control("POST", "/orders/audit", order)).findings;
  }

  /** @type {Declared["convert"]} */
  convert(order, units) {
    return this.control("POST", withQuery("/orders/convert", { units }), order);
  }

  /** @type {(route: string, customerId?: string) => Promise<any[]>} */
  async #reservations(route, customerId) {
    const found = [];
    for (let hasMore = true; hasMore; ) {
      const page = await this.control("GET", withQuery(route, { search: customerId, offset: found.length, limit: LARGEST_PAGE }));
      found.push(...page.items);
      hasMore = page.hasMore;
    }
    return found.filter((each) => customerId === undefined || each.customerId === customerId);
  }

  /** @param {object} change */
  async #moveClock(change) {
    return new Date((await this.control("POST", "/clock", change)).now);
  }
}

/** @param {Duration} duration */
function asText(duration) {
  return typeof duration === "number" ? `${Math.round(duration)}ms` : duration;
}

/** @param {string} url */
function withoutLastSlash(url) {
  return url.replace(/\/+$/, "");
}

module.exports = { Gameball, withoutLastSlash };
