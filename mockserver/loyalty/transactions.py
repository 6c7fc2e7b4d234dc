"""The shop's transaction ids, and what is done under one outside a purchase."""

from datetime import datetime
from typing import Any

from msgspec.structs import replace

from mockserver.formats.times import with_zone
from mockserver.loyalty import (
    coupons,
    customers,
    events,
    holds,
    ledger,
    notifications,
    points,
    spending,
    verification,
)
from mockserver.loyalty.account import Account
from mockserver.loyalty.built_in_events import POINTS_REDEEMED
from mockserver.loyalty.conditions import Metadata
from mockserver.loyalty.errors import IdAlreadyUsed, InvalidRequest, UnknownTransaction
from mockserver.loyalty.programme import RedemptionRule
from mockserver.loyalty.records import Coupon, Customer, Lot, Row, RowType, Source, Spent, Transaction


def check_id(
    account: Account, transaction_id: str, customer: Customer | None, *, earns: bool, spends: bool
) -> None:
    """One customer can use an id once to earn, and once to redeem.

    This is checked before anything else, so that a retry always meets the same error.
    """
    used = account.transactions.get(transaction_id)
    if used is None:
        return
    has_room = (used.earned or used.spent) and not (earns and used.earned) and not (spends and used.spent)
    if not has_room or customer is None or used.customer != customer.number:
        raise IdAlreadyUsed


def record(account: Account, customer: Customer, transaction_id: str, row: Row, **parts: Any) -> None:
    if used := account.transactions.get(transaction_id):
        account.transactions.amend(used, rows=(*used.rows, row.id), **parts)
    else:
        account.transactions.put(Transaction(transaction_id, customer.number, (row.id,), **parts))


def record_redemption(
    account: Account, customer: Customer, transaction_id: str, spent: Spent, source: Source
) -> Row:
    row = ledger.write(account, customer.number, RowType.REDEMPTION, spent.points, source, spent.value)
    record(account, customer, transaction_id, row, spent=spent)
    notifications.send(account, customer.number, "redemption", spent.points)
    return row


def redeem(
    account: Account,
    customer: Customer,
    transaction_id: str,
    points_or_hold: int | str,
    proof: verification.Proof,
    source: Source,
) -> Row:
    check_id(account, transaction_id, customer, earns=False, spends=True)
    account.check_not_future(source.time)
    if isinstance(points_or_hold, str):
        spent = holds.spend(account, customer, points_or_hold)  # Placing the hold took the proof.
    else:
        spent = spend_unheld(account, customer, points_or_hold, proof)
    row = record_redemption(account, customer, transaction_id, spent, source)
    announce_redemption(account, customer, row)
    return row


def buy_coupon(account: Account, customer: Customer, rule: RedemptionRule) -> Coupon:
    coupon = coupons.buy(account, customer, rule)
    _announce_purchase(account, customer, coupon.code)
    return coupon


def redeem_for_coupon(
    account: Account,
    customer: Customer,
    transaction_id: str,
    rule_id: str,
    proof: verification.Proof,
    source: Source,
) -> Row:
    """Buy a coupon under an id of the shop's, which nothing else can then use."""
    check_id(account, transaction_id, customer, earns=True, spends=True)
    account.check_not_future(source.time)
    coupons.buy(account, customer, account.programme.redemption.active_rule(rule_id), source, proof)
    return _announce_purchase(account, customer, transaction_id)


def _announce_purchase(account: Account, customer: Customer, transaction_id: str) -> Row:
    row = account.ledger[account.transactions[transaction_id].rows[0]]
    notifications.send(account, customer.number, "redemption", row.points)
    announce_redemption(account, customer, row)
    return row


def announce_redemption(account: Account, customer: Customer, row: Row) -> None:
    def metadata() -> Metadata:
        return {
            "redeemed_points": row.points,
            "redeemed_points_value": row.amount,
            "reference_transaction_id": row.source.transaction_id,
            "player_id": customer.customer_id,
            "timestamp": with_zone(row.time),
        }

    events.fire_built_in(account, customer, POINTS_REDEEMED, metadata)


def spend_unheld(
    account: Account, customer: Customer, count: int, proof: verification.Proof | None = None
) -> Spent:
    spending.allow(account, customer, count, proof)
    slices = points.take(account, customer.number, count)
    return Spent(count, account.programme.redemption.value_of(count), slices)


def adjust_manually(
    account: Account,
    customer: Customer,
    transaction_id: str,
    change: int,
    lifetime_days: int | None,
    source: Source,
    expires_at: datetime | None = None,
) -> Row:
    check_id(account, transaction_id, customer, earns=True, spends=True)
    account.check_not_future(source.time)
    customers.require_active(customer)
    if lifetime_days and lifetime_days < 0:
        raise InvalidRequest("Expiry cannot be negative")
    if change > 0:
        kind = RowType.MANUAL_ACCUMULATION
        row = points.grant(
            account, customer.number, kind, change, source, lifetime_days=lifetime_days, expires_at=expires_at
        )
        notifications.send(account, customer.number, "points_added", change)
        customers.promote(account, customer)
    elif lifetime_days:
        raise InvalidRequest("Deduction cannot have expiry")
    else:
        points.take(account, customer.number, -change)
        row = ledger.write(account, customer.number, RowType.MANUAL_DEDUCTION, -change, source)
        notifications.send(account, customer.number, "points_deducted", -change)
    record(account, customer, transaction_id, row)
    return row


def activate_pending(account: Account, transaction_id: str) -> Lot:
    """End a return window early, and return its lot as it was, with any bonus added in."""
    transaction = account.transactions.get(transaction_id)
    if transaction is None:
        raise UnknownTransaction
    lot_ids = transaction.earned.lots if transaction.earned else []
    lots = [lot for lot in map(account.lots.get, lot_ids) if lot and lot.pending_until]
    if not lots:
        raise UnknownTransaction("transaction has no pending points")
    for lot in lots:
        points.activate(account, lot)
    return replace(lots[0], left=sum(lot.left for lot in lots))
