// A server in a child process, which stops when its parent does.

"use strict";

const { spawn } = require("node:child_process");
const { homedir } = require("node:os");
const { delimiter, dirname, join } = require("node:path");
const { isFile } = require("./scenarios.cjs");

/** @import { Socket } from "node:net" */

const READY = /^Gameball sandbox ready on (\S+)\r?\n/m;
const KEPT_VARIABLES = ["SCENARIO", "SCENARIO_TEXT", "DIALECT", "WEBHOOK_HOST"].map((name) => `GAMEBALL_SANDBOX_${name}`);
const [SCRIPTS, PROGRAM] =
  process.platform === "win32" ? ["Scripts", "gameball-sandbox.exe"] : ["bin", "gameball-sandbox"];

/** @type {typeof import("../index.js").startServer} */
async function startServer({ command = process.env.GAMEBALL_SANDBOX_COMMAND, flags = [] } = {}) {
  const [program, ...first] = [command || findProgram()].flat();
  // Variables meant for a developer's own server, such as its --db file, must not reach this one.
  const variables = Object.entries(process.env).filter(
    ([name]) => !name.startsWith("GAMEBALL_SANDBOX_") || KEPT_VARIABLES.includes(name),
  );
  const child = spawn(program, [...first, "--port", "0", "--stop-with-stdin", "--quiet", ...flags], {
    env: Object.fromEntries(variables),
  });
  const closed = new Promise((resolve) => child.on("close", resolve));

  /** @type {string} */
  const url = await new Promise((resolve, reject) => {
    let output = "";
    /** @param {string} text */
    const read = (text) => {
      const ready = READY.exec((output += text));
      if (ready) resolve(ready[1]);
    };
    /** @param {string} why */
    const fail = (why) => reject(new Error(`The Gameball sandbox did not start:\n${why.trim()}`));
    child.stdout.setEncoding("utf8").on("data", read);
    child.stderr.setEncoding("utf8").on("data", read);
    child.on("error", (error) => fail(error.message));
    closed.then(() => fail(output));
  });

  const pipes = /** @type {Socket[]} */ ([child.stdin, child.stdout, child.stderr]);
  for (const pipe of pipes) pipe.removeAllListeners("data");
  for (const handle of [child, ...pipes]) handle.unref();
  return {
    url,
    async stop() {
      for (const handle of [child, ...pipes]) handle.ref();
      child.stdin.end();
      await closed;
    },
  };
}

/** @type {Promise<import("../index.js").Server> | undefined} */
let own;

/** @param {string | string[]} [command] */
function serverOfThisProcess(command) {
  return (own ??= startServer({ command }));
}

/** An editor's run button activates no virtual environment, so the usual ones are searched after the PATH. */
function findProgram() {
  const around = [process.cwd(), __dirname].flatMap(withParents);
  const folders = [
    ...(process.env.PATH ?? "").split(delimiter).filter(Boolean),
    ...around.flatMap((folder) => [join(folder, ".venv", SCRIPTS), join(folder, "venv", SCRIPTS)]),
    join(homedir(), ".local", "bin"),
  ];
  const found = folders.map((folder) => join(folder, PROGRAM)).find(isFile);
  if (found) return found;
  throw new Error(
    "The gameball-sandbox command was not found on the PATH, in a .venv or venv folder, or in ~/.local/bin. " +
      "Install it, or set GAMEBALL_SANDBOX_COMMAND to its path, or GAMEBALL_SANDBOX_URL to a running server.",
  );
}

/**
 * @param {string} folder
 * @returns {string[]}
 */
function withParents(folder) {
  return dirname(folder) === folder ? [folder] : [folder, ...withParents(dirname(folder))];
}

module.exports = { serverOfThisProcess, startServer };
