// The parts that views share.

import { current } from "./api.js";
import { h, refreshNow, toast } from "./dom.js";
import { dateTime, signed, timeLeft } from "./format.js";

export const PAGE_SIZE = 50;

const JSON_TOKEN = /("(?:[^"\\]|\\.)*":?|-?\d[\d.e+-]*|true|false|null)/;

export const badge = (text, tone = "") => h(`span.badge.${tone}`, text);
export const empty = (text) => h("p.empty", text);
export const card = (title, ...content) => h("section.card.stack", h("h3", title), content);
export const withNote = (text, note) => [h("div", text), note && h("div.muted", note)];
export const pointsMoved = (change) => h(`span.${change < 0 ? "loss" : "gain"}`, signed(change));
export const when = (iso) => h("time", { datetime: iso }, dateTime(iso));

/** app.js keeps this counting down. */
export const countdown = (iso) =>
  h("time", { datetime: iso, title: dateTime(iso), "data-countdown": true }, timeLeft(iso, current.now));

export const facts = (entries) =>
  h("dl.facts", Object.entries(entries).map(([name, value]) => value && [h("dt", name), h("dd", value)]));

/**
 * `columns` maps each heading to a function of the row. A heading that starts with # is of numbers.
 * `isTarget` picks the row that a link has led to.
 */
export function table(rows, columns, whenEmpty, isTarget = () => false) {
  if (!rows.length) return empty(whenEmpty);
  const cells = (tag, content) =>
    Object.entries(columns).map(([heading, cell]) => {
      const label = heading.replace("#", "");
      return h(label === heading ? tag : `${tag}.number`, { "data-label": label }, content(label, cell));
    });
  return h("div.scroller", h("table",
    h("thead", h("tr", cells("th", (label) => label))),
    h("tbody", rows.map((row) => h(isTarget(row) ? "tr.target" : "tr", cells("td", (_, cell) => cell(row) ?? h("span.muted", "–")))))));
}

export function json(value) {
  if (typeof value === "string") return h("pre", value);
  const kind = (token) => (token.endsWith(":") ? "key" : token.startsWith('"') ? "text" : "value");
  const pieces = JSON.stringify(value, null, 2).split(JSON_TOKEN);
  return h("pre", pieces.map((piece, index) => (index % 2 ? h(`span.json-${kind(piece)}`, piece) : piece)));
}

export const button = (label, onclick, attributes = {}) =>
  h("button", { type: "button", "data-key": label, onclick, ...attributes }, label);

export function copyButton(label, text) {
  return button(label, async () => {
    try {
      await navigator.clipboard.writeText(text);
      toast("Copied");
    } catch {
      prompt("Copy this:", text); // Browsers offer the clipboard only on HTTPS and on loopback.
    }
  });
}

/** Where a paged list stands: `position` is an offset or a cursor, and null on the first page. */
export class Pager {
  #positions = [];

  get position() {
    return this.#positions.at(-1) ?? null;
  }

  get query() {
    return { offset: this.position ?? 0, limit: PAGE_SIZE };
  }

  rewind() {
    this.#positions = [];
  }

  /** Go to the page that holds the item at this index. */
  turnTo(index) {
    this.#positions = Array.from({ length: Math.floor(index / PAGE_SIZE) }, (_, page) => (page + 1) * PAGE_SIZE);
  }

  startAt(cursor) {
    this.#positions = [cursor];
  }

  buttons(hasMore, next = this.position + PAGE_SIZE) {
    if (!hasMore && this.position === null) return null;
    const turn = (move) => () => { move(); refreshNow(); };
    return h("div.pager",
      button("Previous", turn(() => this.#positions.pop()), { disabled: this.position === null }),
      button("Next", turn(() => this.position !== next && this.#positions.push(next)), { disabled: !hasMore }));
  }
}

export function searchBox(label, pager) {
  const oninput = () => { pager.rewind(); refreshNow(); };
  return h("input", { type: "search", placeholder: label, "aria-label": label, maxlength: 255, oninput });
}

/** A list beside the chosen item. A narrow window shows one or the other. */
export function split(name, ...filters) {
  const list = h("div", { onkeydown: followArrowKeys });
  const detail = h("div.stack");
  const element = h("div.split",
    h("section.master", filters.length > 0 && h("div.filters", filters), list),
    h("section.detail", h("a.back", { href: `#${name}` }, `← All ${name}`), detail));
  const item = (id, chosenId, ...content) =>
    h("a.item", { href: `#${name}/${id}`, "data-key": id, "aria-current": id === chosenId }, content);
  return { element, list, detail, item };
}

function followArrowKeys(event) {
  const item = event.target.closest(".item");
  const neighbour = { ArrowDown: item?.nextElementSibling, ArrowUp: item?.previousElementSibling }[event.key];
  if (!neighbour?.matches(".item")) return;
  event.preventDefault();
  neighbour.focus();
  if (document.querySelector(".detail").offsetParent) neighbour.click();
}
