import { configure, sandbox } from "gameball-sandbox";
import app from "./app.js";

configure({ failOnFindings: true });

describe("throwing", function () {
  afterEach(() => Promise.reject(new Error("its own")));
  it("first", async function () {
    await sandbox(this);
  });
});

describe("other", function () {
  it("guilty", async function () {
    await app.misorder(await sandbox(this), "of-other");
  });
});
