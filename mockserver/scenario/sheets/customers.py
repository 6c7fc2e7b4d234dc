"""A sheet of customers, read into a scenario's entries."""

import re
from collections import Counter
from collections.abc import Iterable

from mockserver.formats import cells, date_cells
from mockserver.formats.cells import Reader
from mockserver.formats.limits import MAX_ID_LENGTH, MAX_NUMBER
from mockserver.formats.spreadsheets import Sheet
from mockserver.formats.text import shorten
from mockserver.scenario.sheets import customer_headings as headings
from mockserver.scenario.sheets.customer_headings import (
    ATTRIBUTES,
    BIRTHDAY,
    EMAIL,
    ID,
    MOBILE,
    OTHER_ID,
    OTHERS,
    OWN,
    POINTS,
    TIER,
)
from mockserver.scenario.sheets.listing import (
    NOTHING,
    Column,
    Listing,
    Place,
    columns_of,
    doubtful_marks,
    is_a_placeholder,
    leave_out,
    only,
    rows_of,
)

_IDENTITIES = {ID, OTHER_ID, EMAIL, MOBILE}
_LIKE_A_BALANCE = re.compile(r"(?<!ap)point(?!m|ofsale)|balance|^pts|pts$|punkte|puntos|نقاط|رصيد")
_NOT_A_BALANCE = re.compile(r"earned|spent|redeemed|used|expir|lifetime|pending|date|notif")
_READERS: dict[Place, Reader] = {
    EMAIL: lambda cell: None if is_a_placeholder(cell) else cells.unguarded(cell),
    MOBILE: lambda cell: None if is_a_placeholder(cell) else cells.phone_number(cell),
    ("tags",): cells.names,
    ("guest",): cells.switch(),
    ("isActive",): cells.switch(
        yes="included member candidate active enabled", no="excluded disabled inactive"
    ),
    (ATTRIBUTES, "devices"): lambda cell: [{"device": cell}],
    (ATTRIBUTES, "zip"): lambda cell: cell.removeprefix("'") or None,
}


def places_among(names: Iterable[str]) -> set[Place]:
    return set(filter(None, map(_place_of, names)))


def score(names: list[str]) -> int:
    """How like the header of a customer sheet these names are; 0 if none could identify a customer."""
    places = places_among(names)
    return len(places) if places & _IDENTITIES else 0


def read(sheet: Sheet) -> Listing:
    listing = Listing("customers")
    namers = _naming_columns(sheet.header.names)
    rows = rows_of(sheet, listing)
    nameless = rows
    for at in namers:
        is_a_contact = _place_of(sheet.header.names[at]) in (EMAIL, MOBILE)
        is_blank = is_a_placeholder if is_a_contact else NOTHING.__contains__
        nameless = [row for row in nameless if is_blank(row.cells[at])]
    rows = leave_out(rows, nameless, "with neither a customer id nor an email", listing)
    columns = columns_of(sheet, rows, listing)
    by_name = {column.name: column for column in columns}

    _read_ids(listing, [by_name[sheet.header.names[at]] for at in namers])
    birthday_parts = _read_birthday_parts(listing, columns)
    others = [column for column in columns if not OWN.place_of(column.name) or column in birthday_parts]
    for place, alike in OWN.choose(each for each in columns if each not in birthday_parts).items():
        if (column := only(alike, sheet)) and place != ID:
            listing.fill(place, column, _reader_for(place, column, sheet))
    listing.needs_its_tiers = TIER in listing.columns
    used = {*(sheet.header.names[at] for at in namers), *(each.name for each in birthday_parts)}
    used |= _read_others(listing, [each for each in others if each not in birthday_parts], sheet)

    for column in others:
        only([each for each in others if each.name == column.name], sheet)
    unrecognized = [column for column in others if column.name not in used]
    for column in unrecognized:
        listing.fill((ATTRIBUTES, "custom", column.name), column, str)
    _warn_of_unread(listing, unrecognized)
    return listing


def _place_of(name: str) -> Place | None:
    return OWN.place_of(name) or OTHERS.place_of(name)


def _naming_columns(names: list[str]) -> list[int]:
    """The positions of the columns that can give a row its id, best first."""
    own = OWN.choose(Column(name, ()) for name in names)
    others = OTHERS.choose(Column(name, ()) for name in names if not OWN.place_of(name))
    kinds = [(own, ID), (own, EMAIL), (others, ID), (others, EMAIL)]
    if ID not in own and ID not in others:
        kinds.append((others, OTHER_ID))
    ranked = [each.name for found, place in kinds for each in found.get(place, ())]
    ranked = ranked or [each.name for found in (own, others) for each in found.get(MOBILE, ())]
    return list(map(names.index, ranked))


