"""Ranking members by the tiers' measure, or by one campaign's points."""

from bisect import bisect_left
from collections import defaultdict
from collections.abc import Iterable, Iterator, Mapping, Sequence
from datetime import datetime
from decimal import Decimal
from typing import Any, NamedTuple

from mockserver.loyalty import ledger, refund_totals, tier_progress
from mockserver.loyalty.account import Account
from mockserver.loyalty.records import Row, RowType
from mockserver.loyalty.tables import Index, Record, Table
from mockserver.loyalty.tier_progress import Measures

Place = tuple[Decimal, int]
"""Progress, negated so that the highest comes first, and the customer."""

Period = tuple[datetime, datetime]


class _Entrant(Record):
    customer: int
    progress: Decimal
    tags: frozenset[str]

    @property
    def place(self) -> Place:
        return -self.progress, self.customer


class Board(NamedTuple):
    places: Sequence[Place]
    entrants: Mapping[int, _Entrant]

    def top(self, size: int) -> list[tuple[int, Decimal]]:
        """Customers and their progress."""
        return [(customer, -negated) for negated, customer in self.places[:size]]

    def rank_of(self, customer: int) -> int | None:
        entrant = self.entrants.get(customer)
        if entrant is None:
            return None
        at = bisect_left(self.places, entrant.place)
        return at + 1 if entrant.place in self.places[at : at + 1] else None


class _Ranking:
    def __init__(self, account: Account) -> None:
        self._account = account
        self._entrants: dict[int, _Entrant] = {}
        self._by_tag: Index[_Entrant] = Index(lambda each: [(tag, each.place) for tag in (None, *each.tags)])

    def update(self, progress: Mapping[int, Decimal]) -> None:
        # In rank order, so that a new ranking only ever appends.
        for number in sorted(progress, key=lambda number: (-progress[number], number)):
            before, after = self._entrants.pop(number, None), None
            customer = self._account.customers.get(number)
            if customer and customer.is_active and not customer.guest and progress[number] > 0:
                tags = frozenset(map(str.casefold, customer.tags))
                after = self._entrants[number] = _Entrant(number, progress[number], tags)
            self._by_tag.move(before, after)

    def board(self, tag: str | None) -> Board:
        return Board(self._by_tag[tag.casefold() if tag else None], self._entrants)


class _AllTime:
    """Ranks again only the customers who have changed since it was last read."""

    def __init__(self, account: Account) -> None:
        self._account = account
        self._ranking = _Ranking(account)
        self._measure = account.programme.tiers.by
        self._changed = set(account.customers)
        for table in (account.customers, account.standings, account.wallets):
            self._follow(table)

    def board(self, tag: str | None) -> Board:
        account = self._account
        if self._measure != account.programme.tiers.by:
            self._measure = account.programme.tiers.by
            self._changed.update(account.customers)
        # A customer is gone again if the request that made them was undone.
        self._ranking.update(
            {
                each: tier_progress.of_all_time(account, each) if each in account.customers else Decimal(0)
                for each in self._changed
            }
        )
        self._changed.clear()
        return self._ranking.board(tag)

    def _follow(self, table: Table[Any]) -> None:
        table.watch(lambda before, after: self._changed.add(table.key_of(before or after)))


def of_all_time(account: Account, tag: str | None) -> Board:
    return account.view(_AllTime).board(tag)


def of_period(account: Account, period: Period, tag: str | None) -> Board:
    if account.programme.tiers.by == "referrals":
        start, end = period
        gains = [
            (each.referrer, Decimal(1))
            for each in account.referrals.values()
            if each.activated_at and start <= each.activated_at <= end
        ]
    else:
        gains = [(row.customer, _gain_of(account, row)) for row in _rows_in(account, period, None)]
    return _board_of(account, gains, tag)


def of_campaign(account: Account, campaign_id: int, period: Period, tag: str | None) -> Board:
    rows = _rows_in(account, period, campaign_id)
    return _board_of(account, ((row.customer, Decimal(row.points)) for row in rows), tag)


def _board_of(account: Account, gains: Iterable[tuple[int, Decimal]], tag: str | None) -> Board:
    totals: dict[int, Decimal] = defaultdict(Decimal)
    for customer, gain in gains:
        totals[customer] += gain
    ranking = _Ranking(account)
    ranking.update(totals)
    return ranking.board(tag)


def _gain_of(account: Account, row: Row) -> Decimal:
    if purchase := ledger.purchase_of(account, row):
        earned = purchase.earned or refund_totals.NOTHING_EARNED
        gain = Measures(row.amount, earned.is_order, earned.score, row.points).in_use(account)
        is_deducted = account.programme.tiers.deduct_refunds
        return gain - refund_totals.undone(purchase).in_use(account) if is_deducted else gain
    is_gain = row.direction == "+" and row.type is not RowType.REFUND
    is_lost_entry_reward = row.type is RowType.CANCEL and row.source.tier_order
    points = row.change if is_gain or is_lost_entry_reward else 0
    return Measures(points=points, score=row.source.score).in_use(account)


def _rows_in(account: Account, period: Period, campaign_id: int | None) -> Iterator[Row]:
    entries, (start, end) = account.view(_rows_by_time)[campaign_id], period
    first, last = bisect_left(entries, (start, 0)), bisect_left(entries, (end, ledger.next_id(account)))
    return (account.ledger[row_id] for _, row_id in entries[first:last])


def _rows_by_time(account: Account) -> Index[Row]:
    """Groups the rewards of each campaign by its id, and all rows under None."""

    def places(row: Row) -> list[tuple[int | None, tuple[datetime, int]]]:
        campaign_id = row.source.campaign_id if row.type is RowType.ACHIEVEMENT_REWARD else None
        return [(group, (row.recorded_at, row.id)) for group in {None, campaign_id}]

    return account.ledger.index(places)
