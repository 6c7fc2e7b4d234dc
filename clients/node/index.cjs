// CommonJS, since Jest loads nothing else by default. `import` gives the same objects as `require`.

"use strict";

const { ControlError } = require("./src/control.cjs");
const { Gameball } = require("./src/gameball.cjs");
const { importVitestBy } = require("./src/runners.cjs");
const { startServer } = require("./src/server.cjs");
const { configure, exportKeys, sandbox } = require("./src/testing.cjs");

// When this package is a link to a folder, vitest runs this file itself, and only here can it be found.
importVitestBy((name) => import(name));

module.exports = { ControlError, Gameball, configure, exportKeys, sandbox, startServer };
