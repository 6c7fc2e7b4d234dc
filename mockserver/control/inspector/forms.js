// Forms that call the control API, and show each of its mistakes beside the field that it names.

import { ApiError, send } from "./api.js";
import { h, refreshNow, toast } from "./dom.js";
import { button } from "./parts.js";

/** Change the sandbox. It throws if the change is refused. */
export async function change(done, method, path, body) {
  const reply = await send(method, path, body);
  const { warnings = [] } = reply.status === 204 ? {} : await reply.json();
  toast(warnings.length ? `${done}. ${warnings.join(" ")}` : done, warnings.length > 0);
  refreshNow();
}

/** For a button, which has no field to show a mistake beside. */
export const act = (...request) => change(...request).catch((error) => toast(error.message, true));

/** A mistake that the page itself finds. Like the API's, it starts with the field's name. */
export const mistake = (text) => new ApiError(422, { error: text, mistakes: [] });

export const field = (label, control) => h("label", label, control, h("span.mistake", { role: "alert" }));
export const input = (label, name, attributes = {}) => field(label, h("input", { name, autocomplete: "off", ...attributes }));

/** `options` are pairs of a value and its words. */
export const select = (label, name, options, attributes = {}) =>
  field(label, h("select", { name, "aria-label": label, ...attributes }, options.map(([value, words]) => h("option", { value }, words))));

/** `submit` gets the values of the fields that are filled in and shown. */
export function form(selector, submit, ...content) {
  const general = h("p.mistake", { role: "alert" });
  const element = h(selector, { novalidate: true, onsubmit }, content, general);
  let isBusy = false;

  async function onsubmit(event) {
    event.preventDefault();
    if (isBusy) return;
    isBusy = true;
    for (const note of element.querySelectorAll(".mistake")) note.replaceChildren();
    for (const control of element.elements) control.ariaInvalid = null;
    try {
      await submit(valuesIn(element), event.submitter?.value);
    } catch (error) {
      (error.mistakes ?? ["The server does not answer."]).forEach(show);
      element.querySelector("[aria-invalid]")?.focus();
    }
    isBusy = false;
  }

  function show(text) {
    const [, path, problem] = text.match(/^(\S*) ?(.*)$/s);
    const names = path.includes(":") ? [] : path.split(/[.[\]]/); // With a colon, it is a file and its line.
    const named = names.map((name) => element.elements.namedItem(name)).findLast(Boolean);
    const control = named ?? element.querySelector("[type=file]");
    if (control) control.ariaInvalid = "true";
    const words = named ? `${named.labels[0].firstChild.data} ${problem}` : text.replace(/^the document/, "This");
    (control?.nextElementSibling ?? general).append(h("span", words));
  }

  return element;
}

function valuesIn(element) {
  const shown = [...element.elements].filter((control) => control.name && !control.closest("[hidden]"));
  const missing = shown.find((control) => control.required && !control.value.trim());
  if (missing) throw mistake(`${missing.name} is needed`);
  const filled = shown.filter((control) => control.value.trim());
  return Object.fromEntries(filled.map((control) => [control.name, control.files?.[0] ?? control.value.trim()]));
}

/** A form over the page, which closes once `submit` has succeeded. */
export function ask(title, verb, submit, ...fields) {
  const dialog = h("dialog", { "aria-label": title, onclose: () => dialog.remove() },
    form("form.stack", (values) => submit(values).then(() => dialog.close()),
      h("h2", title), fields,
      h("div.row.end", button("Cancel", () => dialog.close()), h("button.primary", verb))));
  document.body.append(dialog);
  dialog.showModal();
}
