"""What a promotion or a cashback coupon is worth on a basket. The shop works out any other coupon."""

from decimal import Decimal

from mockserver.loyalty import coupons
from mockserver.loyalty.basket import Basket, Line, to_cents
from mockserver.loyalty.coupon_terms import CouponTerms
from mockserver.loyalty.records import ZERO


def cashback_on(terms: CouponTerms, basket: Basket) -> Decimal:
    """Nothing for another type of coupon, or for a purchase that its terms do not cover."""
    if not terms.type.endswith("-cashback") or coupons.misfit(terms, coupons.Cart.of(basket)):
        return ZERO
    base = basket.total_paid
    if is_for_some_goods(terms):
        covered = [line for line in basket.lines if _covers(terms, line)]
        if not covered:
            return ZERO
        # The entitled lines bear their share of a discount on the order. With no prices, units are alike.
        base = max(ZERO, base - (basket.total_shipping or ZERO))
        if goods := sum(line.net for line in basket.lines):
            base = min(base, goods) * sum(line.net for line in covered) / goods
        elif units := sum(line.quantity for line in basket.lines):
            base = base * sum(line.quantity for line in covered) / units
    value = terms.value or ZERO
    return value if terms.type == "fixed-cashback" else percentage_of(base, value, terms)


def percentage_of(base: Decimal, percent: Decimal, terms: CouponTerms) -> Decimal:
    amount = max(to_cents(base * percent / 100), terms.min_reward or ZERO)
    return min(amount, terms.capping or amount)


def is_for_some_goods(terms: CouponTerms) -> bool:
    return any((terms.entitled_product_ids, terms.entitled_variant_ids, terms.entitled_collection_ids))


def entitled_lines(terms: CouponTerms, basket: Basket) -> list[Line]:
    return [line for line in basket.lines if line.net and _covers(terms, line)]


def _covers(terms: CouponTerms, line: Line) -> bool:
    return (
        not is_for_some_goods(terms)
        or line.product_id in terms.entitled_product_ids
        or not {line.product_id, line.sku}.isdisjoint(terms.entitled_variant_ids)
        or not set(line.collections).isdisjoint(terms.entitled_collection_ids)
    )
