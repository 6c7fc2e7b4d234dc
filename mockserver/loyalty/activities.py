"""A customer's activities: their ledger rows, and the occurrences between them that moved no points.

An activity's id is its place among all rows and occurrences, so the two kinds page as one list.
"""

from bisect import bisect_right
from collections.abc import Callable, Sequence
from functools import partial
from typing import NamedTuple

from mockserver.loyalty import ledger
from mockserver.loyalty.account import Account
from mockserver.loyalty.records import ActivityType, Occurrence, Row, RowType, Source
from mockserver.loyalty.tables import Index

_OF_A_ROW = {
    RowType.DISCOUNT_CODE: ActivityType.REDEMPTION,
    RowType.MANUAL_ACCUMULATION: ActivityType.BALANCE_ADJUSTMENT,
    RowType.MANUAL_DEDUCTION: ActivityType.BALANCE_ADJUSTMENT,
}
_OF_A_REFERRAL = {
    "referrer": ActivityType.REFERRAL,
    "friend": ActivityType.REFERRED,
    "extra": ActivityType.REFERRAL_BONUS_REWARD,
}


class Activity(NamedTuple):
    id: int
    type: ActivityType
    record: Row | Occurrence


class _Indexes(NamedTuple):
    """Both group by (customer, type), and by (customer, None) for every type."""

    rows: Index[Row]
    occurrences: Index[Occurrence]


def note(account: Account, customer: int, kind: ActivityType, source: Source) -> None:
    number, tier = len(account.occurrences), account.standings[customer].tier
    account.occurrences.put(
        Occurrence(number, ledger.next_id(account), customer, kind, account.now, source, tier)
    )


def count(account: Account, customer: int, kind: ActivityType | None) -> int:
    return sum(len(index[customer, kind]) for index in account.view(_indexes_of))


def after(
    account: Account, customer: int, kind: ActivityType | None, cursor: int, limit: int
) -> list[Activity]:
    """Oldest first."""
    rows, occurrences = account.view(_indexes_of)
    found = [
        *_page_of(rows[customer, kind], partial(_of_row, account), cursor, limit),
        *_page_of(occurrences[customer, kind], partial(_of_occurrence, account), cursor, limit),
    ]
    return sorted(found, key=lambda activity: activity.id)[:limit]


def _page_of(keys: Sequence[int], read: Callable[[int], Activity], cursor: int, limit: int) -> list[Activity]:
    start = bisect_right(keys, cursor, key=lambda key: read(key).id)
    return list(map(read, keys[start : start + limit]))


def _of_row(account: Account, row_id: int) -> Activity:
    row, occurrences = account.ledger[row_id], account.occurrences
    earlier = bisect_right(range(len(occurrences)), row_id, key=lambda number: occurrences[number].next_row)
    return Activity(row_id + earlier, _type_of(row), row)


def _of_occurrence(account: Account, number: int) -> Activity:
    occurrence = account.occurrences[number]
    return Activity(occurrence.next_row + number, occurrence.type, occurrence)


def _type_of(row: Row) -> ActivityType:
    if row.type is not RowType.ACHIEVEMENT_REWARD:
        return _OF_A_ROW.get(row.type) or ActivityType(row.type)
    if row.source.referral:
        return _OF_A_REFERRAL[row.source.referral]
    return ActivityType.TIER_UPGRADED if row.source.tier_order else ActivityType.CAMPAIGN_REWARDED


def _indexes_of(account: Account) -> _Indexes:
    return _Indexes(
        account.ledger.index(lambda row: [((row.customer, kind), row.id) for kind in (None, _type_of(row))]),
        account.occurrences.index(
            lambda each: [((each.customer, kind), each.number) for kind in (None, each.type)]
        ),
    )
