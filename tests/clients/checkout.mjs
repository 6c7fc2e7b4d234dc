// A checkout with fetch, in Node or in a page: hold, order, balance.
export async function checkout({ GAMEBALL_BASE_URL, GAMEBALL_API_KEY, GAMEBALL_SECRET_KEY }) {
  async function call(path, body) {
    const response = await fetch(`${GAMEBALL_BASE_URL}/api/v4.0/integrations${path}`, {
      method: body ? "POST" : "GET",
      headers: { apikey: GAMEBALL_API_KEY, secretkey: GAMEBALL_SECRET_KEY, "Content-Type": "application/json" },
      body: body && JSON.stringify({ customerId: "alice", ...body }),
    });
    if (!response.ok) throw new Error(`${response.status} ${response.headers.get("X-Sandbox-Reason")}`);
    return response.json();
  }

  const now = new Date();
  const { holdReference } = await call("/transactions/hold", { transactionTime: now, amountToHold: 10 });
  const redemption = { pointsHoldReference: holdReference };
  await call("/orders", { orderId: "order-1", orderDate: now, totalPaid: 90, redemption });
  return call("/customers/alice/balance");
}

if (globalThis.process) console.log(JSON.stringify(await checkout(process.env)));
