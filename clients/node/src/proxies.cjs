// Keeping an app's calls to its sandbox away from the proxy that the environment names.

"use strict";

const PROXIES = ["http_proxy", "https_proxy", "all_proxy"];
const LOOPBACK = ["127.0.0.1", "localhost"];

/**
 * The variables that must change, in both spellings, since programs differ in which they read first.
 * @param {string} url
 * @returns {Record<string, string>}
 */
function exemptionsFor(url) {
  const { env } = process;
  if (!Object.keys(env).some((name) => env[name] && PROXIES.includes(name.toLowerCase()))) return {};
  const hosts = new Set([...LOOPBACK, hostOf(url)]);
  const changed = [["NO_PROXY", "no_proxy"], ["no_proxy", "NO_PROXY"]].flatMap(([name, other]) => {
    const before = env[name] || env[other] || "";
    const listed = before.split(",").map((each) => each.trim());
    const missing = [...hosts].filter((host) => !listed.includes(host));
    return listed.includes("*") ? [] : [[name, [before, ...missing].filter(Boolean).join(",")]];
  });
  return Object.fromEntries(changed);
}

/**
 * For a test whose sandbox heard nothing.
 * @param {string} url
 */
function proxyHintFor(url) {
  const listed = `${process.env.NO_PROXY},${process.env.no_proxy}`.split(",").map((each) => each.trim());
  if (listed.includes(hostOf(url)) || !exemptionsFor(url).NO_PROXY) return [];
  return [`The environment names a proxy, so the app's calls may have gone there. Add ${hostOf(url)} to NO_PROXY.`];
}

/** @param {string} url */
function hostOf(url) {
  return new URL(url).hostname.replace(/^\[|\]$/g, "");
}

module.exports = { exemptionsFor, proxyHintFor };
