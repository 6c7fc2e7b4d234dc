"""What a sheet cannot settle alone: whose an email is, and which tiers and customers there are."""

import re
from collections.abc import Iterable, Iterator
from dataclasses import replace
from functools import lru_cache
from typing import Any
from unicodedata import normalize

import msgspec

from mockserver.formats.cells import quoted
from mockserver.formats.mistakes import Mistake
from mockserver.formats.settings import as_typed
from mockserver.formats.text import shorten
from mockserver.loyalty.account import Account
from mockserver.scenario.layers import Layer
from mockserver.scenario.merging import merge, value_at
from mockserver.scenario.model import SNAPSHOT
from mockserver.scenario.sheets.customer_headings import ATTRIBUTES, EMAIL, ID, TIER
from mockserver.scenario.sheets.layers import SheetLayer
from mockserver.scenario.sheets.listing import CELL, Listing

_LEVELS = ("tiers", "levels")
_CONTACTS = ("email", "mobile")


class _Directory:
    """The customers and tiers that the layers, and whatever they are laid over, have between them."""

    def __init__(self) -> None:
        self.ids: set[str] = set()
        self.owners: dict[str, dict[str, str]] = {kind: {} for kind in _CONTACTS}  # The first to have each.
        self.sharers: dict[str, str] = {}  # For an email, the second to have it.
        self.tiers: set[str] = set()

    def add(self, customer_id: str, email: Any, mobile: Any) -> None:
        self.ids.add(customer_id)
        if isinstance(mobile, str):
            self.owners["mobile"].setdefault(_digits_of(mobile), customer_id)
        if (
            isinstance(email, str)
            and self.owners["email"].setdefault(_key(email), customer_id) != customer_id
        ):
            self.sharers.setdefault(_key(email), customer_id)

    def id_for(self, kind: str, contact: str) -> str:
        """A customer whose very id it is comes first."""
        key = _key(contact) if kind == "email" else _digits_of(contact)
        return contact if contact in self.ids else self.owners[kind].setdefault(key, contact)


class _StoredCustomer(msgspec.Struct):
    customer_id: str
    email: str | None = None
    mobile: str | None = None
    is_deleted: bool = False


class _StoredTables(msgspec.Struct):
    customers: list[_StoredCustomer]
    setup: list[Any]


class _Snapshot(msgspec.Struct):
    tables: _StoredTables


def matched(layers: list[Layer], account: Account | None) -> list[Layer]:
    """`account` is the running one that the layers are being seeded into, if any. They are left unchanged."""
    directory = _directory_of(layers, account)
    found = [
        SheetLayer.of(layer.name, _with_customers_matched(layer.listing, directory))
        if isinstance(layer, SheetLayer) and layer.listing.section == "customers"
        else layer
        for layer in layers
    ]
    return [
        part
        for layer in found
        for part in (
            _with_owners_matched(layer, directory)
            if isinstance(layer, SheetLayer) and layer.listing.section == "coupons"
            else [layer]
        )
    ]


def _key(contact: str) -> str:
    return contact if (key := contact.strip().casefold()) == contact else key


def _digits_of(mobile: str) -> str:
    """A spreadsheet drops a leading + or 0."""
    return re.sub(r"\D", "", mobile).lstrip("0") or mobile


def _directory_of(layers: list[Layer], account: Account | None) -> _Directory:
    directory = _Directory()
    stored: Iterable[Any] = account.customers.values() if account else ()
    programmes = [value_at(layer.document, ("program",)) for layer in layers]
    if account:
        directory.tiers = {tier.name for tier in account.programme.tiers.levels}
    for text in filter(None, (layer.document.get(SNAPSHOT) for layer in layers)):
        try:
            tables = msgspec.json.decode(text, type=_Snapshot).tables
        except ValueError, TypeError:
            continue  # Restoring it will say what is wrong.
        stored = tables.customers
        programmes.append(value_at(tables.setup, (0, "programme")))
    levels = (level for programme in programmes for level in _objects_in(value_at(programme, _LEVELS)))
    directory.tiers |= {name for level in levels if isinstance(name := as_typed(level.get("name")), str)}

    for customer in stored:
        if not customer.is_deleted:
            directory.add(customer.customer_id, customer.email, customer.mobile)
    for layer in layers:
        for entry in _entries_with_ids(layer):
            own_id = entry.get("customerId")
            if isinstance(layer, SheetLayer):
                directory.add(entry["customerId"], entry.get("email"), entry.get("mobile"))
            elif isinstance(own_id := as_typed(own_id), str):
                contacts = (entry.get(kind) or value_at(entry, (ATTRIBUTES, kind)) for kind in _CONTACTS)
                directory.add(own_id, *map(as_typed, contacts))
        directory.ids.update(_ids_named_by(layer))
    return directory


def _objects_in(value: Any) -> list[dict[str, Any]]:
    return [each for each in value if isinstance(each, dict)] if isinstance(value, list) else []


