// For node:test, which skips the hooks that follow one that throws. Three of these fail on purpose.

import { createServer } from "node:http";
import { test } from "node:test";
import { configure, exportKeys, sandbox } from "gameball-sandbox";
import { ORDER } from "./runner.js";

configure({ failOnFindings: true });
if (process.env.EXPORT) await exportKeys();

test("a finding, in a test whose server would keep the process alive", async (t) => {
  const gameball = await sandbox(t);
  const app = createServer().listen(0, "127.0.0.1");
  t.after(() => app.close());
  await gameball.api.post("/orders", { ...ORDER, totalPrice: 99, totalDiscount: 0 });
});

test("a hook that throws", async (t) => {
  t.after(() => Promise.reject(new Error("the app's own")));
  await sandbox(t);
});

test("a timeout", { timeout: 500 }, async (t) => {
  await (await sandbox(t)).api.get("/customers/slow");
  await new Promise((resolve) => setTimeout(resolve, 700));
});

test("the next one", async (t) => void (await sandbox(t)));
