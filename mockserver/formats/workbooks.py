"""Reading an .xlsx workbook into the rows of text that a CSV file would have."""

import io
import re
import warnings
import zipfile
from collections.abc import Callable, Iterator
from datetime import date, datetime
from decimal import Decimal
from itertools import chain, islice
from typing import Any

import openpyxl

from mockserver.formats import capacity, spreadsheets
from mockserver.formats.limits import MEBIBYTE
from mockserver.formats.spreadsheets import Header, Row, Sheet
from mockserver.formats.text import Unreadable, shorten

SAVE_AS = "In your spreadsheet, use Save As, and choose Excel Workbook (.xlsx) or CSV UTF-8"
_EXACT_DIGITS = 15  # A spreadsheet keeps no more of a number.
_PARSED_WHOLE = re.compile(r"styles|workbook|rels$|Content_Types|docProps")
_LARGEST_PARSED_WHOLE = 32 * MEBIBYTE
_UNCALCULATED = re.compile(rb'<c (?![^>]*t="str")[^>]*><f[^>]*>[^<]*</f>(<v */>|<v></v>)?</c>')

# openpyxl tells of the styles and drawings that it drops, which is nothing to us.
warnings.filterwarnings("ignore", module=r"openpyxl\.")


def sheets_in(data: bytes, score: Callable[[list[str]], int]) -> dict[str, Sheet]:
    """The visible sheets that are not empty, by title. The header is the top row with the best score."""
    try:
        _check_parts(data)
        workbook = openpyxl.load_workbook(io.BytesIO(data), read_only=True, data_only=True, keep_links=False)
        visible = [each for each in workbook.worksheets if each.sheet_state == "visible"]
        rows = _Rows()
        return {each.title: sheet for each in visible if (sheet := _sheet_of(rows.of(each), score))}
    except Unreadable, MemoryError:
        raise
    except Exception as error:  # A damaged file can fail anywhere in the zip and XML parsers.
        cause = shorten(str(error) or type(error).__name__)
        raise Unreadable(f"is not an .xlsx workbook, or is damaged ({cause}). {SAVE_AS}") from None


def _check_parts(data: bytes) -> None:
    with zipfile.ZipFile(io.BytesIO(data)) as archive:
        # zipfile never inflates a part beyond the size that is stated here.
        capacity.INFLATED_BYTES.check(sum(part.file_size for part in archive.infolist()))
        cells = 0
        for part in (each for each in archive.infolist() if each.filename.endswith((".xml", ".rels"))):
            if _PARSED_WHOLE.search(part.filename) and part.file_size > _LARGEST_PARSED_WHOLE:
                raise Unreadable(f"has the oversized part {shorten(part.filename)}. Save it as CSV UTF-8")
            xml = archive.read(part)
            if b"<!DOCTYPE" in xml[:10_000].replace(b"\0", b""):  # Its entities could expand without bound.
                raise Unreadable(f"has a DOCTYPE, which no spreadsheet writes. {SAVE_AS}")
            if _UNCALCULATED.search(xml):
                raise Unreadable(
                    "has formulas that were never calculated. Open it in a spreadsheet, and save it"
                )
            capacity.CELLS.check(cells := cells + xml.count(b"</c>"))
            capacity.CELLS.check(xml.count(b"</si>"))


class _Rows:
    """It counts empty cells too, since one far-off cell can stand for millions of them."""

    def __init__(self) -> None:
        self._cells = 0

    def of(self, worksheet: Any) -> Iterator[Row]:
        worksheet.reset_dimensions()  # Some programs state too small a size, and the rest would be lost.
        for line, cells in enumerate(worksheet.iter_rows(), 1):
            self._cells += len(cells) or 1
            capacity.CELLS.check(self._cells // 2)
            if any(texts := spreadsheets.tidy(list(map(_text_of, cells)))):
                yield Row(line, texts)


def _sheet_of(rows: Iterator[Row], score: Callable[[list[str]], int]) -> Sheet | None:
    top = list(islice(rows, spreadsheets.LINES_ABOVE_THE_HEADER))
    if not top:
        return None
    line, cells = max(top, key=lambda row: score(spreadsheets.names_in(row.cells)))
    header = Header(line, "", spreadsheets.names_in(cells))
    below: list[Row] = []
    for row in chain(top, rows) if score(header.names) else top:
        if row.line > line and row.cells != cells:
            below.append(row)
            header.names.extend([""] * (len(row.cells) - len(header.names)))
            spreadsheets.check_size(below, header)
    for row in below:
        row.cells.extend([""] * (len(header.names) - len(row.cells)))
    return Sheet(header, below)


def _text_of(cell: Any) -> str:
    match value := cell.value:
        case str():
            return value
        case None:
            return ""
        case bool():
            return str(value).lower()
        case int() | float():
            return _number_as_text(value, cell.number_format)
        case datetime() | date():
            return value.isoformat().removesuffix("T00:00:00")
    return str(value)


def _number_as_text(value: float, layout: str) -> str:
    if abs(value) >= 10**_EXACT_DIGITS:
        return f"{value:.5E}"  # As a CSV file shows the damage.
    is_a_percentage = "%" in re.sub(r'"[^"]*"|\\.', "", layout) if layout != "General" else False
    number = Decimal(f"{value:.{_EXACT_DIGITS}g}").scaleb(2 * is_a_percentage)
    text = format(number.normalize(), "f")
    if text[-4:-3] == ".":
        text += "0"  # With three decimals, the dot could be taken to group thousands.
    if layout.isdigit():  # A format of 00000 shows a postcode's or an id's leading zeros.
        text = text.zfill(len(layout))
    return text + "%" * ("%" in layout)
