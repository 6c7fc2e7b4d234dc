"""The steps of a customer's history, as a scenario states them."""

from decimal import Decimal
from typing import Annotated, Any, Self

from pydantic import Field, model_validator

from mockserver.formats.limits import MAX_NUMBER
from mockserver.formats.settings import (
    WHOLE,
    Amount,
    Count,
    Factor,
    FreeForm,
    Id,
    Moment,
    PositiveCount,
    Settings,
    Text,
    whole_number,
)
from mockserver.loyalty.basket import ONE, Basket, Line
from mockserver.loyalty.programme.cashback import WindowDays
from mockserver.loyalty.refunds import ReturnedLine


class PastLine(Settings):
    product_id: Id | None = None
    sku: Id | None = None
    price: Amount | None = None
    quantity: Amount | None = None
    taxes: Amount | None = None
    discount: Amount | None = None
    collection: tuple[Id, ...] = ()
    title: Text | None = None
    category: list[Id] | None = None
    tags: list[Id] | None = None
    vendor: Text | None = None
    weight: Amount | None = None
    extra: FreeForm | None = None

    def line(self) -> Line:
        fields: dict[str, Any] = dict(self) | {"quantity": ONE if self.quantity is None else self.quantity}
        return Line(collections=fields.pop("collection"), categories=fields.pop("category"), **fields)

    def returned(self) -> ReturnedLine:
        return ReturnedLine(self.product_id, self.sku, self.quantity, self.line().net)


class PastBranch(Settings):
    unique_id: Id | None = None
    name: Text | None = None


class PastMerchant(PastBranch):
    branch: PastBranch = Field(default_factory=PastBranch)


class PastReturnWindow(Settings):
    return_window: WindowDays | None = None


class PastOrder(Settings):
    order_id: Id | None = Field(None, description="Made up if it is left out.")
    total_paid: Amount
    total_price: Amount | None = None
    total_discount: Amount | None = None
    total_shipping: Amount | None = None
    total_tax: Amount | None = None
    line_items: tuple[PastLine, ...] = ()
    redeemed_points: Count = Field(0, description="Spent on this order.")
    channel: Id | None = None
    extra: FreeForm | None = None
    merchant: PastMerchant = Field(default_factory=PastMerchant)
    cashback_configurations: PastReturnWindow = Field(default_factory=PastReturnWindow)

    def basket(self) -> Basket:
        totals: dict[str, Decimal] = {name: value for name, value in self if name.startswith("total_")}
        return Basket(
            lines=tuple(item.line() for item in self.line_items), merchant=self.merchant.unique_id, **totals
        )


class PastRefund(Settings):
    """With neither amount nor lineItems, all of the order is refunded."""

    order_id: Id
    amount: Factor | None = None
    line_items: tuple[PastLine, ...] = ()


class Step(Settings):
    at: Moment = Field(description="A time, or one relative to the start, such as -20d.")
    points: Annotated[int, whole_number(-MAX_NUMBER), WHOLE] | None = Field(
        None, description="Negative to deduct."
    )
    order: PastOrder | None = None
    redeem: PositiveCount | None = Field(None, description="So many points.")
    refund: PastRefund | None = None
    event: Annotated[dict[Id, FreeForm | None], Field(min_length=1)] | None = Field(
        None, description="Each event's name, and its metadata."
    )

    @model_validator(mode="after")
    def _does_one_thing(self) -> Self:
        if sum(value is not None for name, value in self if name != "at") != 1:
            raise ValueError("needs exactly one of points, order, redeem, refund and event")
        return self
