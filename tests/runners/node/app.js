// What an app would send, with no client of ours in between.

async function send({ apiUrl, headers }, method, path, body) {
  const request = { method, headers: { ...headers, "Content-Type": "application/json" }, body: JSON.stringify(body) };
  return JSON.parse((await (await fetch(apiUrl + path, request)).text()) || "null");
}

const WHEN = "2026-01-01T00:00:00Z";

module.exports = {
  misorder: (keys, orderId, customerId = "alice") =>
    send(keys, "POST", "/orders", { customerId, orderId, orderDate: WHEN, totalPrice: 100, totalDiscount: 0, totalPaid: 90 }),
  hold: (keys, pointsToHold, customerId = "alice") =>
    send(keys, "POST", "/transactions/hold", { customerId, pointsToHold, transactionTime: WHEN }),
  release: (keys, { holdReference }) => send(keys, "DELETE", `/transactions/hold/${holdReference}`),
  points: async (keys) => (await send(keys, "GET", "/customers/alice/balance")).availablePointsBalance,
};
