// The same cases run under both runners.

export const { describe, test } = await import(process.env.VITEST ? "vitest" : "node:test");

export const ORDER = { customerId: "alice", orderId: "A-1", orderDate: "2026-03-25", totalPaid: 90 };

export function concurrently(name, body) {
  if (process.env.VITEST) describe.concurrent(name, body);
  else describe(name, { concurrency: true }, body);
}

export async function points(gameball, customer = "alice") {
  return (await (await gameball.api.get(`/customers/${customer}/balance`)).json()).totalPointsBalance;
}
