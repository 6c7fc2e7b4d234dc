"""Filling a scenario's entries from a sheet, one column at a time."""

import re
from collections.abc import Iterable, Mapping, Sequence
from dataclasses import dataclass, field
from typing import Any, NamedTuple

from mockserver.formats import cells
from mockserver.formats.cells import Doubt, Reader
from mockserver.formats.mistakes import Location, Mistake
from mockserver.formats.spreadsheets import Row, Sheet
from mockserver.formats.text import Unreadable, counted, shorten

CELL = "cell"
"""What reading a sheet finds has the location (CELL, line, column name)."""

DATE_FORMAT = "[dmyDMY/. -]{5,}"
NOTHING = frozenset({"", "NULL", "\\N"})  # As databases export it.
_FORMULA_ERRORS = ("#NAME?", "#VALUE!", "#REF!", "#N/A", "#DIV/0!", "#NUM!", "#ERROR!")
_TOTAL = re.compile(
    r"((grand |sub)?(totals?|sum|summe|gesamt)|(ال)?(مجموع|[اإ]جمالي)):?( [\d.,' ]+)?", re.IGNORECASE
)
_LINES_SHOWN = 4
_NAMES_SHOWN = 50

Place = tuple[str, ...]
"""The keys that lead to a value in an entry."""


class Column(NamedTuple):
    name: str
    cells: Sequence[str]

    @property
    def distinct(self) -> Iterable[str]:
        return [cell for cell in dict.fromkeys(self.cells) if cell not in NOTHING]


class Headings:
    """The names that a column may have for each place, best first, separated by commas."""

    def __init__(self, names: Mapping[Place, str], *, remarks: str = "") -> None:
        """`remarks` matches what may follow a name in brackets, and leave its meaning as it is."""
        self._remark = re.compile(rf"\(({remarks})\)( or\b)?")
        pairs = ((cells.folded(name), place) for place, listed in names.items() for name in listed.split(","))
        self._ranked = {name: (rank, place) for rank, (name, place) in enumerate(pairs)}

    def place_of(self, name: str) -> Place | None:
        return found[1] if (found := self._find(name)) else None

    def places_among(self, names: Iterable[str]) -> set[Place]:
        return set(filter(None, map(self.place_of, names)))

    def choose(self, columns: Iterable[Column]) -> dict[Place, list[Column]]:
        known = [(found, column) for column in columns if (found := self._find(column.name))]
        chosen: dict[Place, list[Column]] = {}
        for (_, place), column in sorted(known, key=lambda each: each[0][0]):
            chosen.setdefault(place, []).append(column)
        return chosen

    def _find(self, name: str) -> tuple[int, Place] | None:
        return self._ranked.get(cells.folded(self._remark.sub("", name)))


@dataclass
class Listing:
    section: str
    entries: list[dict[str, Any]] = field(default_factory=list)
    lines: list[int] = field(default_factory=list)
    columns: dict[Location, str] = field(default_factory=dict)  # The name of the one read into each place.
    mistakes: list[Mistake] = field(default_factory=list)
    warnings: list[Mistake] = field(default_factory=list)
    named_by: dict[int, str] = field(default_factory=dict)  # Where an email or a mobile stands in for an id.
    needs_its_tiers: bool = True

    def warn(self, problem: str) -> None:
        self.warnings.append(Mistake((), problem))

    def warn_of_columns(self, what: str, columns: Iterable[Column]) -> None:
        if names := listed(column.name for column in columns):
            self.warn(f"has columns that {what}: {names}")

    def fill(self, place: Place, column: Column, read: Reader, *, is_strict: bool = True) -> None:
        """An existing value stays, with a warning if it differs. If not strict, a bad cell only warns."""
        first_name = self.columns.setdefault(place, column.name)
        readings = {cell: _reading_of(cell, read) for cell in column.distinct}
        *path, key = place
        for entry, line, value in zip(self.entries, self.lines, map(readings.get, column.cells), strict=True):
            if isinstance(value, Doubt | ValueError):
                value = self._note(value, (CELL, line, column.name), is_strict)
            if value is not None:
                for step in path:
                    entry = entry.get(step) or entry.setdefault(step, {})
                if entry.setdefault(key, value) != value:
                    problem = f"is not read, because {shorten(first_name)} gives another value"
                    self.warnings.append(Mistake((CELL, line, column.name), problem))

    def _note(self, trouble: Doubt | ValueError, location: Location, is_strict: bool) -> Any:
        if isinstance(trouble, Doubt):
            self.warnings.append(Mistake(location, trouble.problem))
            return trouble.value
        if is_strict:
            self.mistakes.append(Mistake(location, str(trouble)))
        else:
            self.warnings.append(Mistake(location, f"{trouble}. It is not read"))
        return None


def rows_of(sheet: Sheet, listing: Listing) -> list[Row]:
    if sheet.rows and _is_a_footer(sheet.rows[-1].cells):
        listing.warn(f"ends in totals or a remark, on line {sheet.rows[-1].line}, which is left out")
        return sheet.rows[:-1]
    return sheet.rows


def columns_of(sheet: Sheet, rows: list[Row], listing: Listing) -> list[Column]:
    """Give the listing an empty entry for each of these rows."""
    listing.entries, listing.lines = [{} for _ in rows], [row.line for row in rows]
    found = (Column(name, [row.cells[at] for row in rows]) for at, name in enumerate(sheet.header.names))
    return [
        Column(name or f"column {number}", column)
        for number, (name, column) in enumerate(found, 1)
        if name or any(column)
    ]


def leave_out(rows: list[Row], unwanted: list[Row], reason: str, listing: Listing) -> list[Row]:
    if not unwanted:
        return rows
    lines = [row.line for row in unwanted]
    shown = ", ".join(map(str, lines[:_LINES_SHOWN])) + ", ..." * (len(lines) > _LINES_SHOWN)
    listing.warn(f"leaves out {counted(len(lines), 'row')} {reason}: line {shown}")
    gone = set(lines)
    return [row for row in rows if row.line not in gone]


def only(columns: list[Column], sheet: Sheet) -> Column:
    if len(columns) > 1:
        first, second = (shorten(each.name) for each in columns[:2])
        raise Unreadable(f"has two columns for one thing: {first} and {second}", sheet.header.line)
    return columns[0]


def is_a_placeholder(cell: str) -> bool:
    """What people type where they have no email or mobile."""
    return cell in NOTHING or (len(cell) < 8 and cells.folded(cell) in ("", "na", "none", "null", "unknown"))


def doubtful_marks(sheet: Sheet) -> str:
    """Spreadsheets separate cells with semicolons where the comma is the decimal point."""
    return ".," if sheet.header.separator == ";" else "."


def listed(names: Iterable[str]) -> str:
    shown = [shorten(name, 40) for name in names]
    return ", ".join(shown[:_NAMES_SHOWN]) + ", ..." * (len(shown) > _NAMES_SHOWN)


def _reading_of(cell: str, read: Reader) -> Any:
    if cell in _FORMULA_ERRORS and read is not str:  # A custom attribute takes any text.
        return ValueError(f"is {cell!r}, an error of the spreadsheet's")
    try:
        return read(cell)
    except ValueError as problem:
        return problem.with_traceback(None)


def _is_a_footer(row: list[str]) -> bool:
    is_a_remark = len(row) > 1 and not any(row[1:]) and len(row[0].split()) > 2
    filled = list(filter(None, row))
    return is_a_remark or bool(_TOTAL.fullmatch(filled[0]) and not any("@" in cell for cell in filled))
