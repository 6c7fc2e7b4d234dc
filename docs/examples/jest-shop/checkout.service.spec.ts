import { sandbox } from "gameball-sandbox";
import { CheckoutService } from "./checkout.service";

it("takes points off the price", async () => {
  const checkout = new CheckoutService(await sandbox());
  expect(await checkout.pay("alice", "A-1", 120, 100, "good")).toBe(120 - 10);
});

it("charges nothing to a declined card", async () => {
  const checkout = new CheckoutService(await sandbox());
  expect(await checkout.pay("alice", "A-1", 120, 100, "declined")).toBeNull();
});

it("shows the points", async () => {
  const checkout = new CheckoutService(await sandbox("demo", { customers: [{ customerId: "erin", points: 50 }] }));
  expect(await checkout.pointsOf("erin")).toBe(50);
});

it("tells of an outage", async () => {
  const gameball = await sandbox();
  await gameball.addFault("/customers/*/balance", { status: 503 });
  await expect(new CheckoutService(gameball).pointsOf("alice")).rejects.toThrow("503");
});
