// HTTP for control calls, made on a thread of its own. A test's mocks, fake timers and fake DOM are meant
// for its app, and none of them reaches into another thread.

"use strict";

const { MessageChannel, Worker } = require("node:worker_threads");
const { join } = require("node:path");

/** @typedef {{ url: string, method: string, headers: Record<string, string>, body?: string }} Request */
/** @typedef {{ status: number, contentType: string | null, text: string, failure?: undefined } | { failure: string }} Reply */

class Courier {
  /** @type {Map<number, (reply: Reply) => void>} */
  #awaited = new Map();
  #lastId = 0;
  #port;
  isClosed = false;

  constructor() {
    const { port1, port2 } = new MessageChannel();
    // Without the flags of this process, which may load mocks or switch a proxy on.
    const { NODE_OPTIONS, NODE_USE_ENV_PROXY, ...env } = process.env;
    const options = { workerData: port2, transferList: [port2], execArgv: [], env };
    const thread = new Worker(join(__dirname, "courier-thread.cjs"), options);
    thread.on("error", (/** @type {Error} */ error) => this.#close(error.message)).unref();
    this.#port = port1.on("message", ({ id, reply }) => (id ? this.#deliver(id, reply) : this.#closeIfIdle()));
  }

  /** @type {(request: Request) => Promise<Reply>} */
  send(request) {
    return new Promise((resolve) => {
      this.#port.postMessage({ id: ++this.#lastId, request });
      this.#awaited.set(this.#lastId, resolve);
      this.#port.ref();
    });
  }

  /** @type {(id: number, reply: Reply) => void} */
  #deliver(id, reply) {
    this.#awaited.get(id)?.(reply);
    this.#awaited.delete(id);
    if (!this.#awaited.size) this.#port.unref();
  }

  /** Jest loads this module afresh for each test file, so a thread that stayed would be one of many. */
  #closeIfIdle() {
    if (!this.#awaited.size) this.#close("");
  }

  /** @param {string} failure */
  #close(failure) {
    this.isClosed = true;
    for (const id of this.#awaited.keys()) this.#deliver(id, { failure });
    this.#port.close();
  }
}

/** @type {Courier | undefined} */
let courier;

/** @param {Request} request */
function send(request) {
  if (!courier || courier.isClosed) courier = new Courier();
  return courier.send(request);
}

module.exports = { send };
