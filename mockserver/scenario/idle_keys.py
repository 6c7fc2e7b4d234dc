"""Keys that a scenario may have, and that do nothing where they stand."""

from collections.abc import Iterator

from pydantic import BaseModel
from pydantic.alias_generators import to_camel

from mockserver.formats.mistakes import Location, Mistake
from mockserver.loyalty.campaigns import RewardCampaign, StreakCampaign
from mockserver.loyalty.campaigns.base import Repeatable
from mockserver.loyalty.coupon_terms import CouponTemplate, CouponTerms
from mockserver.loyalty.programme import CashbackRule, Otp, Programme, Tier
from mockserver.loyalty.programme.coupon_engine import CouponEngine
from mockserver.loyalty.programme.promotions import Promotion
from mockserver.scenario.model import CustomerSeed

Reasons = Iterator[tuple[str, str]]
"""Fields, each with why it would be idle if it were set."""

_NOT_READ_IN_A_REFUND = ("collection", "title", "category", "tags", "vendor", "weight", "extra")


def in_part(part: BaseModel, location: Location) -> Iterator[Mistake]:
    """The mistakes' locations are within the part."""
    for name, reason in _reasons(part, location):
        if getattr(part, name):
            yield _idle((to_camel(name),), reason)


def in_customer(customer: CustomerSeed) -> Iterator[Mistake]:
    for name in ("email", "mobile"):
        own, attribute = getattr(customer, name), (customer.customer_attributes or {}).get(name)
        if own and attribute and own != attribute:
            yield _idle(("customerAttributes", name), f"the customer's own {name} comes first")
    paid = {step.order.order_id: step.order.total_paid for step in customer.history if step.order}
    for position, step in enumerate(customer.history):
        if step.order and step.order.merchant.branch.unique_id:
            place: Location = ("history", position, "order", "merchant", "branch", "uniqueId")
            yield _idle(place, "conditions and the ledger know a branch by its name")
        if (refund := step.refund) is None:
            continue
        is_by_line = any(line.product_id or line.sku for line in refund.line_items)
        if is_by_line and refund.amount and refund.amount != paid.get(refund.order_id, refund.amount):
            yield _idle(("history", position, "refund", "amount"), "the lineItems decide what is refunded")
        for number, line in enumerate(refund.line_items):
            for name in filter(dict(line).get, _NOT_READ_IN_A_REFUND):
                place = ("history", position, "refund", "lineItems", number, name)
                yield _idle(place, "a refund finds its line by productId or sku")


def _idle(location: Location, reason: str) -> Mistake:
    return Mistake(location, f"has no effect, because {reason}")


def _reasons(part: BaseModel, location: Location) -> Reasons:
    if isinstance(part, CouponTerms):
        yield from _of_coupon(part, is_for_sale="redemption" in location)
    if isinstance(part, Repeatable):
        yield from _of_limits(part)
    match part:
        case StreakCampaign() if not any(band.points for band in part.streak.rewards):
            yield "points_expiry_days", "this streak pays no points"
        case RewardCampaign(points=None | 0) if not isinstance(part, StreakCampaign):
            yield "points_expiry_days", "this campaign pays no points; a coupon has expiryAfter"
        case CashbackRule() if part.fixed_points is not None:
            yield "reward_wallet_factor", "fixedPoints replace the rate"
        case Tier(entry_points=0):
            yield "entry_window_days", "this tier has no entryPoints"
        case Otp() if not part.enabled and "enabled" not in part.model_fields_set:
            yield "code", "otp.enabled is not set"
        case CouponEngine(method="GET"):
            for name in ("payload", "content_type"):
                yield name, "a GET has no body"
        case Programme() if part.webhook_url and not part.coupon_engine:
            yield "capture_webhooks", "webhooks are sent to the webhookUrl; switch one of the two off"


def _of_limits(campaign: Repeatable) -> Reasons:
    if isinstance(campaign, StreakCampaign):
        yield "max_per_day", "a streak counts once a day"
    elif 0 < campaign.limit <= (campaign.max_per_day or 0):
        yield "max_per_day", f"maxAchievement is {campaign.limit}; set that to -1 for no limit in all"


def _of_coupon(terms: CouponTerms, *, is_for_sale: bool) -> Reasons:
    if terms.usage_limit and (terms.limit_per_customer or 0) > terms.usage_limit:
        yield "limit_per_customer", f"usageLimit is {terms.usage_limit}"
    if isinstance(terms, CouponTemplate) and not is_for_sale:
        for name in ("url", "pin"):
            yield name, "only the reply to buying a coupon has one"
    is_worked_out_here = isinstance(terms, Promotion) or terms.type == "fixed-cashback"
    if is_worked_out_here and terms.type not in ("percentage", "product"):
        for name in ("capping", "min_reward"):
            yield name, "it only bounds a percentage"
    if isinstance(terms, Promotion):
        yield "combines_with", "only one promotion applies to a cart"
        if terms.type in ("shipping", "buyXgetY"):
            yield "value", f"a {terms.type} promotion gives what it covers for free"
        if terms.type == "product" and terms.value is None:
            yield "min_reward", "the product is free"
