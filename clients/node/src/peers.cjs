// The runners are the project's own packages, and not dependencies of this one.

"use strict";

const { dirname } = require("node:path");

/**
 * The copy that the running program has comes first. A linked folder, or pnpm, hides it from this file.
 * @param {string} name
 * @param {string[]} [through] Packages that lead to it, each a dependency of the one before.
 */
function requirePeer(name, through = []) {
  const paths = [dirname(require.main?.filename ?? "."), process.cwd(), __dirname];
  return require(require.resolve(name, { paths: through.reduce(withFolderOf, paths) }));
}

/** @type {(paths: string[], name: string) => string[]} */
function withFolderOf(paths, name) {
  try {
    return [dirname(require.resolve(name, { paths })), ...paths];
  } catch {
    return paths;
  }
}

module.exports = { requirePeer };
