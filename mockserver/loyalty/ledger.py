"""The ledger: one row for each change to a customer's total balance."""

import heapq
from bisect import bisect_left, bisect_right
from collections.abc import Sequence
from datetime import datetime
from decimal import Decimal
from itertools import islice
from typing import NamedTuple, get_args

from mockserver.loyalty.account import Account
from mockserver.loyalty.ids import FIRST_ROW_ID
from mockserver.loyalty.records import Coupon, Row, RowStatus, RowType, Source, Transaction


class Selection(NamedTuple):
    customer: int | None = None
    direction: str | None = None
    status: str | None = None


def next_id(account: Account) -> int:
    return FIRST_ROW_ID + len(account.ledger)


def write(
    account: Account,
    customer: int,
    kind: RowType,
    points: int,
    source: Source,
    amount: Decimal | None = None,
    status: RowStatus = "Active",
) -> Row:
    """Record a change that the wallet already shows. The amount defaults to the points' value."""
    if amount is None:
        amount = account.programme.redemption.value_of(points)
    balance, tier = account.wallets[customer].total, account.standings[customer].tier
    return account.ledger.put(
        Row(next_id(account), customer, kind, points, amount, balance, account.now, source, status, tier)
    )


def purchase_of(account: Account, row: Row) -> Transaction | None:
    """The purchase whose cashback this row is."""
    purchase = account.transactions.get(row.source.transaction_id)
    return purchase if purchase and purchase.earned and purchase.earned.lot == row.id else None


def coupon_of(account: Account, source: Source) -> Coupon | None:
    return account.coupons.get(source.coupon_code.casefold()) if source.coupon_code else None


def count(account: Account, selection: Selection) -> int:
    return sum(map(len, _id_lists(account, selection)))


def rows_after(account: Account, selection: Selection, cursor: int, limit: int) -> list[Row]:
    """Oldest first."""
    runs = (
        ids[(start := bisect_right(ids, cursor)) : start + limit] for ids in _id_lists(account, selection)
    )
    return [account.ledger[row_id] for row_id in islice(heapq.merge(*runs), limit)]


def rows_before(account: Account, selection: Selection, cursor: int, limit: int) -> list[Row]:
    """Newest first."""
    runs = (
        ids[max(0, (end := bisect_left(ids, cursor)) - limit) : end] for ids in _id_lists(account, selection)
    )
    newest_first = heapq.merge(*map(reversed, runs), reverse=True)
    return [account.ledger[row_id] for row_id in islice(newest_first, limit)]


def search(
    account: Account,
    selection: Selection,
    start: datetime | None,
    end: datetime | None,
    transaction_id: str | None,
) -> list[Row]:
    """Oldest first. It reads every row of the selection, so no checkout may use it."""
    return [
        row
        for row in map(account.ledger.__getitem__, heapq.merge(*_id_lists(account, selection)))
        if (start or row.time) <= row.time <= (end or row.time)
        and transaction_id in (None, row.source.transaction_id)
    ]


def _id_lists(account: Account, selection: Selection) -> list[Sequence[int]]:
    directions = [selection.direction] if selection.direction else ["+", "-"]
    statuses = [selection.status] if selection.status else get_args(RowStatus)
    return [
        account.ledger_index[selection.customer, direction, status]
        for direction in directions
        for status in statuses
    ]
