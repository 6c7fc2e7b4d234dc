"""Conditions on the metadata of an event or an order."""

from collections.abc import Iterator, Mapping
from decimal import Decimal
from typing import Annotated, Any, Self

from pydantic import BeforeValidator, Field, model_validator

from mockserver.formats.fields import NUMERAL
from mockserver.formats.jsonio import figure
from mockserver.formats.settings import Amount, Settings, Text, as_typed

Metadata = Mapping[str, Any]

_NOT_PLAIN = frozenset({list, tuple, dict, type(None)})


class WithSynonym(str):
    """One value that conditions may also name by another word."""

    synonym: str

    def __new__(cls, value: str, synonym: str) -> Self:
        text = super().__new__(cls, value)
        text.synonym = synonym
        return text


class Condition(Settings):
    """A test of one metadata value. A list passes if any of its values does, and none is `notEquals`."""

    equals: Text | None = None
    contains: Text | None = None
    at_least: Amount | None = None
    between: tuple[Amount, Amount] | None = None
    greater_than: Amount | None = None
    less_than: Amount | None = None
    one_of: Annotated[tuple[Text, ...], Field(min_length=1)] | None = None
    not_equals: Text | None = None

    @model_validator(mode="after")
    def _tests_something(self) -> Self:
        if not self.tests():
            raise ValueError(
                "needs equals, contains, atLeast or between, or greaterThan, lessThan, oneOf or notEquals"
            )
        if self.between and self.between[0] > self.between[1]:
            raise ValueError("has a between whose lower bound is above its upper bound")
        return self

    def tests(self) -> dict[str, Any]:
        return {name: operand for name, operand in self if operand is not None}

    def tests_as_text(self) -> list[tuple[str, str]]:
        return [(name, _as_text(operand)) for name, operand in self.tests().items()]

    def holds_for(self, value: Any) -> bool:
        plain = list(plain_values(value))
        # Each with its type, since Python takes true and 1 for the same.
        values = [each for _, each in set(zip(map(type, plain), plain, strict=True))]
        if self.not_equals is not None:
            if any(_is_same(each, self.not_equals) for each in values):
                return False
            if len(self.tests()) == 1:
                return True
        return any(self._fits_as_text(each) and self._fits_as_a_number(each) for each in values)

    def _fits_as_text(self, value: Any) -> bool:
        return (
            (self.equals is None or _is_same(value, self.equals))
            and (self.one_of is None or any(_is_same(value, each) for each in self.one_of))
            and (self.contains is None or self.contains.casefold() in str(value).casefold())
        )

    def _fits_as_a_number(self, value: Any) -> bool:
        if (self.at_least, self.between, self.greater_than, self.less_than).count(None) == 4:
            return True
        number = number_in(value)
        return (
            number is not None
            and (self.at_least is None or number >= self.at_least)
            and (self.between is None or self.between[0] <= number <= self.between[1])
            and (self.greater_than is None or number > self.greater_than)
            and (self.less_than is None or number < self.less_than)
        )


def bare_value_means_equals(value: Any) -> Any:
    return {"equals": value} if isinstance(as_typed(value), str) else value


_SHORTHAND = BeforeValidator(bare_value_means_equals, json_schema_input_type=Condition | str | float | bool)

Where = dict[str, Annotated[Condition, _SHORTHAND]]


def all_hold(where: Mapping[str, Condition], metadata: Metadata) -> bool:
    return all(condition.holds_for(value_in(metadata, key)) for key, condition in where.items())


def value_in(metadata: Metadata, key: str) -> Any:
    """Keys ignore case, and a dot leads into a nested object, or into each one of a list."""
    folded = {name.casefold(): value for name, value in metadata.items()}
    outer, _, inner = key.casefold().partition(".")
    if key.casefold() in folded:
        return folded[key.casefold()]
    if isinstance(nested := folded.get(outer), list):
        return [value_in(each, inner) for each in nested if isinstance(each, dict)]
    return value_in(nested, inner) if isinstance(nested, dict) else None


def plain_values(value: Any) -> Iterator[Any]:
    """The value itself, or all that are in its nested lists."""
    level = [value]
    while level:
        yield from [each for each in level if type(each) not in _NOT_PLAIN]
        level = [inner for each in level if type(each) is list for inner in each]


def number_in(value: Any) -> Decimal | None:
    text = str(value)
    return Decimal(text) if NUMERAL.fullmatch(text) else None


def _as_text(operand: Any) -> str:
    if isinstance(operand, tuple):
        return ",".join(map(_as_text, operand))
    return figure(operand) if isinstance(operand, Decimal) else str(operand)


def _is_same(value: Any, wanted: str) -> bool:
    if wanted.casefold() in (str(value).casefold(), getattr(value, "synonym", None)):
        return True
    number = None if isinstance(value, str) else number_in(wanted)
    return number is not None and number == number_in(value)
