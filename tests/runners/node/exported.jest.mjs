import { exportKeys, sandbox } from "gameball-sandbox";
import app from "./app.js";

await exportKeys({ LOYALTY_URL: "apiUrl" });
const { LOYALTY_URL, GAMEBALL_API_KEY, GAMEBALL_SECRET_KEY } = process.env;
const keys = { apiUrl: LOYALTY_URL, headers: { apikey: GAMEBALL_API_KEY, secretkey: GAMEBALL_SECRET_KEY } };

test.each([1, 2])("imported %d", async (points) => {
  await sandbox({ customers: [{ customerId: "alice", points }] });
  expect(await app.points(keys)).toBe(points);
});
