"""How large a scenario may be. The limits hold within 2 GB, and grow with the process's memory."""

import contextlib
import os
import sys
from collections.abc import Iterator
from functools import cache
from pathlib import Path
from typing import Any, NamedTuple
lazy import resource  # Windows has no such module.

from mockserver.formats import jsonio, limits
from mockserver.formats.text import Unreadable

_CONTAINER_CAPS = ("/sys/fs/cgroup/memory.max", "/sys/fs/cgroup/memory/memory.limit_in_bytes")
_GIGABYTE = 1024**3
_LISTS_OF_RECORDS = frozenset({"customers", "coupons", "holds", "locks", "faults", "history", "lineItems"})


class TooMuch(Unreadable):
    """Input that would take more memory than there is."""


class Limit(NamedTuple):
    in_2_gb: int
    counts: str
    unit: int = 1

    @property
    def most(self) -> int:
        return self.in_2_gb * max(2, _gigabytes()) // 2

    def check(self, count: int) -> None:
        if count > self.in_2_gb and count > self.most:
            raise TooMuch(
                f"has more than {self.most // self.unit:,} {self.counts}, which is the limit with "
                f"{max(2, _gigabytes())} GB of memory. Use a part of it, or give the server more memory"
            )


BYTES = Limit(limits.MAX_SCENARIO_BYTES, "MiB", limits.MEBIBYTE)
SNAPSHOT_BYTES = Limit(limits.MAX_SNAPSHOT_BYTES, "MiB", limits.MEBIBYTE)
INFLATED_BYTES = Limit(limits.MAX_INFLATED_WORKBOOK_BYTES, "MiB once it is inflated", limits.MEBIBYTE)
RECORDS = Limit(limits.MAX_SCENARIO_RECORDS, "records (customers, coupons, steps and the like)")
VALUES = Limit(limits.MAX_SCENARIO_VALUES, "values")
CELLS = Limit(limits.MAX_SHEET_CELLS, "cells")


def check_text(text: str, *, may_hold_files: bool = False) -> None:
    """What can be told of JSON or YAML without parsing it, which is the slow part."""
    (SNAPSHOT_BYTES if may_hold_files else BYTES).check(len(text))
    RECORDS.check(text.count("customerId"))
    VALUES.check(text.count(",") + (text.count("[") + text.count("{")))


def check_document(document: Any) -> None:
    records = values = 0
    for holders, held in jsonio.levels_of(document):
        VALUES.check(values := values + len(held))
        objects = (each for each in holders if type(each) is dict and not _LISTS_OF_RECORDS.isdisjoint(each))
        lists = (each[key] for each in objects for key in _LISTS_OF_RECORDS & each.keys())
        RECORDS.check(records := records + sum(len(each) for each in lists if type(each) is list))


@cache
def _gigabytes() -> int:
    """Where nothing tells, as on Windows, only the body's size is limited."""
    return round(min(_memory_caps(), default=1024 * _GIGABYTE) / _GIGABYTE)


def _memory_caps() -> Iterator[int]:
    if sys.platform == "win32":
        return
    yield os.sysconf("SC_PHYS_PAGES") * os.sysconf("SC_PAGE_SIZE")
    for kind in (resource.RLIMIT_AS, resource.RLIMIT_DATA):
        if (cap := resource.getrlimit(kind)[0]) != resource.RLIM_INFINITY:
            yield cap
    for path in _CONTAINER_CAPS:
        with contextlib.suppress(OSError, ValueError):
            yield int(Path(path).read_text("ascii"))
