"""Leading a runner that can repeat one test at a time.

It runs all of its tests as usual first, so that what a failure leaves in the app cannot change their results.
"""

from collections import Counter
from collections.abc import Iterator
from typing import NamedTuple

from mockserver.formats.text import counted
from mockserver.judging import report
from mockserver.judging.explorations import Exploration, Result, Subject, patience_seconds
from mockserver.judging.habits import Habits
from mockserver.judging.strikes import Strike
from mockserver.judging.trials import FAILS_AS_IT_IS, NOT_REPEATABLE, Trial


class Rerun(NamedTuple):
    test: Subject
    trial: Trial
    patience_seconds: float


class Runner:
    def __init__(self, exploration: Exploration) -> None:
        self.trial = Trial()  # The run that is under way, or about to be.
        self.news: list[str] = []
        self._exploration = exploration
        self._candidates: list[tuple[Subject, Trial]] = []
        self._reruns = self._explore_all()

    def end_run(self, test: Subject, *, can_repeat: bool) -> None:
        if self.trial.is_rerun:
            return
        plain, self.trial = self.trial, Trial()
        self._exploration.has_seen_a_write |= bool(plain.writes)
        if plain.outcome == "skipped" or not plain.stretches:
            return
        obstacles = [stretch.obstacle for stretch in plain.stretches] + [
            None if can_repeat else NOT_REPEATABLE
        ]
        obstacle = next(filter(None, obstacles), None) if plain.outcome == "passed" else FAILS_AS_IT_IS
        if obstacle is None:
            self._candidates.append((test, plain))
        elif plain.writes or obstacle is FAILS_AS_IT_IS:
            self._exploration.skipped[obstacle].append(test.name or "")

    def next_rerun(self) -> Rerun | None:
        rerun = next(self._reruns, None)
        self.trial = rerun.trial if rerun else Trial()
        return rerun

    def _explore_all(self) -> Iterator[Rerun]:
        for test, plain in self._candidates:
            study, runs = _Study(self._exploration, test, plain), 0
            for trial in study.trials():
                runs += 1
                yield Rerun(test, trial, patience_seconds(plain, trial))
            self._exploration.results += study.results
            if runs:
                gist = report.gist(study.results) if study.results or study.is_clean else NOT_REPEATABLE
                self.news.append(f"explored {test.name} in {counted(runs, 'run')}: {gist}")


class _Study:
    """One test's trials. Each is yielded empty, and the runner has filled it in when we go on."""

    def __init__(self, exploration: Exploration, test: Subject, plain: Trial) -> None:
        self._exploration, self._test, self._plain = exploration, test, plain
        self._habits = Habits(plain)
        self.results: list[Result] = []
        self.is_clean = True  # A trial must follow a clean run, or it may only show what another left behind.

    def trials(self) -> Iterator[Trial]:
        chosen = self._exploration.strikes_on_a_test(self._plain)
        if chosen:
            yield from self._check(tries=1)
        for flow, strikes in chosen:
            for strike in strikes:
                yield from self._try(strike) if self.is_clean else ()
            if not self.is_clean:
                self._exploration.give_back(flow)
        if not self.is_clean:
            self._exploration.skipped[NOT_REPEATABLE].append(self._test.name or "")

    def _try(self, strike: Strike) -> Iterator[Trial]:
        """A verdict that a stray call from an earlier run could have caused must come twice."""
        found: list[Result] = []
        for _ in range(2):
            yield (trial := Trial(strike, is_rerun=True))
            found = self._exploration.judge(self._test, trial, self._habits)
            if trial.outcome != "passed" or any(each.verdict.may_leave_work for each in found):
                yield from self._check(tries=2)  # The first may only clear up after the failure.
            if not (self.is_clean and any(each.verdict.needs_confirming for each in found)):
                break
        self.results += (each for each in found if self.is_clean or not each.verdict.rests_on_a_failed_test)

    def _check(self, tries: int) -> Iterator[Trial]:
        for _ in range(tries):
            yield (trial := Trial(is_rerun=True))
            self.is_clean = trial.outcome == "passed" and _writes_in(trial) == _writes_in(self._plain)
            if self.is_clean:
                return


def _writes_in(trial: Trial) -> Counter[tuple[str, bool]]:
    return Counter((call.route, call.took_effect) for call in trial.writes)
