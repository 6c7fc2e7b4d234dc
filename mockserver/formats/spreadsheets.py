"""Reading a table as a spreadsheet saves it: with any usual separator."""

import csv
import io
import re
from collections.abc import Callable, Iterator
from itertools import product
from statistics import median_low
from typing import Any, NamedTuple

from mockserver.formats import capacity
from mockserver.formats.documents import OnProgress
from mockserver.formats.text import Unreadable

_SEPARATORS = ",;\t"
LINES_ABOVE_THE_HEADER = 50
_CHARACTERS_SEARCHED = 100_000
_FENCE = ["```"]  # Left over when a table is copied out of Markdown.
# The two ways in which an export stops a spreadsheet from reading 007 or +20 as a number.
_KEPT_AS_TEXT = re.compile(r"""="(.*)"|'([+\d][\d ()-]*)""")


class Row(NamedTuple):
    line: int
    cells: list[str]


class Header(NamedTuple):
    line: int  # Its last, if a name has a line break in it.
    separator: str
    names: list[str]


class Sheet(NamedTuple):
    header: Header
    rows: list[Row]  # Each has as many cells as the header.


def find_header(text: str, score: Callable[[list[str]], int]) -> Header | None:
    """The line and separator that give the highest score, if any is above 0. A title may stand above it."""
    best = max(possible_headers(text), key=lambda header: score(header.names), default=None)
    return best if best and score(best.names) else None


def possible_headers(text: str) -> Iterator[Header]:
    top = io.StringIO(text[:_CHARACTERS_SEARCHED]).readlines()
    for start, separator in product(range(min(len(top), LINES_ABOVE_THE_HEADER)), _SEPARATORS):
        reader = csv.reader(top[start:], delimiter=separator, skipinitialspace=True)
        names = names_in(next(reader))
        yield Header(start + reader.line_num, separator, names)


def names_in(cells: list[str]) -> list[str]:
    return [" ".join(name.split()) for name in tidy(cells)]


def tidy(cells: list[str]) -> list[str]:
    stripped = [cell.strip().strip("\x1a\ufeff\u200b\u200e\u200f") for cell in cells]
    return [_as_shown(cell) if cell[:1] in "='" else cell for cell in stripped]


def rows_below(text: str, header: Header, on_progress: OnProgress) -> list[Row]:
    """Each has as many cells as the header. Empty rows and repeats of the header are left out."""
    lines = text.split("\n")
    layout: dict[str, Any] = {"delimiter": header.separator, "skipinitialspace": True}
    reader = csv.reader(_ended(lines[header.line :]), **layout)
    rows, start = [], header.line
    try:
        for raw in reader:
            end = header.line + reader.line_num
            # A cell may span lines. One that has swallowed later rows shows itself in a stricter reading.
            if end - start > 1:
                list(csv.reader(_ended(lines[start:end]), strict=True, **layout))
            if any(cells := tidy(raw)) and cells not in (header.names, _FENCE):
                rows.append(Row(start + 1, cells))
            if (start := end) % 500 == 0:
                on_progress(end)
                check_size(rows, header)
    except csv.Error:
        raise Unreadable("has a quote that is never closed, or a cell that is too long", start + 1) from None
    return _fitted(rows, header)


def check_size(rows: list[Row], header: Header) -> None:
    capacity.RECORDS.check(len(rows))
    capacity.CELLS.check(len(rows) * len(header.names))


def _ended(lines: list[str]) -> Iterator[str]:
    return (line + "\n" for line in lines)


def _as_shown(cell: str) -> str:
    return kept[1] or kept[2] or "" if (kept := _KEPT_AS_TEXT.fullmatch(cell)) else cell


def _fitted(rows: list[Row], header: Header) -> list[Row]:
    width = len(header.names)
    # Some programs end every row with a separator. If only a few rows are longer, a value was split.
    usual = max(width, median_low(len(row.cells) for row in rows)) if rows else width
    for line, cells in rows:
        if len(cells) > usual or any(cells[width:]):
            remedy = f"put a value that holds {header.separator!r} in quotes"
            raise Unreadable(f"has {len(cells)} cells in this row, and {width} in its header; {remedy}", line)
        if len(cells) != width:
            cells[:] = [*cells, *[""] * width][:width]
    return rows
