"""A sandbox: its keys, its world and its journal."""

import asyncio
from collections import deque
from collections.abc import Callable
from datetime import datetime
from typing import Any

from mockserver.audit.findings import Code, Finding
from mockserver.audit.lost_writes import LostWrites
from mockserver.formats.mistakes import Invalid, Mistake
from mockserver.judging.watch import Watch
from mockserver.loyalty import coupons, timers
from mockserver.loyalty.records import Hold, Lock
from mockserver.sandbox import jobs, starts, webhooks
from mockserver.sandbox.interactions import Interaction
from mockserver.sandbox.journal import Journal
from mockserver.sandbox.world import Job, World
from mockserver.scenario.model import Scenario
from mockserver.scenario.validation import Blueprint

_CHANGES_AT_A_TIME = 2_000
_POLL_SECONDS = 0.01


class Sandbox:
    def __init__(
        self, api_key: str, secret_key: str | None, blueprint: Blueprint | None, world: World
    ) -> None:
        self.api_key = api_key
        self.secret_key = secret_key  # None lets any secret pass.
        self.blueprint = blueprint  # None for the server's scenario.
        self.world = world
        self.journal = Journal()
        self.lost_writes = LostWrites()
        self.watch = Watch(world)
        self.interaction: Interaction | None = None
        self.busy_customers: set[str] = set()
        self.signing_key = secret_key or ""
        self.has_warned_of_drops = False
        self.due_job: Job | None = None  # Whose next item must run before the sandbox's time can go on.
        self.is_occupied = False  # By a thread, so nothing else may touch its world.
        self.has_timers_due = False
        self._seeded: Scenario | None = None  # By the action under way.
        self.strays_before = 0  # The registry's count when this sandbox was made.
        self.unreported: deque[Finding] = deque()  # Found between requests, and not yet on the console.

    @property
    def is_behind(self) -> bool:
        """Whether something must still happen before a request may run."""
        return self.is_occupied or self.has_timers_due or self.due_job is not None

    def settle(self) -> None:
        """Read the clock, and let what has fallen due happen, up to the first item of a job.

        After a long jump of the clock it does only a part, so that other sandboxes are served in between.
        """
        if self.is_occupied:
            return
        world = self.world
        mark, now = len(world.changes), world.read_clock()
        job = jobs.next_due(world, now) if world.jobs else None
        until = (job and job.due_at) or now
        for lapsed in timers.settle(world, until, _CHANGES_AT_A_TIME):
            self._note_expiry(lapsed)
        changes = world.changes[mark:]
        self.has_timers_due = bool(changes) and timers.are_due(world, until)
        self.due_job = None if self.has_timers_due else job
        if not changes:
            return
        webhooks.queue_coupon_calls(world, changes)
        if self.has_timers_due:
            webhooks.hold_back(world, changes)
        else:
            webhooks.announce(world, changes, self.signing_key)

    async def until_free(self) -> None:
        while self.is_occupied:
            await asyncio.sleep(_POLL_SECONDS)

    def expire(self, reservation: Hold | Lock) -> None:
        timers.run(self.world, reservation)
        self._note_expiry(reservation)

    def _note_expiry(self, lapsed: Hold | Lock) -> None:
        if lapsed.reference not in self.watch.unfinished.excused:
            self.add_late_finding(_left_to_expire(self.world, lapsed), lapsed.reference)
        self.watch.unfinished.note_expiry(lapsed.reference)

    def add_late_finding(self, finding: Finding, reservation: str | None) -> None:
        finding = finding._replace(sandbox=self.api_key)
        self.journal.add_late_finding(finding, reservation)
        self.unreported.append(finding)

    def keep_findings(self) -> None:
        """Before the journal is emptied, so that this cannot hide them from the end of the test."""
        self.watch.cleared_findings += (each.finding for each in self.journal.findings())

    def run[Result](self, action: Callable[[], Result]) -> Result:
        """Do all of an action, or none of it if it raises."""
        world = self.world
        mark = len(world.changes)
        self._seeded, world.misses = None, []
        try:
            result = action()
        except BaseException:
            world.roll_back(mark)
            raise
        seeded, self._seeded, changes = self._seeded, None, world.changes[mark:]
        if seeded is None:  # Setting the scene calls no coupon engine, and its past sends no webhooks.
            webhooks.queue_coupon_calls(world, changes)
        if not (seeded and seeded.has_history):
            webhooks.announce(world, changes, self.signing_key)
        return result

    def set_clock(self, field: str, to: datetime | None = None, frozen: bool | None = None) -> None:
        self.world.set_clock(field, to, frozen)

    def read_fragment(self, document: Any) -> Scenario:
        return starts.read_fragment(self.world, document)

    def seed(self, fragment: Scenario) -> None:
        own_keys = {"api_key": self.api_key, "secret_key": self.secret_key}
        if any(
            own_keys[name] not in (None, getattr(fragment.keys, name))
            for name in fragment.keys.model_fields_set
        ):
            raise Invalid([Mistake(("keys",), "cannot change in a running sandbox; create a new one")])
        starts.seed(self.world, fragment)
        self._seeded = fragment


def _left_to_expire(world: World, lapsed: Hold | Lock) -> Finding:
    customer_id = world.customers[lapsed.customer].customer_id
    if isinstance(lapsed, Hold):
        code, what = Code.HOLD_EXPIRED, f"hold {lapsed.reference} of {lapsed.points} points"
    else:
        code, what = (
            Code.LOCK_EXPIRED,
            f"lock {lapsed.reference} on {', '.join(coupons.codes_in(world, lapsed))}",
        )
    return Finding(
        code,
        f"The {what} for {customer_id} was left to expire, expected it to be used or released. "
        "Likely cause: an abandoned or failed checkout does not release it.",
        customer_id=customer_id,
    )
