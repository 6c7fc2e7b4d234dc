import { expect, test } from "gameball-sandbox/playwright";

test("takes points off the price", async ({ page, gameball }) => {
  await page.goto(`/${await gameball.newCustomer({ points: 500 })}`);
  await page.getByRole("button", { name: "reserve" }).click();
  await page.getByRole("button", { name: "pay" }).click();
  await expect(page.getByRole("status")).toHaveText("You paid 110");
});

test("charges nothing for a cancelled order", async ({ page, gameball }) => {
  await page.goto(`/${await gameball.newCustomer({ points: 500 })}`);
  await page.getByRole("button", { name: "reserve" }).click();
  await page.getByRole("button", { name: "cancel" }).click();
  await expect(page.getByRole("status")).toHaveText("Cancelled");
});

test("shows the points", async ({ page, gameball }) => {
  await page.goto(`/${await gameball.newCustomer({ points: 50 })}`);
  await expect(page.getByRole("status")).toHaveText("You have 50 points");
});

test("tells of an outage", async ({ page, gameball }) => {
  const customerId = await gameball.newCustomer();
  await gameball.addFault("/customers/*/balance", { status: 503, customerId });
  await page.goto(`/${customerId}`);
  await expect(page.getByRole("status")).toHaveText("Points are not available");
});

test("tells of a hold that has expired", async ({ page, gameball }) => {
  const customerId = await gameball.newCustomer({ points: 500 });
  await page.goto(`/${customerId}`);
  await page.getByRole("button", { name: "reserve" }).click();
  await expect(page.getByRole("status")).toHaveText("100 points are reserved");

  const [hold] = await gameball.holds(customerId);
  await gameball.expireHold(hold.reference);

  await page.getByRole("button", { name: "pay" }).click();
  await expect(page.getByRole("status")).toHaveText("Your points have lapsed");
});
