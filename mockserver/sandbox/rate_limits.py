"""The vendor's rate limits, counted on the sandbox's clock."""

import math
from datetime import timedelta
from typing import NamedTuple

from mockserver.loyalty.errors import Refusal
from mockserver.sandbox.world import RateWindow, World


class RateLimit(NamedTuple):
    bucket: str
    per_second: int = 30
    per_30_seconds: int = 360


class RateLimited(Refusal):
    """With `rateLimits` on, calls came too fast. `Retry-After` says how long to wait."""

    code = 4000
    status = 429

    def __init__(self, message: str, retry_after_seconds: int, hint: str = "") -> None:
        super().__init__(message, hint=hint)
        self.retry_after_seconds = retry_after_seconds


def admit(world: World, limit: RateLimit) -> None:
    """A window opens with its first request, so a burst never straddles two by chance."""
    windows = []
    for seconds, allowed in ((30, limit.per_30_seconds), (1, limit.per_second)):
        length = timedelta(seconds=seconds)
        window = world.rate_windows.get((limit.bucket, seconds))
        if window is None or window.opened_at + length <= world.now:
            window = RateWindow(limit.bucket, seconds, world.now, 0)
        if window.requests >= allowed:
            wait = math.ceil((window.opened_at + length - world.now).total_seconds())
            raise RateLimited(
                f"rate limit exceeded for {limit.bucket}: {allowed} requests in {seconds} s", wait
            )
        windows.append(window)
    for window in windows:
        world.rate_windows.amend(window, requests=window.requests + 1)
