// The server version check, against a stub server on loopback.

import assert from "node:assert/strict";
import { once } from "node:events";
import { createServer } from "node:http";
import { test } from "node:test";
import { ControlError, Gameball } from "gameball-sandbox";
import manifest from "gameball-sandbox/package.json" with { type: "json" };

const [MAJOR, MINOR] = manifest.version.split(".").map(Number);
const HEALTH = "/_sandbox/health";
const FAULTS = "/_sandbox/faults";

/** The stub stays open until the process exits, so that no later stub reuses its port. */
async function startStub(version) {
  const stub = { version, paths: [] };
  const server = createServer((request, response) => {
    stub.paths.push(request.url);
    response.writeHead(200, { "Content-Type": "application/json", Connection: "close" });
    response.end(JSON.stringify(request.url === HEALTH ? { status: "ok", version: stub.version } : { faults: [] }));
  });
  await once(server.listen(0, "127.0.0.1").unref(), "listening");
  return Object.assign(stub, { url: `http://127.0.0.1:${server.address().port}` });
}

function listFaults(url) {
  return new Gameball(url, "key", "secret").faults();
}

function buildExpectedError(url) {
  const message =
    `The server at ${url} is gameball-sandbox 0.3.0, and this client is ${manifest.version}. ` +
    `Upgrade the server to ${manifest.version} or later.`;
  return { name: "ControlError", message };
}

test("an older server is rejected before any control call", async () => {
  const stub = await startStub("0.3.0");
  await assert.rejects(Gameball.create(stub.url), buildExpectedError(stub.url));
  assert.deepEqual(stub.paths, [HEALTH]);
});

for (const version of [`${MAJOR}.${MINOR}.0`, `${MAJOR}.${MINOR}.1.dev0`, `${MAJOR}.${MINOR + 10}.0`, `${MAJOR + 1}.0.0`]) {
  test(`version ${version} is accepted, with one check for concurrent and later calls`, async () => {
    const stub = await startStub(version);
    await Promise.all([listFaults(stub.url), listFaults(`${stub.url}/`)]);
    await listFaults(stub.url);
    assert.deepEqual(stub.paths, [HEALTH, FAULTS, FAULTS, FAULTS]);
  });
}

test("a failed check is not cached", async () => {
  const stub = await startStub("0.3.0");
  await assert.rejects(listFaults(stub.url), ControlError);
  stub.version = manifest.version;
  assert.deepEqual(await listFaults(stub.url), []);
  assert.deepEqual(stub.paths, [HEALTH, HEALTH, FAULTS]);
});

test("errors omit the URL's credentials", async () => {
  const stub = await startStub("0.3.0");
  const url = stub.url.replace("//", "//admin:hunter2@");
  await assert.rejects(listFaults(url), buildExpectedError(stub.url));
  stub.version = manifest.version;
  await assert.rejects(listFaults(url), ({ message }) => message.includes(stub.url) && !/admin|hunter2/.test(message));
});

test("a health response without a version is rejected", async () => {
  const stub = await startStub(undefined);
  await assert.rejects(listFaults(stub.url), { name: "ControlError", message: /is not gameball-sandbox/ });
});
