"""From a CSV file or a workbook to a scenario's layers, one for each sheet."""

import re
from dataclasses import dataclass
from pathlib import Path

from mockserver.formats import spreadsheets
from mockserver.formats.cells import folded
from mockserver.formats.mistakes import Location, Mistake
from mockserver.formats.progress import progress_bar
from mockserver.formats.spreadsheets import Header, Sheet
from mockserver.formats.text import Unreadable, decode, shorten
from mockserver.scenario.layers import DOCUMENT_START, EMPTY, Layer
from mockserver.scenario.sheets import coupons, customers
from mockserver.scenario.sheets.listing import CELL, Listing, listed
lazy from mockserver.formats import workbooks  # openpyxl takes longer to import than the server to start.


@dataclass(kw_only=True)
class SheetLayer(Layer):
    """It speaks of rows and columns, since its author never wrote a list of entries."""

    listing: Listing

    @classmethod
    def of(cls, name: str, listing: Listing) -> SheetLayer:
        document = {listing.section: listing.entries}
        return cls(name, document, mistakes=listing.mistakes, warnings=listing.warnings, listing=listing)

    def line_of(self, location: Location) -> int:
        if len(location) < 2:
            return 0
        return int(location[1]) if location[0] == CELL else self.listing.lines[int(location[1])]

    def wording_of(self, mistake: Mistake) -> str:
        if len(mistake.location) < 2:
            return f"its {mistake}" if mistake.location else mistake.problem
        within = mistake.location[2:]
        places = () if mistake.location[0] == CELL else self.listing.columns.items()
        names = (name for place, name in places if within[: len(place)] == place)
        problem = re.sub(
            r"(?<=^is a duplicate: )\w+\[(\d+)\]",
            lambda match: f"the one on line {self.listing.lines[int(match[1])]}",
            mistake.problem,
        )
        return f"{shorten(next(names, str(within[-1]) if within else 'the row'))} {problem}"


def in_text(name: str, data: bytes) -> list[Layer]:
    """Empty if the file is a document after all."""
    encoding_warnings: list[str] = []
    text = decode(data, encoding_warnings.append)
    header = spreadsheets.find_header(text, _score)
    if not text.strip() or (DOCUMENT_START.match(text) and not (header and len(header.names) > 1)):
        return []
    if header is None:
        if name.lower().endswith(".txt"):
            return []
        raise _no_header(
            max(spreadsheets.possible_headers(text), key=lambda each: sum(map(bool, each.names)))
        )
    with progress_bar(f"Reading {Path(name).name}", text.count("\n"), "rows") as report:
        listing = _read(Sheet(header, spreadsheets.rows_below(text, header, report)))
    for warning in encoding_warnings:
        listing.warn(warning)
    return [SheetLayer.of(name, listing)]


def in_workbook(name: str, data: bytes) -> list[Layer]:
    sheets = workbooks.sheets_in(data, _score)
    if not sheets:
        return [Layer(name, {}, warnings=[EMPTY])]
    known = {title: sheet for title, sheet in sheets.items() if _score(sheet.header.names)}
    # An order's row names a customer too, and its points are no balance.
    known = {title: sheet for title, sheet in known.items() if not _lists_orders(sheet)} or known
    if not known:
        first = next(iter(sheets.values()))
        rows = [Header(line, "", cells) for line, cells in first.rows]
        raise _no_header(max([first.header, *rows], key=lambda each: sum(map(bool, each.names))))
    listings = {title: _read(sheet) for title, sheet in known.items()}
    if unread := listed(title for title in sheets if title not in known):
        next(iter(listings.values())).warn(
            f"leaves out the sheets that list neither customers nor coupons: {unread}"
        )
    return [
        SheetLayer.of(f"{name}:{title}" if len(listings) > 1 else name, listing)
        for title, listing in listings.items()
    ]


def _score(names: list[str]) -> int:
    return max(customers.score(names), coupons.score(names))


def _lists_orders(sheet: Sheet) -> bool:
    return any(re.fullmatch("(order|transaction)(id|number|no)", folded(each)) for each in sheet.header.names)


def _read(sheet: Sheet) -> Listing:
    is_customers = customers.score(sheet.header.names) and not coupons.fits(sheet)
    listing = customers.read(sheet) if is_customers else coupons.read(sheet)
    if not listing.entries:
        listing.warnings.append(EMPTY)
    return listing


def _no_header(likeliest: Header) -> Unreadable:
    names = list(filter(None, likeliest.names))
    if any("@" in name for name in names):
        remedy = (
            "That looks like a customer. Add a row above it that names the columns, such as Email and Points"
        )
    else:
        like_an_id = (
            each for each in names if re.search(r"id\b|mail|number|\bno\b|ref|account|code|كود", each.lower())
        )
        which = shorten(next(like_an_id, "the one that identifies a customer"), 40)
        remedy = (
            f"Rename {which} to {'Email' if 'mail' in which.lower() else 'Customer ID'}. "
            "For a sheet of coupons, name the codes' column Coupon Code"
        )
    return Unreadable(
        f"has no column for a customer's id, email or mobile among these: {listed(names)}. {remedy}",
        likeliest.line,
    )
