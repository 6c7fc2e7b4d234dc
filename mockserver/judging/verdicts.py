"""The verdict on a trial, from what the app did after the failure, beside what it does without one.

A false alarm costs more than a miss, so each doubt is settled in the app's favour.
"""

from collections import Counter
from collections.abc import Collection, Iterator
from functools import cached_property
from typing import NamedTuple

from mockserver.judging import kinds, wording
from mockserver.judging.calls import Call
from mockserver.judging.codes import VerdictCode
from mockserver.judging.habits import Habits
from mockserver.judging.strikes import Failure
from mockserver.judging.trials import Stretch, Trial
from mockserver.judging.wording import Charge


class Verdict(NamedTuple):
    charge: Charge
    stretch: Stretch
    call: Call | None  # The one that it is about.
    is_allowed: bool = False

    @property
    def fails(self) -> bool:
        return self.charge.code.is_a_bug and not self.is_allowed

    @property
    def rests_on_a_failed_test(self) -> bool:
        """Then it holds only if the test passes whenever nothing strikes it."""
        codes = (VerdictCode.FAILED_THOUGH_APPLIED, VerdictCode.LEFT_HALF_DONE, VerdictCode.HUNG)
        return self.charge.code in codes

    @property
    def needs_confirming(self) -> bool:
        """A hang is too slow to repeat, and those of the whole test rest on what was seen alone."""
        return self.fails and self.stretch.struck is not None and self.charge.code is not VerdictCode.HUNG

    @property
    def may_leave_work(self) -> bool:
        """Whether the app may still be holding a write that it means to send again."""
        struck = self.stretch.struck
        return bool(self.charge.fact or (struck and not any(map(struck.is_like, self.stretch.after(struck)))))


def judge(trial: Trial, habits: Habits, allowed: Collection[str]) -> list[Verdict]:
    """One for each stretch that met the failure."""
    return _Judge(trial, habits, allowed).verdicts()


