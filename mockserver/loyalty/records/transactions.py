"""What was earned, spent and refunded under each of the shop's ids."""

from decimal import Decimal

from mockserver.loyalty.records.points import ZERO, Slices
from mockserver.loyalty.tables import Record


class SoldLine(Record):
    product_id: str | None
    sku: str | None
    quantity: Decimal
    net: Decimal
    points: int
    refunded: Decimal = ZERO


class Bonus(Record):
    """The part of a purchase's points that a multiplier added and gave a lifetime of their own."""

    lot: int
    points: int
    by_line: tuple[tuple[int, int], ...]  # Pairs of a line's position and its points.
    cancelled: int = 0


class CouponCredit(Record):
    """The points that a cashback coupon gave."""

    lot: int
    points: int


class Earned(Record):
    lot: int
    paid: Decimal
    paid_for_lines: Decimal
    points: int
    base_points: int  # Without campaign bonus.
    lines: tuple[SoldLine, ...]
    score: int = 0
    is_order: bool = True
    bonuses: tuple[Bonus, ...] = ()
    credits: tuple[CouponCredit, ...] = ()  # Not counted in `points`.

    @property
    def all_points(self) -> int:
        return self.points + sum(credit.points for credit in self.credits)

    @property
    def lots(self) -> list[int]:
        return [self.lot, *(each.lot for each in self.bonuses), *(each.lot for each in self.credits)]

    @property
    def is_all_returned(self) -> bool:
        """A line that cost nothing, such as a gift card that paid, need not come back."""
        lines = [line for line in self.lines if line.net] or self.lines
        return bool(lines) and all(line.refunded == line.quantity for line in lines)


class Spent(Record):
    points: int
    value: Decimal
    slices: Slices


class Refunded(Record):
    """Running totals over all refunds of a transaction."""

    cash: Decimal = ZERO
    value: Decimal = ZERO  # Of the points spent.
    cash_by_amount: Decimal = ZERO
    value_by_amount: Decimal = ZERO
    points_cancelled: int = 0
    points_returned: int = 0


class Transaction(Record):
    """All that happened under one of the shop's ids. With nothing earned or spent it is not reversible."""

    id: str
    customer: int
    rows: tuple[int, ...]
    earned: Earned | None = None
    spent: Spent | None = None
    refunded: Refunded | None = None
