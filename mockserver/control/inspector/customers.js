// The list of customers, with the chosen one beside it.

import { addCustomer } from "./actions.js";
import { find, get, lookUp } from "./api.js";
import { CHART_ROWS, customerDetails } from "./customer.js";
import { h, redraw } from "./dom.js";
import { number } from "./format.js";
import { address } from "./links.js";
import { PAGE_SIZE, Pager, button, empty, searchBox, split } from "./parts.js";

export function customersView() {
  const pager = new Pager();
  const ledgerPager = new Pager();
  const search = searchBox("Search by id, name, email or mobile", pager);
  const { element, list, detail, item } = split("customers", search, button("Add", addCustomer, { "aria-label": "Add customer" }));
  const readPage = () => get("/customers", { search: search.value, ...pager.query });
  let lastId;

  /** A link that knows only the shop's id for the customer leads on to their own address. */
  async function follow(customerId) {
    const found = await lookUp("customer", customerId);
    if (found) location.replace(address("customers", found.gameballId));
    else search.value = customerId;
    return found;
  }

  async function pageWith(id) {
    search.value = "";
    const [newest] = (await get("/customers", { limit: 1 })).items;
    pager.turnTo(Math.max(0, (newest?.gameballId ?? 0) - id));
    return readPage();
  }

  async function refresh({ id, query, hasArrived }) {
    if (hasArrived && query.has("id") && await follow(query.get("id"))) return;
    let page = await readPage();
    if (hasArrived && id && !page.items.some(({ gameballId }) => gameballId === id)) page = await pageWith(id);
    const shownId = id ?? page.items[0]?.gameballId;
    element.classList.toggle("has-choice", Boolean(id));
    redraw(list, [page, shownId], () => [
      page.items.map((customer) => item(customer.gameballId, shownId, summary(customer))),
      !page.items.length && empty(search.value ? "No customer matches." : "No customers yet."),
      pager.buttons(page.hasMore),
    ]);
    if (shownId !== lastId || hasArrived) ledgerPager.rewind();
    lastId = shownId;
    await showCustomer(shownId, Number(query.get("row")), hasArrived);
  }

  async function showCustomer(id, row, hasArrived) {
    const customer = id ? await find(`/customers/${id}`) : null;
    if (!customer) return redraw(detail, null, () => empty("Choose a customer."));
    const path = `/customers/${id}/ledger`;
    const recent = await get(path, { limit: CHART_ROWS });
    if (hasArrived && row && row < recent.items[PAGE_SIZE - 1]?.id) ledgerPager.startAt(row + 1);
    const newest = { items: recent.items.slice(0, PAGE_SIZE), hasMore: recent.items.length > PAGE_SIZE };
    const ledger = ledgerPager.position ? await get(path, { limit: PAGE_SIZE, before: ledgerPager.position }) : newest;
    redraw(detail, [customer, recent.items[0], ledger, row], () => customerDetails(customer, recent, ledger, ledgerPager, row));
  }

  return { element, refresh };
}

function summary(customer) {
  return [
    h("strong", customer.name ?? customer.customerId),
    h("span", number(customer.available + customer.held + customer.pending)),
    h("span.muted", [customer.name && customer.customerId, customer.email ?? customer.mobile].filter(Boolean).join(" · ")),
    h("span.muted", customer.isDeleted ? "deleted" : customer.tier),
  ];
}
