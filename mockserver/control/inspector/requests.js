// The journal, live, with the chosen request beside it.

import { current, find, get, lookUp } from "./api.js";
import { curl, curlFor, secretKey } from "./curl.js";
import { h, redraw, refreshNow } from "./dom.js";
import { number } from "./format.js";
import { rowLink } from "./links.js";
import { PAGE_SIZE, Pager, copyButton, empty, facts, searchBox, split } from "./parts.js";
import { codesOf, isRefused, requestDetails, requestSummary, subjectsOf } from "./request.js";

const KINDS = { All: () => true, Refused: isRefused, "With findings": ({ findings }) => findings.length };

export function requestsView() {
  const pager = new Pager();
  const search = searchBox("Search any id or path", pager);
  const onchange = () => { pager.rewind(); refreshNow(); };
  const kind = h("select", { "aria-label": "Show", onchange }, Object.keys(KINDS).map((name) => h("option", name)));
  const { element, list, detail, item } = split("requests", search, kind);
  const welcome = h("div.page.narrow", { hidden: true });

  /** The server knows every id in a request. The page matches words against what its rows show. */
  async function matching(requests, wanted) {
    const byId = wanted ? (await get("/requests", { bodies: false, search: wanted })).requests : [];
    const ids = new Set(byId.map(({ id }) => id));
    const words = wanted.toLowerCase().split(" ");
    return requests.filter(KINDS[kind.value]).filter((entry) => {
      const text = [entry.status, entry.method, entry.path, subjectsOf(entry), entry.reason, codesOf(entry)].join(" ");
      return ids.has(entry.id) || words.every((word) => text.toLowerCase().includes(word));
    }).reverse();
  }

  function showOnly(text) {
    [search.value, kind.value] = [text, "All"];
    pager.rewind();
  }

  async function refresh({ id: chosenId, query, hasArrived }) {
    const { requests, dropped } = await get("/requests", { bodies: false });
    if (hasArrived && query.has("search")) showOnly(query.get("search"));
    let found = await matching(requests, search.value.trim());
    if (hasArrived && chosenId) {
      if (!found.some(({ id }) => id === chosenId)) {
        showOnly("");
        found = [...requests].reverse();
      }
      pager.turnTo(Math.max(0, found.findIndex(({ id }) => id === chosenId)));
    }
    const wanted = search.value.trim();
    const stored = wanted ? await lookUp("transaction", wanted) : null;
    element.hidden = !requests.length && !wanted;
    welcome.hidden = !element.hidden;
    redraw(welcome, [current.apiKey, current.secretKey], firstSteps);

    const { offset } = pager.query;
    const isChosenShown = chosenId && (!wanted || found.some(({ id }) => id === chosenId));
    const shownId = isChosenShown ? chosenId : bestMatch(found, wanted)?.id;
    element.classList.toggle("has-choice", Boolean(chosenId));
    redraw(list, [found.slice(offset, offset + PAGE_SIZE), shownId, found.length, dropped, stored], ([page]) => [
      stored && h("p.found", rowLink(stored.gameballId, stored.rowId, `${wanted} in the ledger of ${stored.customerId}`)),
      page.map((entry) => item(entry.id, shownId, requestSummary(entry))),
      !page.length && empty("No request matches."),
      pager.buttons(found.length > offset + PAGE_SIZE),
      dropped > 0 && empty(`${number(dropped)} older requests have left the journal.`),
    ]);

    const shown = shownId ? await find(`/requests/${shownId}`) : null;
    redraw(detail, shown, () => (shown ? requestDetails(shown, copyButton("Copy as curl", curlFor(shown))) : empty("Choose a request.")));
  }

  return { element: [welcome, element], refresh };
}

/** NEW-1 is not NEW-10, and an order's own request comes before its refunds and its refused repeats. */
function bestMatch(found, wanted) {
  const own = found.filter(({ orderId, transactionId }) => (transactionId ?? orderId)?.toLowerCase() === wanted.toLowerCase());
  return own.find((entry) => !isRefused(entry)) ?? own[0] ?? found[0];
}

function firstSteps() {
  const order = { customerId: "alice", orderId: "first-order", orderDate: current.now.slice(0, 10), totalPaid: 120 };
  const headers = { apikey: current.apiKey, secretkey: secretKey(), "Content-Type": "application/json" };
  const command = curl("POST", "/api/v4.0/integrations/orders", headers, JSON.stringify(order));
  return [
    h("div", h("h2", "No requests yet"), h("p.muted", "Point your app here, and its calls appear as they arrive.")),
    h("section.card", facts({
      "Base URL": h("code", location.origin),
      "API key": h("code", current.apiKey),
      "Secret key": current.secretKey ? h("code", current.secretKey) : "Any secret passes.",
    })),
    h("section.card.stack", h("div.heading", h("h3", "Or try an order"), copyButton("Copy", command)), h("pre", command)),
    h("p.muted", "Every operation is described in the ", h("a", { href: document.getElementById("docs").href }, "API documentation"), "."),
  ];
}
