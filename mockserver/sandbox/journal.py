"""The recent requests to a sandbox, and what was found wrong with them. Kept in memory only."""

from collections import deque
from collections.abc import Collection, Sequence
from datetime import datetime
from typing import Any, NamedTuple

import msgspec

from mockserver.audit.findings import Finding
from mockserver.loyalty.campaigns.event import Miss
from mockserver.loyalty.earning import Earning
from mockserver.loyalty.events import Outcome

MAX_ENTRIES = 1_000
MAX_BYTES = 8 * 1024 * 1024
MAX_KEPT_BODY_BYTES = 256 * 1024
MAX_FINDINGS = 1_000
_BYTES_PER_EXPLAINED_LINE = 1_500
_BYTES_PER_CHANGE = 150
_USUAL_CHANGES = 50  # So many are not counted, since MAX_ENTRIES already bounds them.

Headers = list[tuple[bytes, bytes]]


class Notes(msgspec.Struct):
    """What the sandbox has to say about a request, none of which goes into the reply's body."""

    findings: list[Finding] = []
    reason: str | None = None
    customer_id: str | None = None
    order_id: str | None = None
    earning: Earning | None = None
    reservation: str | None = None  # The hold, lock or batch job that the request made.
    changes: Sequence[tuple[Any, ...]] = ()  # Each record that it wrote, before and after.
    misses: Sequence[Miss] = ()
    previewed: Sequence[Outcome] = ()


class Entry(msgspec.Struct):
    time: datetime
    method: str
    path: str
    local_path: str  # After the prefix, and unquoted.
    query: bytes
    request_headers: Headers
    request_body: bytes
    status: int | None  # None when the connection was dropped.
    response_headers: Headers
    response_body: bytes
    notes: Notes
    id: int = 0
    size: int = 0
    mentions: Sequence[tuple[str, str]] | None = None  # Its ids with their kinds, once someone has looked.


class LoggedFinding(NamedTuple):
    finding: Finding
    request_id: int | None


class Journal:
    def __init__(self) -> None:
        self.entries: deque[Entry] = deque()
        self.dropped = 0
        self.last_before_restore = 0  # Entries up to this id speak of a state that is gone.
        # Apart from each other, so that a flood of advice cannot push out a real finding.
        self._findings: dict[bool, deque[LoggedFinding]] = {
            is_advice: deque(maxlen=MAX_FINDINGS) for is_advice in (False, True)
        }
        self._placed_by: dict[str, Entry] = {}
        self._bytes = 0
        self._last_id = 0

    def add(self, entry: Entry) -> None:
        self._last_id = entry.id = self._last_id + 1
        entry.size = _size_of(entry)
        if entry.size > MAX_KEPT_BODY_BYTES:
            _cut_bodies(entry)
        self._bytes += entry.size
        self.entries.append(entry)
        if entry.notes.reservation:
            self._placed_by[entry.notes.reservation] = entry
        for finding in entry.notes.findings:
            self._log(finding, entry.id)
        while len(self.entries) > MAX_ENTRIES or self._bytes > MAX_BYTES:
            self._drop_oldest()

    def add_late_finding(self, finding: Finding, reservation: str | None) -> None:
        """Attach a finding to the request that made a hold, a lock or a job, if that is still here."""
        entry = self._placed_by.get(reservation or "")
        if entry and len(entry.notes.findings) < MAX_FINDINGS:
            entry.notes.findings.append(finding)
        self._log(finding, entry.id if entry else None)

    def findings(self) -> list[LoggedFinding]:
        return sorted(
            [*self._findings[False], *self._findings[True]], key=lambda logged: logged.request_id or 0
        )

    def forget_findings_of(self, customer_ids: Collection[str]) -> None:
        """Their requests still show them."""
        for is_advice, logged in self._findings.items():
            others = (each for each in logged if each.finding.customer_id not in customer_ids)
            self._findings[is_advice] = deque(others, MAX_FINDINGS)

    def outlast_restore(self) -> Journal:
        self.last_before_restore = self._last_id
        return self

    def clear(self) -> None:
        self.entries.clear()
        self._placed_by.clear()
        for findings in self._findings.values():
            findings.clear()
        self.dropped = self._bytes = 0

    def _log(self, finding: Finding, request_id: int | None) -> None:
        self._findings[finding.code.is_advice].append(LoggedFinding(finding, request_id))

    def _drop_oldest(self) -> None:
        entry = self.entries.popleft()
        self._bytes -= entry.size
        self.dropped += 1
        if entry.notes.reservation and self._placed_by.get(entry.notes.reservation) is entry:
            del self._placed_by[entry.notes.reservation]


def _cut_bodies(entry: Entry) -> None:
    # An explanation holds on to what was parsed, even if that is cut from the body.
    is_explained = entry.notes.earning or entry.notes.misses
    cut_lines = max(0, len(entry.request_body) - MAX_KEPT_BODY_BYTES) if is_explained else 0
    entry.request_body = entry.request_body[:MAX_KEPT_BODY_BYTES]
    entry.response_body = entry.response_body[:MAX_KEPT_BODY_BYTES]
    entry.size = _size_of(entry) + cut_lines


def _size_of(entry: Entry) -> int:
    notes = entry.notes
    size = len(entry.path) + len(entry.query) + len(entry.request_body) + len(entry.response_body)
    for name, value in entry.request_headers:
        size += len(name) + len(value)
    if (changes := len(notes.changes) + len(notes.previewed)) > _USUAL_CHANGES:
        size += (changes - _USUAL_CHANGES) * _BYTES_PER_CHANGE
    return size + (len(notes.earning.lines) * _BYTES_PER_EXPLAINED_LINE if notes.earning else 0)
