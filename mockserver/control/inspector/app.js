// The frame: which view and sandbox are chosen, and the loop that keeps them current.

import { ApiError, current, get } from "./api.js";
import { batchesView } from "./batches.js";
import { controlsView } from "./controls.js";
import { couponsView } from "./coupons.js";
import { customersView } from "./customers.js";
import { h, redraw, refreshNow, toast } from "./dom.js";
import { dateTime, timeLeft } from "./format.js";
import { readAddress } from "./links.js";
import { looseEndsView, refreshLooseEndsLink } from "./loose_ends.js";
import { otpsView, webhooksView } from "./outboxes.js";
import { programmeView } from "./programme.js";
import { requestsView } from "./requests.js";

const PAUSE_MS = 1000;
const VIEWS = new Map(Object.entries({
  requests: requestsView,
  customers: customersView,
  coupons: couponsView,
  programme: programmeView,
  batches: batchesView,
  otps: otpsView,
  webhooks: webhooksView,
  controls: controlsView,
  "loose-ends": looseEndsView,
}));

const [main, picker, clock, docs, trouble] = ["view", "sandbox", "clock", "docs", "trouble"].map((id) => document.getElementById(id));
let mounted = {};

function mount(key, makeView) {
  if (mounted.key !== key) {
    mounted = { key, ...makeView() };
    main.replaceChildren(...[mounted.element].flat());
    main.querySelector("[autofocus]")?.focus();
  }
  return mounted;
}

async function refresh() {
  await refreshSandboxes();
  Object.assign(current, await get("/clock"));
  clock.textContent = `${dateTime(current.now)} UTC${current.frozen ? " · frozen" : ""}`;
  docs.hash = new URLSearchParams({ sandbox: current.apiKey });
  await refreshLooseEndsLink(document.getElementById("loose-ends-link"));

  const { view: wanted, id, query } = readAddress();
  const name = VIEWS.has(wanted) ? wanted : "requests";
  for (const link of document.querySelectorAll("nav a")) link.ariaCurrent = link.hash === `#${name}` ? "page" : null;
  const view = mount(`${name} ${current.apiKey}`, VIEWS.get(name));
  const { hash } = location;
  const hasArrived = view.hash !== hash;
  await view.refresh({ id, query, hasArrived });
  view.hash = hash;
  if (hasArrived) showTarget();
  for (const time of main.querySelectorAll("[data-countdown]")) time.textContent = timeLeft(time.dateTime, current.now);
}

function showTarget() {
  main.querySelector(".item[aria-current]")?.scrollIntoView({ block: "nearest" });
  main.querySelector(".detail")?.scrollTo(0, 0);
  main.querySelector(".target")?.scrollIntoView({ block: "center" });
}

async function refreshSandboxes() {
  const { sandboxes } = await get("/sandboxes");
  const chosen = sandboxes.find(({ apiKey }) => apiKey === current.apiKey) ?? sandboxes[0];
  if (current.apiKey && chosen.apiKey !== current.apiKey) {
    // Or a form that was opened for one sandbox would change another.
    document.querySelector("dialog")?.close();
    toast(`The sandbox ${current.apiKey} is gone. This is ${chosen.apiKey}.`, true);
    sessionStorage.removeItem("apiKey");
  }
  Object.assign(current, { apiKey: chosen.apiKey, secretKey: chosen.secretKey });
  redraw(picker, [sandboxes.map(({ apiKey }) => apiKey), chosen.apiKey], ([keys]) =>
    keys.map((key) => h("option", { value: key, selected: key === chosen.apiKey }, key)));
}

function tokenView() {
  const input = h("input", { type: "password", required: true, autofocus: true, pattern: "[ -~]+" });
  const wasRefused = sessionStorage.getItem("adminToken") !== null;
  function onsubmit(event) {
    event.preventDefault();
    sessionStorage.setItem("adminToken", input.value);
    mounted = {};
    refreshNow();
  }
  return {
    element: h("div.page.narrow", h("form.card.stack", { onsubmit },
      h("h2", "This server needs its admin token"),
      wasRefused && h("p.note.bad", "That token was refused."),
      h("div.row", h("label", "Admin token", input), h("button.primary", "Open")))),
  };
}

function report(error) {
  const needsToken = error?.status === 401;
  picker.hidden = needsToken;
  if (needsToken) mount("token", tokenView);
  trouble.hidden = !error || needsToken;
  if (!trouble.hidden) trouble.textContent = error instanceof ApiError ? error.message : "The server does not answer. Still trying…";
}

/** One refresh at a time, so that a slow reply can never be drawn over a newer one. */
async function keepCurrent() {
  for (;;) {
    const asked = new AbortController();
    const wake = new Promise((resolve) => addEventListener("refresh", resolve, { signal: asked.signal }));
    await refresh().then(() => report(null), report);
    const pause = new Promise((resolve) => document.hidden || setTimeout(resolve, PAUSE_MS));
    await Promise.race([wake, pause]);
    asked.abort();
  }
}

picker.addEventListener("change", () => {
  current.apiKey = picker.value;
  sessionStorage.setItem("apiKey", picker.value);
  location.hash = readAddress().view;
  refreshNow();
});
addEventListener("hashchange", refreshNow);
document.addEventListener("visibilitychange", refreshNow);
keepCurrent();
