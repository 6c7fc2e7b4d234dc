// @vitest-environment happy-dom

import { sandbox } from "gameball-sandbox";
import nock from "nock";
import { expect, test, vi } from "vitest";

async function minutesMovedBy(gameball, duration) {
  const before = await gameball.freeze();
  return ((await gameball.advance(duration)) - before) / 60_000;
}

test("in a fake DOM", async (t) => {
  const gameball = await sandbox(t, new URL(`file://${process.cwd()}/shop.json`));
  expect(await minutesMovedBy(gameball, "5m")).toBe(5);
  expect((await (await gameball.api.get("/customers/ann/balance")).json()).availablePointsBalance).toBe(3);
});

test("with the network mocked away", async (t) => {
  nock.disableNetConnect();
  expect(await minutesMovedBy(await sandbox(t), "6m")).toBe(6);
});

test("under fake timers", async (t) => {
  vi.useFakeTimers();
  expect(await minutesMovedBy(await sandbox(t), "7m")).toBe(7);
});
