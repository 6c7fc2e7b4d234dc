"""The record of one run of a test or a command, as it is or under one failure."""

from collections import Counter
from collections.abc import Collection
from dataclasses import dataclass, field
from functools import cached_property
from typing import Literal

from mockserver.judging.calls import Call
from mockserver.judging.kinds import Kind
from mockserver.judging.loose_ends import LooseEnd
from mockserver.judging.strikes import BUSY_MS, Failure, Strike

MAX_CALLS = 10_000
Outcome = Literal["passed", "failed", "hung", "skipped"]

# Each ends the sentence "Skipped each test that".
FAILS_AS_IT_IS = "fails as it is"
NOT_REPEATABLE = "cannot be run twice"
ADDS_FAULTS = "has faults of its own"
READS_JOURNAL = "reads the journal"
TOO_MANY_CALLS = f"makes more than {MAX_CALLS:,} calls"


@dataclass(eq=False)
class Stretch:
    """What the app did in one sandbox, between two resets."""

    trial: Trial
    allowed: set[str]
    turns: Counter[str]  # Successful writes so far, by route.
    calls: list[Call] = field(default_factory=list)
    struck: Call | None = None
    loose_ends: list[LooseEnd] = field(default_factory=list)
    webhook_statuses: set[int] = field(default_factory=set)
    has_webhooks: bool = False
    obstacle: str | None = None  # Why a failure would tell nothing here.
    calls_in_the_test: int | None = None  # Any later ones come from its clean-up.
    test: str | None = None
    has_passed: bool | None = None  # If the runner has said.
    sharers: list[str] = field(default_factory=list)  # The tests that each had some of its customers.

    @property
    def writes(self) -> list[Call]:
        return [call for call in self.calls if call.kind]

    @property
    def clean_up(self) -> list[Call]:
        return [] if self.calls_in_the_test is None else self.calls[self.calls_in_the_test :]

    @property
    def busy_ms(self) -> int:
        return BUSY_MS if self.trial.failure is Failure.BUSY and not self.obstacle else 0

    @property
    def forges_webhooks(self) -> bool:
        return self.trial.failure is Failure.FORGED_WEBHOOK and not self.obstacle

    def after(self, call: Call | None) -> list[Call]:
        return self.calls[self.calls.index(call) + 1 :] if call and call in self.calls else []

    def add(self, call: Call, *, is_struck: bool) -> None:
        if is_struck:
            self.struck = call
        if len(self.calls) >= MAX_CALLS:
            self.obstacle = self.obstacle or (None if self.trial.strike else TOO_MANY_CALLS)
        elif call.kind or not self.calls or self.calls[-1].route != call.route:  # Polling is one read.
            self.calls.append(call)

    def failure_for(self, route: str) -> Failure | None:
        """Count a write that would succeed, and say whether it is the one to strike."""
        self.turns[route] += 1
        strike = self.trial.strike
        is_its_turn = strike and strike.route == route and self.turns[route] == (strike.turn or 1)
        return strike.failure if strike and is_its_turn and not self.obstacle else None

    def note_faults(self) -> None:
        self.obstacle = ADDS_FAULTS

    def note_reading_of_journal(self) -> None:
        if self.calls_in_the_test is None:  # Afterwards it is the runner, explaining a failure.
            self.obstacle = self.obstacle or READS_JOURNAL

    def note_sharer(
        self,
        customer_ids: Collection[str],
        test: str | None,
        has_passed: bool | None,
        allowed: Collection[str],
    ) -> None:
        """The test whose customer met the failure answers for the run."""
        self.sharers.append(test or "")
        if self.struck and self.struck.customer_id in customer_ids and self.has_passed is None:
            self.test, self.has_passed, self.allowed = test, has_passed, {*self.allowed, *allowed}

    def note_end_of_test(self) -> None:
        if self.calls_in_the_test is None:
            self.calls_in_the_test = len(self.calls)


@dataclass(eq=False)
class Trial:
    strike: Strike | None = None
    is_of_one_test: bool = True  # A command holds many, so each of its stretches is struck.
    is_rerun: bool = False  # Then its findings and loose ends are not the suite's.
    stretches: list[Stretch] = field(default_factory=list)
    outcome: Outcome = "failed"
    seconds: float = 0
    error: str | None = None  # The runner's words for why the test failed.

    @property
    def failure(self) -> Failure | None:
        return self.strike.failure if self.strike else None

    @property
    def writes(self) -> list[Call]:
        return [call for stretch in self.stretches for call in stretch.writes]

    @property
    def loose_ends(self) -> list[LooseEnd]:
        return [each for stretch in self.stretches for each in stretch.loose_ends]

    @cached_property
    def sent(self) -> Counter[Kind | None]:
        """Writes by kind. This and `applied` are for a trial that has ended."""
        return Counter(call.kind for call in self.writes)

    @cached_property
    def applied(self) -> Counter[Kind | None]:
        return Counter(call.kind for call in self.writes if call.took_effect)

    def new_stretch(self, allowed: set[str]) -> Stretch:
        turns = self.stretches[0].turns if self.stretches and self.is_of_one_test else Counter()
        self.stretches.append(Stretch(self, allowed, turns))
        return self.stretches[-1]
