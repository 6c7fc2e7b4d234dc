// The shop's client for Gameball.

import { setTimeout as sleep } from "node:timers/promises";

export const HOLD_IS_GONE = 9006;
const ID_ALREADY_USED = 9004;
const TRIES = 3;

export class Refused extends Error {
  /** @param {{ code: number, message: string }} error */
  constructor({ code, message }) {
    super(message);
    this.code = code;
  }
}

class TryLater extends Error {
  /** @param {Response} response */
  constructor({ status, headers }) {
    super(`Gameball answered ${status}`);
    this.afterMs = 1000 * Number(headers.get("Retry-After"));
  }
}

/** @param {{ apiUrl: string, apiKey: string, secretKey: string }} settings */
export function connect({ apiUrl, apiKey, secretKey }) {
  const headers = { apikey: apiKey, secretkey: secretKey, "Content-Type": "application/json" };

  /** @type {(method: string, path: string, body?: object) => Promise<any>} */
  async function call(method, path, body) {
    const signal = AbortSignal.timeout(5000);
    const response = await fetch(apiUrl + path, { method, headers, body: JSON.stringify(body), signal });
    const text = await response.text();
    if (response.status >= 500 || response.status === 429) throw new TryLater(response);
    if (!response.ok) throw new Refused(JSON.parse(text));
    return text && JSON.parse(text);
  }

  /**
   * Send a write that has an id. Each retry has the same one, so the write takes effect once.
   * @type {(path: string, body: object) => Promise<void>}
   */
  async function write(path, body) {
    for (let attempt = 1; ; attempt++) {
      try {
        await call("POST", path, body);
        return;
      } catch (error) {
        if (error instanceof Refused && error.code === ID_ALREADY_USED) return; // An earlier try got through.
        if (error instanceof Refused || attempt === TRIES) throw error;
        await sleep((error instanceof TryLater && error.afterMs) || 50 * attempt);
      }
    }
  }

  return { call, write };
}
