"""A sheet of coupons, read into a scenario's entries."""

import re
from collections.abc import Callable
from typing import Any

from mockserver.formats import cells, date_cells
from mockserver.formats.cells import Doubt, Reader
from mockserver.formats.mistakes import Mistake
from mockserver.formats.spreadsheets import Row, Sheet
from mockserver.scenario.sheets import customers
from mockserver.scenario.sheets.coupon_headings import (
    CODE,
    HEADINGS,
    LISTS,
    NAME,
    TYPE,
    UNSUPPORTED_TYPES,
    VALUE,
    VALUE_TYPE,
    read_status,
    read_type,
)
from mockserver.scenario.sheets.customer_headings import EMAIL, ID, MOBILE, OTHER_ID
from mockserver.scenario.sheets.listing import (
    CELL,
    NOTHING,
    Column,
    Listing,
    Place,
    columns_of,
    doubtful_marks,
    leave_out,
    rows_of,
)

_PLAIN_CODES = ("code", "الكود")  # A customer's own number may be called so.
_ROWS_TRIED = 100
_RELATIVE = re.compile(r"[+-]\d+[a-z]+")


def score(names: list[str]) -> int:
    """How like the header of a coupon sheet these names are; 0 if they cannot be one."""
    places = HEADINGS.places_among(names)
    if CODE not in places and not {NAME, VALUE_TYPE} <= places:
        return 0
    of_customers = customers.places_among(name for name in names if not HEADINGS.place_of(name)) - {OTHER_ID}
    names_a_customer = places & {ID, EMAIL} or of_customers & {ID, EMAIL, MOBILE}
    is_surely_coupons = _has_coupon_codes(names) or places & {VALUE, VALUE_TYPE}
    return 0 if of_customers and (names_a_customer or not is_surely_coupons) else len(places)


def fits(sheet: Sheet) -> bool:
    """Customers may have a code too, so beside a customer only a coupon's type or value makes it coupons."""
    names = sheet.header.names
    places = HEADINGS.places_among(names)
    if not score(names) or not places & {ID, EMAIL}:
        return bool(score(names))
    if TYPE in places:
        return bool(_where(sheet, sheet.rows[:_ROWS_TRIED], TYPE, _is_a_type))
    lacks_a_code = _where(sheet, sheet.rows, CODE, NOTHING.__contains__)
    return VALUE in places and _has_coupon_codes(names) and not lacks_a_code


def read(sheet: Sheet) -> Listing:
    listing = Listing("coupons")
    code = CODE if CODE in HEADINGS.places_among(sheet.header.names) else NAME
    rows = rows_of(sheet, listing)
    rows = leave_out(rows, _where(sheet, rows, code, NOTHING.__contains__), "with no code", listing)
    for kind in (VALUE_TYPE, TYPE):
        unsupported = _where(sheet, rows, kind, lambda cell: cells.folded(cell) in UNSUPPORTED_TYPES)
        rows = leave_out(rows, unsupported, "whose type of discount no coupon has", listing)
    columns = columns_of(sheet, rows, listing)

    chosen = {place: alike[0] for place, alike in HEADINGS.choose(columns).items()}
    for place, column in chosen.items():
        listing.fill(CODE if place == code else place, column, _reader_for(place, column, sheet))
    values = chosen[VALUE].cells if VALUE in chosen else [""] * len(rows)
    if VALUE in chosen and re.search("%|percent", chosen[VALUE].name.lower()):
        values = [value and value.removesuffix("%") + "%" for value in values]
    for entry, line, value in zip(listing.entries, listing.lines, values, strict=True):
        _finish(entry, line, value, listing)
    used = {column.name for column in chosen.values()}
    listing.warn_of_columns("are not read", (each for each in columns if each.name not in used))
    return listing


def _has_coupon_codes(names: list[str]) -> bool:
    return any(HEADINGS.place_of(each) == CODE and cells.folded(each) not in _PLAIN_CODES for each in names)


def _where(sheet: Sheet, rows: list[Row], place: Place, test: Callable[[str], bool]) -> list[Row]:
    names = sheet.header.names
    found = HEADINGS.choose(Column(name, ()) for name in names).get(place)
    at = names.index(found[0].name) if found else None
    return [] if at is None else [row for row in rows if test(row.cells[at])]


