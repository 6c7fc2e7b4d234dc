// One customer: their points, tier, referrals and ledger.

import { adjustPoints, setTier } from "./actions.js";
import { balanceChart } from "./chart.js";
import { h } from "./dom.js";
import { dateTime, number } from "./format.js";
import { couponsLink, customerLink, requestLink, rowLink, searchLink } from "./links.js";
import { badge, button, card, countdown, facts, pointsMoved, table, when, withNote } from "./parts.js";

export const CHART_ROWS = 200;

export function customerDetails(customer, recent, ledger, pager, targetRow) {
  const { customerId, tierProgress } = customer;
  const figures = {
    Available: number(customer.available),
    Held: customer.held ? couponsLink(customerId, number(customer.held)) : "0",
    Pending: number(customer.pending),
    Tier: customer.tier ?? "None",
  };
  return [
    h("div.heading",
      h("div",
        h("h2", customer.name ?? customerId, " ", badges(customer)),
        h("p.muted", [customer.name && customerId, customer.email, customer.mobile].filter(Boolean).join(" · ")),
        h("p.links", searchLink(customerId, "Their requests"), couponsLink(customerId, "Their coupons and holds"))),
      !customer.isDeleted && h("div.row",
        button("Adjust points", () => adjustPoints(customer), { class: "primary" }),
        tierProgress && button("Set tier", () => setTier(customer)))),
    h("dl.figures", Object.entries(figures).map(([name, value]) => h("div.card", h("dt", name), h("dd", value)))),
    h("div.pair", tierProgress && tierCard(tierProgress), referralsCard(customer.referrals)),
    customer.upcoming.length > 0 && upcomingCard(customer),
    recent.items.length > 0 && card(recent.hasMore ? `Balance over the last ${CHART_ROWS} rows` : "Balance, row by row", balanceChart([...recent.items].reverse())),
    card("Ledger",
      table(ledger.items, {
        Time: (row) => when(row.time),
        What: (row) => withNote([row.label, " ", row.status !== "Active" && badge(row.status.toLowerCase())], row.note),
        For: subjectsOf,
        "#Points": (row) => pointsMoved(row.change),
        "#Balance": (row) => number(row.balance),
      }, "No points have moved yet.", (row) => row.id === targetRow),
      pager.buttons(ledger.hasMore, ledger.items.at(-1)?.id)),
  ];
}

const badges = (customer) => [
  customer.tags.map((tag) => badge(tag)),
  customer.guest && badge("guest", "warn"),
  !customer.isActive && badge(customer.isDeleted ? "deleted" : "inactive", "bad"),
];

function subjectsOf({ requestId, transactionId, couponCode }) {
  const name = transactionId === couponCode ? null : transactionId;
  const subjects = [requestId ? requestLink(requestId, name ?? "its request") : name && h("span", name), couponCode && couponsLink(couponCode)];
  return subjects.some(Boolean) ? h("span.links", subjects) : null;
}

function tierCard({ measure, progress, nextTier, nextTierAt, reviewAt }) {
  return card("Tier progress",
    nextTier && h("progress", { max: nextTierAt || 1, value: progress, "aria-label": `Progress toward ${nextTier}` }),
    h("p", `${number(progress)} in ${measure}. `,
      nextTier ? `${nextTier} is at ${number(nextTierAt)}, which takes ${number(Math.max(0, nextTierAt - progress))} more.` : "This is the highest tier."),
    reviewAt && h("p.muted", `The tier is reviewed on ${dateTime(reviewAt).slice(0, 10)}.`));
}

function referralsCard({ code, referredBy, friends, friendCount }) {
  const person = ({ customerId, gameballId, hasDoneEveryStep }) =>
    h("span", customerLink(customerId, gameballId), " ", hasDoneEveryStep ? badge("complete", "good") : badge("pending", "warn"));
  const more = friendCount > friends.length && h("span.muted", `and ${number(friendCount - friends.length)} more`);
  return card("Referrals", facts({
    Code: h("code", code),
    "Referred by": referredBy && person(referredBy),
    Friends: friendCount ? h("span.links", friends.map(person), more) : "None yet",
  }));
}

function upcomingCard({ gameballId, upcoming }) {
  return card("Coming up", table(upcoming, {
    What: ({ what, points, rowId }) => [rowLink(gameballId, rowId, `${number(points)} points`), what === "expires" ? " expire" : " become available"],
    When: ({ time }) => when(time),
    "#In": ({ time }) => countdown(time),
  }));
}
