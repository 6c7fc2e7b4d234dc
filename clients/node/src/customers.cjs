// A sandbox in which a test has customers of its own, so that other tests can use it at the same time.

"use strict";

const { randomUUID } = require("node:crypto");
const { callControl } = require("./control.cjs");
const { Gameball, withoutLastSlash } = require("./gameball.cjs");
const { warn } = require("./reporting.cjs");
const { reviewCustomers } = require("./review.cjs");

/** @import { Options } from "../index.js" */
/** @import { GameballFixture as Declared } from "../playwright.js" */

const FOR_EVERYONE = /^(POST \/(clock|reset)|PUT \/(state|scenario)|DELETE \/(faults|requests|loose-ends))(\?|$)/;
const NO_CUSTOMERS =
  "it has no customers of its own in the shared sandbox, so nothing was checked. Use newCustomer() or claim()";
const NO_SERVER =
  "shared: true needs the server that the shop uses. Run Playwright under `gameball-sandbox exec`, " +
  "or give url in gameballOptions";

/**
 * The same for a sandbox that a test has to itself, where all customers are its own already.
 * @type {(gameball: InstanceType<typeof Gameball>) => Declared}
 */
function withCustomers(gameball) {
  return Object.assign(gameball, {
    claim() {},
    /** @type {Declared["newCustomer"]} */
    newCustomer: (fields) => seedCustomer(gameball, fields),
  });
}

/** @type {(gameball: InstanceType<typeof Gameball>, fields?: Record<string, unknown>) => Promise<string>} */
async function seedCustomer(gameball, fields) {
  const customer = { customerId: `customer-${randomUUID().slice(0, 13)}`, ...fields };
  await gameball.seed({ customers: [customer] });
  return customer.customerId;
}

/** @implements {Declared} */
class Share extends Gameball {
  /** @type {Set<string>} */
  #customers = new Set();
  /** @type {string[]} */
  #allowed = [];
  hasNeighbours = true;

  /** @type {Declared["newCustomer"]} */
  newCustomer(fields) {
    return seedCustomer(this, fields);
  }

  /** @type {Declared["claim"]} */
  claim(...customerIds) {
    for (const customerId of customerIds) this.#customers.add(`${customerId}`);
  }

  /** @type {Declared["seed"]} */
  async seed(fragment) {
    await super.seed(fragment);
    if (Array.isArray(fragment.customers)) this.claim(...fragment.customers.map((each) => each.customerId));
  }

  /** @type {Declared["allow"]} */
  async allow(...codes) {
    this.#allowed.push(...codes);
  }

  /** @type {Declared["control"]} */
  control(method, route, body) {
    const call = `${method} ${route}`;
    const isAFaultForAll = call === "POST /faults" && !(/** @type {any} */ (body)?.customerId);
    if (this.hasNeighbours && (FOR_EVERYONE.test(call) || isAFaultForAll)) {
      warn([`${call} changes the shared sandbox for every test. Use expireHold(), and give faults a customerId`]);
    }
    return super.control(method, route, body);
  }

  /** @type {Declared["requests"]} */
  async requests(filter = {}) {
    const requests = await super.requests(filter);
    return filter.customerId ? requests : this.#own(requests);
  }

  async findings() {
    return this.#own(await super.findings());
  }

  async looseEnds() {
    return this.#own(await super.looseEnds()).filter(({ code }) => !this.#allowed.includes(code));
  }

  /** @type {(test: import("./runners.cjs").Test, options: Options) => Promise<void>} */
  review(test, options) {
    if (!this.#customers.size) warn([`${test.name}: ${NO_CUSTOMERS}`]);
    const allow = [...this.#allowed, ...(options.allow ?? [])];
    return reviewCustomers(this, test, { ...options, allow }, [...this.#customers]);
  }

  /** @type {(items: any[]) => any[]} */
  #own(items) {
    return items.filter(({ customerId }) => customerId !== null && this.#customers.has(customerId));
  }
}

/**
 * In the sandbox of GAMEBALL_API_KEY, or without that variable in the server's default one.
 * @param {Options} options
 */
async function takeShare({ url, adminToken, scenario, dialect }) {
  if (!url) throw new Error(NO_SERVER);
  if (scenario || dialect) throw new Error("A shared sandbox takes its scenario and dialect from the server's flags");
  const wanted = process.env.GAMEBALL_API_KEY;
  const { sandboxes } = await callControl({ baseUrl: withoutLastSlash(url), adminToken }, "GET", "/sandboxes");
  const keys = sandboxes.find((/** @type {any} */ { apiKey }) => apiKey === wanted) ?? sandboxes[0];
  return new Share(url, keys.apiKey, keys.secretKey ?? process.env.GAMEBALL_SECRET_KEY ?? "", adminToken);
}

module.exports = { takeShare, withCustomers };
