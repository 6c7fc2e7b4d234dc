import { expect, test } from "gameball-sandbox/playwright";
import app from "./app.js";

test.use({ gameballOptions: { scenario: ["demo", { customers: [{ customerId: "alice", points: 3 }] }] } });

test("guilty", ({ gameball }) => app.misorder(gameball, "of-own"));
test("innocent", async ({ gameball }) => expect(await app.points(gameball)).toBe(3));
test.fail("meant to fail", async ({ gameball }) => expect(await app.hold(gameball, 1)).toBe(null));
