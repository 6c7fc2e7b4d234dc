"""A world as JSON. Snapshots and `--db` files hold records in the same form, under one version."""

from collections import Counter
from collections.abc import Iterator, Mapping
from datetime import datetime
from decimal import Decimal
from typing import Any

import msgspec
from pydantic import BaseModel

from mockserver.formats.jsonio import loads
from mockserver.formats.limits import FIRST_YEAR, LAST_YEAR
from mockserver.formats.mistakes import Invalid, validated
from mockserver.formats.text import Unreadable
from mockserver.loyalty.ids import FIRST_CUSTOMER_NUMBER, FIRST_ROW_ID
from mockserver.sandbox.world import Job, World
from mockserver.scenario.model import SNAPSHOT_FORMAT

FORMAT = SNAPSHOT_FORMAT
VERSION = 3
READABLE_VERSIONS = range(1, VERSION + 1)
# Each version only adds these tables, and fields with defaults. So an older record is read as it is.
_NEW_TABLES = {2: ("referrals", "tier_credits", "tier_reviews", "anniversaries", "scheduled_rewards")}
# Early snapshots of versions 2 and 3 lack these too.
_OPTIONAL_TABLES = frozenset(
    "social_claims occurrences notifications offers promotion_uses coupon_endpoint jobs job_items"
    " news".split()
)
# A running clock that was set to either end of the calendar can drift beyond it.
_CLOCK_YEARS = range(FIRST_YEAR - 500, LAST_YEAR + 500)


class _Header(msgspec.Struct):
    format: str
    version: int


class _Snapshot(_Header):
    tables: dict[str, msgspec.Raw]


def _from_settings(model: BaseModel) -> Any:
    return model.model_dump(mode="json", exclude_defaults=True)


def _to_settings(model: type[BaseModel], document: Any) -> BaseModel:
    try:
        return validated(model, document)
    except Invalid as invalid:
        raise ValueError(str(invalid)) from None


encode = msgspec.json.Encoder(enc_hook=_from_settings).encode


def export(world: World) -> bytes:
    tables = {name: sorted(table.values(), key=table.key_of) for name, table in world.tables.items()}
    return encode({"format": FORMAT, "version": VERSION, "tables": tables})


def restore(data: bytes) -> World:
    try:
        header = msgspec.json.decode(data, type=_Header)
        if header.format != FORMAT:
            raise Unreadable(f"is not a snapshot: format must be {FORMAT}")
        if header.version not in READABLE_VERSIONS:
            raise Unreadable(f"has version {header.version}, and this release reads versions 1 to {VERSION}")
        tables = msgspec.json.decode(data, type=_Snapshot).tables
    except (ValueError, RecursionError) as error:
        raise Unreadable(f"is not a snapshot: {error}") from None
    later = {name for version, names in _NEW_TABLES.items() if version > header.version for name in names}
    if missing := World().tables.keys() - later - _OPTIONAL_TABLES - tables.keys():
        raise Unreadable(f"lacks the table {min(missing)}")
    return world_from(tables)


def world_from(tables: Mapping[str, bytes | msgspec.Raw], world: World | None = None) -> World:
    """Build a world from a JSON array of records for each table, or lay them over one."""
    is_new, world = world is None, world or World()
    for name, array in tables.items():
        table = world.tables.get(name)
        if table is None:
            raise Unreadable(f"has the unknown table {name}")
        try:
            records = msgspec.json.decode(array, type=list[table.kind], dec_hook=_to_settings)  # type: ignore[name-defined]
            for record in sorted(records, key=table.key_of):
                if not _is_sound(record) or (table.store(table.key_of(record), record) and is_new):
                    raise ValueError(f"{table.key_of(record)} is there twice, or has a bad time or number")
        except (ValueError, ArithmeticError, RecursionError) as error:
            raise Unreadable(f"has a bad record in {name}: {error}") from None
    if fault := next(_inconsistencies(world), None):
        raise Unreadable(f"does not add up: {fault}")
    return world


