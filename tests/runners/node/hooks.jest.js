const { sandbox } = require("gameball-sandbox");
const app = require("./app.js");

describe("concurrent", () => {
  const pause = (ms) => new Promise((resolve) => setTimeout(resolve, ms));
  test.concurrent("guilty", async () => {
    await pause(50);
    await app.misorder(await sandbox(), "of-concurrent");
  });
  test.concurrent("innocent", async () => {
    await pause(100);
    expect(await app.points(await sandbox())).toBe(1000);
  });
});

describe("hooks", () => {
  let gameball, hold;
  beforeEach(async () => void (gameball = await sandbox()));
  afterEach(() => hold && app.release(gameball, hold));
  test("guilty", () => app.misorder(gameball, "of-hooks"));
  test("tidied up afterwards", async () => void (hold = await app.hold(gameball, 7)));
});

test.failing("meant to fail", async () => {
  await app.hold(await sandbox(), 8);
  throw new Error("known");
});

test("under fake timers, and with values of its own realm", async () => {
  jest.useFakeTimers();
  const gameball = await sandbox();
  expect(await gameball.setTime(new Date("2031-01-01T00:00:00Z"))).toBeInstanceOf(Date);
  expect(await gameball.findings()).toStrictEqual([]);
  jest.useRealTimers();
});
