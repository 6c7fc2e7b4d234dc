// In place of the inspector's links.js: a report has no other views to lead to.

import { h } from "../inspector/dom.js";

export const customerLink = (customerId) => customerId;
export const rowLink = (gameballId, row, text) => h("span", text);
export const searchLink = (search, text = search) => text;
export const couponsLink = searchLink;
export const jobLink = (id) => id;
