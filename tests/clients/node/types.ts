// Never run: tsc checks what users' editors will see.

import { beforeEach, test as nodeTest } from "node:test";
import { Gameball, sandbox } from "gameball-sandbox";
import { test as vitest } from "vitest";

beforeEach(async (t) => void (await sandbox(t)));

nodeTest("node:test", async (t) => {
  const now: Date = await (await sandbox(t, "demo", { seed: 1 })).advance("1d");
  return void now;
});

vitest("vitest", async (context) => {
  const gameball: Gameball = await sandbox(context);
  // @ts-expect-error: a fault is before or after
  await gameball.addFault("/orders", { when: "later" });
  // @ts-expect-error: the context comes first
  await sandbox("demo");
});
