"""What the passing of time does to holds, locks, points, tiers and dated campaigns."""

import math
from datetime import datetime

from mockserver.loyalty import dated_rewards, holds, points, tier_progress, tiers
from mockserver.loyalty.account import TIMERS, Account
from mockserver.loyalty.records import (
    Anniversary,
    Hold,
    Lock,
    Lot,
    ScheduledReward,
    SocialClaim,
    TierCredit,
    TierReview,
)
from mockserver.loyalty.tables import Record


def settle(account: Account, until: datetime, most: float = math.inf) -> list[Hold | Lock]:
    """Run the timers due by `until` in time order. Return the holds and locks that lapsed.

    Once it has logged `most` changes it stops, and the account's time may then be short of `until`.
    """
    lapsed: list[Hold | Lock] = []
    last = len(account.changes) + most
    while due := _next_due(account, until):
        if len(account.changes) >= last:
            return lapsed
        account.now, record = due
        run(account, record)
        if isinstance(record, Hold | Lock):
            lapsed.append(record)
    account.now = until
    return lapsed


def run(account: Account, record: Record) -> None:
    """Do what happens when a record's time is up."""
    match record:
        case Lot(pending_until=None):
            points.expire(account, record)
        case Lot():
            points.activate(account, record)
        case Hold():
            holds.end(account, record, "expired")
        case Lock():
            account.locks.remove(record.reference)
        case TierCredit():
            tier_progress.lapse(account, record)
        case TierReview():
            tiers.review(account, record.customer)
        case Anniversary():
            dated_rewards.pay_anniversary(account, record)
        case ScheduledReward():
            dated_rewards.pay_audience(account, record)
        case SocialClaim():
            dated_rewards.pay_social(account, record)


def are_due(account: Account, until: datetime) -> bool:
    return _next_due(account, until) is not None


def _next_due(account: Account, until: datetime) -> tuple[datetime, Record] | None:
    first: tuple[datetime, Record] | None = None
    for table, index in account.timers:
        queue = index[TIMERS] if table else ()
        if queue and (time := queue[0][0]) <= until and (first is None or time < first[0]):
            first = time, table[queue[0][1]]
    return first
