"""What to strike in a suite, and the verdicts so far."""

from collections import Counter, defaultdict
from collections.abc import Hashable, Iterator, Sequence
from dataclasses import dataclass, field
from typing import TYPE_CHECKING, NamedTuple

from mockserver.judging import verdicts
from mockserver.judging.habits import Habits
from mockserver.judging.strikes import BUSY_MS, OF_A_WRITE, Failure, Strike
from mockserver.judging.trials import FAILS_AS_IT_IS, Stretch, Trial
from mockserver.judging.verdicts import Verdict

if TYPE_CHECKING:  # `dataclass` would resolve a lazy import, and this one is circular.
    from mockserver.judging.runners import Runner

TESTS_FOR_A_FLOW = 3
BUSY_TESTS_FOR_A_FLOW = 2  # Its waits take longer than all the other runs of a quick test.
_PATIENCE_SECONDS = 30
_SECONDS_FOR_RETRIES = 5

Flow = Hashable
"""The routes that lead up to a write. Each counts once in it, so that a loop makes no new flows."""


class Subject(NamedTuple):
    """A test, or a whole command."""

    name: str | None
    before_strike: Sequence[str]  # The command that repeats one trial has the strike between these.
    after_strike: Sequence[str] = ()


class Result(NamedTuple):
    subject: Subject
    strike: Strike
    verdict: Verdict


@dataclass
class Exploration:
    strikes_all: bool = False
    only: Strike | None = None
    allowed: frozenset[str] = frozenset()
    results: list[Result] = field(default_factory=list)
    skipped: dict[str, list[str]] = field(default_factory=lambda: defaultdict(list))  # Tests, by the reason.
    unreached: list[str] = field(default_factory=list)  # The trials that never met their failure.
    unstruck_writes: int = 0  # Of a command, whose routes are struck once between resets.
    runs: int = 0
    has_seen_a_write: bool = False
    runners: dict[str, Runner] = field(default_factory=dict)
    _tests_by_flow: Counter[Flow] = field(default_factory=Counter)

    def strikes_on_a_command(self, plain: Trial) -> list[Strike]:
        self.has_seen_a_write = bool(plain.writes)
        for stretch in plain.stretches:
            if stretch.has_passed is False:
                stretch.obstacle = FAILS_AS_IT_IS
            if stretch.obstacle and stretch.writes and stretch.sharers:
                self.skipped[f"shares a sandbox in which one {stretch.obstacle}"] += stretch.sharers
            elif stretch.obstacle and stretch.writes:
                self.skipped[stretch.obstacle].append(stretch.test or "")
        usable = [stretch for stretch in plain.stretches if not stretch.obstacle]
        self.unstruck_writes = sum(stretch.turns.total() - len(stretch.turns) for stretch in usable)
        routes = dict.fromkeys(route for stretch in usable for route in stretch.turns)
        strikes = [Strike(failure, route) for route in routes for failure in OF_A_WRITE]
        return [each for each in [*strikes, *_of_the_whole(usable)] if self._is_wanted(each)]

    def strikes_on_a_test(self, plain: Trial) -> list[tuple[Flow, list[Strike]]]:
        """The cost follows the number of flows, and not the number of tests."""
        chosen = []
        for flow, strikes in _flows_in(plain):
            wanted = list(filter(self._is_wanted, strikes))
            most = BUSY_TESTS_FOR_A_FLOW if strikes[0].failure is Failure.BUSY else TESTS_FOR_A_FLOW
            if wanted and (self.strikes_all or self.only or self._tests_by_flow[flow] < most):
                self._tests_by_flow[flow] += 1
                chosen.append((flow, wanted))
        return chosen

    def give_back(self, flow: Flow) -> None:
        """The test that was chosen cannot be explored, so another may take its place."""
        self._tests_by_flow[flow] -= 1

    def judge(self, subject: Subject, trial: Trial, habits: Habits) -> list[Result]:
        assert trial.strike
        self.runs += 1
        found = verdicts.judge(trial, habits, self.allowed)
        if not found:
            place = f" in {subject.name}" if subject.name else ""
            ending = ", which hung and was stopped" if trial.outcome == "hung" else ""
            self.unreached.append(f"{trial.strike}{place}{ending}")
        return [Result(subject, trial.strike, verdict) for verdict in found]

    def _is_wanted(self, strike: Strike) -> bool:
        return self.only is None or self.only.covers(strike)


def patience_seconds(plain: Trial, trial: Trial) -> float:
    """How long a trial may take. It grows with each failure that the app has had to wait out."""
    struck = sum(stretch.struck is not None for stretch in trial.stretches)
    busy = len(plain.writes) * BUSY_MS / 1000 if trial.failure is Failure.BUSY else 0
    return _PATIENCE_SECONDS + 3 * plain.seconds + max(struck, 1) * _SECONDS_FOR_RETRIES + busy


def _flows_in(plain: Trial) -> Iterator[tuple[Flow, list[Strike]]]:
    routes: dict[tuple[str, bool], None] = {}
    turns: Counter[str] = Counter()
    for call in (call for stretch in plain.stretches for call in stretch.calls):
        if call.has_written:
            turns[call.route] += 1
            is_only = plain.stretches[0].turns[call.route] == 1
            turn = None if is_only else turns[call.route]
            yield (*routes, call.route), [Strike(failure, call.route, turn) for failure in OF_A_WRITE]
        routes[call.route, call.took_effect] = None
    for strike in _of_the_whole(plain.stretches):
        yield (*routes, strike.failure), [strike]


def _of_the_whole(stretches: list[Stretch]) -> Iterator[Strike]:
    if any(len(stretch.writes) > 1 for stretch in stretches):  # One write cannot meet another.
        yield Strike(Failure.BUSY)
    if any(stretch.has_webhooks for stretch in stretches):
        yield Strike(Failure.FORGED_WEBHOOK)
