import { test } from "gameball-sandbox/playwright";
import app from "./app.js";

test.use({ gameballOptions: { shared: true } });

test("guilty by a claim", async ({ gameball }) => {
  gameball.claim("signed-up");
  await app.misorder(gameball, "of-claim", "signed-up");
});

test("allowed", async ({ gameball }) => {
  await gameball.allow("paid-mismatch");
  await app.misorder(gameball, "of-allowed", await gameball.newCustomer());
});

test("nobody's", async ({ gameball }) => {
  await app.misorder(gameball, "of-nobody");
  await gameball.advance("1s");
});
