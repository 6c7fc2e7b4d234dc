"""The sandbox's clock, and the program's only reading of the real one."""

import time
from datetime import UTC, datetime, timedelta

from mockserver.loyalty.tables import Record


def real_now() -> datetime:
    # Whole milliseconds, which every client's date type can hold.
    return datetime.fromtimestamp(time.time_ns() // 1_000_000 / 1000, UTC)


class Clock(Record):
    """Stands still at `frozen_at`, or else runs `offset` ahead of the real clock."""

    frozen_at: datetime | None = None
    offset: timedelta = timedelta()
    id: int = 0

    @classmethod
    def showing(cls, now: datetime, real: datetime, *, frozen: bool) -> Clock:
        return cls(frozen_at=now) if frozen else cls(offset=now - real)

    def at(self, real: datetime) -> datetime:
        return self.frozen_at or real + self.offset
