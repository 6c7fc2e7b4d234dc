"""JSON in which fractions are decimals, never binary floats."""

from collections.abc import Iterator
from decimal import Decimal
from itertools import islice
from typing import Any

import msgspec

from mockserver.formats.limits import MAX_NESTING
from mockserver.formats.text import Unreadable

TOO_DEEP = f"is nested more than {MAX_NESTING} levels deep"

_CONTAINERS = frozenset({dict, list})

_decoder = msgspec.json.Decoder(float_hook=Decimal)
dumps = msgspec.json.Encoder(decimal_format="number").encode


def loads(data: bytes, max_nesting: int = MAX_NESTING) -> Any:
    try:
        value = _decoder.decode(data)
    except RecursionError:
        raise Unreadable(TOO_DEEP) from None
    except ArithmeticError, msgspec.ValidationError:
        raise Unreadable("holds a number that is too large") from None
    except ValueError as error:
        cause = str(error).removeprefix("JSON is malformed: ").lower()
        raise Unreadable(f"is not valid json: {cause}") from None
    # Counting brackets spares nearly every request the walk.
    if data.count(b"{") + data.count(b"[") > max_nesting and is_deeper(value, max_nesting):
        raise Unreadable(TOO_DEEP)
    return value


def levels_of(value: Any) -> Iterator[tuple[list[Any], list[Any]]]:
    """The objects and lists at each depth, and all that they hold.

    A function call for each value would take seconds on a large body.
    """
    values = [value]
    while holders := [each for each in values if type(each) in _CONTAINERS]:
        values = [
            each for holder in holders for each in (holder.values() if type(holder) is dict else holder)
        ]
        yield holders, values


def is_deeper(value: Any, levels: int) -> bool:
    return any(islice(levels_of(value), levels, None))


def pretty(value: Any) -> str:
    return msgspec.json.format(dumps(value), indent=2).decode()


def as_number(value: Decimal | int) -> int | float:
    """The JSON number for a figure: 90, not 90.0."""
    whole = int(value)
    return whole if whole == value else float(value)


def figure(value: Decimal | int) -> str:
    """A figure for a message, with no exponent and no trailing zeros."""
    return format(Decimal(value).normalize(), "f")
