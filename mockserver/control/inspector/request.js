// One request of the journal, as a row and in full. A run's report shows them too.

import { h } from "./dom.js";
import { explain } from "./explanation.js";
import { dateTime, timeOfDay, withoutPrefix } from "./format.js";
import { couponsLink, customerLink, jobLink, searchLink } from "./links.js";
import { badge, card, json } from "./parts.js";

const LINKS = { customer: customerLink, order: searchLink, transaction: searchLink, hold: couponsLink, lock: couponsLink, coupon: couponsLink, job: jobLink };

export const isRefused = ({ status }) => status === null || status >= 400;
const statusBadge = (entry) => badge(entry.status ?? "dropped", isRefused(entry) ? "bad" : "good");
export const codesOf = ({ findings }) => [...new Map(findings.map(({ code, advice }) => [code, advice]))];
export const subjectsOf = ({ customerId, orderId, transactionId }) => [customerId, transactionId, orderId].filter(Boolean);

export function requestSummary(entry) {
  const line = [...subjectsOf(entry), entry.reason].filter(Boolean).join(" · ");
  return [
    h("span", statusBadge(entry), " ", h("code", `${entry.method} ${withoutPrefix(entry.path)}`)),
    h("span.muted", timeOfDay(entry.time)),
    line && h("span.muted.wide", line),
    entry.findings.length > 0 && h("div.wide", codesOf(entry).map(([code, advice]) => badge(code, advice ? "" : "warn"))),
  ];
}

export function requestDetails(entry, action) {
  const target = withoutPrefix(entry.path) + (entry.query && `?${entry.query}`);
  return [
    h("div.heading",
      h("div",
        h("h2", statusBadge(entry), ` ${entry.method} ${target}`),
        h("p.muted.links", h("span", `${dateTime(entry.time)} UTC`), entry.mentions.map(mention))),
      action),
    entry.reason && h(`p.note.${isRefused(entry) ? "bad" : "warn"}`, entry.reason),
    entry.findings.map(finding),
    explain(entry),
    h("div.pair",
      message("Request", entry.request),
      message(entry.status === null ? "Reply (never sent)" : "Reply", entry.response)),
  ];
}

const mention = ({ kind, id }) => LINKS[kind] && h("span", `${kind} `, LINKS[kind](id));

function finding({ code, message, advice, orderId, customerId }) {
  const subjects = [orderId && `order ${orderId}`, customerId && `customer ${customerId}`].filter(Boolean).join(", ");
  return h(`p.note.${advice ? "" : "warn"}`, h("strong", code), ` ${message}`, subjects && ` (${subjects})`);
}

function message(title, { headers, body }) {
  const lines = Object.entries(headers).map(([name, value]) => `${name}: ${value}`);
  return card(title,
    body === null ? h("p.muted", "No body.") : json(body),
    lines.length > 0 && h("details", h("summary", "Headers"), h("pre", lines.join("\n"))));
}
