"""One call of the app's, as far as judging needs to know it."""

from collections.abc import Sequence

import msgspec

from mockserver.audit.lost_writes import Write
from mockserver.judging.kinds import Kind


class Call(msgspec.Struct, kw_only=True, eq=False):
    route: str  # The method, and the path with no ids: POST /orders.
    kind: Kind | None  # None for a read.
    status: int | None  # What the app was sent. None if the connection was dropped.
    took_effect: bool
    has_written: bool  # A lock that is denied takes effect as a 200, and writes nothing.
    customer_id: str | None
    order_id: str | None  # Of the order or payment that it places or refunds.
    write: Write | None
    ids: frozenset[str]  # The shop's own: of the write, or of a batch's items.
    has_burned: bool
    coupon_codes: Sequence[str]  # That it validates.
    reason: str | None
    request_id: int | None  # In the journal.
    is_v3: bool
    is_malformed: bool  # It was refused for its keys, route or shape, and never reached the rules.
    found_busy: bool
    is_heard: bool = False  # Whether its own reply has gone to the app.

    @property
    def who(self) -> str:
        return self.customer_id or "the customer"

    @property
    def write_id(self) -> str | None:
        return self.write.id if self.write else None

    @property
    def is_batch(self) -> bool:
        return bool(self.kind and self.kind.is_batch)

    def is_like(self, other: Call) -> bool:
        """Whether it would do the same, under whatever id."""
        if (self.kind, self.customer_id) != (other.kind, other.customer_id):
            return False
        return self.write.is_like(other.write) if self.write and other.write else True

    def __str__(self) -> str:
        """Such as: order A-1 of 120 for alice."""
        if self.kind and self.kind.is_batch:
            return f"{self.kind.noun} ({self.write.size})" if self.write else self.kind.noun
        size = self.write and f"of {self.write.size}"
        whose = self.customer_id and f"for {self.customer_id}"
        return " ".join(filter(None, [self.kind.noun if self.kind else "read", self.write_id, size, whose]))
