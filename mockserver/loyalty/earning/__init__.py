"""The one calculation of cashback, behind orders, payments, cashback calls and every preview."""

from decimal import Decimal

import msgspec

from mockserver.loyalty import customers, order_facts
from mockserver.loyalty.account import Account
from mockserver.loyalty.basket import CENT, Basket, Line, to_cents
from mockserver.loyalty.campaigns import MultiplierCampaign
from mockserver.loyalty.conditions import Metadata
from mockserver.loyalty.customers import Identity
from mockserver.loyalty.earning.rates import Part as Part
from mockserver.loyalty.earning.rates import Rates, shared_out
from mockserver.loyalty.records import ZERO, Customer


class Earning(msgspec.Struct, frozen=True, gc=False):
    lines: list[Part]
    rest: Part | None
    points: int
    base_points: int
    score: int
    paid_for_lines: Decimal
    rounding: str
    withheld: str | None  # Why nothing is earned, whatever the rules say.
    rates: Rates | None = None

    def is_raised_by(self, campaign: MultiplierCampaign) -> bool:
        parts = filter(None, [*self.lines, self.rest])
        return any(part.campaign is campaign and part.points > part.base_points for part in parts)


def calculate(
    account: Account,
    customer: Customer | None,
    basket: Basket,
    *,
    spread_gap: bool = True,
    facts: Metadata | None = None,
) -> Earning:
    """`customer` is None for one who is not known yet. `facts` are the order's metadata, for conditions."""
    programme = account.programme
    cashback = programme.cashback
    lines = [line for line in basket.lines if not line.is_gift_card]
    nets = [line.net for line in lines]
    total_net = sum(nets, ZERO)
    shipping = basket.total_shipping or ZERO
    gap = total_net + shipping - basket.total_paid
    shipping = min(shipping, basket.total_paid)
    shares = _spread(gap if spread_gap and gap > CENT else ZERO, nets)

    # The rest is what was paid beside the lines: shipping, and money that nothing explains.
    unlisted = basket.total_paid - shipping - total_net if gap < -CENT or not basket.lines else ZERO
    earning_unlisted = unlisted if not basket.lines or account.dialect.unlisted_amount_earns else ZERO
    earning_shipping = ZERO if cashback.exclude_shipping else shipping
    rest, rest_base = shipping + earning_unlisted, earning_shipping + earning_unlisted

    taxes = [ZERO] * len(lines)
    if cashback.exclude_tax:
        # Tax that is on no line comes off unlisted money first, then off shipping, then off the lines.
        unplaced = max(ZERO, (basket.total_tax or ZERO) - sum(line.taxes or ZERO for line in lines))
        beyond_unlisted = max(ZERO, unplaced - unlisted)
        rest_base = max(ZERO, earning_unlisted - unplaced) + max(ZERO, earning_shipping - beyond_unlisted)
        taxes = _taxes_of(lines, shares, max(ZERO, beyond_unlisted - earning_shipping))

    rates = Rates(
        account, customer, basket, _all_facts(basket, facts) if programme.has_earning_conditions else {}
    )
    parts = list(map(rates.price, lines, shares, taxes, strict=True))
    rest_part = rates.price(Line(price=rest), ZERO, rest - rest_base, is_item=False) if rest else None
    if rates.rules and (fixed := rates.points_for_the_order):
        if parts:
            parts = shared_out(fixed, parts)
        elif rest_part:
            [rest_part] = shared_out(fixed, [rest_part])

    points = base_points = score = 0
    for part in [*parts, rest_part] if rest_part else parts:
        points += part.points
        base_points += part.base_points
        score += int(part.exact_score)
    paid_for_lines = min(total_net, basket.total_paid - shipping)
    return Earning(
        parts, rest_part, points, base_points, score, paid_for_lines, rates.rounding, rates.withheld, rates
    )


def quote(
    account: Account,
    identity: Identity,
    basket: Basket,
    *,
    spread_gap: bool = True,
    facts: Metadata | None = None,
) -> Earning:
    """What a purchase would earn. An inactive customer gets the quote of one who is not known."""
    customer = customers.look_up(account, identity)
    earner = customer if customer and customer.is_active else None
    return calculate(account, earner, basket, spread_gap=spread_gap, facts=facts)


def _all_facts(basket: Basket, facts: Metadata | None) -> Metadata:
    """A preview or a cashback call may state no total price, and must earn as its order would."""
    price = (
        basket.total_paid + (basket.total_discount or ZERO)
        if basket.total_price is None
        else basket.total_price
    )
    return {**(facts or order_facts.of_basket(basket, basket.lines)), "total_price": price}


def _spread(amount: Decimal, weights: list[Decimal]) -> list[Decimal]:
    """Each weight's share of the amount, to the cent, and at most the weight."""
    if not amount or not (total := sum(weights, ZERO)):
        return [ZERO] * len(weights)
    return [min(weight, to_cents(weight * amount / total)) for weight in weights]


def _taxes_of(lines: list[Line], discount_shares: list[Decimal], unplaced: Decimal) -> list[Decimal]:
    """Each line's own taxes, plus its share of the tax that is on no line."""
    own = [line.taxes or ZERO for line in lines]
    bases = [
        max(ZERO, line.net - share - tax)
        for line, share, tax in zip(lines, discount_shares, own, strict=True)
    ]
    return [tax + share for tax, share in zip(own, _spread(unplaced, bases), strict=True)]
