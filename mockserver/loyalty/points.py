"""Points live in lots, which are granted, activated, spent, given back and expired.

A wallet's available points are what is left in its active lots. They are negative only when a
refund took back more than was there; all lots are then empty, and new points pay that off first.
"""

from datetime import datetime, timedelta
from decimal import Decimal

lazy from dateutil.relativedelta import relativedelta

from mockserver.loyalty import ledger, tier_progress
from mockserver.loyalty.account import OWING, Account
from mockserver.loyalty.errors import TooFewPoints
from mockserver.loyalty.records import Lot, Row, RowType, Slices, Source, Wallet
from mockserver.loyalty.tier_progress import Measures


def grant(
    account: Account,
    customer: int,
    kind: RowType,
    points: int,
    source: Source,
    *,
    amount: Decimal | None = None,
    pending_days: int = 0,
    lifetime_days: int | None = None,
    expires_at: datetime | None = None,
) -> Row:
    """`expires_at` replaces the lifetime of points that are not pending."""
    lot_id, programme = ledger.next_id(account), account.programme
    days = lifetime_days or programme.points_expiry_days
    months = None if days else programme.points_expiry_months
    if programme.has_time_limited_tiers:
        tier_progress.date_gain(account, customer, Measures(points=points))
    if points and pending_days:
        pending_until = account.now + timedelta(days=pending_days)
        account.lots.put(Lot(lot_id, customer, points, pending_until, days, lifetime_months=months))
        adjust(account, customer, pending=points, earned=points)
        return ledger.write(account, customer, kind, points, source, amount, "Pending")
    if points:
        wallet = adjust(account, customer, available=points, earned=points)
        left = points if wallet.available >= points else _after_debts(account, customer, lot_id, points)
        expires_at = expires_at or _end_of_life(account, days, months)
        account.lots.put(Lot(lot_id, customer, left, None, days, expires_at, lifetime_months=months))
    return ledger.write(account, customer, kind, points, source, amount)


def activate(account: Account, lot: Lot) -> None:
    adjust(account, lot.customer, available=lot.left, pending=-lot.left)
    left = _after_debts(account, lot.customer, lot.id, lot.left)
    expires_at = _end_of_life(account, lot.lifetime_days, lot.lifetime_months)
    account.lots.amend(lot, left=left, pending_until=None, expires_at=expires_at)
    account.ledger.amend(account.ledger[lot.id], status="Active")


def expire(account: Account, lot: Lot) -> None:
    account.lots.amend(lot, left=0, expired=lot.expired + lot.left)
    adjust(account, lot.customer, available=-lot.left)
    account.ledger.amend(account.ledger[lot.id], status="Expired")
    ledger.write(account, lot.customer, RowType.EXPIRY, lot.left, Source())


def take(account: Account, customer: int, points: int) -> Slices:
    available = account.wallets[customer].available
    if points > available:
        raise TooFewPoints(f"customer has too few points: {points} needed, {available} available")
    return _withdraw(account, customer, points)


def give_back(account: Account, customer: int, slices: Slices) -> None:
    """Return points to their lots. Call `expire_overdue` once the ledger shows the return."""
    returning = list(reversed(slices))
    while returning:
        lot_id, points = returning.pop()
        lot = account.lots[lot_id]
        repaid = min(points, lot.owed)
        if points > repaid and lot.stand_ins:
            *others, (stand_in, lent) = lot.stand_ins
            moved = min(points - repaid, lent)
            still_lent = [(stand_in, lent - moved)] if lent > moved else []
            account.lots.amend(lot, owed=lot.owed - repaid, stand_ins=(*others, *still_lent))
            adjust(account, customer, available=repaid)
            returning += [(lot_id, points - repaid - moved), (stand_in, moved)]
        else:
            lot = account.lots.amend(lot, owed=lot.owed - repaid)
            adjust(account, customer, available=points)
            account.lots.amend(lot, left=lot.left + _after_debts(account, customer, lot_id, points - repaid))


def expire_overdue(account: Account, customer: int) -> None:
    while (lots := account.lot_index[customer]) and lots[0][0] <= account.now:
        expire(account, account.lots[lots[0][1]])


def take_back(account: Account, lot: Lot, points: int) -> int:
    """Cancel points granted as `lot`, wherever they are now. Return how many left the balance."""
    from_lot = min(points, lot.left)
    already_expired = min(points - from_lot, lot.expired)
    already_spent = points - from_lot - already_expired
    lot = account.lots.amend(lot, left=lot.left - from_lot, expired=lot.expired - already_expired)
    if lot.pending_until:
        adjust(account, lot.customer, pending=-from_lot)
    else:
        adjust(account, lot.customer, available=-from_lot)
    stand_ins = _withdraw(account, lot.customer, already_spent)
    uncovered = already_spent - sum(lent for _, lent in stand_ins)
    account.lots.amend(lot, stand_ins=lot.stand_ins + stand_ins, owed=lot.owed + uncovered)
    return from_lot + already_spent


def next_to_expire(account: Account, customer: int) -> tuple[int, datetime | None]:
    """How many points expire next, and when."""
    points, when = 0, None
    for _, lot_id in account.lot_index[customer]:
        lot = account.lots[lot_id]
        if lot.expires_at is None or (when and lot.expires_at != when):
            break
        points, when = points + lot.left, lot.expires_at
    return points, when


def adjust(
    account: Account, customer: int, *, available: int = 0, held: int = 0, pending: int = 0, earned: int = 0
) -> Wallet:
    old = account.wallets[customer]
    return account.wallets.put(
        Wallet(
            customer, old.available + available, old.held + held, old.pending + pending, old.earned + earned
        )
    )


def _withdraw(account: Account, customer: int, points: int) -> Slices:
    """Empty lots, first to expire first. What they do not cover becomes debt."""
    adjust(account, customer, available=-points)
    slices = []
    while points and (lots := account.lot_index[customer]):
        lot = account.lots[lots[0][1]]
        taken = min(points, lot.left)
        account.lots.amend(lot, left=lot.left - taken)
        slices.append((lot.id, taken))
        points -= taken
    return tuple(slices)


def _after_debts(account: Account, customer: int, lot_id: int, points: int) -> int:
    """Let points that are coming into a lot stand in for what is owed, and return how many are left."""
    while points and (owing := account.lot_index[OWING, customer]):
        debtor = account.lots[owing[0]]
        lent = min(points, debtor.owed)
        account.lots.amend(debtor, owed=debtor.owed - lent, stand_ins=(*debtor.stand_ins, (lot_id, lent)))
        points -= lent
    return points


def _end_of_life(account: Account, days: int | None, months: int | None) -> datetime | None:
    if days:
        return account.now + timedelta(days=days)
    return account.now + relativedelta(months=months) if months else None
