// Addresses within the inspector, which read #view/id?query, and links to them.

import { h } from "./dom.js";

export function address(view, id, query = {}) {
  const search = String(new URLSearchParams(query));
  return `#${view}${id ? `/${id}` : ""}${search && `?${search}`}`;
}

export function readAddress() {
  const [, view, id, search] = location.hash.match(/^#?([^/?]*)\/?([^?]*)\??(.*)$/);
  return { view, id: Number(id) || undefined, query: new URLSearchParams(search) };
}

const link = (href, text) => h("a", { href }, text);

export const customerLink = (customerId, gameballId) =>
  link(gameballId ? address("customers", gameballId) : address("customers", null, { id: customerId }), customerId);
export const rowLink = (gameballId, row, text) => link(address("customers", gameballId, { row }), text);
export const requestLink = (id, text) => link(address("requests", id), text);
export const searchLink = (search, text = search) => link(address("requests", null, { search }), text);
export const couponsLink = (search, text = search) => link(address("coupons", null, { search }), text);
export const jobLink = (id) => link(address("batches", Number(id)), id);
