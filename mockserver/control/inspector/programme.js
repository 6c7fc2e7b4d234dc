// The programme in force, in plain words.

import { get } from "./api.js";
import { h, redraw } from "./dom.js";
import { card, json } from "./parts.js";

export function programmeView() {
  const element = h("div.page");

  async function refresh() {
    redraw(element, await Promise.all([get("/program/description"), get("/program")]), ([{ sections }, program]) => [
      h("h2", program.programName),
      sections.map(({ title, statements }) =>
        card(title, h("dl.facts.statements", statements.map(({ name, text }) => [h("dt", name), h("dd", text)])))),
      h("details.card", h("summary", "As a scenario states it"), json({ program })),
    ]);
  }

  return { element, refresh };
}