def _read_ids(listing: Listing, columns: list[Column]) -> None:
    for column in columns:
        place = _place_of(column.name)
        unnamed = [at for at, entry in enumerate(listing.entries) if not entry]
        is_shadowed = place in (ID, OTHER_ID) and any(
            entry and cell not in NOTHING and cells.unguarded(cell) != entry[ID[0]]
            for entry, cell in zip(listing.entries, column.cells, strict=True)
        )
        if is_shadowed:
            name, first_name = shorten(column.name), columns[0].name
            source = "their email" if _place_of(first_name) == EMAIL else f"in {shorten(first_name)}"
            listing.warn(
                f"has the column {name}, but each customer's id is {source}, so {name} is read only where "
                f"that is empty. If your shop sends {name} as customerId, rename that column to Customer ID"
            )
        if not unnamed:
            continue
        wanted = [""] * len(listing.entries)
        for at in unnamed:
            wanted[at] = column.cells[at]
        reader = _READERS[place] if place in (EMAIL, MOBILE) else id_reader(wanted)
        listing.fill(ID, Column(column.name, wanted), reader)
        if place in (EMAIL, MOBILE):
            listing.named_by |= {listing.lines[at]: place[0] for at in unnamed if listing.entries[at]}


def id_reader(column: Iterable[str]) -> Reader:
    shortened = Counter(filter(cells.is_shortened, column))

    def read(cell: str) -> str | cells.Doubt:
        if cell not in shortened:
            return cells.unguarded(cell)
        if shortened[cell] > 1:
            raise ValueError(cells.damage_to(cell))
        problem = f"is {cells.quoted(cell)}, which a spreadsheet may have damaged by reading it as a number"
        return cells.Doubt(cell, problem)

    return read


def _read_birthday_parts(listing: Listing, columns: list[Column]) -> list[Column]:
    """Yotpo gives the year, the month and the day a column each."""
    parts = {place: found[0] for place, found in headings.BIRTHDAY_PARTS.choose(columns).items()}
    if not {("month",), ("day",)} <= parts.keys() or any(len(day) > 2 for day in parts["day",].distinct):
        return []
    years = parts["year",].cells if ("year",) in parts else [""] * len(listing.entries)
    joined = [
        "" if {year, month, day} <= NOTHING else f"{month}/{day}" + ("" if year in NOTHING else f"/{year}")
        for year, month, day in zip(years, parts["month",].cells, parts["day",].cells, strict=True)
    ]
    column = Column(parts["day",].name, joined)
    read_date = date_cells.dates(column.distinct, "MM/DD", may_lack_year=True)
    listing.fill(BIRTHDAY, column, read_date, is_strict=False)
    return list(parts.values())


def _read_others(listing: Listing, columns: list[Column], sheet: Sheet) -> set[str]:
    """The names of those that were read. Of two for one place, the second fills the first's gaps."""
    chosen = OTHERS.choose(columns)
    if headings.MARKS_OF_THE_EXPORT.places_among(sheet.header.names):
        chosen |= headings.VENDORS_EXPORT.choose(columns)
    used = set()
    for place, alike in chosen.items():
        if place in (POINTS, TIER):  # Two of these are two programmes, which must not be mixed.
            alike = [] if place in listing.columns else alike[:1]
        for column in alike if place not in (ID, OTHER_ID) else ():
            listing.fill(place, column, _bounded(_reader_for(place, column, sheet)), is_strict=False)
            used.add(column.name)
    for entry in listing.entries if any(place[0] == "utms" for place in chosen) else ():
        if utms := entry.pop("utms", None):
            entry.setdefault(ATTRIBUTES, {})["utms"] = [utms]
    return used


def _reader_for(place: Place, column: Column, sheet: Sheet) -> Reader:
    match place:
        case (_, "spend"):
            return cells.amounts(column.distinct, doubtful_marks(sheet))
        case (_, "lastOrderDate"):
            return date_cells.moments(column.distinct, column.name)
        case ("points" | "pendingPoints",) | ("totals", _):
            return cells.whole_numbers(column.distinct, doubtful_marks(sheet))
        case (_, "dateOfBirth" | "joinDate"):
            return date_cells.dates(column.distinct, column.name, may_lack_year=place == BIRTHDAY)
    return _READERS.get(place, cells.unguarded)


def _bounded(read: Reader) -> Reader:
    """So that the scenario's own checks, which refuse the file, never meet a bad value."""

    def read_within_limits(cell: str) -> object:
        found = read(cell)
        value = found.value if isinstance(found, cells.Doubt) else found
        for each in value if isinstance(value, list) else [value]:
            if isinstance(each, str) and len(each) > MAX_ID_LENGTH:
                raise ValueError(f"must have at most {MAX_ID_LENGTH} characters")
            if not isinstance(each, str | dict | None) and each > MAX_NUMBER:
                raise ValueError(f"must be at most {MAX_NUMBER:,}")
        return found

    return read_within_limits


def _warn_of_unread(listing: Listing, columns: list[Column]) -> None:
    listing.warn_of_columns("become custom attributes", columns)
    balance = listing.columns.get(POINTS)
    for column in columns:
        name = cells.folded(column.name)
        is_figures = any(character.isdigit() for cell in column.cells[:1_000] for character in cell)
        if is_figures and _LIKE_A_BALANCE.search(name) and not (balance and _NOT_A_BALANCE.search(name)):
            effect = f"points come from {shorten(balance)}" if balance else "this file gives nobody points"
            listing.warn(
                f"has the column {shorten(column.name)}, which looks like a balance and is not read, so "
                f"{effect}. If it is the balance, name it Points"
            )
