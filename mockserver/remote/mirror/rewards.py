"""Coupons and rewards, from the vendor's shapes to a scenario's. Doubts are added to `notes`."""

from typing import Any

from mockserver.api.coupon_names import COUPON_NAMES
from mockserver.formats.text import shorten
from mockserver.remote.fields import Fields, folded

_COUPON_TYPES = {
    folded(name): kind
    for kind in ("shipping", "fixed", "percentage", "product")
    for name in (kind, *COUPON_NAMES[kind])
}


def reward(fields: Fields, notes: list[str]) -> dict[str, Any]:
    """Each route has names of its own for the three parts."""
    return {
        "points": fields.number("walletReward", "point", "points") or None,
        "score": fields.number("rankReward", "score") or None,
        "coupon": coupon(fields.part("couponReward", "coupon"), notes),
    }


def coupon(fields: Fields, notes: list[str], rule_type: str | None = None) -> dict[str, Any] | None:
    name = fields.text("couponType", "type") or rule_type
    if not fields and not name:
        return None
    kind = _COUPON_TYPES.get(folded(name or ""))
    if kind is None:
        notes.append(
            f"Its coupon is left out, because its type ({shorten(name or 'none')}) names no discount."
        )
        return None
    options, product = fields.part("options"), fields.part("product")
    if fields.part("group"):
        notes.append("Its coupon belongs to a group, whose dates and limits are not copied.")
    if fields.text("expiryDate"):
        notes.append("Its coupon ends on a fixed date, which is not copied. Set expiryAfter, in days.")
    terms = {
        "name": options.text("name"),
        "type": kind,
        "value": fields.number("discountValue", "value") or None,
        "codePrefix": options.text("codePrefix"),
        "entitledProductIds": list(filter(None, [product.text("productId")])),
        "entitledVariantIds": list(filter(None, [product.text("variantId")])),
        "entitledCollectionIds": fields.texts("collections", "collectionId"),
    }
    limits = ("expiryAfter", "usageLimit", "capping", "minOrderValue")
    return terms | {key: options.number(key) or fields.number(key) or None for key in limits}
