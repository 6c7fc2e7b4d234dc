"""Remembering the latest large scenarios that requests carried, since a suite sends one for every test."""

import threading
import time
from collections.abc import Callable, Hashable
from typing import NamedTuple

from mockserver.formats.limits import MEBIBYTE

_MOST_BYTES = 32 * MEBIBYTE  # Of scenarios as JSON. Each takes about twenty times as much memory.
LONGEST_SECONDS = 3600  # Its customers are dated from when it was built.


class _Kept[Loaded](NamedTuple):
    loaded: Loaded
    size: int
    since: float


class LargeScenarios[Loaded]:
    def __init__(self, size_of: Callable[[Loaded], int]) -> None:
        self._size_of = size_of
        self._kept: dict[Hashable, _Kept[Loaded]] = {}  # The most recently used is last.
        self._lock = threading.Lock()

    def recall(self, key: Hashable) -> Loaded | None:
        with self._lock:
            kept = self._kept.pop(key, None)
            if kept is None or time.monotonic() - kept.since > LONGEST_SECONDS:
                return None
            self._kept[key] = kept
            return kept.loaded

    def load(self, key: Hashable, likely_size: int, load: Callable[[], Loaded]) -> Loaded:
        if loaded := self.recall(key):  # Another request may have loaded it while this one waited.
            return loaded
        self._make_room(likely_size)
        self._make_room(size := self._size_of(loaded := load()))
        with self._lock:
            self._kept[key] = _Kept(loaded, size, time.monotonic())
        return loaded

    def _make_room(self, size: int) -> None:
        with self._lock:
            while self._kept and size + sum(each.size for each in self._kept.values()) > _MOST_BYTES:
                del self._kept[next(iter(self._kept))]
