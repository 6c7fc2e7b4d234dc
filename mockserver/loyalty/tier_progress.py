"""A customer's progress through the tiers: all that they have done, less what does not count.

Where tiers expire, each gain is also a credit that lapses a period later, so that progress always
covers the trailing period.
"""

from bisect import bisect_left
from datetime import datetime
from decimal import Decimal
from typing import NamedTuple

from mockserver.loyalty.account import Account
from mockserver.loyalty.records import ZERO, TierCredit


class Measures(NamedTuple):
    """What something is worth by each measure that tiers can go by."""

    spend: Decimal = ZERO
    orders: int = 0
    score: int = 0
    points: int = 0
    referrals: int = 0

    def in_use(self, account: Account) -> Decimal:
        return Decimal(getattr(self, account.programme.tiers.by))


def progress(account: Account, customer: int) -> Decimal:
    standing, by = account.standings[customer], account.programme.tiers.by
    done: Decimal | int = account.wallets[customer].earned if by == "points" else getattr(standing, by)
    return standing.head_start + done - standing.uncounted


def of_all_time(account: Account, customer: int) -> Decimal:
    """Progress, with what has lapsed or came before the tiers' start."""
    standing = account.standings[customer]
    return progress(account, customer) + standing.uncounted - standing.refunded


def add(account: Account, customer: int, *, score: int = 0, referrals: int = 0) -> None:
    standing = account.standings[customer]
    account.standings.amend(standing, score=standing.score + score, referrals=standing.referrals + referrals)
    date_gain(account, customer, Measures(score=score, referrals=referrals))


def date_gain(account: Account, customer: int, gain: Measures) -> None:
    """Note when a gain was made, which the standing or the wallet already shows."""
    if amount := gain.in_use(account):
        _date(account, customer, amount)


def counted_part(account: Account, customer: int, gain: Measures, gained_at: datetime) -> Decimal:
    """How much of the customer's progress is owed to this gain."""
    tiers = account.programme.tiers
    amount = min(gain.in_use(account), progress(account, customer)) if tiers.has_started(gained_at) else ZERO
    if tiers.expiry_months:
        credit = _credit_for(account, customer, gained_at)
        return min(amount, credit.amount) if credit else ZERO
    return amount


def deduct(account: Account, customer: int, loss: Measures, gained_at: datetime) -> bool:
    """Take back a gain. False if it did not count anyway."""
    amount = counted_part(account, customer, loss, gained_at)
    if amount and (credit := _credit_for(account, customer, gained_at)):
        account.tier_credits.amend(credit, amount=credit.amount - amount)
    standing = account.standings[customer]
    account.standings.amend(
        standing, uncounted=standing.uncounted + amount, refunded=standing.refunded + loss.in_use(account)
    )
    return bool(amount)


def lapse(account: Account, credit: TierCredit) -> None:
    account.tier_credits.remove((credit.customer, credit.lapses_at))
    _stop_counting(account, credit.customer, credit.amount)


def set_to(account: Account, customer: int, amount: Decimal) -> None:
    """Give a head start. Where tiers expire, it lapses as if it had been gained now."""
    standing = account.standings[customer]
    account.standings.amend(standing, head_start=standing.head_start + amount - progress(account, customer))
    _forget_credits(account, customer)
    _credit(account, customer, amount)


def recount(account: Account, customer: int, *, by_a_new_measure: bool) -> None:
    """After a change to what counts, the customer's progress counts as made now."""
    if by_a_new_measure:
        account.standings.amend(account.standings[customer], uncounted=ZERO, refunded=ZERO)
    _forget_credits(account, customer)
    _date(account, customer, progress(account, customer))


def _credit_for(account: Account, customer: int, gained_at: datetime) -> TierCredit | None:
    """The gain's own, or the later one into which a seed has gathered it."""
    lapses_at, keys = account.programme.tiers.period_after(gained_at), account.credit_index[customer]
    if lapses_at is None or lapses_at <= account.now:
        return None
    at = bisect_left(keys, (customer, lapses_at))
    return account.tier_credits[keys[at]] if at < len(keys) else None


def _date(account: Account, customer: int, amount: Decimal) -> None:
    if account.programme.tiers.has_started(account.now):
        _credit(account, customer, amount)
    else:
        _stop_counting(account, customer, amount)


def _credit(account: Account, customer: int, amount: Decimal) -> None:
    if amount and (lapses_at := account.programme.tiers.period_after(account.now)):
        earlier = account.tier_credits.get((customer, lapses_at))
        account.tier_credits.put(TierCredit(customer, lapses_at, amount + (earlier.amount if earlier else 0)))


def _forget_credits(account: Account, customer: int) -> None:
    for key in list(account.credit_index[customer]):
        account.tier_credits.remove(key)


def _stop_counting(account: Account, customer: int, amount: Decimal) -> None:
    standing = account.standings[customer]
    account.standings.amend(standing, uncounted=standing.uncounted + amount)
