// The dialogs that change customers and coupons.

import { get, lookUp } from "./api.js";
import { h } from "./dom.js";
import { ask, change, input, mistake, select } from "./forms.js";
import { address } from "./links.js";

const COUPON_TYPES = [["fixed", "An amount off"], ["percentage", "A percentage off"], ["shipping", "Free shipping"], ["product", "A free product"]];

export function adjustPoints({ gameballId, customerId }) {
  ask(`Adjust the points of ${customerId}`, "Adjust",
    (values) => change("The points are adjusted", "POST", `/customers/${gameballId}/points`, values),
    input("Points", "points", { required: true, placeholder: "500, or -500 to deduct" }),
    input("Reason", "reason", { placeholder: "optional" }));
}

export async function setTier({ customerId, tier }) {
  const { tiers } = await get("/program");
  const choice = select("Tier", "tier", tiers.levels.map(({ name }) => [name, name]));
  if (tier) choice.control.value = tier;
  async function set() {
    if (choice.control.value === tier) throw mistake("tier is theirs already");
    await change("The tier is set", "POST", "/seed", { customers: [{ customerId, tier: choice.control.value }] });
  }
  ask(`Set the tier of ${customerId}`, "Set", set,
    choice, h("p.muted", "Their progress moves to the foot of that tier. No entry reward is paid."));
}

export function addCustomer() {
  async function add({ displayName, tags, ...customer }) {
    // A seed would change one who is there already.
    if (await lookUp("customer", customer.customerId)) throw mistake("customerId is taken");
    const more = { customerAttributes: displayName && { displayName }, tags: tags?.split(",").map((tag) => tag.trim()).filter(Boolean) };
    await change("The customer is added", "POST", "/seed", { customers: [{ ...customer, ...more }] });
    location.hash = address("customers", null, { id: customer.customerId });
  }
  ask("Add a customer", "Add", add,
    input("Customer id", "customerId", { required: true, maxlength: 255 }),
    h("div.fields", input("Name", "displayName"), input("Email", "email"), input("Points", "points"), input("Tags", "tags", { placeholder: "vip, student" })));
}

export function addCoupon() {
  async function add(coupon) {
    if (await lookUp("coupon", coupon.code)) throw mistake("code is taken");
    await change("The coupon is added", "POST", "/seed", { coupons: [coupon] });
    location.hash = address("coupons", null, { search: coupon.code });
  }
  ask("Add a coupon", "Add", add,
    input("Code", "code", { required: true, maxlength: 255 }),
    h("div.fields",
      select("Gives", "type", COUPON_TYPES), input("Value", "value"),
      input("Minimum order", "minOrderValue"), input("Uses", "usageLimit", { placeholder: "no limit" }),
      input("Owner", "customerId", { placeholder: "a customer id, if any" }), input("Expiry", "expiryDate", { placeholder: "+30d, or a date" })));
}
