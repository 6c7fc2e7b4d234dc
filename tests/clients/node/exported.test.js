import assert from "node:assert/strict";
import { exportKeys, sandbox } from "gameball-sandbox";
import { ORDER, test } from "./runner.js";

await exportKeys({ SHOP_URL: "apiUrl" });
const { SHOP_URL, GAMEBALL_API_KEY: apikey, GAMEBALL_SECRET_KEY: secretkey } = process.env;
const headers = { apikey, secretkey, "Content-Type": "application/json" };

for (const rewardWalletFactor of [1, 3]) {
  test(`fresh state under the same keys: ${rewardWalletFactor}`, async (t) => {
    await sandbox(t);
    await sandbox(t, { program: { cashback: { rewardWalletFactor } } });
    const response = await fetch(`${SHOP_URL}/orders`, { method: "POST", headers, body: JSON.stringify(ORDER) });
    assert.equal((await response.json()).rewardedPoints, 90 * rewardWalletFactor);
    await assert.rejects(sandbox({ after() {}, diagnostic() {} }), /cannot run concurrently/);
  });
}
