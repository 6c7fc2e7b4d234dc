"""A hold reserves points, and is then spent, released or expired exactly once."""

from datetime import datetime, timedelta
from typing import Literal

from mockserver.loyalty import customers, ids, points, spending, verification
from mockserver.loyalty.account import Account
from mockserver.loyalty.customers import Identity
from mockserver.loyalty.errors import UnknownHold
from mockserver.loyalty.records import Customer, Hold, Spent


def ask_for(
    account: Account, identity: Identity, time: datetime, asked: spending.Asked, proof: verification.Proof
) -> Hold:
    account.check_not_future(time)
    customer = customers.find(account, identity)
    return place(account, customer, spending.points_for(account, customer, asked), proof)


def place(account: Account, customer: Customer, count: int, proof: verification.Proof) -> Hold:
    spending.allow(account, customer, count, proof)
    expires_at = account.now + timedelta(minutes=account.programme.redemption.hold_minutes)
    return reserve(account, customer, count, ids.hold_reference(account), expires_at)


def release(account: Account, reference: str) -> Hold:
    hold = find_active(account, reference)
    end(account, hold, "released")
    return hold


def reserve(
    account: Account, customer: Customer, count: int, reference: str, expires_at: datetime | None
) -> Hold:
    slices = points.take(account, customer.number, count)
    points.adjust(account, customer.number, held=count)
    amount = account.programme.redemption.value_of(count)
    return account.holds.put(Hold(reference, customer.number, count, amount, slices, expires_at))


def find(account: Account, reference: str) -> Hold:
    hold = account.holds.get(reference)
    if hold is None:
        raise UnknownHold
    return hold


def find_active(account: Account, reference: str) -> Hold:
    hold = find(account, reference)
    if hold.state != "active":
        raise UnknownHold(f"hold reference is already {hold.state}")
    return hold


def spend(account: Account, customer: Customer, reference: str) -> Spent:
    customers.require_redeemer(customer)  # The points passed the gate when they were held.
    hold = find_active(account, reference)
    if hold.customer != customer.number:
        raise UnknownHold("hold reference belongs to another customer")
    account.holds.amend(hold, state="used", slices=())
    points.adjust(account, hold.customer, held=-hold.points)
    return Spent(hold.points, hold.amount, hold.slices)


def end(account: Account, hold: Hold, state: Literal["released", "expired"]) -> None:
    account.holds.amend(hold, state=state, slices=())
    points.adjust(account, hold.customer, held=-hold.points)
    points.give_back(account, hold.customer, hold.slices)
    points.expire_overdue(account, hold.customer)
