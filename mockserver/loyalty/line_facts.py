"""An order's lines as metadata, and narrowing that to the lines that a campaign's conditions pick out."""

from collections import defaultdict
from collections.abc import Sequence
from decimal import Decimal
from typing import Any

from mockserver.loyalty.conditions import Metadata, Where, all_hold, value_in
lazy from mockserver.loyalty.basket import Line

LINES = "_lines"
"""In an order's metadata, a tuple of its lines. A shop's own JSON never holds a tuple."""

# The vendor's tutorial and its product manual name these four differently.
_SHORT_NAMES = {
    "sku": "product_sku",
    "vendor": "product_vendor",
    "category": "product_category",
    "collection": "collection_id",
}
_AMOUNTS = ("total_paid", "total_price", "total_discount")


def of_goods(lines: Sequence[Line]) -> dict[str, Any]:
    facts = {
        "product_id": [line.product_id for line in lines],
        "product_sku": [line.sku for line in lines],
        "product_category": [line.categories for line in lines],
        "product_vendor": [line.vendor for line in lines],
        "collection_id": [list(line.collections) for line in lines],
        "title": [line.title for line in lines],
        "tag": [line.tags for line in lines],
        "weight": [line.weight for line in lines],
    }
    return facts | {short: facts[name] for short, name in _SHORT_NAMES.items()}


def of_amounts(lines: Sequence[Line]) -> dict[str, Any]:
    discounts, taxes = [line.discount or 0 for line in lines], [line.taxes or 0 for line in lines]
    return {"line_discount": discounts, "discount": discounts, "line_tax": taxes, "taxes": taxes}


def of_extras(lines: Sequence[Line]) -> dict[str, Any]:
    found = defaultdict(list)
    for line in lines:
        for key, value in (line.extra or {}).items():
            found[key.casefold()].append(value)
    return dict(found)


def counts(lines: Sequence[Line]) -> dict[str, Any]:
    """A line that names no product counts as one of its own."""
    products = {line.product_id or line.sku or position for position, line in enumerate(lines)}
    return {"total_items": sum(line.quantity for line in lines), "unique_items": len(products)}


def on_amounts(where: Where, metadata: Metadata) -> Where:
    """The conditions on a line's discount or tax."""
    return _met_by(of_amounts(metadata.get(LINES, ())), where, metadata)


def narrowed(metadata: Metadata, where: Where) -> Metadata:
    """As if the order had only the lines that meet their conditions, with their share of its totals."""
    lines = metadata.get(LINES)
    if not where or type(lines) is not tuple:
        return metadata
    on_lines = _met_by(of_all := _of_lines(lines), where, metadata)
    if not on_lines:
        return metadata
    kept = [line for line in lines if all_hold(on_lines, _of_lines([line]))]
    if len(kept) == len(lines):
        return metadata
    part, whole = sum(line.net for line in kept), sum(line.net for line in lines) or Decimal(1)
    of_kept = _of_lines(kept)
    return {
        **metadata,
        **{key: of_kept.get(key) for key, values in of_all.items() if metadata[key] == values},
        **{key: metadata[key] and round(metadata[key] * part / whole, 2) for key in _AMOUNTS},
        **counts(kept),
    }


def _of_lines(lines: Sequence[Line]) -> dict[str, Any]:
    return of_amounts(lines) | of_extras(lines) | of_goods(lines)


def _met_by(facts: Metadata, where: Where, metadata: Metadata) -> Where:
    """The conditions that test these facts, and not a key of the order's own that has the same name."""
    return {
        key: condition
        for key, condition in where.items()
        if (value := value_in(facts, key)) is not None and value == value_in(metadata, key)
    }
