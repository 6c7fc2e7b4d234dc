"""An order's sums, which the audit's checks compare."""

from collections.abc import Iterable
from decimal import Decimal
from typing import NamedTuple

from msgspec.structs import replace

from mockserver.loyalty.basket import CENT, Basket, Line
from mockserver.loyalty.records import ZERO

_HALF_A_CENT = Decimal("0.005")


class Redeemed(NamedTuple):
    """What is known of the discounts on the order as a whole."""

    points_value: Decimal = ZERO
    one_point: Decimal = ZERO  # Points are whole, so their value may overshoot by up to this.
    has_order_discount: bool = False  # A coupon, voucher or hold whose value is not known.


NOTHING_REDEEMED = Redeemed()


class Totals:
    def __init__(self, basket: Basket, redeemed: Redeemed) -> None:
        self.basket = basket
        self.redeemed = redeemed
        self.rounding = max(CENT, _HALF_A_CENT * len(basket.lines))
        self.shipping = basket.total_shipping or ZERO
        self.is_priced = bool(basket.lines)
        self.is_taxed = False
        self.units = self.gross = self.gift_cards = self.taxes = self.discounts = self.net = ZERO
        for line in basket.lines:
            self.units += line.quantity
            self.is_priced &= line.price is not None
            self.is_taxed |= line.taxes is not None
            self.taxes += line.taxes or ZERO
            self.discounts += line.discount or ZERO
            if line.is_gift_card:
                self.gift_cards += line.gross
            else:
                self.gross += line.gross
                self.net += line.net

    @property
    def price_rounding(self) -> Decimal:
        """A unit price that was rounded to the cent is off once for every unit."""
        return max(self.rounding, _HALF_A_CENT * self.units)

    @property
    def points_rounding(self) -> Decimal:
        return self.rounding + self.redeemed.one_point

    @property
    def price_has_shipping(self) -> bool:
        price = self.basket.total_price
        return (
            price is not None and self.is_priced and abs(price - self.gross - self.shipping) <= self.rounding
        )

    def with_lines(self, lines: Iterable[Line]) -> Totals:
        return Totals(replace(self.basket, lines=tuple(lines)), self.redeemed)

    def highest_cost(self) -> Decimal | None:
        """The most that the order can cost before discounts, however its tax and shipping are read."""
        price, costs = self.basket.total_price, []
        if price is not None:
            costs.append(price if self.price_has_shipping else price + self.shipping)
        if self.is_priced:
            costs.append(self.gross + self.shipping + (ZERO if self.taxes else self.basket.total_tax or ZERO))
        return max(costs, default=None)

    def is_full_price(self, amount: Decimal, slack: Decimal = ZERO) -> bool:
        price = self.basket.total_price
        if price is None:
            return self.is_priced and self.is_line_total(amount)
        if self.price_has_shipping:
            return abs(amount - price) <= self.price_rounding + slack
        return self.matches_goods(amount, price, slack)

    def matches_goods(self, amount: Decimal, goods: Decimal, slack: Decimal = ZERO) -> bool:
        """Whether the amount is that of the goods, with or without shipping."""
        return min(abs(amount - goods), abs(amount - goods - self.shipping)) <= self.price_rounding + slack

    def unexplained_discount(self) -> Decimal | None:
        """The part of totalDiscount that is neither on a line nor paid in points."""
        total = self.basket.total_discount
        return None if total is None else total - self.discounts - self.redeemed.points_value

    def adds_up(self) -> bool:
        """Whether totalPaid follows from the lines, with no help from totalPrice."""
        if not self.is_priced or self.basket.total_discount is None:
            return False
        return self.is_line_total(self.basket.total_paid + self.basket.total_discount)

    def is_line_total(self, amount: Decimal) -> bool:
        # Shipping and gift cards may be counted or not; tax may have been sent as a total only.
        taxes = (ZERO,) if self.is_taxed else (ZERO, self.basket.total_tax or ZERO)
        return any(
            abs(self.gross + tax + shipping + gift_cards - amount) <= self.price_rounding
            for tax in taxes
            for shipping in (ZERO, self.shipping)
            for gift_cards in (ZERO, self.gift_cards)
        )
