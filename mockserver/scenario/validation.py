"""From a raw document to a scenario, with every mistake reported at once."""

import zlib
from collections import Counter
from collections.abc import Iterator
from typing import Any

from mockserver.formats import jsonio
from mockserver.formats.mistakes import Invalid, Mistake, validated
from mockserver.formats.settings import as_typed
from mockserver.loyalty.account import Account
from mockserver.scenario import references
from mockserver.scenario.merging import entries_at, merge, trace, value_at
from mockserver.scenario.model import STATES, Scenario

_LONG_LIST, _SAMPLE = 20_000, 200


class Blueprint:
    """A valid scenario, and its document as JSON, which is how it is stored and sent."""

    def __init__(self, scenario: Scenario, source: bytes, snapshot: str | None = None) -> None:
        self.scenario = scenario
        self.snapshot = snapshot  # The scenario is seeded on top of it.
        self.size = len(source)
        self.packed = zlib.compress(source, 1)  # It is seldom read, and may be large.

    @property
    def source(self) -> bytes:
        return zlib.decompress(self.packed)

    @classmethod
    def of(cls, document: Any) -> Blueprint:
        return cls(validate(document), jsonio.dumps(document))


def validate(document: Any, account: Account | None = None) -> Scenario:
    """With `account`, the document is a fragment that may name its customers and coupons."""
    _check_a_sample(document)
    mistakes = [*references.duplicates_in(document), *references.dangling_in(document, account)]
    mistakes += references.referral_mistakes_in(document)
    if account is None:
        mistakes += _overdrawn_holds(document)
    try:
        scenario = validated(Scenario, document)
    except Invalid as invalid:
        raise Invalid([*invalid.mistakes, *mistakes]) from None
    for name, state in scenario.states.items():
        mistakes += (
            Mistake((STATES, name, *at), problem) for at, problem in _in_state(document, state or {})
        )
    if mistakes:
        raise Invalid(mistakes)
    return scenario


def _check_a_sample(document: Any) -> None:
    """A mistake in every entry of a very long list would take minutes and gigabytes to report in full."""
    for key in ("customers", "coupons"):
        if isinstance(entries := value_at(document, (key,)), list) and len(entries) > _LONG_LIST:
            try:
                validated(Scenario, {key: entries[:_SAMPLE]})
            except Invalid as invalid:
                if len(invalid.mistakes) >= _SAMPLE // 2:
                    stop = Mistake((key,), f"were checked no further than the first {_SAMPLE:,}")
                    raise Invalid([stop, *invalid.mistakes]) from None


def _in_state(document: dict[str, Any], state: dict[str, Any]) -> Iterator[Mistake]:
    """What it names is looked up when it is used, because another state of the interaction may add that."""
    if STATES in state:
        yield Mistake((STATES,), "cannot be inside a state")
    yield from references.duplicates_in(state)
    # A customer is valid alone, and there may be very many.
    below = {key: value for key, value in document.items() if key in state and key != "customers"}
    merged = merge(below, state)
    try:
        validated(Scenario, merged)
    except Invalid as invalid:
        for location, problem in invalid.mistakes:
            yield Mistake(trace(location, merged, state) or location, problem)


def _overdrawn_holds(document: Any) -> Iterator[Mistake]:
    holds = list(entries_at(document, ("holds",)))
    if holds and any(value_at(entry, ("history",)) for _, entry in entries_at(document, ("customers",))):
        return  # Only playing the histories can tell the balances.
    balances = (
        dict(_customer_and_points(entry) for _, entry in entries_at(document, ("customers",)))
        if holds
        else {}
    )
    held: Counter[str] = Counter()
    for place, hold in holds:
        customer, points = _customer_and_points(hold)
        held[customer] += points or 0
        balance = balances.get(customer)
        if balance is not None and held[customer] > balance:
            yield Mistake(
                (*place, "points"), f"would hold {held[customer]} points, but {customer} has {balance}"
            )


def _customer_and_points(entry: Any) -> tuple[str, int | None]:
    """The points are None where they are a mistake of their own."""
    try:
        points: int | None = int(float(value_at(entry, ("points",)) or 0))
    except TypeError, ValueError, OverflowError:
        points = None
    return str(as_typed(value_at(entry, ("customerId",)))), points
