"""Field types for pydantic models: bounded, and strict about what they are given."""

import re
from datetime import datetime
from decimal import Decimal
from functools import lru_cache
from typing import Annotated, Any

from pydantic import (
    AfterValidator,
    Field,
    PlainSerializer,
    PlainValidator,
    WithJsonSchema,
)
from pydantic_core import PydanticCustomError

from mockserver.formats import limits, times
from mockserver.formats.jsonio import as_number, levels_of

NUMERAL = re.compile(r"[+-]?(\d{1,64}(\.\d{0,64})?|\.\d{1,64})([eE][+-]?\d{1,4})?", re.ASCII)
_TOO_LARGE = f"must be at most {limits.MAX_NUMBER:,} in size"
_NUMBERS = frozenset({int, Decimal})
_TOO_LONG = 10**limits.MAX_NUMBER_LENGTH


# Prices and quantities recur, so stored orders can share them.
@lru_cache(maxsize=4096)
def _whole_number(value: int) -> Decimal:
    if abs(value) > limits.MAX_NUMBER:
        raise ValueError(_TOO_LARGE)
    return Decimal(value)


def read_number(value: object) -> Decimal:
    if type(value) is int:
        return _whole_number(value)
    if type(value) is not Decimal:
        raise PydanticCustomError("number_type", "must be a number")
    if value.copy_abs() > limits.MAX_NUMBER:
        raise ValueError(_TOO_LARGE)
    if len(str(value)) > limits.MAX_NUMBER_LENGTH and len(value.as_tuple().digits) > limits.MAX_NUMBER_LENGTH:
        raise ValueError(f"must have at most {limits.MAX_NUMBER_LENGTH} digits")
    # Clients that compute in binary floats send 99.99999999999999 and mean 100.
    rounded = round(value, limits.DECIMAL_PLACES)
    return value if rounded == value else rounded


def read_amount(value: object) -> Decimal:
    number = read_number(value)
    if number < 0:
        raise ValueError("must not be negative")
    return number


def upper_case(value: Any) -> Any:
    return value.upper() if isinstance(value, str) else value


def whole_number_in(text: str) -> int | None:
    """For an id that travels as text, and is a number here."""
    return int(text) if text.isascii() and text.isdigit() else None


def read_time(value: object) -> datetime:
    if value == "":
        raise PydanticCustomError("missing", "is missing")
    time = times.parse_time(value) if isinstance(value, str) else None
    if time is None:
        raise PydanticCustomError(
            "time_type", "must be a date such as 2026-03-25, with or without a time (ISO 8601)"
        )
    return time


def plain_json(value: Any) -> Any:
    """Free-form JSON with its numbers bounded, as it can be stored and sent back. It is changed in place."""
    root = [value]
    for holders, values in levels_of(root):
        if _NUMBERS.isdisjoint(map(type, values)):
            continue
        for holder in filter(None, holders):
            for key, child in holder.items() if type(holder) is dict else enumerate(holder):
                if type(child) is Decimal or (type(child) is int and abs(child) >= _TOO_LONG):
                    holder[key] = _plain_number(child)
    return root[0]


def _plain_number(number: Decimal | int) -> int | float:
    if Decimal(number).adjusted() >= limits.MAX_NUMBER_LENGTH:
        raise ValueError(f"holds a number of more than {limits.MAX_NUMBER_LENGTH} digits")
    return as_number(number)


def number_schema(**bounds: float) -> WithJsonSchema:
    return WithJsonSchema({"type": "number", **bounds, "maximum": limits.MAX_NUMBER})


AS_NUMBER = PlainSerializer(as_number, when_used="json")
TIME_SCHEMA = WithJsonSchema({"type": "string", "format": "date-time"})

# Only the first mistake is reported, and listing a million would take a gigabyte.
MANY = Field(max_length=limits.MAX_LIST_ITEMS, fail_fast=True)

Id = Annotated[str, Field(min_length=1, max_length=limits.MAX_ID_LENGTH)]
Name = Annotated[str, Field(max_length=limits.MAX_ID_LENGTH)]
Text = Annotated[str, Field(max_length=limits.MAX_TEXT_LENGTH)]
Names = Annotated[list[Name], MANY]
Count = Annotated[int, Field(ge=0, le=limits.MAX_NUMBER)]
Number = Annotated[Decimal, PlainValidator(read_number), AS_NUMBER, number_schema(minimum=-limits.MAX_NUMBER)]
Amount = Annotated[Decimal, PlainValidator(read_amount), AS_NUMBER, number_schema(minimum=0)]
Time = Annotated[datetime, PlainValidator(lambda value: times.within_calendar(read_time(value))), TIME_SCHEMA]
FreeForm = Annotated[dict[str, Any], AfterValidator(plain_json)]
