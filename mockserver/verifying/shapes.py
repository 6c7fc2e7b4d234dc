"""Holding a reply to its model's JSON schema. It may leave any field out."""

from collections.abc import Iterator
from decimal import Decimal
from functools import cache
from typing import Any, NamedTuple

from pydantic import TypeAdapter

from mockserver.api.models import ONLY_IN_REFERENCE
from mockserver.formats.mistakes import Location, dotted
from mockserver.formats.spelling import meant_by, nearest
from mockserver.formats.text import shorten
from mockserver.verifying.samples import TEMPLATED, Problem, Untruth

Schema = dict[str, Any]

_NOUNS = {
    "null": "null",
    "boolean": "true or false",
    "integer": "a whole number",
    "number": "a number",
    "string": "text",
    "array": "a list",
    "object": "an object",
}
_KINDS = {type(None): "null", bool: "boolean", int: "integer", str: "string", list: "array", dict: "object"}
_NAMES_SHOWN = 15


class Difference(NamedTuple):
    location: Location
    value: Any
    problem: Problem


def differences_in(document: Any, model: Any, *, spells_fields_right: bool = True) -> list[Difference]:
    """One that is repeated in every item of a list is told once."""
    schema = _schema_of(model)
    found: dict[tuple[object, ...], Difference] = {}
    for each in _Comparison(schema, spells_fields_right).of(document, schema, ()):
        keys = (step for step in each.location if isinstance(step, str))
        found.setdefault((each.problem.code, type(each.value), *keys), each)
    return list(found.values())


@cache
def _schema_of(model: Any) -> Schema:
    return TypeAdapter(model).json_schema(mode="serialization", by_alias=True)


class _Comparison:
    def __init__(self, root: Schema, spells_fields_right: bool) -> None:
        self._definitions: dict[str, Schema] = root.get("$defs", {})
        self._spells_fields_right = spells_fields_right

    def of(self, value: Any, schema: Schema, location: Location) -> Iterator[Difference]:
        choices, kind = list(self._choices_in(schema)), _kind_of(value)
        kinds = [each.get("type") for each in choices]
        if None in kinds or kinds == ["null"] or value == TEMPLATED:  # null alone marks what is not modelled.
            return
        fitting = [
            each for each in choices if each["type"] in (kind, "number" if kind == "integer" else kind)
        ]
        if not fitting:
            expected = " or ".join(dict.fromkeys(_NOUNS[each["type"]] for each in choices))
            is_a_fraction = kind == "number" and "integer" in kinds  # The vendor's file calls most a number.
            sent = "a fraction" if is_a_fraction else _NOUNS["number" if kind == "integer" else kind]
            message = f"{_name_of(location)} is {sent}, expected {expected}."
            yield Difference(location, value, Problem(Untruth.WRONG_TYPE, message, is_advice=is_a_fraction))
            return
        yield from min((list(self._within(value, each, location)) for each in fitting), key=len)

    def _within(self, value: Any, schema: Schema, location: Location) -> Iterator[Difference]:
        if isinstance(value, list):
            for position, item in enumerate(value):
                yield from self.of(item, schema.get("items", {}), (*location, position))
        elif isinstance(value, dict):
            yield from self._in_object(value, schema, location)
        elif isinstance(value, str) and value not in (known := schema.get("enum", [value])):
            closest = nearest(value, known, likeness=0)
            sent = f"{_name_of(location)} is {shorten(value)}"
            message = f"{sent}, which the sandbox never sends. The nearest that it does is {closest}."
            yield Difference(location, value, Problem(Untruth.UNKNOWN_VALUE, message, is_advice=True))

    def _in_object(self, sent: dict[str, Any], schema: Schema, location: Location) -> Iterator[Difference]:
        fields = {
            name: each
            for name, each in schema.get("properties", {}).items()
            if self._spells_fields_right or each.get("description") != ONLY_IN_REFERENCE
        }
        others = schema.get("additionalProperties", "properties" not in schema)
        for name, value in sent.items():
            place = (*location, name)
            if name in fields:
                yield from self.of(value, fields[name], place)
            elif others:
                yield from self.of(value, others if isinstance(others, dict) else {}, place)
            elif name != TEMPLATED:
                message = f"{dotted(place)} is not a field of this reply. {_hint(name, list(fields))}"
                yield Difference(place, value, Problem(Untruth.UNKNOWN_REPLY_FIELD, message))

    def _choices_in(self, schema: Schema) -> Iterator[Schema]:
        if reference := schema.get("$ref"):
            yield from self._choices_in(self._definitions[reference.rpartition("/")[2]])
        elif choices := schema.get("anyOf"):
            for each in choices:
                yield from self._choices_in(each)
        else:
            yield schema


def _kind_of(value: Any) -> str:
    if isinstance(value, Decimal):
        return "integer" if value == value.to_integral_value() else "number"
    return _KINDS[type(value)]


def _name_of(location: Location) -> str:
    return dotted(location) or "The reply"


def _hint(name: str, real: list[str]) -> str:
    if closest := meant_by(name, real) or nearest(name, real, likeness=0.5):
        return f"The nearest real name is {closest}."
    listed = ", ".join(real[:_NAMES_SHOWN]) + (" and more" if len(real) > _NAMES_SHOWN else "")
    return f"The real ones are {listed}." if real else "It has none."
