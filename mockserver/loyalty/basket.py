"""What was bought and paid. None marks a figure that the shop did not send."""

from decimal import Decimal
from fractions import Fraction
from typing import Any

import msgspec

from mockserver.loyalty.records import ZERO

ONE = Decimal(1)
CENT = Decimal("0.01")


def to_cents(amount: Decimal | Fraction) -> Decimal:
    """Round half to even. Unlike `quantize`, this cannot overflow the precision."""
    return round(amount * 100) * CENT


def percentage(part: Decimal | int, whole: int = 1) -> Decimal:
    return to_cents(Decimal(100 * part) / whole)


class Line(msgspec.Struct, gc=False):
    product_id: str | None = None
    sku: str | None = None
    price: Decimal | None = None
    quantity: Decimal = ONE
    taxes: Decimal | None = None
    discount: Decimal | None = None
    collections: tuple[str, ...] = ()

    # Only conditions read these.
    title: str | None = None
    categories: list[str] | None = None
    tags: list[str] | None = None
    vendor: str | None = None
    weight: Decimal | None = None
    extra: dict[str, Any] | None = None

    # These follow from the fields above. The audit and the earning rules both read them often.
    is_gift_card: bool = False
    gross: Decimal = ZERO
    net: Decimal = ZERO

    def __post_init__(self) -> None:
        price = self.price or ZERO
        self.is_gift_card = price < ZERO
        self.gross = price * self.quantity + (self.taxes or ZERO)
        net = self.gross - self.discount if self.discount else self.gross
        self.net = net if self.quantity and net > ZERO else ZERO


class Basket(msgspec.Struct, frozen=True, gc=False):
    total_paid: Decimal
    lines: tuple[Line, ...] = ()
    total_price: Decimal | None = None
    total_discount: Decimal | None = None
    total_shipping: Decimal | None = None
    total_tax: Decimal | None = None
    merchant: str | None = None
