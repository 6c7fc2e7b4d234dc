"""Reading one of the things that a scenario is merged from: a document, a sheet or a snapshot."""

import re
from dataclasses import dataclass, field
from functools import cached_property, lru_cache
from pathlib import Path
from typing import Any

import msgspec

from mockserver.formats import capacity, documents, jsonio
from mockserver.formats.limits import LARGEST_REMEMBERED_SCENARIO
from mockserver.formats.mistakes import Location, Mistake
from mockserver.formats.progress import progress_bar
from mockserver.formats.text import Unreadable, decode
from mockserver.scenario.merging import Places, places_in, value_at
from mockserver.scenario.model import SNAPSHOT, SNAPSHOT_FORMAT
lazy from mockserver.scenario.sheets import layers as sheets

_SECTIONS = ("keys", "clock", "program", "customers", "coupons", "holds", "locks", "faults", "states")
_TABLE_SUFFIXES = (".csv", ".tsv", ".txt", ".xlsx")
DOCUMENT_START = re.compile(rf"(\s|#.*\n)*+({{|---|({'|'.join(_SECTIONS)}|version|seed):)")
_ZIP_START, _OLD_WORKBOOK_START = b"PK\x03\x04", b"\xd0\xcf\x11\xe0"
EMPTY = Mistake((), "is empty, so it adds nothing")


@dataclass
class Layer:
    name: str
    document: Any
    text: str = ""
    is_users: bool = True  # What the program adds is blamed only if nothing else can be.
    mistakes: list[Mistake] = field(default_factory=list)  # These two are what reading it found.
    warnings: list[Mistake] = field(default_factory=list)

    @cached_property
    def places(self) -> Places:
        return places_in(self.document)

    @cached_property
    def _lines(self) -> dict[Location, int]:
        return documents.lines_of(self.text)

    def depth_of(self, location: Location) -> int:
        """How many steps of `location` this layer spells out."""
        depths = range(len(location), -1, -1) if self.is_users else ()
        return next((depth for depth in depths if self._has(location[:depth])), -1)

    def line_of(self, location: Location) -> int:
        return self._lines.get(location[: self.depth_of(location)], 0) if location else 0

    def wording_of(self, mistake: Mistake) -> str:
        return mistake.problem if mistake.location in ((), (SNAPSHOT,)) else str(mistake)

    def _has(self, location: Location) -> bool:
        holder = value_at(self.document, location[:-1])
        is_a_key = bool(location) and isinstance(holder, dict) and location[-1] in holder
        return is_a_key or value_at(self.document, location) is not None


def of_document(name: str, document: dict[str, Any], *, is_users: bool = True) -> Layer:
    # Through JSON, so that floats and dates read as they would from a file.
    data = jsonio.dumps(document)
    return Layer(
        name, {SNAPSHOT: data.decode()} if is_a_snapshot(document) else jsonio.loads(data), "", is_users
    )


def in_file(name: str, data: bytes) -> list[Layer]:
    """One, unless the file is a workbook with several sheets."""
    # A suite names the same few small files for every test.
    return (_read if len(data) <= LARGEST_REMEMBERED_SCENARIO else _read.__wrapped__)(name, data)


def is_a_snapshot(document: dict[str, Any]) -> bool:
    return document.get("format") == SNAPSHOT_FORMAT


@lru_cache(maxsize=16)
def _read(name: str, data: bytes) -> list[Layer]:
    if data.startswith(_OLD_WORKBOOK_START):
        raise Unreadable(
            "is an .xls workbook, or has a password. In your spreadsheet, use Save As, and choose "
            "Excel Workbook (.xlsx) with no password, or CSV UTF-8"
        )
    if data.startswith(_ZIP_START) or name.lower().endswith(_TABLE_SUFFIXES):
        capacity.BYTES.check(len(data))
        if found := (sheets.in_workbook if data.startswith(_ZIP_START) else sheets.in_text)(name, data):
            return found
    capacity.SNAPSHOT_BYTES.check(len(data))
    return [_read_document(name, decode(data))]


def _read_document(name: str, text: str) -> Layer:
    if holds_a_snapshot(text):
        return Layer(name, {SNAPSHOT: text})
    capacity.check_text(text)
    with progress_bar(f"Reading {Path(name).name}", text.count("\n"), "lines") as report:
        document = documents.parse(text, report, should_be_json=name.lower().endswith(".json"))
    if not isinstance(document, dict | None):
        raise Unreadable(
            "must be a mapping with keys such as program and customers, "
            "or else a table saved as .csv or .xlsx",
            line=1,
        )
    # A section whose entries are all commented out reads as null.
    sections = {
        key: value for key, value in (document or {}).items() if value is not None or key not in _SECTIONS
    }
    return Layer(name, sections, text, warnings=[] if sections else [EMPTY])


class _Marked(msgspec.Struct):
    format: Any = None


def holds_a_snapshot(text: str) -> bool:
    try:
        return SNAPSHOT_FORMAT in text and msgspec.json.decode(text, type=_Marked).format == SNAPSHOT_FORMAT
    except ValueError, RecursionError:
        return False