def _entries_with_ids(layer: Layer) -> Iterable[dict[str, Any]]:
    entries = _objects_in(layer.document.get("customers"))
    if not isinstance(layer, SheetLayer):
        return entries
    listing = layer.listing
    return (
        entry for entry, line in zip(entries, listing.lines, strict=False) if line not in listing.named_by
    )


def _ids_named_by(layer: Layer) -> Iterator[str]:
    """Where a scenario already uses an email as an id, it must stay one."""
    sections = () if isinstance(layer, SheetLayer) else ("coupons", "holds", "locks")
    owners = [each.get("customerId") for key in sections for each in _objects_in(layer.document.get(key))]
    referrers = (each.get("referredBy") for each in _objects_in(layer.document.get("customers")))
    return (name for name in (*owners, *referrers) if isinstance(name, str))


def _with_customers_matched(sheet: Listing, directory: _Directory) -> Listing:
    listing = replace(sheet, entries=[], lines=[], warnings=sheet.warnings.copy())
    positions: dict[str, int] = {}
    for entry, line in zip(sheet.entries, sheet.lines, strict=True):
        if "tier" in entry and entry["tier"] not in directory.tiers:
            entry = _with_known_tier(entry, line, listing, directory)
        if directory.sharers and "email" in entry:
            _warn_if_shared(entry, line, listing, directory)
        if kind := sheet.named_by.get(line):
            entry = _as_update(entry, kind, directory)
        earlier = positions.setdefault(entry["customerId"], len(listing.entries))
        if earlier < len(listing.entries) and (kind or listing.lines[earlier] in sheet.named_by):
            problem = (
                f"is {quoted(entry['customerId'])}, who is on an earlier line too; this row updates them"
            )
            listing.warnings.append(Mistake((CELL, line, "the customer"), problem))
            listing.entries[earlier] = merge(listing.entries[earlier], entry, ("customers", earlier))
        else:
            listing.entries.append(entry)
            listing.lines.append(line)
    directory.ids.update(positions)
    return listing


def _as_update(entry: dict[str, Any], kind: str, directory: _Directory) -> dict[str, Any]:
    """The customer keeps their own spelling of the email."""
    own_id = directory.id_for(kind, entry["customerId"])
    if own_id == entry["customerId"]:
        return entry
    return {key: value for key, value in entry.items() if key != kind} | {"customerId": own_id}


def _warn_if_shared(entry: dict[str, Any], line: int, listing: Listing, directory: _Directory) -> None:
    first = directory.owners["email"].get(key := _key(entry["email"]))
    if key in directory.sharers and entry["customerId"] != first:
        other = directory.sharers[key] if line in listing.named_by else entry["customerId"]
        problem = (
            f"is {quoted(entry['email'])}, which the customers {quoted(str(first))} and {quoted(other)} "
            "share; a row with no id, and channel merging, go to the first"
        )
        listing.warnings.append(Mistake((CELL, line, listing.columns[EMAIL]), problem))


def _with_known_tier(
    entry: dict[str, Any], line: int, listing: Listing, directory: _Directory
) -> dict[str, Any]:
    if listing.needs_its_tiers:
        return entry  # The scenario's own checks refuse it.
    if len(alike := [name for name in directory.tiers if _is_alike(name, entry["tier"])]) == 1:
        return entry | {"tier": alike[0]}
    problem = (
        f"names the tier {shorten(entry['tier'])}, which is not there, "
        "so it is not read. Give a scenario that defines it before this file"
    )
    listing.warnings.append(Mistake((CELL, line, listing.columns[TIER]), problem))
    return {key: value for key, value in entry.items() if key != "tier"}


@lru_cache(maxsize=256)
def _is_alike(name: str, written: str) -> bool:
    """Gold+ is another tier than Gold, so only case, width and a full stop are passed over."""
    return _key(name) == _key(normalize("NFKC", written).removesuffix("."))


def _with_owners_matched(layer: SheetLayer, directory: _Directory) -> list[Layer]:
    """The coupons, after a layer that adds those of their owners who are not there."""
    sheet = layer.listing
    listing = replace(sheet, entries=[], warnings=sheet.warnings.copy())
    strangers = Listing("customers")
    for entry, line in zip(sheet.entries, sheet.lines, strict=True):
        email = (entry := entry.copy()).pop("email", None)
        if by_email := line in sheet.named_by:
            entry["customerId"] = directory.id_for("email", email)
        if (owner := entry.get("customerId")) and owner not in directory.ids:
            directory.ids.add(owner)
            strangers.entries.append({"customerId": owner} | ({"email": email} if email else {}))
            strangers.lines.append(line)
            problem = f"names the customer {quoted(owner)}, who is in no other file, and so is added"
            listing.warnings.append(Mistake((CELL, line, sheet.columns[EMAIL if by_email else ID]), problem))
        listing.entries.append(entry)
    return [
        SheetLayer.of(layer.name, each) for each in (strangers, listing) if each is listing or each.entries
    ]
