// A run's report: the cases that need explaining, with the chosen one beside them.

import { h } from "../inspector/dom.js";
import { number } from "../inspector/format.js";
import { badge, card, empty, split } from "../inspector/parts.js";
import { requestDetails, requestSummary } from "../inspector/request.js";

const OUTCOME_TONES = { failed: "bad", passed: "good", skipped: "" };
const NOTE_TONES = { finding: "warn", "loose end": "warn", warning: "warn", advice: "" };

const run = JSON.parse(document.getElementById("run").textContent);
const gravity = ({ outcome, notes }) => (outcome === "failed" ? 0 : notes.every(({ kind }) => kind === "advice") ? 2 : 1);
const cases = [...run.cases].sort((one, other) => gravity(one) - gravity(other));
const OVERVIEW = cases.length + 1;

function outcomeBadge({ kind, outcome }) {
  if (kind === "verdict") return badge("verdict", "bad");
  return kind === "sandbox" && outcome === "passed" ? null : badge(outcome, OUTCOME_TONES[outcome]);
}

function caseSummary(each) {
  const tones = new Map(each.notes.map(({ code, kind }) => [code, NOTE_TONES[kind]]));
  return [
    h("span.name", each.name),
    h("span", outcomeBadge(each)),
    tones.size > 0 && h("div.wide", [...tones].map(([code, tone]) => badge(code, tone))),
  ];
}

function caseDetails(each) {
  const { name, error, notes, requests, requestsLeftOut, isCut, hasNoJournal } = each;
  const opened = requests.find(({ isMarked, findings }) => isMarked || findings.length) ?? requests.at(-1);
  return [
    h("h2", outcomeBadge(each), " ", name),
    error && h("section.card", h("pre.error", error)),
    notes.map(({ kind, text }) => h(`p.note.${NOTE_TONES[kind]}`, text)),
    isCut ? empty("The report had no room for its details.") : !hasNoJournal && h("h3", "Its requests"),
    requestsLeftOut > 0 && h("p.muted", `${number(requestsLeftOut)} others are left out.`),
    !isCut && !hasNoJournal && !requests.length && !requestsLeftOut && empty("No request reached its sandbox. Does the app use the sandbox's address and keys?"),
    requests.map((entry) =>
      h("details.request", { open: entry === opened },
        h("summary", h("div.item", requestSummary(entry))),
        h("div.stack", requestDetails(entry)))),
  ];
}

function showChosen({ element, list, detail }) {
  const chosen = Number(location.hash.split("/")[1]);
  const shown = chosen || 1;
  element.classList.toggle("has-choice", Boolean(chosen));
  for (const item of list.querySelectorAll(".item")) item.ariaCurrent = item.dataset.key === `${shown}` ? "true" : null;
  const content = cases[shown - 1] ? caseDetails(cases[shown - 1]) : card("All that exploring tried", h("pre.table", run.exploration));
  detail.replaceChildren(h("div.stack", content));
  detail.parentElement.scrollTo(0, 0);
}

function draw() {
  const counts = Object.keys(OUTCOME_TONES).filter((outcome) => run.counts[outcome]).map((outcome) => `${number(run.counts[outcome])} ${outcome}`);
  const verdicts = cases.filter(({ kind }) => kind === "verdict").length;
  if (verdicts) counts.push(`${number(verdicts)} failing ${verdicts === 1 ? "verdict" : "verdicts"}`);
  if (run.leftOut) counts.push(`${number(run.leftOut)} more that are not listed`);
  document.getElementById("counts").textContent = counts.join(", ");
  Object.assign(document.getElementById("trouble"), { hidden: !run.failure, textContent: run.failure });

  const main = document.getElementById("view");
  if (!cases.length && !run.exploration) {
    const why = run.failure ? "The sandbox saw nothing that explains it. The run's own output may." : "No test failed, or has a finding or a loose end.";
    return main.replaceChildren(empty(why));
  }
  const view = split("tests");
  view.list.append(...cases.map((each, index) => view.item(index + 1, null, caseSummary(each))));
  if (run.exploration) view.list.append(view.item(OVERVIEW, null, h("span.name", "All that exploring tried")));
  main.replaceChildren(view.element);
  showChosen(view);
  addEventListener("hashchange", () => showChosen(view));
}

draw();