class _Judge:
    def __init__(self, trial: Trial, habits: Habits, allowed: Collection[str]) -> None:
        assert trial.failure
        self._trial, self._failure, self._habits, self._allowed = trial, trial.failure, habits, allowed
        self._met = [stretch for stretch in trial.stretches if self._has_met_it(stretch)]
        self._new_codes = Counter(each.code for each in trial.loose_ends) - habits.loose_ends
        self._hung_in: Stretch | None = None

    def verdicts(self) -> list[Verdict]:
        failing = self._habits.failing_tests
        judged = [stretch for stretch in self._met if not stretch.obstacle and stretch.test not in failing]
        if self._trial.outcome == "hung" and judged and not self._trial.is_of_one_test:
            # Any test that has not reported its end may have been stopped. The latest takes the blame.
            unended = [stretch for stretch in judged if stretch.has_passed is None]
            self._hung_in = (unended or judged)[-1]
            judged = [each for each in judged if each.has_passed is not None or each is self._hung_in]
        return list(map(self._verdict_on, judged))

    def _has_met_it(self, stretch: Stretch) -> bool:
        if self._failure is Failure.FORGED_WEBHOOK:
            return bool(stretch.webhook_statuses)
        return bool(stretch.writes) if self._failure is Failure.BUSY else stretch.struck is not None

    def _verdict_on(self, stretch: Stretch) -> Verdict:
        """The gravest charge that is not allowed."""
        allowed = {*self._allowed, *stretch.allowed}
        charges = [Verdict(charge, stretch, call) for charge, call in self._charges(stretch, allowed)]
        for verdict in charges:
            if verdict.charge.code not in allowed:
                return verdict
        if charges:
            return charges[0]._replace(is_allowed=True)
        code = VerdictCode.SURVIVED if self._has_passed(stretch) else VerdictCode.GAVE_UP
        return Verdict(Charge(code, self._doubt_about(stretch)), stretch, stretch.struck)

    def _charges(self, stretch: Stretch, allowed: Collection[str]) -> Iterator[tuple[Charge, Call | None]]:
        failure, struck = self._failure, stretch.struck
        if failure is Failure.FORGED_WEBHOOK:
            # A test that waits for a webhook cannot pass, or even end, once the app has refused it.
            if accepted := [status for status in stretch.webhook_statuses if 200 <= status < 300]:
                yield wording.forged_webhook_accepted(accepted[0]), None
            return
        if struck and failure.takes_effect and (repeat := self._repeat_of(stretch, struck)):
            yield wording.repeated_after_lost_reply(failure, struck, repeat), struck
            return  # Whatever else went wrong follows from that.
        if self._trial.outcome == "hung" and self._hung_in in (None, stretch):
            yield wording.hung(failure, struck, stretch.after(struck)), struck
            return  # It was stopped, so what it has not done yet says nothing.
        if struck and not failure.takes_effect and self._is_lost(stretch, struck):
            yield wording.write_lost(failure, struck), struck
        refused = [call for call in stretch.writes if call.found_busy and failure is Failure.BUSY]
        if dropped := next((call for call in refused if not self._is_ever_resent(stretch, call)), None):
            yield wording.concurrent_calls(dropped), dropped
        if struck and self._has_failed_though_applied(stretch, struck):
            yield wording.failed_though_applied(failure, struck, stretch.after(struck)), struck
        new = [
            each for each in stretch.loose_ends if each.code in self._new_codes and each.code not in allowed
        ]
        if new and struck:
            yield wording.left_half_done(failure, struck, new[-1]), struck

    def _has_passed(self, stretch: Stretch) -> bool:
        if self._trial.is_of_one_test or stretch.has_passed is None:
            return self._trial.outcome == "passed"
        return stretch.has_passed

    def _repeat_of(self, stretch: Stretch, struck: Call) -> Call | None:
        alike = [call for call in stretch.calls if call.write and call.is_like(struck)]
        repeat = next((call for call in stretch.after(struck) if call in alike), None)
        if not (repeat and struck.kind and struck.kind.if_doubled) or _retries([repeat], struck):
            return None
        is_extra = len({call.write_id or call for call in alike}) > self._habits.most_like(struck)
        return repeat if is_extra and not self._is_called_off(stretch, struck) else None

    def _is_called_off(self, stretch: Stretch, call: Call) -> bool:
        """Whether the app tried to take it back, by a refund that it does not send anyway."""
        return self._trial.sent[kinds.REFUND] > self._habits.sent[kinds.REFUND] and bool(
            _refunds_of(stretch, call)
        )

    def _is_resent(self, stretch: Stretch, call: Call) -> bool:
        later = stretch.after(call)
        return _retries(later, call) or any(
            (call.kind is kinds.BURN and each.has_burned)  # An order can do that too.
            or (each.is_like(call) and not (call.write_id and self._habits.sends_both(call, each)))
            for each in later
        )

    def _is_ever_resent(self, stretch: Stretch, call: Call) -> bool:
        """A retry can find the customer busy too, and that only shows how long we made them wait."""
        earlier = stretch.calls[: stretch.calls.index(call)]
        is_a_retry = any(
            each.found_busy and each.is_like(call) and each.write_id == call.write_id for each in earlier
        )
        return is_a_retry or self._is_resent(stretch, call)

    def _is_lost(self, stretch: Stretch, struck: Call) -> bool:
        kind = struck.kind
        if (
            not (kind and kind.if_lost)
            or self._is_resent(stretch, struck)
            or self._is_called_off(stretch, struck)
        ):
            return False
        return not kind.may_be_abandoned or self._has_passed(stretch)

    def _has_failed_though_applied(self, stretch: Stretch, struck: Call) -> bool:
        if self._has_passed(stretch) or not self._stands_applied(stretch):
            return False
        # One exit status may stand for many tests. If another has cause to fail, it says nothing of this one.
        return stretch.has_passed is False or self._all_of_unknown_result_stand_applied

    @cached_property
    def _all_of_unknown_result_stand_applied(self) -> bool:
        unknown = (stretch for stretch in self._met if stretch.has_passed is None)
        return all(not stretch.obstacle and self._stands_applied(stretch) for stretch in unknown)

    def _stands_applied(self, stretch: Stretch) -> bool:
        struck = stretch.struck
        if not (struck and struck.write_id and self._failure.takes_effect):
            return False
        # A queue that is drained after the test had only not finished yet.
        is_unfinished = _retries(stretch.clean_up, struck)
        return not is_unfinished and not any(refund.took_effect for refund in _refunds_of(stretch, struck))

    def _doubt_about(self, stretch: Stretch) -> str:
        """What is worth a look, and is not surely a bug."""
        if (struck := stretch.struck) is None:
            unserved = (
                call
                for call in stretch.writes
                if call.found_busy
                and not any(each.took_effect and each.is_like(call) for each in stretch.calls)
            )
            return next(map(wording.still_busy, unserved), "")
        if not self._failure.takes_effect:
            is_unnoticed = self._has_passed(stretch) and not self._is_resent(stretch, struck)
            return wording.unnoticed(self._failure, struck) if is_unnoticed else ""
        if struck.kind not in (kinds.HOLD, kinds.BURN, kinds.EVENT):
            return ""
        is_doubled = self._trial.applied[struck.kind] > self._habits.applied[struck.kind]
        return wording.applied_twice(self._failure, struck) if is_doubled else ""


def _retries(later: list[Call], call: Call) -> bool:
    """Whether it came again under its own id, alone or in a batch."""
    return any(
        call.ids & each.ids and (each.kind is call.kind or call.is_batch or each.is_batch) for each in later
    )


def _refunds_of(stretch: Stretch, call: Call) -> list[Call]:
    return [each for each in stretch.after(call) if each.kind is kinds.REFUND and each.order_id in call.ids]
