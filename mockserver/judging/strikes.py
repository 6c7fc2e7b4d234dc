"""The failures that exploring tries, and where each is aimed."""

import re
from enum import StrEnum
from typing import NamedTuple

from mockserver.formats.text import shorten

BUSY_MS = 100
_STRIKE = re.compile(r"(\S+)(?: +([A-Za-z]+ +/\S*)(?: +#([1-9]\d{0,5}))?)?")


class Failure(StrEnum):
    LOST_REPLY = "lost-reply"
    GATEWAY_TIMEOUT = "gateway-timeout"
    UNAVAILABLE = "unavailable"
    RATE_LIMITED = "rate-limited"
    BUSY = "busy"
    FORGED_WEBHOOK = "forged-webhook"

    @property
    def takes_effect(self) -> bool:
        return self in (Failure.LOST_REPLY, Failure.GATEWAY_TIMEOUT)


OF_A_WRITE = (Failure.LOST_REPLY, Failure.GATEWAY_TIMEOUT, Failure.UNAVAILABLE, Failure.RATE_LIMITED)


class Strike(NamedTuple):
    failure: Failure
    route: str | None = None  # None for a failure of the whole test.
    turn: int | None = None  # Which of the route's successful calls is struck; the first if None.

    @classmethod
    def read(cls, text: str) -> Strike:
        """The reverse of `str`. Raises ValueError."""
        parts = _STRIKE.fullmatch(text.strip())
        if parts is None or parts[1] not in list(Failure):
            raise ValueError(
                f"{shorten(text)} must be a failure, or a failure and a route, such as "
                f"'lost-reply POST /orders'. The failures are {', '.join(Failure)}"
            )
        return cls(Failure(parts[1]), parts[2] and " ".join(parts[2].split()), int(parts[3] or 0) or None)

    def covers(self, other: Strike) -> bool:
        """What is left out stands for any."""
        return (
            self.failure is other.failure
            and (self.route or other.route or "").casefold() == (other.route or "").casefold()
            and self.turn in (None, other.turn or 1)
        )

    def __str__(self) -> str:
        return " ".join(filter(None, [self.failure, self.route, f"#{self.turn}" if self.turn else None]))
