// A balance, as one step for each ledger row. Time is no axis here, since many rows can share an instant.

import { h } from "./dom.js";
import { dateTime, number } from "./format.js";

const SIZE = 100;

/** `rows` are ledger rows, oldest first. */
export function balanceChart(rows) {
  const opening = rows[0].balance - rows[0].change;
  const balances = [0, opening, ...rows.map((row) => row.balance)];
  const [low, high] = [Math.min(...balances), Math.max(...balances)];
  const x = (index) => (SIZE * index) / rows.length;
  const y = (balance) => SIZE - (SIZE * (balance - low)) / (high - low || 1);

  const trace = `M0 ${y(opening)}${rows.map((row, index) => `H${x(index)}V${y(row.balance)}`).join("")}H${SIZE}`;
  const label = `The balance goes from ${number(opening)} to ${number(rows.at(-1).balance)} points`;
  const [first, last] = [rows[0], rows.at(-1)].map((row) => dateTime(row.time));
  const steps = rows.length === 1 ? "One row" : `${number(rows.length)} rows, a step each`;
  return h("div.chart",
    h("div.levels", h("span", number(high)), h("span", number(low))),
    h("svg", { viewBox: `0 0 ${SIZE} ${SIZE}`, preserveAspectRatio: "none", role: "img", "aria-label": label },
      h("path.grid", { d: `M0 0H${SIZE}M0 ${y(0)}H${SIZE}M0 ${SIZE}H${SIZE}` }),
      h("path.area", { d: `${trace}V${y(0)}H0Z` }),
      h("path.trace", { d: trace })),
    h("p.caption", first === last ? `${steps}, ${rows.length > 1 ? "all " : ""}at ${first}.` : `${steps}, from ${first} to ${last}. Width is not time.`));
}
