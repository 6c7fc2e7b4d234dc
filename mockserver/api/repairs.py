"""Mending a body where the vendor would accept it, with advice on each kind of slip.

This walks the body beside its model. Pydantic's errors would say the same, but at a kilobyte for each
value, and a body can hold a million.
"""

import re
from collections.abc import Callable
from decimal import Decimal
from functools import cache, lru_cache
from typing import Any, NamedTuple, get_args, get_origin

from mockserver.api.models import Request
from mockserver.audit.findings import Code, Finding
from mockserver.formats.fields import NUMERAL
from mockserver.formats.jsonio import dumps
from mockserver.formats.limits import MAX_LIST_ITEMS, MAX_NUMBER
from mockserver.formats.mistakes import Location, dotted, keys_at
from mockserver.formats.settings import as_typed
from mockserver.formats.spelling import nearest
from mockserver.formats.text import shorten

BLANKS: tuple[object, ...] = (0, "", "0", [])
_MAX_ADVICE = 20


def repair(model: type[Request], document: Any) -> list[Finding]:
    """Mend `document` in place. What cannot be mended is left for validation to refuse."""
    repairs = _Repairs()
    repairs.mend_object(model, document, ())
    return [
        each
        for each in repairs.advice.values()
        if each.code is not Code.LOOSE_TYPE or not model.takes_loose_types
    ]


class _Field(NamedTuple):
    kind: Any  # Of the field, or of its items if it is a list.
    is_list: bool


class _Repairs:
    def __init__(self) -> None:
        self.advice: dict[Location, Finding] = {}

    def mend_object(self, model: type[Request], sent: Any, location: Location) -> None:
        if type(sent) is not dict or model.model_config["extra"] == "ignore":
            return
        fields = _fields_of(model)
        _drop_blank_alternatives(model, sent)
        for key in [key for key in sent if key not in fields]:
            value = sent.pop(key)
            if real := _real_names(model).get(key.lower()):
                sent.setdefault(real, value)
                _drop_blank_alternatives(model, sent)
            if key not in model.added_by_sdks:
                self._advise("key", (*location, key), _wrong_key, model)
        if model.model_config["strict"]:
            for key, value in sent.items():
                sent[key] = self._mended(fields[key], value, (*location, key))

    def _mended(self, field: _Field, value: Any, location: Location) -> Any:
        if field.is_list:
            return self._mended_list(field.kind, value, location) if type(value) is list else value
        if issubclass(field.kind, Request):
            self.mend_object(field.kind, value, location)
        elif (read := _READERS.get(field.kind)) and (exact := read(value)) is not value:
            # 5.0 is how many serialisers write the whole number 5.
            if field.kind is not int or type(value) is not Decimal:
                self._advise("value", location, _loose_value, value, exact)
            return exact
        return value

    def _mended_list(self, kind: Any, items: list[Any], location: Location) -> list[Any]:
        items = items[: MAX_LIST_ITEMS + 1]  # A longer list is refused all the same.
        if issubclass(kind, Request):
            for position, item in enumerate(items):
                self.mend_object(kind, item, (*location, position))
        if kind not in _READERS:
            return items
        mended = list(map(_READERS[kind], items))
        if (first := next((at for at, item in enumerate(items) if item is not mended[at]), None)) is not None:
            self._advise("value", (*location, first), _loose_value, items[first], mended[first])
        return mended

    def _advise(self, slip: str, location: Location, word: Callable[..., Finding], *details: Any) -> None:
        if len(self.advice) < _MAX_ADVICE:
            # A slip that is repeated on every line is advised once.
            key = (slip, *(step for step in location if isinstance(step, str)))
            if key not in self.advice:
                self.advice[key] = word(location, *details)


def _drop_blank_alternatives(model: type[Request], sent: dict[str, Any]) -> None:
    for name in _alternatives_of(model):
        if sent.get(name) in BLANKS:
            del sent[name]


_whole_number_as_text = lru_cache(maxsize=4096)(str)  # Ids recur, so the lines of an order can share them.


def _read_text(value: Any) -> Any:
    if type(value) is int:
        return _whole_number_as_text(value)
    return as_typed(value) if type(value) is Decimal else value


def _read_switch(value: Any) -> Any:
    return {"true": True, "false": False}.get(value.lower(), value) if type(value) is str else value


def _read_number(value: Any) -> Any:
    return Decimal(value) if type(value) is str and NUMERAL.fullmatch(value.strip()) else value


def _read_whole_number(value: Any) -> Any:
    if type(value) not in (str, Decimal) or not NUMERAL.fullmatch(str(value).strip()):
        return value
    # Clamped so that it fails the bound, and is not expanded to thousands of digits first.
    number, beyond = Decimal(value), Decimal(MAX_NUMBER + 1)
    return int(max(-beyond, min(number, beyond))) if number == number.to_integral() else value


_READERS: dict[type, Callable[[Any], Any]] = {
    str: _read_text,
    bool: _read_switch,
    Decimal: _read_number,
    int: _read_whole_number,
}
"""Each gives the exact value for a loose one, and any other value as it is."""


def _wrong_key(location: Location, model: type[Request]) -> Finding:
    key = str(location[-1])
    if real := _real_names(model).get(key.lower()):
        return _loose(f"{dotted(location)} is in the wrong letter case, expected {real}")
    closest = _nearest_name(model, shorten(key))
    expected = f"The nearest real name is {closest}." if closest else "No real name is like it."
    return Finding(Code.UNKNOWN_FIELD, f"{dotted(location)} is not a field here, and is ignored. {expected}")


def _loose_value(location: Location, sent: Any, exact: Any) -> Finding:
    sent, exact = (shorten(dumps(value).decode()) for value in (sent, exact))
    return _loose(f"{dotted(location)} is {sent}, expected {exact}")


def _loose(what: str) -> Finding:
    return Finding(Code.LOOSE_TYPE, f"{what}. The sandbox reads it, but the live service may not.")


@cache
def _fields_of(model: type[Request]) -> dict[str, _Field]:
    return {name: _field(info.annotation) for name, info in keys_at(model, ()).items()}


def _field(annotation: Any, is_list: bool = False) -> _Field:
    """Look through `Annotated`, `| None` and `list`, each of which has the type as its first argument."""
    origin = get_origin(annotation)
    if origin in (None, dict):
        return _Field(annotation if isinstance(annotation, type) else object, is_list)
    return _field(get_args(annotation)[0], is_list or origin is list)


@cache
def _alternatives_of(model: type[Request]) -> list[str]:
    model.model_rebuild()
    return [model.model_fields[name].alias or name for name in model.exactly_one]


@cache
def _real_names(model: type[Request]) -> dict[str, str]:
    return {name.lower(): name for name in _fields_of(model)}


@lru_cache(maxsize=1024)
def _nearest_name(model: type[Request], name: str) -> str | None:
    for parent, field in _fields_of(model).items():
        if issubclass(field.kind, Request) and (misplaced := _real_names(field.kind).get(name.lower())):
            return f"{parent}.{misplaced}"
    # productSku is nearer in meaning to sku than to productId.
    names = _real_names(model)
    last_word = re.split(r"_|(?=[A-Z])", name)[-1].lower()
    return (
        nearest(name, names.values(), likeness=0.8)
        or names.get(last_word)
        or nearest(name, names.values(), likeness=0.5)
    )
