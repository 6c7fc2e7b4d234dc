// A backend makes a customer's session token, and an app signs in with it and without the secret key.

import { CompactEncrypt, SignJWT } from "jose";

const { GAMEBALL_BASE_URL, GAMEBALL_API_KEY, GAMEBALL_SECRET_KEY } = process.env;

async function tokenFor(customerId) {
  const key = Buffer.from(GAMEBALL_SECRET_KEY);
  const signed = await new SignJWT({ customerId }).setProtectedHeader({ alg: "HS256" }).setExpirationTime("1h").sign(key);
  return new CompactEncrypt(Buffer.from(signed)).setProtectedHeader({ alg: "A256KW", enc: "A256CBC-HS512" }).encrypt(key);
}

const response = await fetch(`${GAMEBALL_BASE_URL}/api/v4.1/integrations/customers`, {
  method: "POST",
  headers: { "Content-Type": "application/json", APIKey: GAMEBALL_API_KEY, "X-GB-TOKEN": await tokenFor("erin") },
  body: JSON.stringify({ customerId: "erin", customerAttributes: { displayName: "Erin" } }),
});
if (!response.ok) throw new Error(`${response.status} ${response.headers.get("x-sandbox-reason")}`);
console.log(await response.text());
