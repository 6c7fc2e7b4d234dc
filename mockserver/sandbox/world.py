"""All that lasts of a sandbox: an account, plus its clock, faults, rate counters, webhooks and jobs."""

from collections.abc import Iterator
from datetime import datetime, timedelta
from decimal import Decimal
from typing import Any, Literal

from mockserver.formats.limits import LARGE_SCENARIO_ENTRIES
from mockserver.formats.mistakes import Invalid, Mistake
from mockserver.formats.times import with_zone, within_calendar
from mockserver.loyalty.account import TIMERS, Account
from mockserver.loyalty.tables import Record, Table
from mockserver.sandbox.clock import Clock, real_now
from mockserver.sandbox.shared_tables import SHARED_FROM, SharedTable
from mockserver.scenario.model import FaultRule

DeliveryState = Literal["pending", "delivered", "failed", "captured"]
NewsKind = Literal["customer", "notification"]


class Fault(Record):
    id: int
    rule: FaultRule
    remaining: int | None  # None for always.
    has_struck: bool = False


class RateWindow(Record):
    bucket: str
    seconds: int
    opened_at: datetime
    requests: int


class Attempt(Record):
    time: datetime
    status: int | None = None
    error: str | None = None


class CouponCall(Record):
    code: str
    method: str
    headers: tuple[tuple[str, str], ...]
    made_at: datetime


class Delivery(Record):
    """A webhook, or a call to the shop's coupon engine."""

    id: int
    url: str | None  # None for a webhook that is captured.
    customer_id: str
    body: str
    signature: str
    due_at: datetime | None  # None once it is delivered or given up.
    attempts: tuple[Attempt, ...] = ()
    state: DeliveryState = "pending"
    coupon_call: CouponCall | None = None


class News(Record):
    """A changed customer or a notification, whose webhook waits for the end of a long jump of the clock."""

    kind: NewsKind
    number: int
    position: int


JobKind = Literal[
    "customers",
    "orders",
    "order_transactions",
    "balances",
    "adjustments",
    "cashback",
    "redemptions",
    "events",
]


class Job(Record):
    """A batch, whose items run in order on the sandbox's clock."""

    id: int
    kind: JobKind
    size: int
    created_at: datetime
    starts_at: datetime
    items_per_second: Decimal | None = None
    tried: int = 0
    failed: int = 0
    stopped_at: datetime | None = None
    is_v3: bool = False

    @property
    def due_at(self) -> datetime | None:
        """When its next item is done; None once it is over."""
        if self.stopped_at or self.tried == self.size:
            return None
        milliseconds = round(1000 * (self.tried + 1) / self.items_per_second) if self.items_per_second else 0
        return self.starts_at + timedelta(milliseconds=milliseconds)


class JobItem(Record):
    job: int
    position: int
    json: str  # What was sent, and once it has run, its result.
    has_failed: bool = False


class World(Account):
    def __init__(self, original: World | None = None) -> None:
        self.original = original  # That it is a copy of.
        super().__init__()
        self.clock = self.one_record("clock", Clock)
        self.faults = self.table("faults", Fault, "id")
        self.rate_windows = self.table("rate_windows", RateWindow, "bucket", "seconds")
        self.deliveries = self.table("deliveries", Delivery, "id")
        self.news = self.table("news", News, "kind", "number")
        self.jobs = self.table("jobs", Job, "id")
        self.job_items = self.table("job_items", JobItem, "job", "position")

        self.fault_index = self.faults.index(lambda fault: [(None, fault.id)])
        self.delivery_index = self.deliveries.index(
            lambda delivery: [(TIMERS, (delivery.due_at, delivery.id))] if delivery.due_at else []
        )
        # Jobs that are over stand under None, oldest first.
        self.job_index = self.jobs.index(
            lambda job: [(TIMERS, (due_at, job.id)) if (due_at := job.due_at) else (None, job.id)]
        )

    def table[R: Record](self, name: str, kind: type[R], *key: str) -> Table[R]:
        theirs = self.original.tables[name] if self.original else ()
        is_shared = len(theirs) >= SHARED_FROM or isinstance(theirs, SharedTable)
        self.tables[name] = (SharedTable if is_shared else Table)(name, kind, key, self.changes)
        return self.tables[name]

    def copy(self) -> World:
        """This world must never change again, because the copy reads its large tables."""
        twin = World(self)
        for name, table in twin.tables.items():
            table.copy_from(self.tables[name])
        twin.now, twin.real_now = self.now, self.real_now
        return twin

    def differences_from(self, original: World) -> Iterator[tuple[tuple[str, Any], Record | None]]:
        """Each record that differs from the one it was copied from, after its table's name and its key."""
        for name, table in self.tables.items():
            theirs = original.tables[name]
            keys = table.differences() if isinstance(table, SharedTable) else {*table, *theirs}
            yield from (
                ((name, key), table.get(key)) for key in keys if table.get(key) is not theirs.get(key)
            )

    @property
    def is_large(self) -> bool:
        return max(len(self.customers) + len(self.coupons), len(self.ledger)) >= LARGE_SCENARIO_ENTRIES

    def set_clock(self, field: str, to: datetime | None = None, frozen: bool | None = None) -> None:
        """Move the clock forward. `field` is what to blame if it cannot go there."""
        try:
            if to and within_calendar(to) < self.now:
                raise ValueError(
                    f"is in the past: the clock shows {with_zone(self.now)}, and only moves forward"
                )
        except ValueError as error:
            raise Invalid([Mistake((field,), str(error))]) from None
        if frozen is None:
            frozen = self.clock.record.frozen_at is not None
        self.clock.put(Clock.showing(to or self.now, self.real_now, frozen=frozen))

    def read_clock(self) -> datetime:
        self.real_now = real_now()
        return self.clock.record.at(self.real_now)
