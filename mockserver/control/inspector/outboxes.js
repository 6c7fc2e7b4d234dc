// What the sandbox has sent: one-time passwords, webhooks and coupon calls.

import { get } from "./api.js";
import { h, redraw } from "./dom.js";
import { timeOfDay } from "./format.js";
import { customerLink } from "./links.js";
import { PAGE_SIZE, Pager, badge, card, countdown, empty, facts, json, searchBox, split, table, when } from "./parts.js";

const TONES = { delivered: "good", pending: "warn", failed: "bad", captured: "good" };

export function otpsView() {
  const element = h("div.page");
  const columns = {
    Customer: (otp) => customerLink(otp.customerId),
    Code: (otp) => h("strong", otp.code),
    "#Time left": (otp) => countdown(otp.expiresAt),
  };
  async function refresh() {
    redraw(element, await get("/otps"), ({ otps }) =>
      card("One-time passwords, newest first", table(otps, columns, "None yet. POST /transactions/otp sends one here.")));
  }
  return { element, refresh };
}

export function webhooksView() {
  const pager = new Pager();
  const search = searchBox("Filter by customer or state", pager);
  const { element, list, detail, item } = split("webhooks", search);

  async function refresh({ id: chosenId, hasArrived }) {
    const { deliveries, dropped } = await get("/webhooks");
    const wanted = search.value.toLowerCase();
    const found = deliveries.filter((each) => `${each.customerId} ${each.state}`.toLowerCase().includes(wanted)).reverse();
    if (hasArrived && chosenId) pager.turnTo(Math.max(0, found.findIndex(({ id }) => id === chosenId)));
    const { offset } = pager.query;
    const shown = deliveries.find((each) => each.id === chosenId) ?? found[0];
    element.classList.toggle("has-choice", Boolean(chosenId));
    redraw(list, [found.slice(offset, offset + PAGE_SIZE), shown?.id, found.length, dropped], ([page]) => [
      dropped > 0 && empty(`${dropped} older webhooks were dropped unsent, because the outbox was full.`),
      page.map((delivery) => item(delivery.id, shown.id, summary(delivery))),
      !page.length && empty(deliveries.length ? "No delivery matches." : "None yet. Set program.webhookUrl, program.captureWebhooks or program.couponEngine."),
      pager.buttons(found.length > offset + PAGE_SIZE),
    ]);
    redraw(detail, shown ?? null, () => shown && details(shown));
  }

  return { element, refresh };
}

function subjectOf({ kind, body, couponCode, createdAt }) {
  if (kind === "coupon") return { title: `Create the coupon ${couponCode}`, time: createdAt };
  const payload = JSON.parse(body);
  return { title: payload.event, time: payload.created_at, payload };
}

function summary(delivery) {
  const { title, time } = subjectOf(delivery);
  return [
    h("span", badge(delivery.state, TONES[delivery.state]), ` ${delivery.customerId}`),
    h("span.muted", timeOfDay(time)),
    h("span.muted.wide", title),
  ];
}

function details(delivery) {
  const { state, customerId, method, url, headers, body, signature, attempts, nextAttemptAt } = delivery;
  const { title, payload } = subjectOf(delivery);
  return [
    h("h2", badge(state, TONES[state]), ` ${title}`),
    h("section.card", facts({
      About: customerLink(customerId),
      To: url && h("code", payload ? url : `${method} ${url}`),
      Signature: payload && h("code", signature),
      "Next attempt": nextAttemptAt && when(nextAttemptAt),
    })),
    card("Attempts", table(attempts, {
      Time: (attempt) => when(attempt.time),
      Outcome: ({ status, error }) => error ?? badge(status, status < 300 ? "good" : "bad"),
    }, state === "captured" ? "None: it was captured, and not sent." : "On its way.")),
    !payload && card("Headers", json(headers)),
    card("Body", payload ? json(payload) : h("pre", body)),
  ];
}
