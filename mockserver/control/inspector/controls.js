// The clock, faults, files, snapshots and reset.

import { current, get, send } from "./api.js";
import { h, redraw, toast } from "./dom.js";
import { faultForm, faultTable } from "./faults.js";
import { act, change, form, input, mistake } from "./forms.js";
import { button, card } from "./parts.js";

const JUMPS = ["1m", "15m", "1h", "1d", "30d"];

export function controlsView() {
  const freezer = h("span");
  const faults = h("div");
  const element = h("div.page",
    card("Clock", h("p.muted", "It moves forward only. Whatever falls due on the way happens in time order."), clockForms(freezer)),
    card("Faults", h("p.muted", "Make the next matching requests fail."), faultForm(), faults),
    card("Load a file", h("p.muted", "A scenario in YAML or JSON, or a CSV file or workbook of customers or coupons."), loadForm()),
    card("State",
      h("p.muted", "A snapshot holds everything but the keys and the requests. A reset goes back to the scenario."),
      restoreForm(),
      h("div.row", button("Download snapshot", downloadSnapshot), button("Reset", reset, { class: "danger" }))));

  async function refresh() {
    redraw(freezer, current.frozen, (frozen) => {
      const toggle = () => act(frozen ? "The clock is running" : "The clock is frozen", "POST", "/clock", { frozen: !frozen });
      return button(frozen ? "Let it run" : "Freeze", toggle, { "data-key": "freezer" });
    });
    redraw(faults, await get("/faults"), faultTable);
  }

  return { element, refresh };
}

function clockForms(freezer) {
  const move = (values) => change("The clock has moved", "POST", "/clock", values);
  return [
    h("div.row", JUMPS.map((jump) => button(`+${jump}`, () => act(`The clock is ${jump} on`, "POST", "/clock", { advance: jump }))), freezer),
    h("div.pair",
      form("form.inline", move, input("Duration", "advance", { required: true, placeholder: "1h30m" }), h("button", "Advance")),
      form("form.inline", move, input("Time", "set", { required: true, placeholder: `${current.now.slice(0, 10)} 23:59` }), h("button", "Set time"))),
  ];
}

function loadForm() {
  async function load({ file }, how) {
    const layers = [{ name: file.name, file: await base64Of(file) }];
    if (how === "merge") {
      await change(`${file.name} is merged in`, "POST", "/seed", { layers });
    } else if (confirm(`Start afresh from ${file.name}? This sandbox's data, programme and requests are replaced.`)) {
      await change(`The sandbox has started from ${file.name}`, "PUT", "/scenario", { layers });
    }
  }
  return form("form.inline", load,
    input("Scenario or sheet", "file", { type: "file", required: true }),
    h("button.primary", { value: "merge" }, "Merge it in"), h("button.danger", { value: "afresh" }, "Start afresh from it"));
}

function restoreForm() {
  async function restore({ file }) {
    if (confirm(`Restore ${file.name}? This sandbox's data, programme and clock are replaced.`)) {
      await change("The snapshot is restored", "PUT", "/state", file);
    }
  }
  return form("form.inline", restore, input("Snapshot file", "file", { type: "file", required: true }), h("button.danger", "Restore"));
}

/** Its bytes, since the server knows best how a spreadsheet is encoded. */
function base64Of(file) {
  return new Promise((resolve, reject) => {
    const reader = new FileReader();
    reader.onload = () => resolve(reader.result.split("base64,")[1] ?? "");
    reader.onerror = () => reject(mistake("file cannot be read. If it has changed, choose it again"));
    reader.readAsDataURL(file);
  });
}

async function downloadSnapshot() {
  try {
    const href = URL.createObjectURL(await (await send("GET", "/state")).blob());
    h("a", { href, download: "gameball-snapshot.json" }).click();
    setTimeout(() => URL.revokeObjectURL(href), 60_000);
  } catch (error) {
    toast(error.message, true);
  }
}

function reset() {
  if (confirm("Reset this sandbox? Its data, clock, faults and journal go back to the scenario.")) {
    act("The sandbox is reset", "POST", "/reset");
  }
}
