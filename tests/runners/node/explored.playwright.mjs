import { test } from "gameball-sandbox/playwright";
import app from "./app.js";

test.use({ gameballOptions: { shared: true, failOnFindings: false } });

test("orders once", async ({ gameball }) => {
  if (process.env.ALLOW) await gameball.allow(process.env.ALLOW);
  await app.misorder(gameball, "once", await gameball.newCustomer());
});

test("has a fault", async ({ gameball }) => {
  await gameball.addFault("/events", { status: 503, customerId: await gameball.newCustomer() });
  await app.points(gameball);
});
