"""What a scenario may say, and surely does not mean."""

from collections.abc import Collection, Iterable, Iterator
from datetime import datetime
from typing import Any

from pydantic import BaseModel
from pydantic.alias_generators import to_camel

from mockserver.formats.currencies import CURRENCIES
from mockserver.formats.jsonio import figure
from mockserver.formats.mistakes import Location, Mistake
from mockserver.formats.settings import resolve
from mockserver.formats.spelling import meant_by
from mockserver.formats.text import shorten
from mockserver.loyalty import built_in_events
from mockserver.loyalty.audiences import DatedAudience
from mockserver.loyalty.built_in_events import PLACE_ORDER
from mockserver.loyalty.campaigns import AnniversaryCampaign
from mockserver.loyalty.coupon_terms import CouponTerms
from mockserver.loyalty.programme.notifications import PLACEHOLDER, PLACEHOLDERS, Wording
from mockserver.scenario import idle_keys
from mockserver.scenario.model import Scenario, SeededCoupon

_SHORTEST_SURE_NAME = 8  # A slip away from a shorter one is a real word, as tax is from tag.
_ANNIVERSARIES = ("dateOfBirth", "joinDate", "firstOrderDate")


def warnings_in(scenario: Scenario, start: datetime) -> Iterator[Mistake]:
    if (currency := scenario.program.currency) not in CURRENCIES:
        hint = f"; did you mean {currency.upper()}?" if currency.upper() in CURRENCIES else " such as USD"
        yield Mistake(("program", "currency"), f"is {shorten(currency)}, which is not a currency code{hint}")
    if engine := scenario.program.coupon_engine:
        yield from (Mistake(("program", "couponEngine"), doubt) for doubt in engine.doubts())
    flexible = [rule.coupon for rule in scenario.program.redemption.rules if rule.points_to_redeem is None]
    for location, part in (
        *_parts_of(scenario.program, ("program",)),
        *_parts_of(scenario.coupons, ("coupons",)),
    ):
        valueless = () if any(part is each for each in flexible) else _on_value(part)
        found = (*valueless, *_on_dates(part, start), *_on_names(part), *_on_wording(part))
        yield from _within(location, (*found, *idle_keys.in_part(part, location)))
    for position, customer in enumerate(scenario.customers):
        attributes = customer.customer_attributes or ()
        if customer.history or "email" in attributes or "mobile" in attributes:
            yield from _within(("customers", position), idle_keys.in_customer(customer))


def _within(location: Location, mistakes: Iterable[Mistake]) -> Iterator[Mistake]:
    return (Mistake((*location, *each.location), each.problem) for each in mistakes)


def _parts_of(value: Any, location: Location) -> Iterator[tuple[Location, BaseModel]]:
    if isinstance(value, tuple):
        for position, entry in enumerate(value):
            yield from _parts_of(entry, (*location, position))
    elif isinstance(value, BaseModel):
        yield location, value
        for name in value.model_fields_set:
            yield from _parts_of(getattr(value, name), (*location, to_camel(name)))


def _on_value(coupon: BaseModel) -> Iterator[Mistake]:
    if not isinstance(coupon, CouponTerms) or coupon.type in ("shipping", "product", "buyXgetY"):
        return
    if not coupon.value:
        yield Mistake((), f"is a {coupon.type} coupon with no value, so it gives nothing")
    elif coupon.type.startswith("percentage") and coupon.value > 100:
        yield Mistake(("value",), f"is {figure(coupon.value)}%, which is more than the whole")


def _on_dates(part: BaseModel, now: datetime) -> Iterator[Mistake]:
    if isinstance(part, DatedAudience | SeededCoupon):
        key, given = (
            ("expiryDate", part.expiry_date) if isinstance(part, SeededCoupon) else ("endDate", part.end_date)
        )
        start, end = resolve(part.start_date, now), resolve(given, now)
        if start and end and end <= start:
            yield Mistake((key,), "is not after startDate, so this is never in force")


def _on_names(part: BaseModel) -> Iterator[Mistake]:
    """A shop may send any event and any `extra`, so of those only a near miss of our names is reported."""
    event = getattr(part, "event", PLACE_ORDER).casefold()
    yield from _near_miss(("event",), event, built_in_events.METADATA)
    known = built_in_events.METADATA.get(event, ())
    is_closed = event in built_in_events.METADATA and event not in built_in_events.WITH_EXTRA
    for location, key in _metadata_keys(part):
        yield from (slips := list(_near_miss(location, key, known)))
        if is_closed and not slips and key.casefold() not in known:
            has = f"only {', '.join(known)}" if known else "no metadata"
            yield Mistake(location, f"names {shorten(key)}, but when {event} fires by itself it has {has}")
    if isinstance(part, AnniversaryCampaign):
        yield from _near_miss(("anniversaryOf",), part.anniversary_of, _ANNIVERSARIES)


def _metadata_keys(part: BaseModel) -> Iterator[tuple[Location, str]]:
    for holder in ("where", "unless"):
        yield from (((holder, key), key) for key in getattr(part, holder, ()))
    for position, stamp in enumerate(getattr(part, "stamps", ())):
        yield from ((("stamps", position, key), key) for key in stamp)
    for holder in ("total", "distinct"):
        if goal := getattr(part, holder, None):
            yield (holder, "key"), goal.key


def _on_wording(part: BaseModel) -> Iterator[Mistake]:
    known = ", ".join(f"{{{name}}}" for name in PLACEHOLDERS)
    for key, text in part if isinstance(part, Wording) else ():
        for found in PLACEHOLDER.finditer(text):
            if found[1] not in PLACEHOLDERS:
                yield Mistake(
                    (key,), f"has {shorten(found[0])}, which is sent as it is; {known} are filled in"
                )


def _near_miss(location: Location, name: str, known: Collection[str]) -> Iterator[Mistake]:
    meant = meant_by(name, known)
    if meant and meant.casefold() != name.casefold() and len(meant) >= _SHORTEST_SURE_NAME:
        yield Mistake(
            location, f"names {shorten(name)}, which only your own code could send; did you mean {meant}?"
        )
