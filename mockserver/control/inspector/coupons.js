// Coupons, and the holds and locks that are open.

import { addCoupon } from "./actions.js";
import { current, get, lookUp } from "./api.js";
import { h, redraw } from "./dom.js";
import { number } from "./format.js";
import { act } from "./forms.js";
import { couponsLink, customerLink, searchLink } from "./links.js";
import { Pager, badge, button, card, countdown, searchBox, table } from "./parts.js";

const hasCome = (iso) => Date.parse(iso) <= Date.parse(current.now);
const inRequests = (id) => h("code", { title: "Show its requests" }, searchLink(id));

function stateOf(coupon) {
  if (coupon.expiresAt && hasCome(coupon.expiresAt)) return ["expired", ""];
  if (coupon.usageLimit && coupon.uses >= coupon.usageLimit) return ["used up", ""];
  if (coupon.startsAt && !hasCome(coupon.startsAt)) return ["not started", "warn"];
  return coupon.locks ? ["locked", "warn"] : ["usable", "good"];
}

function pagedTable(path, columns, whenEmpty) {
  const [element, pager] = [h("div"), new Pager()];
  async function refresh(search) {
    const { items, hasMore } = await get(path, { search, ...pager.query });
    const isTarget = (item) => (item.code ?? item.reference).toLowerCase() === search.toLowerCase();
    // A coupon's state changes with the clock alone.
    redraw(element, [items, hasMore, search, items.map(stateOf)], () =>
      [table(items, columns, search ? "None matches." : whenEmpty, isTarget), pager.buttons(hasMore)]);
  }
  return { element, pager, refresh };
}

function reservations(kind, own, whenEmpty) {
  const release = ({ reference }) => act(`The ${kind} is released`, "DELETE", `/${kind}s/${encodeURIComponent(reference)}`);
  return pagedTable(`/${kind}s`, {
    Reference: (row) => inRequests(row.reference),
    Customer: (row) => customerLink(row.customerId),
    ...own,
    "#Time left": (row) => (row.expiresAt ? countdown(row.expiresAt) : "until used"),
    "#": (row) => button("Release", () => release(row), { "data-key": row.reference }),
  }, whenEmpty);
}

export function couponsView() {
  const holds = reservations("hold", { "#Points": (hold) => number(hold.points) }, "No points are held.");
  const locks = reservations("lock", { Coupons: (lock) => h("code.links", lock.coupons.map((code) => couponsLink(code))) }, "No coupons are locked.");
  const coupons = pagedTable("/coupons", {
    Code: (coupon) => inRequests(coupon.code),
    State: (coupon) => badge(...stateOf(coupon)),
    Gives: (coupon) => (coupon.name ? `${coupon.name}: ${coupon.gives}` : coupon.gives),
    For: (coupon) => (coupon.customerId ? customerLink(coupon.customerId) : h("span.muted", "anyone")),
    "#Uses": (coupon) => number(coupon.uses) + (coupon.usageLimit ? ` of ${number(coupon.usageLimit)}` : ""),
    "#Time left": (coupon) => coupon.expiresAt && countdown(coupon.expiresAt),
  }, "No coupons.");
  const tables = [holds, locks, coupons];
  const rewind = () => tables.forEach(({ pager }) => pager.rewind());
  const search = searchBox("Search codes and customers", { rewind });
  const notice = h("div.stack");

  async function refresh({ query, hasArrived }) {
    if (hasArrived) {
      search.value = query.get("search") ?? "";
      rewind();
    }
    const wanted = search.value.trim();
    const [hold] = await Promise.all([wanted && lookUp("hold", wanted), ...tables.map((each) => each.refresh(wanted))]);
    const hasEnded = hold && hold.state !== "active";
    redraw(notice, [wanted, hold], () => wanted && h("p.note",
      hasEnded && ["That hold of ", customerLink(hold.customerId), ` is ${hold.state}. `],
      "Holds and locks are listed while they are open. ", searchLink(wanted, "Show the requests that mention this"), "."));
    notice.hidden = !wanted;
  }

  return {
    element: h("div.page",
      h("div.toolbar", search, button("Add coupon", addCoupon)), notice,
      card("Holds", holds.element), card("Locks", locks.element), card("Coupons", coupons.element)),
    refresh,
  };
}
