"""Staying below the limit on open files, though clients leak connections and we never time one out."""

import contextlib
import math
import sys
from collections.abc import Callable, Collection
from typing import Any
lazy import resource

_SPARE_FILES = 128  # For the database, webhooks, pages, and connections that arrive together.
_HIGHEST_LIMITS = (65_536, 10_240)  # macOS may refuse more than the second, whatever its hard limit says.


class ConnectionLimit:
    def __init__(self, warn: Callable[[str], None]) -> None:
        self._warn = warn
        self._has_warned = False
        self._most = _most_connections()

    def make_room(self, connections: Collection[Any]) -> None:
        """Call this before adding a connection."""
        if len(connections) < self._most:
            return
        # Raised only now, so that the command of `exec` starts with the limit that the user set.
        _raise_file_limit()
        self._most = _most_connections()
        if len(connections) >= self._most:
            self._shed([each for each in connections if not each.transport.is_closing()])

    def _shed(self, connections: list[Any]) -> None:
        idle = sorted(
            (each for each in connections if not each.owes_a_reply), key=lambda each: each.last_heard
        )
        # A tenth more than needed, so that not every new connection pays for the sorting.
        for connection in idle[: max(0, len(connections) - int(self._most * 0.9))]:
            connection.drop()
        if not self._has_warned:
            self._has_warned = True
            self._warn(
                f"{len(connections):,} connections are open, near the limit on open files (ulimit -n). "
                "From now on the longest idle are closed to make room. Does a client leak connections?"
            )


def _most_connections() -> float:
    if sys.platform == "win32":
        return math.inf
    files = resource.getrlimit(resource.RLIMIT_NOFILE)[0]
    return math.inf if files == resource.RLIM_INFINITY else files - min(_SPARE_FILES, files // 3)


def _raise_file_limit() -> None:
    soft, hard = resource.getrlimit(resource.RLIMIT_NOFILE)
    for highest in _HIGHEST_LIMITS:
        wanted = highest if hard == resource.RLIM_INFINITY else min(highest, hard)
        with contextlib.suppress(ValueError, OSError):
            resource.setrlimit(resource.RLIMIT_NOFILE, (max(soft, wanted), hard))
            return
