// Never run: tsc checks what users' editors will see.

import { sandbox } from "gameball-sandbox";
import { test } from "gameball-sandbox/playwright";

it("Mocha", async function () {
  await sandbox(this, "demo");
});

describe("a suite of Mocha's has no context", function () {
  // @ts-expect-error: it would throw
  void sandbox(this);
});

test("Playwright", async ({ gameball }, info) => {
  const id: string = await gameball.newCustomer({ points: 1 });
  // @ts-expect-error: the fixture is the way
  await sandbox(info);
  // @ts-expect-error: a reference is text
  await gameball.expireHold((await gameball.holds(id))[0]);
});

void sandbox("demo"); // This project has Jest.
