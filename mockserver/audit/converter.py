"""From an order with per-unit, tax-inclusive prices to a Gameball order."""

from collections.abc import Iterator
from decimal import Decimal
from typing import Annotated, Any, Literal

from pydantic import Field

from mockserver.formats import fields
from mockserver.formats.jsonio import figure
from mockserver.formats.limits import MAX_LIST_ITEMS, MAX_NUMBER
from mockserver.formats.mistakes import Invalid, Location, Mistake, dotted, keys_at, validated
from mockserver.formats.settings import Amount, Factor, Id, Settings, Text
from mockserver.formats.spelling import did_you_mean
from mockserver.formats.times import with_zone
from mockserver.loyalty.records import ZERO

Units = Literal["major", "micro"]

_MILLION = 1_000_000
_MAX_WARNINGS = 50
_ITEM_AMOUNTS = ("originalPrice", "paidPrice", "promotionAmount", "tax")
_ORDER_AMOUNTS = ("voucherDiscount", "shipping")


class Item(Settings):
    id: Id
    name: Text | None = None
    quantity: Factor
    original_price: Amount
    paid_price: Amount
    currency: Id
    tax: Amount = Field(description="For one unit, and included in both prices.")
    promotion_amount: Amount | None = None
    promotion_id: Id | None = None
    promotion_type: Id | None = None
    product_id: Id | None = None
    variant_no: Id | None = None

    @property
    def discount(self) -> Decimal:
        return self.original_price - self.paid_price


class TaxInclusiveOrder(Settings):
    items: Annotated[list[Item], Field(min_length=1, max_length=MAX_LIST_ITEMS)]
    order_id: Id | None = None
    customer_id: Id | None = None
    order_date: fields.Time | None = None
    shipping: Amount | None = None
    voucher: Id | None = None
    voucher_discount: Amount | None = None
    voucher_type: Id | None = None

    @property
    def goods(self) -> Decimal:
        return sum((item.paid_price * item.quantity for item in self.items), ZERO)

    @property
    def total_price(self) -> Decimal:
        return sum((item.original_price * item.quantity for item in self.items), self.shipping or ZERO)


class ItemDiscount(Settings):
    id: str
    discount: fields.Amount = Field(description="For one unit.")


class Conversion(Settings):
    items: list[ItemDiscount]
    total: fields.Amount
    savings: fields.Amount
    order: dict[str, Any]
    warnings: list[str]


def convert(document: Any, units: Units | None = None) -> Conversion:
    """Whatever the input's units, the result is in major units."""
    document, warnings = _without_unknown_keys(document)
    order = validated(TaxInclusiveOrder, _from_micro(document) if units == "micro" else document)
    if mistakes := list(_mistakes_in(order, units)):
        raise Invalid(mistakes)
    total = order.goods - (order.voucher_discount or ZERO) + (order.shipping or ZERO)
    savings = order.total_price - total
    return Conversion.model_construct(
        items=[ItemDiscount.model_construct(id=item.id, discount=item.discount) for item in order.items],
        total=total,
        savings=savings,
        order=fields.plain_json(_gameball_order(order, total, savings)),
        warnings=warnings + _unnamed(order),
    )


def _without_unknown_keys(document: Any) -> tuple[Any, list[str]]:
    """Real exports have more keys than we read. One that is repeated on every item is warned of once."""
    unknown: dict[tuple[type[Settings], str], Location] = {}

    def known_part(part: Any, model: type[Settings], *location: str | int) -> Any:
        if not isinstance(part, dict):
            return part
        known = keys_at(model, ())
        for key in part:
            if key not in known and len(unknown) < _MAX_WARNINGS:
                unknown.setdefault((model, key), (*location, key))
        return {key: value for key, value in part.items() if key in known}

    order = known_part(document, TaxInclusiveOrder)
    if isinstance(order, dict) and isinstance(order.get("items"), list):
        order["items"] = [known_part(item, Item, "items", at) for at, item in enumerate(order["items"])]
    return order, [
        f"{dotted(location)} is not a known key, and is ignored{did_you_mean(key, keys_at(model, ()))}"
        for (model, key), location in unknown.items()
    ]


