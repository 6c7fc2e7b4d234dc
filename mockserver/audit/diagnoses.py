"""Mistakes that shops often make, each recognised by its figures and named once."""

from collections.abc import Iterator
from decimal import Decimal
from typing import NamedTuple

from mockserver.audit.findings import Code, Finding, expectation
from mockserver.audit.mismatches import mismatches_in
from mockserver.audit.totals import Totals
from mockserver.formats.jsonio import figure
from mockserver.loyalty.basket import ONE, Line
from mockserver.loyalty.records import ZERO

_OF_THE_LINES = frozenset({Code.PRICE_MISMATCH, Code.TAX_MISMATCH, Code.UNLISTED_AMOUNT})
_OF_THE_DISCOUNT = frozenset({Code.PAID_MISMATCH, Code.DISCOUNT_TOO_SMALL, Code.LINE_DISCOUNT_TOO_LARGE})


class Diagnosis(NamedTuple):
    finding: Finding
    symptoms: frozenset[Code] = frozenset()  # Mismatches that follow from the mistake.


def misread_totals(order: Totals) -> list[Diagnosis]:
    if zero_price := _zero_price(order):
        return [zero_price]
    return list(filter(None, (_excess_discount(order) or _undiscounted_points(order), _unplaced_tax(order))))


def misread_lines(order: Totals, mismatches: set[Code]) -> Iterator[Diagnosis]:
    """The two usual misreadings of a line, where undoing one makes the totals agree."""
    if not mismatches and order.basket.total_price is not None and not order.discounts:
        return  # Nothing is left that a misread line could explain.
    lines = order.basket.lines
    multiple = [(position, line) for position, line in enumerate(lines) if line.quantity > 1]

    taxed = next(((position, line) for position, line in multiple if line.taxes), None)
    if taxed and mismatches:
        retaxed = (_as(line, line.quantity, line.taxes and line.taxes * line.quantity) for line in lines)
        if _mends(order.with_lines(retaxed), order, mismatches):
            yield Diagnosis(_per_unit(taxed[0], "taxes", taxed[1].taxes, taxed[1].quantity), _OF_THE_LINES)

    discounted = next(((position, line) for position, line in multiple if line.discount), None)
    spare = order.unexplained_discount()
    if discounted and spare and spare > order.rounding and not order.redeemed.has_order_discount:
        missing = sum((line.discount or ZERO) * (line.quantity - 1) for line in lines)
        is_free_shipping = spare == order.shipping
        if abs(spare - missing) <= order.rounding and not is_free_shipping:
            yield Diagnosis(
                _per_unit(discounted[0], "discount", discounted[1].discount, discounted[1].quantity)
            )

    priced = next(((position, line) for position, line in multiple if line.price), None)
    if priced and (Code.PRICE_MISMATCH in mismatches or order.basket.total_price is None):
        repriced = (_as(line, ONE, line.taxes) for line in lines)
        if _mends(order.with_lines(repriced), order, mismatches):
            yield Diagnosis(_line_total_as_price(*priced), _OF_THE_LINES)


def consequences(order: Totals, mismatches: set[Code]) -> set[Code]:
    """The mismatches that only follow from another one."""
    following = set()
    if mismatches & {Code.PAID_MISMATCH, Code.PRICE_MISMATCH, Code.DISCOUNT_TOO_SMALL}:
        following.add(Code.UNLISTED_AMOUNT)
    if Code.PRICE_MISMATCH in mismatches and order.adds_up():
        following.add(Code.PAID_MISMATCH)
    if {Code.PRICE_MISMATCH, Code.TAX_MISMATCH} <= mismatches:
        price, tax_gap = order.basket.total_price or ZERO, (order.basket.total_tax or ZERO) - order.taxes
        if order.matches_goods(price, order.gross + tax_gap):
            following.add(Code.PRICE_MISMATCH)  # The lines are off by just that tax.
        elif 0 < tax_gap < price - order.gross:
            following.add(Code.TAX_MISMATCH)  # A line is missing, and its tax with it.
    return following


def _zero_price(order: Totals) -> Diagnosis | None:
    basket = order.basket
    if basket.total_price != 0 or basket.total_paid <= order.shipping + order.rounding:
        return None
    if order.is_priced:
        code, expected = (
            Code.PRICE_MISMATCH,
            f"{figure(order.gross)} (price x quantity + taxes over the lines)",
        )
    else:
        price = basket.total_paid + (basket.total_discount or ZERO)
        code, expected = Code.PAID_MISMATCH, f"{figure(price)} (totalPaid + totalDiscount)"
    finding = expectation(code, "totalPrice", ZERO, expected, "totalPrice is 0 because it was not filled in")
    return Diagnosis(finding, frozenset({Code.PAID_MISMATCH, Code.PRICE_MISMATCH}))


