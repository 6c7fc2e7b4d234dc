"""Mistakes between the parts of a scenario.

These checks read the raw document, so that they can be reported together with mistakes of type.
"""

from collections.abc import Callable, Iterable, Iterator
from typing import Any

from mockserver.formats.mistakes import Location, Mistake, dotted
from mockserver.formats.settings import as_typed
from mockserver.formats.spelling import did_you_mean
from mockserver.formats.text import shorten
from mockserver.loyalty.account import Account
from mockserver.scenario.merging import IDENTIFIED_LISTS, entries_at, identity_of, value_at

_TIERS = ("program", "tiers", "levels")
_MAX_SUGGESTIONS = 20  # Each one compares the name with every candidate.


def duplicates_in(document: Any) -> Iterator[Mistake]:
    for location, keys in IDENTIFIED_LISTS.items():
        first: dict[Any, Location] = {}
        for place, entry in entries_at(document, location):
            identity = identity_of(entry, location)
            if identity and first.setdefault(identity, place) != place:
                key = next((key for key in keys if entry.get(key) is not None), None)
                name = shorten(as_typed(entry[key])) if key else "for the same orders"
                yield Mistake(
                    (*place, key) if key else place,
                    f"is a duplicate: {dotted(first[identity])} is also {name}",
                )


def dangling_in(document: Any, account: Account | None) -> Iterator[Mistake]:
    """`account` is the running one that the document is being seeded into, if any."""
    yield from _unknown("tier", document, _tier_references(document), _names(document, _TIERS, "name"))

    customers = _names(document, ("customers",), "customerId")
    owners = [
        (*place, "customerId")
        for key in ("coupons", "holds", "locks")
        for place, _ in entries_at(document, (key,))
    ]
    friends = entries_at(document, ("customers",))
    owners += [
        (*place, "referredBy")
        for place, entry in friends
        if isinstance(entry, dict) and "referredBy" in entry
    ]
    yield from _unknown(
        "customer",
        document,
        owners,
        customers,
        lambda name: account is not None and ("id", name) in account.aliases,
    )

    codes = _names(document, ("coupons",), "code")
    folded = {code.casefold() for code in codes}
    running = account.coupons if account else ()
    locked = [
        place
        for lock, _ in entries_at(document, ("locks",))
        for place, _ in entries_at(document, (*lock, "coupons"))
    ]
    yield from _unknown(
        "coupon",
        document,
        locked,
        codes,
        lambda code: code.casefold() in folded or code.casefold() in running,
    )


def _tier_references(document: Any) -> list[Location]:
    holders = [*entries_at(document, ("customers",)), *entries_at(document, ("program", "cashback", "rules"))]
    named = [(*place, "tier") for place, entry in holders if isinstance(entry, dict) and "tier" in entry]
    audiences = [
        *((*place, "tiers") for place, _ in entries_at(document, ("coupons",))),
        *_lists_of_tiers(value_at(document, ("program",)), ("program",)),
    ]
    return named + [place for audience in audiences for place, _ in entries_at(document, audience)]


def _lists_of_tiers(value: Any, location: Location) -> Iterator[Location]:
    """A campaign, a redemption rule and every coupon template may have one."""
    if isinstance(value, dict):
        if isinstance(value.get("tiers"), list):
            yield (*location, "tiers")
        children: Iterable[tuple[Any, Any]] = value.items()
    else:
        children = enumerate(value) if isinstance(value, list) else ()
    for key, child in children:
        yield from _lists_of_tiers(child, (*location, key))


def referral_mistakes_in(document: Any) -> Iterator[Mistake]:
    owners: dict[str, Any] = {}
    for place, entry in entries_at(document, ("customers",)):
        if isinstance(entry, dict) and ("referralCode" in entry or "referredBy" in entry):
            own_id, code, referrer = (
                as_typed(entry.get(key)) for key in ("customerId", "referralCode", "referredBy")
            )
            if isinstance(code, str) and owners.setdefault(code, own_id) != own_id:
                yield Mistake((*place, "referralCode"), f"already belongs to {shorten(str(owners[code]))}")
            if referrer is not None and referrer == own_id:
                yield Mistake((*place, "referredBy"), "must be another customer")


def _names(document: Any, location: Location, key: str) -> set[str]:
    names = (as_typed(value_at(entry, (key,))) for _, entry in entries_at(document, location))
    return {name for name in names if isinstance(name, str)}


def _unknown(
    kind: str,
    document: Any,
    references: list[Location],
    names: set[str],
    is_known_elsewhere: Callable[[str], bool] = lambda name: False,
) -> Iterator[Mistake]:
    suggestions: dict[str, str] = {}
    for location in references:
        name = as_typed(value_at(document, location))
        if isinstance(name, str) and name not in names and not is_known_elsewhere(name):
            if name not in suggestions and len(suggestions) < _MAX_SUGGESTIONS:
                suggestions[name] = did_you_mean(name, sorted(names))
            yield Mistake(
                location, f"names the {kind} {shorten(name)}, which is not there{suggestions.get(name, '')}"
            )