def _unnamed(order: TaxInclusiveOrder) -> list[str]:
    positions = [position for position, item in enumerate(order.items) if item.name is None]
    return [
        f"items[{position}].name is missing, so its line has no title"
        for position in positions[:_MAX_WARNINGS]
    ]


def _from_micro(document: Any) -> Any:
    """Scale before validating, because a fair price in micro units is beyond the limit on numbers."""

    def scaled(part: Any, keys: tuple[str, ...]) -> Any:
        if not isinstance(part, dict):
            return part
        numerals = (key for key in keys if fields.NUMERAL.fullmatch(str(part.get(key))))
        return part | {key: Decimal(str(part[key])) / _MILLION for key in numerals}

    order = scaled(document, _ORDER_AMOUNTS)
    if isinstance(order, dict) and isinstance(order.get("items"), list):
        order["items"] = [scaled(item, _ITEM_AMOUNTS) for item in order["items"]]
    return order


def _mistakes_in(order: TaxInclusiveOrder, units: Units | None) -> Iterator[Mistake]:
    currency = order.items[0].currency
    for position, item in enumerate(order.items):
        at = ("items", position)
        original, paid = figure(item.original_price), figure(item.paid_price)
        if units is None and item.original_price >= _MILLION:
            micro = figure(item.original_price / _MILLION)
            yield Mistake(
                (*at, "originalPrice"), f"may mean {original} or {micro}: set units to major or micro"
            )
        if item.currency.upper() != currency.upper():
            yield Mistake((*at, "currency"), f"is {item.currency}, but the first item is in {currency}")
        if item.discount < 0:
            yield Mistake((*at, "paidPrice"), f"is {paid}, above the originalPrice of {original}")
        elif item.promotion_amount not in (None, item.discount):
            expected = f"{figure(item.discount)} (originalPrice {original} - paidPrice {paid})"
            yield Mistake(
                (*at, "promotionAmount"), f"is {figure(item.promotion_amount or 0)}, expected {expected}"
            )
        if item.tax > item.original_price:
            yield Mistake(
                (*at, "tax"), f"is above the originalPrice of {original}; it is the tax of one unit"
            )
    if (order.voucher_discount or ZERO) > order.goods:
        yield Mistake(("voucherDiscount",), f"is above the {figure(order.goods)} that the items cost")
    if units is None and (order.shipping or ZERO) >= _MILLION:
        yield Mistake(("shipping",), "may be in major or micro units: set units to major or micro")
    if order.total_price > MAX_NUMBER:
        yield Mistake(("items",), f"cost more than {MAX_NUMBER:,} together")


def _gameball_order(order: TaxInclusiveOrder, total: Decimal, savings: Decimal) -> dict[str, Any]:
    return _present(
        customerId=order.customer_id,
        orderId=order.order_id,
        orderDate=order.order_date and with_zone(order.order_date),
        totalPrice=order.total_price,
        totalDiscount=savings,
        totalShipping=order.shipping or ZERO,
        totalTax=sum(item.tax * item.quantity for item in order.items),
        totalPaid=total,
        lineItems=[_gameball_line(item) for item in order.items],
        extra=_present(
            currency=order.items[0].currency,
            voucher=order.voucher,
            voucherDiscount=order.voucher_discount,
            voucherType=order.voucher_type,
        ),
    )


def _gameball_line(item: Item) -> dict[str, Any]:
    extra = _present(
        variantNo=item.variant_no, promotionId=item.promotion_id, promotionType=item.promotion_type
    )
    return _present(
        productId=item.product_id or item.id,
        sku=item.id,
        title=item.name,
        quantity=item.quantity,
        price=item.original_price - item.tax,
        taxes=item.tax * item.quantity,
        discount=item.discount * item.quantity,
        extra=extra or None,
    )


def _present(**values: Any) -> dict[str, Any]:
    return {key: value for key, value in values.items() if value is not None}
