// The other end of courier.cjs.

"use strict";

const { workerData: port } = require("node:worker_threads");

/** @import { Reply, Request } from "./courier.cjs" */

const IDLE_MS = 2000;

const idle = setInterval(() => port.postMessage({}), IDLE_MS);
port.on("close", () => process.exit());
port.on("message", async (/** @type {{ id: number, request: Request }} */ { id, request }) => {
  idle.refresh();
  const reply = await exchange(request).catch(({ cause, message }) => ({ failure: cause?.message || cause?.code || message }));
  port.postMessage({ id, reply });
});

/** @type {(request: Request) => Promise<Reply>} */
async function exchange({ url, ...options }) {
  const response = await fetch(url, options);
  return { status: response.status, contentType: response.headers.get("content-type"), text: await response.text() };
}
