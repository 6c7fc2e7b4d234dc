const { sandbox } = require("gameball-sandbox");
const app = require("./app.js");

describe("one sandbox for all", () => {
  let gameball;
  beforeAll(async () => void (gameball = await sandbox()));
  test("orders", () => app.misorder(gameball, "of-suite"));
  test("sees it", async () => expect(await app.points(gameball)).toBe(1000 + 90));
});
