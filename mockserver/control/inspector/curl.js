// Requests as commands that are safe to paste into a POSIX shell.

import { current } from "./api.js";

const UNPASTABLE = /[\0-\x08\x0b-\x1f\x7f]/g;

const quoted = (text) => `'${text.replaceAll("'", "'\\''")}'`;
const octal = (character) => `\\0${character.charCodeAt(0).toString(8).padStart(3, "0")}`;

export function curl(method, target, headers, body) {
  const lines = [`curl -g -X ${quoted(method)} ${quoted(location.origin + target)}`];
  for (const [name, value] of Object.entries(headers)) {
    if (value) lines.push(`-H ${quoted(`${name}: ${value}`)}`);
  }
  if (body?.match(UNPASTABLE)) {
    // A terminal obeys control characters even inside quotes, so printf spells them out.
    lines[0] = `printf %b ${quoted(body.replaceAll("\\", "\\\\").replace(UNPASTABLE, octal))} | ${lines[0]}`;
    lines.push("--data-binary @-");
  } else if (body) {
    lines.push(`--data-raw ${quoted(body)}`);
  }
  return lines.join(" \\\n  ");
}

export const secretKey = () => current.secretKey ?? "any-secret";

/** The journal masks the secret key, so the sandbox's own goes in its place. */
export function curlFor({ method, path, query, request: { headers }, requestText }) {
  const kept = {
    apikey: headers.apikey,
    secretkey: headers.secretkey && secretKey(),
    "X-GB-TOKEN": headers["x-gb-token"],
    "Content-Type": headers["content-type"],
  };
  return curl(method, query ? `${path}?${query}` : path, kept, requestText);
}
