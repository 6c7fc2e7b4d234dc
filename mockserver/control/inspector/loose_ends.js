// What the app has left unfinished so far.

import { get, send } from "./api.js";
import { h, redraw, refreshNow, toast } from "./dom.js";
import { customerLink, requestLink } from "./links.js";
import { PAGE_SIZE, Pager, badge, button, empty, table } from "./parts.js";

const COLUMNS = {
  Code: ({ code }) => badge(code, "warn"),
  "What is unfinished": ({ message }) => message,
  Customer: ({ customerId }) => customerId && customerLink(customerId),
  Request: ({ requestId }) => requestId && requestLink(requestId, `#${requestId}`),
};

export function looseEndsView() {
  const element = h("div.page");
  const pager = new Pager();
  const forget = () => send("DELETE", "/loose-ends").then(refreshNow, (error) => toast(error.message, true));

  async function refresh() {
    const { looseEnds } = await get("/loose-ends");
    if (pager.query.offset >= looseEnds.length) pager.rewind();
    const { offset } = pager.query;
    redraw(element, [looseEnds.slice(offset, offset + PAGE_SIZE), looseEnds.length], ([page, count]) =>
      h("section.card.stack",
        h("div.heading", h("h3", "Loose ends"), count > 0 && button("Forget them", forget)),
        table(page, COLUMNS, "The app has left nothing unfinished."),
        pager.buttons(count > offset + PAGE_SIZE),
        count > 0 && empty("A checkout that is still under way shows here too. A reset keeps this list.")));
  }

  return { element, refresh };
}

/** The link in the page's header, which is there only while it has something to show. */
export async function refreshLooseEndsLink(link) {
  const count = (await get("/loose-ends")).looseEnds.length;
  link.hidden = !count;
  link.textContent = `${count} loose ${count === 1 ? "end" : "ends"}`;
}
