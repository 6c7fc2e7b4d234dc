// Building the page. Every string becomes a text node, so users' text can never be markup.

const SVG_TAGS = new Set(["svg", "path"]);

/** h("a.item", { href, onclick }, ...children); the attributes may be left out. */
export function h(selector, ...children) {
  const [tag, ...classes] = selector.split(".");
  const element = SVG_TAGS.has(tag)
    ? document.createElementNS("http://www.w3.org/2000/svg", tag)
    : document.createElement(tag);
  element.classList.add(...classes.filter(Boolean));
  const attributes = children[0]?.constructor === Object ? children.shift() : {};
  for (const [name, value] of Object.entries(attributes)) {
    if (name.startsWith("on")) element.addEventListener(name.slice(2), value);
    else if (value !== false && value != null) element.setAttribute(name, value);
  }
  element.append(...present(children));
  return element;
}

const present = (children) => children.flat(Infinity).filter((child) => child != null && child !== false && child !== "");

const drawn = new WeakMap();

/** Draw `data` into `container` if it has changed, and keep the keyboard's place. */
export function redraw(container, data, draw) {
  const signature = JSON.stringify(data);
  if (drawn.get(container) === signature) return;
  drawn.set(container, signature);
  const focused = container.contains(document.activeElement) && document.activeElement.dataset.key;
  container.replaceChildren(...present([draw(data)]));
  if (focused) container.querySelector(`[data-key="${CSS.escape(focused)}"]`)?.focus({ preventScroll: true });
}

let toastTimer;

export function toast(message, isBad = false) {
  const element = document.getElementById("toast");
  element.textContent = message;
  element.classList.toggle("bad", isBad);
  clearTimeout(toastTimer);
  toastTimer = setTimeout(() => element.replaceChildren(), isBad ? 8000 : 3000);
}

/** Ask app.js to fetch and draw now, instead of at its next turn. */
export const refreshNow = () => dispatchEvent(new Event("refresh"));
