"""Offering a cart the best promotion, and counting it once the cart is ordered."""

from collections.abc import Sequence
from decimal import ROUND_DOWN, Decimal
from typing import NamedTuple

from mockserver.loyalty import customers
from mockserver.loyalty.account import Account
from mockserver.loyalty.basket import CENT, Basket, Line, to_cents
from mockserver.loyalty.coupon_values import entitled_lines, is_for_some_goods, percentage_of
from mockserver.loyalty.customers import Identity
from mockserver.loyalty.programme.promotions import Promotion
from mockserver.loyalty.records import ZERO, Customer, Offer, PromotionUse

Shares = list[tuple[Line, Decimal]]


class Discount(NamedTuple):
    promotion: Promotion
    amount: Decimal
    shares: Shares


def offer(account: Account, identity: Identity, cart_id: str, basket: Basket) -> Discount | None:
    """The largest discount, and among equals that of the lowest id. Nothing is spent yet."""
    customer = customers.look_up(account, identity)
    if customer:
        customers.require_active(customer)
    discounts = [
        _discount(promotion, basket)
        for promotion in account.programme.promotions
        if is_available(account, customer, promotion) and _fits(promotion, basket)
    ]
    best = min(discounts, key=lambda each: (-each.amount, each.promotion.id), default=None)
    if earlier := offer_for(account, identity, cart_id):
        account.offers.remove((earlier.customer_id, cart_id))
    if best is None or not best.amount:
        return None
    owner = customer.customer_id if customer else identity.customer_id or ""
    account.offers.put(Offer(owner, cart_id, best.promotion.id))
    return best


def offer_for(account: Account, identity: Identity, cart_id: str | None) -> Offer | None:
    """It is filed under the profile's id, or under the one sent if there was no profile yet."""
    if not cart_id or not account.offers:
        return None
    customer = customers.look_up(account, identity)
    of_profile = account.offers.get((customer.customer_id, cart_id)) if customer else None
    return of_profile or account.offers.get((identity.customer_id, cart_id))


def count_use(account: Account, customer: Customer, taken: Offer) -> None:
    """Even beyond a limit, since the shop has given the discount by now."""
    account.offers.remove((taken.customer_id, taken.cart_id))
    account.count(_counter_of(taken.promotion_id))
    uses = uses_by(account, customer, taken.promotion_id)
    account.promotion_uses.put(PromotionUse(taken.promotion_id, customer.number, uses + 1))


def uses_of(account: Account, promotion_id: int) -> int:
    return account.counted(_counter_of(promotion_id))


def uses_by(account: Account, customer: Customer | None, promotion_id: int) -> int:
    use = account.promotion_uses.get((promotion_id, customer.number)) if customer else None
    return use.uses if use else 0


def is_available(account: Account, customer: Customer | None, promotion: Promotion) -> bool:
    """One who is not known has no tier and no tags."""
    tier, tags = (account.standings[customer.number].tier, customer.tags) if customer else (None, ())
    limits = (
        (promotion.usage_limit, uses_of(account, promotion.id)),
        (promotion.limit_per_customer, uses_by(account, customer, promotion.id)),
    )
    is_within_limits = all(limit is None or uses < limit for limit, uses in limits)
    return is_within_limits and promotion.is_open(account.now, tier, tags)


def _counter_of(promotion_id: int) -> str:
    return f"promotion {promotion_id}"


def _fits(promotion: Promotion, basket: Basket) -> bool:
    merchants = promotion.entitled_merchant_ids
    return (
        _worth_of(basket.lines, basket) >= (promotion.min_order_value or ZERO)
        and (not merchants or basket.merchant in merchants)
        and (not is_for_some_goods(promotion) or bool(entitled_lines(promotion, basket)))
    )


def _discount(promotion: Promotion, basket: Basket) -> Discount:
    if promotion.type == "shipping":
        return Discount(promotion, basket.total_shipping or ZERO, [])
    lines = entitled_lines(promotion, basket)
    if promotion.type == "buyXgetY":
        shares = _free_units(promotion, lines)
        return Discount(promotion, sum((share for _, share in shares), ZERO), shares)
    base = _worth_of(lines, basket)
    amount = min(base, _amount_off(promotion, base))
    return Discount(promotion, amount, _spread(amount, lines))


def _amount_off(promotion: Promotion, base: Decimal) -> Decimal:
    if promotion.type == "fixed":
        return promotion.value or ZERO
    if promotion.type == "product" and promotion.value is None:
        return min(base, promotion.capping or base)
    return percentage_of(base, promotion.value or ZERO, promotion)


def _worth_of(lines: Sequence[Line], basket: Basket) -> Decimal:
    if any(line.price is not None for line in basket.lines):
        return sum((line.net for line in lines), ZERO)
    return max(ZERO, (basket.total_price or ZERO) - (basket.total_shipping or ZERO))


def _free_units(promotion: Promotion, lines: list[Line]) -> Shares:
    bought, given = promotion.buy_quantity or 1, promotion.get_quantity or 0
    to_free = sum(int(line.quantity) for line in lines) // (bought + given) * given
    shares: dict[int, Decimal] = {}
    for position, line in sorted(enumerate(lines), key=lambda each: each[1].net / each[1].quantity):
        if units := min(to_free, int(line.quantity)):
            shares[position] = min(line.net, to_cents(line.net * units / line.quantity))
            to_free -= units
    return [(lines[position], shares[position]) for position in sorted(shares)]


def _spread(amount: Decimal, lines: list[Line]) -> Shares:
    """By net, in whole cents. The odd cents go to the last line, or to the last that has room for them."""
    whole = sum((line.net for line in lines), ZERO)
    shares = [(line.net * amount / whole / CENT).to_integral(ROUND_DOWN) * CENT for line in lines]
    odd = amount - sum(shares)
    for at in reversed(range(len(lines))):
        added = min(odd, lines[at].net - shares[at])
        shares[at], odd = shares[at] + added, odd - added
    return list(zip(lines, shares, strict=True))
