// Batch jobs, with the results of the chosen one.

import { find, get } from "./api.js";
import { h, redraw } from "./dom.js";
import { number, timeOfDay } from "./format.js";
import { customerLink } from "./links.js";
import { PAGE_SIZE, Pager, badge, card, empty, facts, split, table, when } from "./parts.js";

const TONES = { queued: "", running: "warn", completed: "good", failed: "bad", stopped: "" };

export function batchesView() {
  const pager = new Pager();
  const { element, list, detail, item } = split("batches");

  async function refresh({ id, hasArrived }) {
    if (hasArrived && id) {
      const [newest] = (await get("/jobs", { limit: 1 })).items;
      pager.turnTo(Math.max(0, (newest?.id ?? 0) - id));
    }
    const page = await get("/jobs", pager.query);
    const shownId = id ?? page.items[0]?.id;
    element.classList.toggle("has-choice", Boolean(id));
    redraw(list, [page, shownId], () => [
      page.items.map((job) => item(job.id, shownId, summary(job))),
      !page.items.length && empty("None yet. POST /batch/orders and its like start one."),
      pager.buttons(page.hasMore),
    ]);
    const job = shownId ? await find(`/jobs/${shownId}`) : null;
    redraw(detail, job, () => job && details(job));
  }

  return { element, refresh };
}

const progress = ({ tried, size, failed }) => `${number(tried)} of ${number(size)} items${failed ? `, ${number(failed)} failed` : ""}`;

function summary(job) {
  return [
    h("span", badge(job.state, TONES[job.state]), ` ${job.title}`),
    h("span.muted", timeOfDay(job.createdAt)),
    h("span.muted.wide", `Job ${job.id} · ${progress(job)}`),
  ];
}

function details(job) {
  const { successful = [], failed = [] } = job.results ?? {};
  return [
    h("h2", badge(job.state, TONES[job.state]), ` Job ${job.id}: ${job.title}`),
    h("section.card.stack",
      h("progress", { max: job.size, value: job.tried, "aria-label": "Progress" }),
      facts({ Done: progress(job), Sent: when(job.createdAt), "Next item": job.nextItemAt && when(job.nextItemAt) })),
    failed.length > 0 && results("Failed", failed),
    successful.length > 0 && results("Succeeded", successful),
  ];
}

function results(title, items) {
  return card(title,
    table(items.slice(0, PAGE_SIZE), { For: ({ customerId }) => customerId && customerLink(customerId), Outcome: (item) => item.message ?? "Done" }),
    items.length > PAGE_SIZE && h("p.muted", `And ${number(items.length - PAGE_SIZE)} more, which GET /batch/{jobId} lists.`));
}
