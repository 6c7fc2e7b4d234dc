"""Comparing the fields of an account's replies with those of ours."""

from collections import defaultdict
from collections.abc import Iterable, Iterator
from typing import Any, Literal, get_args

from pydantic import BaseModel

from mockserver.formats.text import shorten
from mockserver.remote.connection import Answer
from mockserver.remote.parity.visit import operation_of

Side = Literal["onlyInAccount", "onlyInSandbox"]
Differences = dict[str, dict[Side, list[str]]]


def differences(answers: Iterable[Answer]) -> Differences:
    """The names of the fields, by route. No value is kept."""
    found: dict[str, dict[Side, set[str]]] = defaultdict(lambda: defaultdict(set))
    for answer in answers:
        if answer.is_success and (operation := operation_of(answer)):
            for side, name in _compared(answer.document, operation.reply_type, ""):
                found[f"{operation.method} {operation.path}"][side].add(name)
    return {route: {side: sorted(names) for side, names in sides.items()} for route, sides in found.items()}


def _compared(value: Any, kind: Any, path: str) -> Iterator[tuple[Side, str]]:
    if isinstance(value, list):
        for each in value:
            yield from _compared(each, kind, path)
    elif isinstance(value, dict) and (models := list(_models_in(kind))):
        yield from min((list(_compared_with(value, model, path)) for model in models), key=len)


def _compared_with(value: dict[str, Any], model: type[BaseModel], path: str) -> Iterator[tuple[Side, str]]:
    ours = {field.serialization_alias or name: field for name, field in model.model_fields.items()}
    for name in value.keys() - ours.keys():
        # A key that is no plain name may be data, such as an email address.
        yield "onlyInAccount", path + (shorten(name) if name.isidentifier() else "(a key that is no name)")
    for name, field in ours.items():
        if name in value:
            yield from _compared(value[name], field.annotation, f"{path}{name}.")
        elif not field.exclude_if:
            yield "onlyInSandbox", path + name


def _models_in(kind: Any) -> Iterator[type[BaseModel]]:
    for inner in get_args(kind):
        yield from _models_in(inner)
    if not get_args(kind) and isinstance(kind, type) and issubclass(kind, BaseModel):
        yield kind
