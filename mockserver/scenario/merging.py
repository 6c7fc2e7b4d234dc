"""Laying one scenario document over another, before either is validated."""

from collections.abc import Hashable, Iterator
from functools import cache
from typing import Any

from pydantic import TypeAdapter, ValidationError

from mockserver.formats.mistakes import Location
from mockserver.formats.settings import as_typed
from mockserver.loyalty.conditions import Where

_CASHBACK_RULES = ("program", "cashback", "rules")

IDENTIFIED_LISTS: dict[Location, tuple[str, ...]] = {
    ("customers",): ("customerId",),
    ("coupons",): ("code",),
    ("holds",): ("holdReference",),
    ("locks",): ("lockReference",),
    ("program", "campaigns"): ("id",),
    ("program", "promotions"): ("id",),
    ("program", "tiers", "levels"): ("name",),
    ("program", "redemption", "rules"): ("id",),
    _CASHBACK_RULES: ("tier", "collection", "merchant"),
}
"""Lists whose entries merge by these keys, and a cashback rule's conditions.

Faults add up, and any other list is replaced.
"""

_FAULTS = ("faults",)

Places = dict[tuple[Location, Hashable], Location]
"""Where a layer has each entry of those lists, by the entry's identity and by its `id()`."""


def merge(base: Any, overlay: Any, location: Location = ()) -> Any:
    if isinstance(base, dict) and isinstance(overlay, dict):
        location = () if location[:-1] == ("states",) else location  # A state merges as a scenario does.
        return base | {key: merge(base.get(key), value, (*location, key)) for key, value in overlay.items()}
    if isinstance(base, list) and isinstance(overlay, list):
        if location == _FAULTS:
            return base + overlay
        if location in IDENTIFIED_LISTS:
            return _merge_entries(base, overlay, location)
    return overlay


def identity_of(entry: Any, location: Location) -> Hashable | None:
    if not isinstance(entry, dict):
        return None
    if location == ("customers",) and type(own_id := entry.get("customerId")) is str and own_id:
        return (own_id,)  # As below, but there may be very many.
    values = [as_typed(entry.get(key)) for key in IDENTIFIED_LISTS[location]]
    if location == _CASHBACK_RULES and entry.get("where"):
        values.append(_as_plain_text(entry["where"]))
    elif location == _CASHBACK_RULES and not any(values) and "fixedPoints" in entry:
        values.append("every item")
    if not any(values) or not all(isinstance(value, str | None) for value in values):
        return None
    return values[0].casefold() if location == ("coupons",) else tuple(values)


def value_at(document: Any, location: Location) -> Any:
    for step in location:
        if isinstance(document, dict):
            document = document.get(step)
        elif isinstance(document, list) and isinstance(step, int) and step < len(document):
            document = document[step]
        else:
            return None
    return document


def entries_at(document: Any, location: Location) -> Iterator[tuple[Location, Any]]:
    entries = value_at(document, location)
    for position, entry in enumerate(entries if isinstance(entries, list) else ()):
        yield (*location, position), entry


def places_in(layer: Any) -> Places:
    places: Places = {}
    for at in (*IDENTIFIED_LISTS, _FAULTS):
        for place, entry in entries_at(layer, at):
            places.setdefault((at, id(entry)), place)
            if at in IDENTIFIED_LISTS and (identity := identity_of(entry, at)):
                places.setdefault((at, identity), place)
    return places


def trace(location: Location, merged: Any, layer: Any, places: Places | None = None) -> Location | None:
    """Where a place in the merged document lies in one of its layers, whose lists are in another order."""
    for at in (*IDENTIFIED_LISTS, _FAULTS):
        if location[: len(at)] == at and len(location) > len(at) and layer is not merged:
            places = places_in(layer) if places is None else places
            entry = value_at(merged, location[: len(at) + 1])
            identity = identity_of(entry, at) if at in IDENTIFIED_LISTS else None
            place = places.get((at, id(entry))) or places.get((at, identity))
            return place and place + location[len(at) + 1 :]
    return location


def _as_plain_text(where: Any) -> str | None:
    """The same text for the same conditions, however they are written."""
    try:
        conditions = _where_adapter().validate_python(where)
    except ValidationError:
        return None
    return str(sorted((key.casefold(), each.tests_as_text()) for key, each in conditions.items()))


@cache
def _where_adapter() -> TypeAdapter[Where]:
    return TypeAdapter(Where)


def _merge_entries(base: list[Any], overlay: list[Any], location: Location) -> list[Any]:
    merged = list(base)
    positions = {identity_of(entry, location): position for position, entry in enumerate(base)}
    positions.pop(None, None)
    for entry in overlay:
        position = positions.pop(identity_of(entry, location), None)
        if position is None:
            merged.append(entry)
        else:
            merged[position] = merge(merged[position], entry, (*location, position))
    return merged
