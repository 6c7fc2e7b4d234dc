"""Totals that contradict each other or the lines. A check whose inputs were not sent is skipped."""

from collections.abc import Iterator

from mockserver.audit.findings import Code, Finding, expectation
from mockserver.audit.totals import Totals
from mockserver.formats.jsonio import figure
from mockserver.loyalty.basket import CENT
from mockserver.loyalty.records import ZERO

_MAX_LINE_FINDINGS = 10


def mismatches_in(order: Totals) -> list[Finding]:
    found = (
        _paid(order),
        _price(order),
        _tax(order),
        _discount(order),
        *_line_discounts(order),
        _unlisted(order),
    )
    return list(filter(None, found))


def _paid(order: Totals) -> Finding | None:
    paid, price, discount = order.basket.total_paid, order.basket.total_price, order.basket.total_discount
    if price is None or discount is None:
        return None
    expected = price - discount
    allowed = order.points_rounding
    if abs(paid - expected) <= allowed:
        return None
    has_shipping_on_top = abs(paid - expected - order.shipping) <= allowed
    if has_shipping_on_top and not order.price_has_shipping:
        return None
    left_out = -(order.unexplained_discount() or ZERO)
    if left_out > allowed and order.matches_goods(paid, expected - left_out):
        return None  # totalPaid is right, and `_discount` names what totalDiscount leaves out.
    if abs(paid - price) <= allowed:
        cause = "the discount was not taken off totalPaid, or was already taken off totalPrice"
    elif has_shipping_on_top:
        cause = "shipping is already in totalPrice, and was added again"
    elif order.basket.total_tax and order.matches_goods(paid, expected + order.basket.total_tax):
        cause = "totalPrice leaves out totalTax"
    elif paid < expected:
        cause = "a discount, coupon or points payment is missing from totalDiscount"
    else:
        cause = "a fee or shipping is in totalPaid but not in totalPrice or totalShipping"
    formula = f"totalPrice {figure(price)} - totalDiscount {figure(discount)}"
    return expectation(Code.PAID_MISMATCH, "totalPaid", paid, f"{figure(expected)} ({formula})", cause)


def _price(order: Totals) -> Finding | None:
    price = order.basket.total_price
    if price is None or not order.is_priced or order.is_line_total(price):
        return None
    if order.taxes and order.is_line_total(price + order.taxes):
        cause = "totalPrice leaves out the taxes, or the lines' prices already include them"
    elif order.is_line_total(price + (order.basket.total_discount or order.discounts)):
        cause = "totalPrice was taken after discounts"
    elif price > order.gross:
        cause = "a line, a fee or totalShipping is missing, or a line has the wrong price or quantity"
    else:
        cause = "a line is sent twice, or has the wrong price or quantity"
    expected = f"{figure(order.gross)} (price x quantity + taxes over the lines)"
    return expectation(Code.PRICE_MISMATCH, "totalPrice", price, expected, cause)


def _tax(order: Totals) -> Finding | None:
    tax = order.basket.total_tax
    if tax is None or not order.is_taxed or abs(tax - order.taxes) <= order.rounding:
        return None
    if not order.taxes:
        cause = (
            "the lines' prices include their tax, which belongs in taxes"
            if order.is_priced
            else "taxes are left at 0"
        )
    elif tax > order.taxes:
        cause = "tax on shipping or fees is in totalTax"
    else:
        cause = "totalTax leaves out a line's taxes"
    return expectation(Code.TAX_MISMATCH, "totalTax", tax, f"{figure(order.taxes)} (the lines' taxes)", cause)


def _discount(order: Totals) -> Finding | None:
    spare = order.unexplained_discount()
    if spare is None or -spare <= order.points_rounding:
        return None
    points = order.redeemed.points_value
    expected = (
        f"at least {figure(order.discounts + points)} "
        f"(line discounts {figure(order.discounts)} + redeemed points {figure(points)})"
    )
    cause = f"totalDiscount leaves out the {'redeemed points' if points else 'line discounts'}"
    return expectation(
        Code.DISCOUNT_TOO_SMALL, "totalDiscount", order.basket.total_discount or ZERO, expected, cause
    )


def _line_discounts(order: Totals) -> Iterator[Finding]:
    if not order.discounts:
        return
    too_large = [
        (position, line)
        for position, line in enumerate(order.basket.lines)
        if line.discount
        and line.price is not None
        and not line.is_gift_card
        and line.discount > line.gross + CENT
    ]
    for position, line in too_large[:_MAX_LINE_FINDINGS]:
        yield expectation(
            Code.LINE_DISCOUNT_TOO_LARGE,
            f"lineItems[{position}].discount",
            line.discount or ZERO,
            f"at most {figure(line.gross)} (price x quantity + taxes)",
            "a discount on the whole order was put on this line",
        )


def _unlisted(order: Totals) -> Finding | None:
    explained = order.net + order.shipping
    if (
        order.is_priced
        and (excess := order.basket.total_paid - explained) > ZERO
        and excess > order.price_rounding
    ):
        return expectation(
            Code.UNLISTED_AMOUNT,
            "totalPaid",
            order.basket.total_paid,
            f"at most {figure(explained)} (the lines + totalShipping)",
            f"{figure(excess)} of fees, tax or shipping is on no line, "
            "and the live service is reported to award nothing on it",
        )
    return None
