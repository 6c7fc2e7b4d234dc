// Why these points: everything that a request moved, how each line earned, and what nearly applied.

import { h } from "./dom.js";
import { dateTime, number, signed } from "./format.js";
import { couponsLink, customerLink, rowLink, searchLink } from "./links.js";
import { badge, card, pointsMoved, table, withNote } from "./parts.js";

const ROUNDING = {
  line: "Each line is rounded down once, after its multiplier.",
  unit: "Each unit is rounded down, then multiplied by the quantity.",
};

const less = (amount) => (amount ? number(-amount) : null);

export function explain({ explanation, effects, forecasts, refund, nearMisses }) {
  const movements = effects?.movements ?? [];
  // A referral pays another customer too, whose points are no part of this balance.
  const own = movements.filter(({ gameballId }) => gameballId === effects.gameballId);
  const expected = forecasts.reduce((sum, { points }) => sum + points, explanation?.points ?? 0);
  const total = own.length
    ? `${signed(own.reduce((sum, { change }) => sum + change, 0))} points in all`
    : `${number(expected)} points`;
  return [
    (explanation || effects || forecasts.length > 0) && h("section.card.stack",
      h("div.heading", h("h3", "Why these points"), h("strong", total)),
      explanation?.withheld && h("p.note.warn", `No cashback is earned, because ${explanation.withheld}.`),
      movements.length > 0 && movementTable(movements, own.length < movements.length),
      effects?.news.map((text) => h("p", text)),
      forecasts.map(({ name, reward }) => h("p", `“${name}” would give ${reward}.`)),
      explanation && cashback(explanation),
      refund && refundSteps(refund)),
    nearMisses.length > 0 && card("What did not apply",
      h("dl.facts.statements", nearMisses.map(({ name, reasons }) => [h("dt", name), h("dd", reasons.join(" "))]))),
  ];
}

function movementTable(movements, areForSeveral) {
  return table(movements, {
    What: ({ gameballId, rowId, label, note, couponCode, pendingUntil }) => h("span.links",
      rowId ? rowLink(gameballId, rowId, label) : h("span", label), note && h("span", note), couponCode && h("code", couponsLink(couponCode)),
      pendingUntil && badge(`pending until ${dateTime(pendingUntil).slice(0, 16)}`, "warn")),
    ...(areForSeveral && { For: ({ customerId, gameballId }) => customerId && customerLink(customerId, gameballId) }),
    "#Points": ({ change }) => pointsMoved(change),
    "#Balance": ({ balance }) => number(balance),
  });
}

function cashback({ lines, rest, rounding }) {
  const parts = rest ? [...lines, rest] : lines;
  function name(part) {
    if (part === rest) return lines.length ? "Shipping and the rest" : "The amount paid";
    const note = [part.title && part.product, `quantity ${number(part.quantity)}`].filter(Boolean).join(" · ");
    return withNote(part.title || part.product || `Line ${lines.indexOf(part) + 1}`, note);
  }
  return [
    h("h4", "The cashback, line by line"),
    table(parts, {
      Line: name,
      "#Net": (part) => number(part.net),
      ...(parts.some((part) => part.discountShare) && { "#Order discount": (part) => less(part.discountShare) }),
      ...(parts.some((part) => part.excluded) && { "#Excluded": (part) => less(part.excluded) }),
      "#Earns on": (part) => number(part.base),
      Rule: (part) => withNote(part.fixedPoints === null ? `× ${number(part.rate)}` : `${number(part.fixedPoints)} fixed`, part.rule),
      Campaign: (part) => part.campaign && withNote(`× ${number(part.multiplier)}`, part.campaign),
      "#Exact": (part) => number(part.exactPoints),
      "#Points": (part) => h("strong", number(part.points)),
    }, "Nothing was paid."),
    h("p.muted", ROUNDING[rounding]),
  ];
}

function refundSteps({ originalId, lines, steps }) {
  return [
    h("h4", "The refund of ", searchLink(originalId)),
    h("ul", steps.map((step) => h("li", step))),
    lines.length > 0 && table(lines, {
      Line: (line) => line.product,
      "#Returned": (line) => `${number(line.returned)} of ${number(line.quantity)}`,
      "#The line had earned": (line) => number(line.points),
    }),
  ];
}
