// Adding, listing and removing faults.

import { h } from "./dom.js";
import { act, change, field, form, input, select } from "./forms.js";
import { button, table } from "./parts.js";

/** Each effect, and the fields that it needs. */
const EFFECTS = {
  "Answer with a status": ["status"],
  "Answer with a vendor error": ["code", "status"],
  "Answer with a body of your own": ["status", "contentType", "body"],
  "Only delay": [],
  "Drop the connection": [],
};
const METHODS = [["", "Any"], ...["GET", "POST", "PUT", "PATCH", "DELETE"].map((method) => [method, method])];
const MOMENTS = [["before", "Before it takes effect"], ["after", "After it takes effect"]];

export function faultForm() {
  const effect = select("Effect", "effect", Object.keys(EFFECTS).map((name) => [name, name]), { onchange: showFields });
  const delay = input("Delay in ms", "delayMs", { placeholder: "none" });
  const optional = {
    status: input("Status", "status"),
    code: input("Error code", "code", { value: 9008, required: true }),
    contentType: input("Content type", "contentType", { placeholder: "text/html" }),
    body: field("Body", h("textarea", { name: "body", rows: 2, required: true })),
  };
  optional.body.classList.add("wide");

  function showFields() {
    for (const [name, label] of Object.entries(optional)) label.hidden = !EFFECTS[effect.control.value].includes(name);
    delay.control.required = effect.control.value === "Only delay";
    const hasOwnStatus = effect.control.value === "Answer with a vendor error";
    Object.assign(optional.status.control, { required: !hasOwnStatus, value: hasOwnStatus ? "" : 503, placeholder: "its own" });
  }
  function add({ effect, when, times = null, ...fault }) {
    const timing = effect === "Drop the connection" ? { drop: when } : { when };
    return change("The fault is waiting", "POST", "/faults", { ...fault, ...timing, times });
  }

  showFields();
  return form("form.stack", add,
    h("div.fields",
      input("Path", "path", { required: true, value: "/transactions/redeem" }), select("Method", "method", METHODS),
      input("Customer", "customerId", { placeholder: "anyone" }), input("Times", "times", { value: 1, placeholder: "always" }),
      effect, select("When", "when", MOMENTS), delay, Object.values(optional)),
    h("div", h("button.primary", "Add fault")));
}

export function faultTable({ faults }) {
  const effects = ({ status, code, delayMs, drop, body, when }) => [
    delayMs && `delay ${delayMs} ms`, status && `status ${status}`, code && `error ${code}`, drop && "drop the connection",
    body !== null && "its own body", [when, drop].includes("after") && "after it takes effect",
  ];
  return table(faults, {
    Matches: (fault) => h("code", [fault.method, fault.path, fault.customerId && `for ${fault.customerId}`].filter(Boolean).join(" ")),
    Effect: (fault) => effects(fault).filter(Boolean).join(", "),
    "#Turns left": (fault) => fault.times ?? "always",
    "#": (fault) => button("Remove", () => act("The fault is removed", "DELETE", `/faults/${fault.id}`)),
  }, "No fault is waiting.");
}
