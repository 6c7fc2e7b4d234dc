// A shop that sells one thing for 120. Like most, it reads its settings once, as it starts.

const { randomUUID } = require("node:crypto");
const { createServer } = require("node:http");

const PRICE = 120;
const { GAMEBALL_BASE_URL, GAMEBALL_API_KEY: apikey, GAMEBALL_SECRET_KEY: secretkey, PORT = 3000 } = process.env;
const holds = new Map();

async function gameball(method, path, body) {
  const request = { method, headers: { apikey, secretkey, "Content-Type": "application/json" }, body: JSON.stringify(body) };
  const response = await fetch(`${GAMEBALL_BASE_URL}/api/v4.0/integrations${path}`, request);
  const reply = JSON.parse((await response.text()) || "{}");
  if (!response.ok) throw new Error(reply.code === 9006 ? "Your points have lapsed" : "Points are not available");
  return reply;
}

const actions = {
  async look(customerId) {
    const balance = await gameball("GET", `/customers/${encodeURIComponent(customerId)}/balance`);
    return `You have ${balance.availablePointsBalance} points`;
  },
  async reserve(customerId) {
    holds.set(customerId, await gameball("POST", "/transactions/hold", { customerId, pointsToHold: 100, transactionTime: new Date() }));
    return "100 points are reserved";
  },
  async cancel(customerId) {
    await gameball("DELETE", `/transactions/hold/${holds.get(customerId).holdReference}`);
    return "Cancelled";
  },
  async pay(customerId) {
    const { holdAmount, holdReference } = holds.get(customerId);
    const due = PRICE - holdAmount;
    const totals = { totalPrice: PRICE, totalDiscount: holdAmount, totalPaid: due };
    const redemption = { pointsHoldReference: holdReference };
    await gameball("POST", "/orders", { customerId, orderId: randomUUID(), orderDate: new Date(), ...totals, redemption });
    return `You paid ${due}`;
  },
};

createServer(async (request, response) => {
  const [, customer, action = "look"] = request.url.split("?")[0].split("/");
  if (!customer || customer.includes(".") || !Object.hasOwn(actions, action)) return response.writeHead(404).end();
  const status = await actions[action](customer).catch((error) => error.message);
  const buttons = ["reserve", "pay", "cancel"].map((each) => `<button formaction="/${encodeURIComponent(customer)}/${each}">${each}</button>`);
  response.writeHead(200, { "Content-Type": "text/html" }).end(`<p role="status">${status}</p><form method="post">${buttons.join("")}</form>`);
}).listen(PORT, "localhost");
