function openShop({ apiUrl, headers }) {
  async function call(method, path, body) {
    const request = { method, headers: { ...headers, "Content-Type": "application/json" }, body: JSON.stringify(body) };
    const response = await fetch(apiUrl + path, request);
    if (!response.ok) throw new Error(`Gameball answered ${response.status}`);
    return JSON.parse((await response.text()) || "null");
  }

  return {
    pointsOf: async (customer) => (await call("GET", `/customers/${encodeURIComponent(customer)}/balance`)).availablePointsBalance,

    /** What was charged to the card, or null if that was declined. */
    async pay(customerId, orderId, price, pointsToHold, card) {
      const now = new Date();
      const { holdReference, holdAmount } = await call("POST", "/transactions/hold", { customerId, pointsToHold, transactionTime: now });
      if (card === "declined") {
        await call("DELETE", `/transactions/hold/${holdReference}`);
        return null;
      }
      const due = price - holdAmount;
      const order = { customerId, orderId, orderDate: now, totalPrice: price, totalDiscount: holdAmount, totalPaid: due };
      await call("POST", "/orders", { ...order, redemption: { pointsHoldReference: holdReference } });
      return due;
    },
  };
}

module.exports = { openShop };