def _is_sound(value: Any) -> bool:
    """The decoder lets through times with no zone, and NaN; both would break comparisons later."""
    if isinstance(value, msgspec.Struct):
        value = msgspec.structs.astuple(value)
    if isinstance(value, tuple):
        return all(_is_sound(part) for part in value if not isinstance(part, int | str | None))
    if isinstance(value, Decimal):
        return value.is_finite()
    return not isinstance(value, datetime) or value.tzinfo is not None


def _inconsistencies(world: World) -> Iterator[str]:
    if 0 not in world.setup or 0 not in world.clock:
        yield "setup or clock is missing"
    if not _has_a_usable_clock(world):
        yield "the clock is outside the calendar"
    for table, first in (
        (world.customers, FIRST_CUSTOMER_NUMBER),
        (world.ledger, FIRST_ROW_ID),
        (world.occurrences, 0),
    ):
        if any(key not in table for key in range(first, first + len(table))):
            yield f"{table.name} has a gap"
    if not len(world.customers) == len(world.wallets) == len(world.standings):
        yield "a customer has no wallet or standing"
    for each in world.tables.values():
        if "customer" in each.kind.__struct_fields__ and any(
            row.customer not in world.customers for row in each.values()
        ):
            yield f"{each.name} names a customer who is not there"
    yield from _broken_references(world)
    yield from _wrong_balances(world)
    yield from (
        f"job {job.id} disagrees with its items" for job in world.jobs.values() if not _is_whole(world, job)
    )


def _has_a_usable_clock(world: World) -> bool:
    try:
        return world.read_clock().year in _CLOCK_YEARS
    except OverflowError:
        return False


def _broken_references(world: World) -> Iterator[str]:
    slices = [
        *(lot.stand_ins for lot in world.lots.values()),
        *(hold.slices for hold in world.holds.values()),
        *(each.spent.slices for each in world.transactions.values() if each.spent),
    ]
    references = (
        (world.ledger, [lot.id for lot in world.lots.values()]),
        (world.ledger, [row for transaction in world.transactions.values() for row in transaction.rows]),
        (world.lots, [lot for each in slices for lot, _ in each]),
        (world.coupons, [key for lock in world.locks.values() for key in lock.coupons]),
        (world.customers, [coupon.owner for coupon in world.coupons.values() if coupon.owner]),
        (world.customers, [referral.referrer for referral in world.referrals.values()]),
        (world.lots, [row for standing in world.standings.values() for _, row in standing.entry_rows]),
        (world.ledger, [each.earned.lot for each in world.transactions.values() if each.earned]),
    )
    for table, keys in references:
        yield from (f"{table.name} lacks {key}" for key in keys if key not in table)


def _is_whole(world: World, job: Job) -> bool:
    if not 0 <= job.failed <= job.tried <= job.size or not job.size:
        return False
    try:
        kept = range(job.tried if job.stopped_at else job.size)
        items = [loads(world.job_items[job.id, position].json.encode()) for position in kept]
    except KeyError, Unreadable:
        return False
    return all(isinstance(result, dict) and "message" in result for result in items[: job.tried])


def _wrong_balances(world: World) -> Iterator[str]:
    totals: Counter[tuple[str, int]] = Counter()
    for row in world.ledger.values():
        totals["ledger", row.customer] += row.change
    for lot in world.lots.values():
        totals["pending" if lot.pending_until else "available", lot.customer] += lot.left - lot.owed
    for hold in world.holds.values():
        totals["held", hold.customer] += hold.points if hold.state == "active" else 0
    for wallet in world.wallets.values():
        stated = {
            "ledger": wallet.total,
            "pending": wallet.pending,
            "available": wallet.available,
            "held": wallet.held,
        }
        if any(totals[name, wallet.customer] != points for name, points in stated.items()):
            yield f"the wallet of customer {wallet.customer} disagrees with the ledger, lots or holds"