def _excess_discount(order: Totals) -> Diagnosis | None:
    basket, points = order.basket, order.redeemed.points_value
    discount = max(basket.total_discount or ZERO, points)
    cost = order.highest_cost() if discount else None
    # A totalPrice that equals totalPaid may have been taken after the discount.
    if cost is None or discount <= cost + order.points_rounding or order.is_full_price(basket.total_paid):
        return None
    if points > cost + order.points_rounding:
        cause = "more points were held than the order costs, and all of them are spent"
    else:
        cause = "the discounts were not capped at the order's cost"
    field = "totalDiscount" if discount == basket.total_discount else "the redeemed points' value"
    expected = f"at most {figure(cost)} (what the order costs)"
    return Diagnosis(
        expectation(Code.DISCOUNT_EXCEEDS_ORDER, field, discount, expected, cause), _OF_THE_DISCOUNT
    )


def _undiscounted_points(order: Totals) -> Diagnosis | None:
    """Where totalDiscount is sent, `discount-too-small` and `paid-mismatch` cover this."""
    paid, points = order.basket.total_paid, order.redeemed.points_value
    if not points or not paid or order.basket.total_discount is not None:
        return None
    if abs(order.discounts - points) <= order.points_rounding:
        return None  # The points are spread over the lines.
    undiscounted = paid + order.discounts
    if not order.is_full_price(undiscounted):
        return _partly_discounted_points(order)
    with_points = undiscounted + points
    if order.is_full_price(with_points, order.redeemed.one_point) or (
        order.is_priced and order.is_line_total(with_points)
    ):
        return None  # Shipping or tax on top of the price would give the same figures.
    expected = f"{figure(max(ZERO, paid - points))} (less the redeemed points' value of {figure(points)})"
    cause = "the points were not taken off totalPaid, so the customer pays twice and earns on both"
    return Diagnosis(expectation(Code.POINTS_NOT_DISCOUNTED, "totalPaid", paid, expected, cause))


def _partly_discounted_points(order: Totals) -> Diagnosis | None:
    basket, points, cost = order.basket, order.redeemed.points_value, order.highest_cost()
    if cost is None:
        return None
    if not order.is_priced:
        cost += basket.total_tax or ZERO  # Nothing shows whether totalPrice includes it.
    # More than the cost is no part of a discount, but a fee that is missing from the order.
    if not cost - points + order.price_rounding + order.redeemed.one_point < basket.total_paid <= cost:
        return None
    expected = (
        f"at most {figure(max(ZERO, cost - points))} ({figure(cost)} - redeemed points {figure(points)})"
    )
    cause = "too little was taken off for the points, so the customer pays part of the order twice"
    return Diagnosis(expectation(Code.POINTS_NOT_DISCOUNTED, "totalPaid", basket.total_paid, expected, cause))


def _unplaced_tax(order: Totals) -> Diagnosis | None:
    """Tax that was added on top of the lines, and is on none of them."""
    basket, tax = order.basket, order.basket.total_tax
    if not tax or order.taxes or not order.is_priced or tax <= order.price_rounding:
        return None
    price, charged = basket.total_price, basket.total_paid + (basket.total_discount or order.discounts)

    def is_lines_plus(amount: Decimal, added: Decimal) -> bool:
        return any(
            order.matches_goods(amount, order.gross + gifts + added) for gifts in (ZERO, order.gift_cards)
        )

    is_in_price = price is not None and is_lines_plus(price, tax)
    is_charged = is_lines_plus(charged, tax) and charged >= (price or ZERO)
    if not is_in_price and not (is_charged and (price is None or is_lines_plus(price, ZERO))):
        return None
    if tax == order.shipping and is_lines_plus(max(charged, price or ZERO), ZERO):
        return None  # Shipping explains the same figures.
    cause = "tax is sent only as a total, so it is on no line and may earn nothing"
    finding = expectation(
        Code.TAX_NOT_ON_LINES, "the sum of the lines' taxes", ZERO, f"{figure(tax)} (totalTax)", cause
    )
    return Diagnosis(finding, _OF_THE_LINES | {Code.PAID_MISMATCH} if is_charged else _OF_THE_LINES)


def _as(line: Line, quantity: Decimal, taxes: Decimal | None) -> Line:
    return Line(price=line.price, quantity=quantity, taxes=taxes, discount=line.discount)


def _mends(mended: Totals, order: Totals, mismatches: set[Code]) -> bool:
    if any(finding.code in _OF_THE_LINES for finding in mismatches_in(mended)):
        return False
    stated_totals_were_off = mismatches & {Code.PRICE_MISMATCH, Code.TAX_MISMATCH}
    return bool(stated_totals_were_off) or (mended.adds_up() and not order.adds_up())


def _line_total_as_price(position: int, line: Line) -> Finding:
    price = line.price or ZERO
    expected = f"{figure(Decimal(round(price / line.quantity * 10_000)) / 10_000)} (the price of one unit)"
    cause = "price holds the total of the line"
    return expectation(Code.PRICE_IS_LINE_TOTAL, f"lineItems[{position}].price", price, expected, cause)


def _per_unit(position: int, field: str, sent: Decimal | None, quantity: Decimal) -> Finding:
    expected = f"{figure((sent or ZERO) * quantity)} (for all {figure(quantity)} units)"
    cause = f"{field} is sent per unit, where the total for the line is wanted"
    if field == "discount":
        cause += "; if the rest is a discount on the whole order, say so in extra.voucherDiscount"
    return expectation(Code.PER_UNIT_AMOUNTS, f"lineItems[{position}].{field}", sent or ZERO, expected, cause)