def _is_a_type(cell: str) -> bool:
    try:
        return bool(cell and read_type(cell))
    except ValueError:
        return False


def _reader_for(place: Place, column: Column, sheet: Sheet) -> Reader:
    match place:
        case ("type" | "valueType",):
            return read_type
        case ("value",):  # Shopify writes a discount as a negative number.
            read_amount = cells.amounts((_unsigned(cell) for cell in column.distinct), doubtful_marks(sheet))
            return lambda cell: read_amount(_unsigned(cell))
        case ("minOrderValue",) if cells.folded(column.name) == "minimumpurchaserequirements":
            return _amount_unless_a_quantity(cells.amounts(column.distinct, doubtful_marks(sheet)))
        case ("capping" | "minReward" | "minOrderValue",):
            return cells.amounts(column.distinct, doubtful_marks(sheet))
        case ("usageLimit" | "limitPerCustomer" | "timesUsed",):  # A limit of 0 is none.
            read_count = cells.whole_numbers(column.distinct, doubtful_marks(sheet))
            return lambda cell: None if cells.folded(cell) == "unlimited" else read_count(cell) or None
        case ("startDate" | "expiryDate",):
            read_moment = date_cells.moments(column.distinct, column.name)
            return lambda cell: cell if _RELATIVE.fullmatch(cell) else read_moment(cell)
        case ("oncePerCustomer",) | ("combinesWith", _):
            return cells.switch()
        case ("status",):
            return _status
        case ("email",):
            return _one_owner
        case ("customerSelection",):
            return _restriction("customers", lambda word: word != "all")
        case ("discountClass",):
            return _restriction("products", lambda word: word == "product")
        case ("code" | "customerId",):
            return customers.id_reader(column.cells)
    return cells.names if place[0] in LISTS.split() else cells.unguarded


def _status(cell: str) -> Any:
    try:
        return read_status(cell)
    except ValueError as problem:
        return Doubt(None, f"{problem}, so it is not read")


def _one_owner(cell: str) -> str | Doubt:
    """WooCommerce allows a list, and patterns."""
    if re.search("[,;*]", cell):
        return Doubt(None, f"is {cells.quoted(cell)}, but a coupon has one owner at most, so it is for all")
    return cell


def _unsigned(cell: str) -> str:
    return cells.unguarded(cell).replace("-", "", 1) if cell.lstrip("'$€£").startswith("-") else cell


def _amount_unless_a_quantity(read_amount: Reader) -> Reader:
    """Shopify has one column for both, and writes only an amount with decimals."""
    problem = "which may be a number of items, so it is not read. If it is an amount, add .0"
    return lambda cell: (
        Doubt(None, f"is {cells.quoted(cell)}, {problem}") if cell.isdecimal() else read_amount(cell)
    )


def _restriction(things: str, applies: Callable[[str], bool]) -> Reader:
    problem = f"but the file does not say for which {things}, so the coupon is for all"
    return lambda cell: Doubt(None, f"is {cells.quoted(cell)}, {problem}") if applies(cell.lower()) else None


def _finish(entry: dict[str, Any], line: int, value: str, listing: Listing) -> None:
    """Turn what other systems state in columns into a coupon's keys. `matching` takes `email`."""
    if kind := entry.pop("valueType", None):
        entry.setdefault("type", kind)
    if value.endswith(("%", "\u066a")) and entry.setdefault("type", "percentage").startswith("fixed"):
        problem = f"is {cells.quoted(value)}, but the coupon's type is {entry['type']}"
        listing.mistakes.append(Mistake((CELL, line, listing.columns[VALUE]), problem))
    if entry.get("type") == "shipping" and kind:
        entry.pop("value", None)
    if entry.pop("oncePerCustomer", None):
        entry.setdefault("limitPerCustomer", 1)
    if "email" in entry and "customerId" not in entry:
        entry["customerId"], listing.named_by[line] = entry["email"], "email"
    status = entry.pop("status", None)
    if status == "used":
        entry["timesUsed"] = entry.setdefault("usageLimit", 1)
    elif status == "off" or (status == "expired" and "expiryDate" not in entry):
        entry["expiryDate"] = "-1s"
