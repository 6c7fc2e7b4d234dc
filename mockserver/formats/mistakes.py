"""Pydantic's validation errors in plain words."""

from collections.abc import Iterator, Sequence
from functools import cache
from typing import Any, NamedTuple, get_args, get_origin

from pydantic import BaseModel, ValidationError
from pydantic_core import ErrorDetails

from mockserver.formats.spelling import did_you_mean, meant_by
from mockserver.formats.text import shorten

Location = tuple[str | int, ...]

_MOST_LISTED = 100_000
_WORDING = {
    "missing": "is missing",
    "string_too_short": "is empty",
    "string_too_long": "must have at most {max_length} characters",
    "too_short": "must have at least {min_length} entries",
    "too_long": "must have at most {max_length} entries",
    "string_type": "must be text",
    "string_unicode": "holds half of a surrogate pair",
    "int_type": "must be a whole number",
    "int_parsing": "must be a whole number",
    "int_from_float": "must be a whole number",
    "bool_type": "must be true or false",
    "bool_parsing": "must be true or false",
    "list_type": "must be a list",
    "tuple_type": "must be a list",
    "dict_type": "must be an object",
    "model_type": "must be an object",
    "greater_than_equal": "must be at least {ge}",
    "less_than_equal": "must be at most {le}",
    "literal_error": "must be {expected}",
    "enum": "must be {expected}",
    "value_error": "{error}",
}


class Mistake(NamedTuple):
    location: Location
    problem: str

    def __str__(self) -> str:
        return f"{dotted(self.location) or 'the document'} {self.problem}"


class Invalid(Exception):
    """A document that was read, and has mistakes."""

    def __init__(self, mistakes: Sequence[Mistake]) -> None:
        super().__init__("; ".join(map(str, mistakes)))
        self.mistakes = mistakes


def dotted(location: Location) -> str:
    steps = (f"[{step}]" if isinstance(step, int) else f".{shorten(step)}" for step in location)
    return "".join(steps).removeprefix(".")


def problem_of(error: ErrorDetails) -> str:
    wording = _WORDING.get(error["type"])
    return wording.format(**error.get("ctx", {})) if wording else error["msg"]


def validated[Model: BaseModel](model: type[Model], document: Any) -> Model:
    try:
        return model.model_validate(document)
    except ValidationError as failure:
        raise Invalid(_mistakes_in(failure, model)) from None


def _mistakes_in(failure: ValidationError, model: type[BaseModel]) -> list[Mistake]:
    if (count := failure.error_count()) > _MOST_LISTED:  # Listing them would take gigabytes.
        return [Mistake((), f"has {count:,} mistakes, which is too many to list. Try a part of it")]
    mistakes = []
    for error in failure.errors(include_url=False):
        location = error["loc"]
        problem = problem_of(error)
        if error["type"] == "extra_forbidden":
            problem = _unknown_key(model, location)
        elif error["type"] == "literal_error":
            problem += did_you_mean(str(error["input"]), error["ctx"]["expected"].split("'")[1::2])
        elif error["type"] in ("dict_type", "model_type") and error["input"] == []:
            problem += ", not an empty list. Leave it out, or in PHP write (object) []"
        mistakes.append(Mistake(location, problem))
    return mistakes


def _unknown_key(model: type[BaseModel], location: Location) -> str:
    key, holder = str(location[-1]), _model_at(model, location[:-1])
    if key in _keys_of(holder):
        return f"is for another kind of {holder.__name__.lower()}"
    if meant := meant_by(key, _keys_of(holder)):
        return f"is not a known key; did you mean {meant}?"
    for depth in reversed(range(len(location))):
        if isinstance(location[depth], str):  # Each object that encloses the key, from the innermost out.
            for place in _homes_of(key, _model_at(model, location[:depth]), location[:depth]):
                home = f"under {dotted(place)}" if place else "at the top level"
                return f"is not a known key here; it belongs {home}"
    return "is not a known key"


def _homes_of(key: str, model: type[BaseModel], location: Location) -> Iterator[Location]:
    """The places at or below `location` that take this key, but for those in lists and maps."""
    keys = _keys_of(model)
    if key in keys:
        yield location
    for name, field in keys.items():
        if get_origin(field.annotation) not in (tuple, list, dict) and (inner := _model_in(field.annotation)):
            yield from _homes_of(key, inner, (*location, name))


def keys_at(model: type[BaseModel], location: Location) -> dict[str, Any]:
    """The fields, by their names on the wire, of the model found at `location` inside `model`."""
    return _keys_of(_model_at(model, location))


def _model_at(model: type[BaseModel], location: Location) -> type[BaseModel]:
    for step in location:
        keys = _keys_of(model)
        model = (step in keys and _model_in(keys[step].annotation)) or model
    return model


@cache
def _keys_of(model: type[BaseModel]) -> dict[str, Any]:
    """A model that has `kinds` stands for any of them."""
    keys: dict[str, Any] = {}
    for kind in vars(model).get("kinds") or [model]:
        kind.model_rebuild()
        keys |= {field.alias or name: field for name, field in kind.model_fields.items()}
    return keys


def _model_in(annotation: Any) -> type[BaseModel] | None:
    if isinstance(annotation, type) and issubclass(annotation, BaseModel):
        return annotation
    return next(filter(None, map(_model_in, get_args(annotation))), None)
