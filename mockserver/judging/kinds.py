"""The kinds of write, and what is at stake in each. An operation that is not listed here only reads."""

from dataclasses import dataclass


@dataclass(frozen=True, eq=False)
class Kind:
    """In each sentence, {who} is the customer."""

    noun: str
    if_lost: str = ""
    if_doubled: str = ""
    may_be_abandoned: bool = True  # If the checkout stops, as it can without the discount.
    is_batch: bool = False


def _earning(noun: str) -> Kind:
    return Kind(
        noun,
        f"The {noun} never reaches Gameball. If the sale stands, {{who}} has paid and earns no points.",
        f"One {noun} counts twice, so {{who}} earns twice and the shop pays for the extra points.",
        may_be_abandoned=False,
    )


def _earning_batch(items: str) -> Kind:
    if_lost = "The batch never reaches Gameball, so its customers pay and earn no points."
    if_doubled = "Each item counts twice, so its customer earns twice and the shop pays for the extra points."
    return Kind(f"batch of {items}", if_lost, if_doubled, may_be_abandoned=False, is_batch=True)


ORDERS_BATCH = _earning_batch("orders")
REFUND = Kind(
    "refund",
    "The money goes back but the points do not: {who} keeps those that were earned, and loses any that "
    "were spent.",
    "One refund counts twice, so {who} loses points for goods that were kept.",
    may_be_abandoned=False,
)
REDEMPTION = Kind(
    "redemption",
    "The shop gives the discount, and {who} keeps the points to spend again.",
    "For one discount, {who} pays the points twice.",
)
BURN = Kind("coupon burn", "The shop gives the discount, and {who} can use the coupon again.")
HOLD = Kind("hold")
LOCK = Kind("coupon lock")
EVENT = Kind("event")
UNKNOWN = Kind("request")

_DELETION, _UNTAGGING, _STOP = Kind("deletion"), Kind("removal of tags"), Kind("stop of a batch")

# By the names of the v4 operations. Their twins in v3 are of the same kinds.
WRITES = {
    "track_order": _earning("order"),
    "track_payment": _earning("payment"),
    "reward_cashback": _earning("cashback"),
    "refund": REFUND,
    "redeem_points": REDEMPTION,
    "adjust_points": Kind("adjustment", if_doubled="The points of {who} are changed twice."),
    "activate_points": Kind("activation of points"),
    "hold_points": HOLD,
    "release_hold": Kind("release of a hold"),
    "send_otp": Kind("one-time password"),
    "generate_coupon": Kind("coupon purchase", if_doubled="For one coupon, {who} pays the points twice."),
    "validate_coupon": LOCK,
    "validate_coupons": LOCK,
    "lock_coupons": LOCK,
    "burn_coupons": BURN,
    "release_coupons": Kind("release of a coupon lock"),
    "save_customer": Kind("profile"),
    "set_customer_active": Kind("activation"),
    "attach_tags": Kind("tagging"),
    "remove_tags": _UNTAGGING,
    "remove_tag": _UNTAGGING,
    "delete_customer": _DELETION,
    "delete_customer_by_post": _DELETION,
    "mark_notifications_read": Kind("marking of notifications"),
    "send_events": EVENT,
    "achieve_social_campaign": Kind("social action"),
    "save_customers": Kind("batch of customers", is_batch=True),
    "track_orders": ORDERS_BATCH,
    "reward_cashbacks": _earning_batch("cashback"),
    "adjust_balances": Kind("batch of adjustments", "", "Each balance is changed twice.", is_batch=True),
    "redeem_for_customers": Kind(
        "batch of redemptions",
        "The shop gives the discounts, and the customers keep their points.",
        "Each customer pays the points twice.",
        is_batch=True,
    ),
    "send_customers_events": Kind("batch of events", is_batch=True),
    "stop_batch": _STOP,
    "stop_batch_job": _STOP,
    "set_coupon_configuration": Kind("coupon configuration"),
}
VALIDATIONS = frozenset({"validate_coupon", "validate_coupons"})
"""These write only when they are asked to lock."""
