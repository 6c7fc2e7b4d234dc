// A small shop: pay partly with points, get a refund, and keep a copy of each balance from webhooks.

import { createHash, timingSafeEqual } from "node:crypto";
import { HOLD_IS_GONE, Refused, connect } from "./loyalty.js";

/** @typedef {{ holdReference: string, holdAmount: number }} Hold */

/** The customer took too long, and must choose their points again. */
export class PointsLapsed extends Error {}

export class Shop {
  /** @type {Map<string, number>} */
  balances = new Map();
  #loyalty;
  #secretKey;

  /** @param {Parameters<typeof connect>[0]} settings */
  constructor(settings) {
    this.#loyalty = connect(settings);
    this.#secretKey = settings.secretKey;
  }

  /** @param {string} customerId */
  async wallet(customerId) {
    const balance = await this.#loyalty.call("GET", `/customers/${encodeURIComponent(customerId)}/balance`);
    return { points: balance.availablePointsBalance, expiring: balance.nextExpiringPointsAmount };
  }

  /** @type {(customerId: string, points: number) => Promise<void>} */
  async sendCode(customerId, points) {
    await this.#loyalty.call("POST", "/transactions/otp", { customerId, points });
  }

  /**
   * A hold has no id, so it is never retried: a second try could hold the points twice.
   * @type {(customerId: string, points: number, code?: string) => Promise<Hold>}
   */
  reserve(customerId, points, code) {
    const hold = { customerId, transactionTime: new Date(), pointsToHold: points, otp: code };
    return this.#loyalty.call("POST", "/transactions/hold", hold);
  }

  /**
   * Place the order, and return what is left to pay by card.
   * @type {(customerId: string, orderId: string, price: number, hold?: Hold) => Promise<number>}
   */
  async pay(customerId, orderId, price, hold) {
    const discount = hold?.holdAmount ?? 0;
    const totals = { totalPrice: price, totalDiscount: discount, totalPaid: price - discount };
    const redemption = hold && { pointsHoldReference: hold.holdReference };
    try {
      await this.#loyalty.write("/orders", { customerId, orderId, orderDate: new Date(), ...totals, redemption });
    } catch (error) {
      throw error instanceof Refused && error.code === HOLD_IS_GONE ? new PointsLapsed() : error;
    }
    return totals.totalPaid;
  }

  /** @type {(customerId: string, orderId: string, refundId: string, amount: number) => Promise<void>} */
  refund(customerId, orderId, refundId, amount) {
    const ids = { customerId, reverseTransactionId: orderId, refundTransactionId: refundId };
    return this.#loyalty.write("/transactions/refund", { ...ids, transactionTime: new Date(), refundAmount: amount });
  }

  /** @param {Request} request */
  async onWebhook(request) {
    const body = await request.text();
    const expected = createHash("sha1").update(`${body}:${this.#secretKey}`).digest();
    const sent = Buffer.from(request.headers.get("X-GB-Signature") ?? "", "hex");
    if (sent.length !== expected.length || !timingSafeEqual(sent, expected)) return new Response(null, { status: 401 });
    const event = JSON.parse(body);
    this.balances.set(event.customer_id, event.data.total_points);
    return new Response(null, { status: 204 });
  }
}
