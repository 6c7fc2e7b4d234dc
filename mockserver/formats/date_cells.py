"""Dates as spreadsheets write them. The order of day and month is the same for a whole column."""

import re
from collections.abc import Iterable
from datetime import UTC, date, datetime, time
from functools import lru_cache
from typing import NamedTuple

lazy from dateutil import parser

from mockserver.formats.cells import Doubt, Reader, folded, in_ascii, quoted
from mockserver.formats.limits import FIRST_YEAR, LAST_YEAR

# dateutil finds a date in almost any text, such as 33010, and inverts the offset in GMT+2.
# These patterns limit what it is given.
_DATE = re.compile(r"(?:--)?(\w+)[-/., \u060c]+(\w+)(?:[-/., \u060c]+(\d+))?\.?(?:,?[T ] ?(\d\d?:\d\d.*))?")
_TIME = re.compile(
    r"((?:[01]?\d|2[0-3]):\d\d(?::\d\d)?)"  # Not 24:00, which `time` reads as the start of the same day.
    r"(?:(?<=:\d\d:\d\d)[.,]\d+)?\s?([ap]m)?\s?(?:z|utc|gmt)?\s?([+-]\d\d(?::?[0-5]\d)?)?"
)
_ARABIC_MONTHS = dict(
    zip(
        "يناير فبراير مارس ابريل مايو يونيو يوليو اغسطس سبتمبر اكتوبر نوفمبر ديسمبر".split(),
        "jan feb mar apr may jun jul aug sep oct nov dec".split(),
        strict=True,
    )
)
_NO_DATES = ("0000-00-00", "0001-01-01")  # As MySQL and .NET write none.
_NO_YEARS = (None, 0, 1, 4, 1004, 1604)  # What Square, Smile and others put for one that is not known.
_STAND_IN_YEAR = 1904  # It has a 29 February.
_HIJRI_YEARS = range(1300, 1600)
_FIRST_SHORT_YEAR = 1930  # As in Excel, 29 is 2029 and 30 is 1930.


class _Parts(NamedTuple):
    year: int | None
    first: int  # The month, unless the order is open.
    second: int
    is_open: bool
    time: str | None


class _Column:
    def __init__(self, cells: Iterable[str], name: str) -> None:
        self._parts = {cell: _parts_of(cell) for cell in cells}
        self._day_first = self._month_first = None
        for cell, parts in self._parts.items():
            if parts and parts.is_open:
                self._day_first = self._day_first or (
                    cell if 31 >= parts.first > 12 >= parts.second else None
                )
                self._month_first = self._month_first or (
                    cell if 31 >= parts.second > 12 >= parts.first else None
                )
        if not (self._day_first or self._month_first) and (
            order := re.search(r"dd\W?mm|mm\W?dd", name.lower())
        ):
            self._day_first, self._month_first = (name, None) if order[0][0] == "d" else (None, name)

    def parts_of(self, cell: str) -> _Parts:
        if (parts := self._parts[cell]) is None:
            raise _not_a_date(cell)
        return parts

    def day_of(self, cell: str, year: int | None) -> date:
        _, first, second, is_open, _ = self.parts_of(cell)
        day_first, month_first = self._day_first, self._month_first
        if is_open and day_first and month_first:
            raise ValueError(
                f"has the day first in {quoted(day_first)}, and the month first in {quoted(month_first)}"
            )
        if is_open and not (day_first or month_first) and first != second and max(first, second) <= 12:
            raise ValueError(
                f"has {quoted(cell)}, and no cell shows whether the day or the month comes first; "
                "write dates as 1990-05-17"
            )
        if year in _HIJRI_YEARS:
            raise ValueError(f"is {quoted(cell)}, which seems to be a Hijri date; write the Gregorian one")
        if year is None:
            raise _not_a_date(cell)
        if not FIRST_YEAR <= year <= LAST_YEAR:
            raise ValueError(
                f"must lie in the years {FIRST_YEAR} to {LAST_YEAR}, and {quoted(cell)} does not"
            )
        try:
            return date(year, second, first) if is_open and day_first else date(year, first, second)
        except ValueError, OverflowError:
            raise _not_a_date(cell) from None


