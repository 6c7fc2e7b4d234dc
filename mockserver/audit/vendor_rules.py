"""Advice on what the sandbox accepts, although the vendor's documents forbid it. Each names the rule."""

from collections.abc import Iterable, Mapping
from typing import Any

from mockserver.audit.findings import Code, Finding
from mockserver.formats.mistakes import dotted
from mockserver.loyalty import coupons
from mockserver.loyalty.basket import Basket
from mockserver.loyalty.coupons import Cart, Failure
from mockserver.loyalty.customers import Identity
from mockserver.loyalty.records import AliasKind, Coupon

_NEITHER_TEXT_NOR_NUMBER = {dict: "an object", list: "a list", bool: "a boolean"}
_CUSTOMER_ID_LENGTH = 100
_MAX_ON_COUPONS = 10


def on_merging(key: AliasKind, identity: Identity) -> list[Finding]:
    if key in identity.aliases():
        return []
    return [_advice(f"{key} is missing", f"requires it when channels are merged by {key}")]


def on_extra(extra: Mapping[str, Any] | None, *location: str | int) -> list[Finding]:
    for key, value in extra.items() if extra else ():
        if kind := _NEITHER_TEXT_NOR_NUMBER.get(type(value)):
            return [
                _advice(
                    f"{dotted((*location, 'extra', key))} is {kind}", "allows only text and numbers in extra"
                )
            ]
    return []


def on_extras(field: str, extras: Iterable[Mapping[str, Any] | None]) -> list[Finding]:
    """A slip that is repeated on every line is advised once."""
    for position, extra in enumerate(extras):
        if extra and (advice := on_extra(extra, field, position)):
            return advice
    return []


def on_length(field: str, text: str | None, limit: int) -> list[Finding]:
    if text is None or len(text) <= limit:
        return []
    return [_advice(f"{field} has {len(text):,} characters", f"allows at most {limit} here")]


def on_customer_id(customer_id: str | None) -> list[Finding]:
    return on_length("customerId", customer_id, _CUSTOMER_ID_LENGTH)


def on_misplaced_field(name: str) -> Finding:
    return _advice(f"{name} is in the query, where it has no effect", "reads it from the JSON body")


def on_unusable_expiry(problem: str) -> Finding:
    return _advice(f"expiryDate is ignored: it {problem}", "takes one expiry, for points that are added")


def on_validated_coupons(found: Iterable[Coupon], cart: Cart) -> list[Finding]:
    advice = []
    for coupon in found:
        if coupon.terms.entitled_merchant_ids and not cart.merchant:
            advice.append(
                _advice(
                    "merchantId is missing", f"requires it for {coupon.code}, which is bound to merchants"
                )
            )
        if coupon.terms.entitled_collection_ids and not cart.collections:
            rule = f"requires it or collectionsIds for {coupon.code}, which is bound to collections"
            advice.append(_advice("collectionId is missing", rule))
    return advice[:_MAX_ON_COUPONS]


def on_burned_coupons(burned: Iterable[Coupon], basket: Basket) -> list[Finding]:
    cart = Cart.of(basket)
    return [
        _advice(
            f"The {Failure(coupon.code, misfit, coupon.terms.min_order_value)}", "holds a coupon to its terms"
        )
        for coupon in burned
        if (misfit := coupons.misfit(coupon.terms, cart))
    ][:_MAX_ON_COUPONS]


def _advice(what: str, rule: str) -> Finding:
    return Finding(Code.VENDOR_MAY_REFUSE, f"{what}. The vendor {rule}, so the live service may refuse this.")
