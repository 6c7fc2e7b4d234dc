"""Field types for scenarios and controls, where the field decides how a YAML scalar is read."""

import re
from datetime import datetime, timedelta
from decimal import Decimal
from typing import Annotated, Any, Self
from urllib.parse import urlsplit

from pydantic import (
    AfterValidator,
    BaseModel,
    BeforeValidator,
    ConfigDict,
    Field,
    PlainSerializer,
    PlainValidator,
    WithJsonSchema,
)
from pydantic.alias_generators import to_camel

from mockserver.formats import fields, limits, times


class Settings(BaseModel):
    model_config = ConfigDict(
        alias_generator=to_camel,
        serialize_by_alias=True,
        extra="forbid",
        frozen=True,
        defer_build=True,
    )

    def starting(self, start: datetime) -> Self:
        """These settings, with their relative dates counted from `start`."""
        dates = {name: start + value for name, value in self if isinstance(value, timedelta)}
        return self.model_copy(update=dates) if dates else self


def as_typed(value: Any) -> Any:
    """The text of a bare number or boolean that stands where an id or a name is wanted."""
    if type(value) is str:
        return value
    if isinstance(value, bool):
        return str(value).lower()
    if isinstance(value, int):
        return str(value)
    if isinstance(value, Decimal) and abs(value.adjusted()) < limits.MAX_NUMBER_LENGTH:
        return format(value, "f")
    return value


def _unshared(value: Any) -> Any:
    """Validating changes numbers in place, and the document is stored as it was written."""
    if type(value) is dict:
        return {key: each if type(each) is str else _unshared(each) for key, each in value.items()}
    return list(map(_unshared, value)) if type(value) is list else value


def _read_amount(value: object) -> Decimal:
    is_numeral = isinstance(value, str) and fields.NUMERAL.fullmatch(value)
    return fields.read_amount(Decimal(str(value)) if is_numeral else value)


def above_zero(value: Decimal) -> Decimal:
    if not value:
        raise ValueError("must be above 0")
    return value


def _not_a_switch(value: Any) -> Any:
    if isinstance(value, bool):
        raise ValueError("must be a whole number")
    return fields.read_number(value) if isinstance(value, Decimal) else value


def _read_moment(value: object) -> datetime | timedelta:
    if isinstance(value, str) and value.startswith(("+", "-")):
        return times.parse_duration(value[1:]) * (1 if value[0] == "+" else -1)
    if isinstance(value, str) and re.fullmatch(r"\d+[a-z]+", value):
        raise ValueError(f"needs a sign to be relative to the start, as in +{value}")
    return fields.read_time(value)


def _read_duration(value: object) -> timedelta:
    return times.parse_duration(str(value).removeprefix("+"))


def _bare_number_is_seconds(value: Any) -> Any:
    text = as_typed(value)
    return f"{text}s" if isinstance(text, str) and re.fullmatch(r"\d+(\.\d+)?", text) else value


def _web_address(url: str) -> str:
    parts = urlsplit(url)
    # Parsers disagree about the host of an address with a backslash or white space in it.
    is_plain = url.isascii() and url.isprintable() and not {"\\", " "} & set(url)
    if not is_plain or parts.scheme not in ("http", "https") or not parts.hostname or parts.port == 0:
        raise ValueError("must be an http or https address in plain ASCII")
    return url


def resolve(moment: datetime | timedelta | None, start: datetime) -> datetime | None:
    return start + moment if isinstance(moment, timedelta) else moment


def whole_number(lowest: int, highest: int = limits.MAX_NUMBER) -> Any:
    return Field(ge=lowest, le=highest)


WHOLE = BeforeValidator(_not_a_switch)
_AS_TYPED = BeforeValidator(as_typed, json_schema_input_type=str | float)
_TEXT_SCHEMA = WithJsonSchema({"type": "string"})
# Text, so that a programme is stored and read back without passing through a binary float.
_EXACT = PlainSerializer(str, when_used="json")

Id = Annotated[fields.Id, _AS_TYPED]
Text = Annotated[fields.Text, _AS_TYPED]
FreeForm = Annotated[fields.FreeForm, BeforeValidator(_unshared)]
Count = Annotated[fields.Count, WHOLE]
PositiveCount = Annotated[int, whole_number(1), WHOLE]
Days = Annotated[int, whole_number(1, 36_500), WHOLE]
Minutes = Annotated[int, whole_number(1, 15 * 24 * 60), WHOLE]
Amount = Annotated[Decimal, PlainValidator(_read_amount), _EXACT, fields.number_schema(minimum=0)]
Factor = Annotated[Amount, AfterValidator(above_zero)]
Moment = Annotated[
    datetime | timedelta, PlainValidator(_read_moment), PlainSerializer(str, when_used="json"), _TEXT_SCHEMA
]
Duration = Annotated[timedelta, PlainValidator(_read_duration), _TEXT_SCHEMA]
Span = Annotated[
    Duration, BeforeValidator(_bare_number_is_seconds), WithJsonSchema({"type": ["string", "number"]})
]
WebAddress = Annotated[fields.Text, AfterValidator(_web_address)]