def dates(cells: Iterable[str], name: str = "", *, may_lack_year: bool = False) -> Reader:
    """A time of day is passed over. The column's name may give the order, as in Birthday (MM/DD)."""
    column = _Column(cells, name)

    def read(cell: str) -> str | Doubt | None:
        if cell.startswith(_NO_DATES):
            return None
        year = column.parts_of(cell).year
        if not (may_lack_year and year in _NO_YEARS):
            return column.day_of(cell, year).isoformat()
        problem = f"is {quoted(cell)}, which has no year, so its day and month are kept in {_STAND_IN_YEAR}"
        try:
            return Doubt(column.day_of(cell, _STAND_IN_YEAR).isoformat(), problem)
        except ValueError as error:
            return Doubt(None, f"{error}. It is left out")

    return read


def moments(cells: Iterable[str], name: str = "") -> Reader:
    """With the time of day and its zone."""
    column = _Column(cells, name)

    def read(cell: str) -> str | None:
        if cell.startswith(_NO_DATES):
            return None
        parts = column.parts_of(cell)
        day = column.day_of(cell, parts.year)
        try:
            return datetime.combine(day, _parse_time(parts.time or "00:00")).isoformat()
        except ValueError:
            raise ValueError(
                f"must be a time such as 2026-03-25 14:30 +0200, and not {quoted(cell)}"
            ) from None

    return read


def _parse_time(text: str) -> time:
    if (match := _TIME.fullmatch(text.lower().replace("\u0635", "am").replace("\u0645", "pm"))) is None:
        raise ValueError
    clock, meridiem, offset = match.groups("")
    if clock[2] == ":" and (not meridiem or (meridiem == "pm" and clock >= "12")):
        return time.fromisoformat(clock + offset)
    return parser.parse(f"{clock} {meridiem} {offset}").timetz()


def _parts_of(cell: str) -> _Parts | None:
    if len(cell) >= 60 or not (match := _DATE.fullmatch(in_ascii(cell))):
        return None
    one, two, three, clock = match.groups()
    is_all_digits = (one + two).isdecimal()
    if is_all_digits and len(one) == 4:
        return _Parts(int(one), int(two), int(three), False, clock) if three else None
    if three and len(three) not in (2, 4):
        return None
    year = int(three) if three else None
    if year is not None and len(three) == 2:
        year = _FIRST_SHORT_YEAR + (year - _FIRST_SHORT_YEAR) % 100
    if is_all_digits:  # Not for dateutil, which swaps a day and a month that do not fit the column's order.
        return _Parts(year, int(one), int(two), not cell.startswith("--"), clock)
    parsed = _parse_month_and_day(one, two)
    return _Parts(year, parsed.month, parsed.day, False, clock) if parsed else None


@lru_cache(maxsize=1024)
def _parse_month_and_day(*words: str) -> datetime | None:
    """Parse `words` with two defaults and both orders. If the results differ, the words state no date."""
    text = " ".join(_ARABIC_MONTHS.get(word, word) for word in map(folded, words))
    start, end = datetime(_STAND_IN_YEAR, 1, 1, tzinfo=UTC), datetime(_STAND_IN_YEAR, 12, 31, tzinfo=UTC)
    try:
        parsed = parser.parse(text, default=start)
        is_stated = parsed == parser.parse(text, default=end, dayfirst=True)
    except ValueError, OverflowError:
        return None
    return parsed if is_stated and parsed == start.replace(month=parsed.month, day=parsed.day) else None


def _not_a_date(cell: str) -> ValueError:
    return ValueError(f"must be a date such as 1990-05-17, and not {quoted(cell)}")
