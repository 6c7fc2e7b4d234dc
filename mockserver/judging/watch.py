"""Watching the app in one sandbox for the length of a test. A watch outlasts resets, and is never stored."""

from collections import deque
from collections.abc import Collection
from itertools import chain, islice

from mockserver.judging.loose_ends import MAX_LOOSE_ENDS, LooseEnd, Unfinished
from mockserver.loyalty.account import Account
lazy from mockserver.audit.findings import Finding
lazy from mockserver.judging.calls import Call
lazy from mockserver.judging.trials import Stretch, Trial

_MAX_CLEARED_FINDINGS = 10_000


class Watch:
    def __init__(self, account: Account) -> None:
        self.allowed: set[str] = set()
        self.unfinished = Unfinished(account)
        self.stretch: Stretch | None = None  # Only while the test is being explored.
        self.is_rerun = False
        self.cleared_findings: deque[Finding] = deque(maxlen=_MAX_CLEARED_FINDINGS)
        self._stretches: list[Stretch] = []
        self._handed_over: set[Call] = set()
        self._before_resets: list[LooseEnd] = []

    def join(self, trial: Trial | None) -> None:
        self.stretch = trial.new_stretch(self.allowed) if trial else None
        self.is_rerun |= bool(trial and trial.is_rerun)
        self._stretches += filter(None, [self.stretch])

    def loose_ends(self, account: Account) -> list[LooseEnd]:
        found = chain(self._before_resets, self.unfinished.loose_ends(account))
        wanted = (
            each for each in found if each.code not in self.allowed and each.call not in self._handed_over
        )
        return list(islice(wanted, MAX_LOOSE_ENDS))

    def forget_loose_ends(self, account: Account) -> None:
        self._before_resets, self._handed_over, self.unfinished = [], set(), Unfinished(account)

    def hand_over(self, account: Account, customer_ids: Collection[str]) -> list[LooseEnd]:
        """The loose ends of one of the tests that share a sandbox. Each is told only once."""
        own = [each for each in self.loose_ends(account) if each.call.customer_id in customer_ids]
        self._handed_over.update(each.call for each in own)
        others = [each for each in self.cleared_findings if each.customer_id not in customer_ids]
        self.cleared_findings = deque(others, _MAX_CLEARED_FINDINGS)
        return own

    def outlast_reset(self, old: Account, new: Account) -> None:
        self._before_resets = self.loose_ends(old)
        for each in self._before_resets:
            each.call.request_id = None  # The new journal counts from 1 again.
        if self.stretch:
            self.stretch.loose_ends = list(self.unfinished.loose_ends(old))
            self.join(self.stretch.trial)
        self.unfinished = Unfinished(new)

    def finish(self, account: Account, test: str | None, has_passed: bool | None) -> None:
        """The test is over, so forget its loose ends."""
        if self.stretch:
            self.stretch.loose_ends = list(self.unfinished.loose_ends(account))
        for stretch in self._stretches:
            if not stretch.sharers:
                stretch.test, stretch.has_passed = test, has_passed
        self.stretch, self._stretches = None, []
        self.forget_loose_ends(account)
        self.cleared_findings.clear()
