"""Playing customers' histories through the real rules, in time order across all of them."""

from collections.abc import Iterator, Sequence
from datetime import datetime
from typing import NamedTuple

from mockserver.formats.mistakes import Invalid, Location, Mistake
from mockserver.formats.progress import progress_bar
from mockserver.formats.settings import resolve
from mockserver.formats.times import with_zone, within_calendar
from mockserver.loyalty import (
    customers,
    dated_rewards,
    events,
    ids,
    ledger,
    orders,
    points,
    refunds,
    timers,
    transactions,
)
from mockserver.loyalty.account import Account
from mockserver.loyalty.campaigns import ScheduledCampaign
from mockserver.loyalty.customers import Identity
from mockserver.loyalty.errors import NothingToReverse, Refusal
from mockserver.loyalty.purchases import Purchase
from mockserver.loyalty.records import Customer, RowType, Source
from mockserver.scenario.model import CustomerSeed
from mockserver.scenario.steps import PastOrder, Step

SEEDED = Source(reason="set by the scenario")


class Happening(NamedTuple):
    time: datetime
    customer_id: str
    what: Step | ScheduledCampaign
    location: Location


def timeline(account: Account, seeded: Sequence[CustomerSeed]) -> list[Happening]:
    """Every step, oldest first. Steps at one time keep the order in which they are listed."""
    found = [
        Happening(
            resolve(step.at, account.now) or account.now,
            customer.customer_id,
            step,
            ("customers", position, "history", number),
        )
        for position, customer in enumerate(seeded)
        for number, step in enumerate(customer.history)
    ]
    if mistakes := [mistake for each in found for mistake in _out_of_range(each, account.now)]:
        raise Invalid(mistakes)
    return sorted(found, key=lambda each: each.time)


def first_times(steps: list[Happening]) -> dict[str, datetime]:
    return {each.customer_id: each.time for each in reversed(steps)}


def play(account: Account, steps: list[Happening]) -> None:
    """Turn the account's time back, and bring it forward again step by step, with its timers."""
    present = account.now
    refusals: dict[str, Mistake] = {}  # A customer's later steps may fail only because this one did.
    happenings = sorted([*steps, *_missed_campaigns(account, steps)], key=lambda each: each.time)
    with progress_bar("Playing histories", len(happenings), "steps") as report:
        for done, (time, customer_id, what, location) in enumerate(happenings):
            timers.settle(account, time)
            try:
                _happen(account, customers.named(account, customer_id), what)
            except Refusal as refusal:
                refusals.setdefault(customer_id, Mistake(location, f"is refused: {refusal}"))
            report(done)
    timers.settle(account, present)
    if refusals:
        raise Invalid(list(refusals.values()))


def change_balance(account: Account, customer: int, change: int) -> None:
    if change > 0:
        points.grant(account, customer, RowType.MIGRATION, change, SEEDED)
    elif change < 0:
        points.take(account, customer, -change)
        ledger.write(account, customer, RowType.MANUAL_DEDUCTION, -change, SEEDED)


def _out_of_range(step: Happening, now: datetime) -> Iterator[Mistake]:
    try:
        if within_calendar(step.time) > now:
            raise ValueError(f"must not be later than the clock, which shows {with_zone(now)}")
    except ValueError as error:
        yield Mistake((*step.location, "at"), str(error))


def _missed_campaigns(account: Account, steps: list[Happening]) -> Iterator[Happening]:
    """A campaign whose time is past pays those whose history had begun by then."""
    began = first_times(steps)
    for campaign in account.programme.campaigns:
        if isinstance(campaign, ScheduledCampaign) and (time := campaign.time(account.now)) < account.now:
            yield from (Happening(time, who, campaign, ()) for who, first in began.items() if first <= time)


def _happen(account: Account, customer: Customer, step: Step | ScheduledCampaign) -> None:
    if isinstance(step, ScheduledCampaign):
        dated_rewards.pay(account, customer, step)
    elif step.order:
        orders.place(account, _purchase(account, customer, step.order))
    elif step.redeem:
        own_id = ids.transaction_id(account, "history")
        spent = transactions.spend_unheld(account, customer, step.redeem)
        row = transactions.record_redemption(account, customer, own_id, spent, Source(own_id))
        transactions.announce_redemption(account, customer, row)
    elif refund := step.refund:
        original = account.transactions.get(refund.order_id)
        if original is None or account.ledger[original.rows[0]].recorded_at > account.now:
            raise NothingToReverse(f"no order has the id {refund.order_id} by then")
        own_id = ids.transaction_id(account, "history")
        lines = [item.returned() for item in refund.line_items]
        refunds.refund(account, customer, own_id, refund.order_id, Source(own_id), refund.amount, lines)
    elif step.event:
        customers.require_active(customer)
        for name, metadata in step.event.items():
            events.fire(account, customer, events.Event(name, metadata or {}))
    else:
        change_balance(account, customer.number, step.points or 0)
        customers.promote(account, customer)


def _purchase(account: Account, customer: Customer, order: PastOrder) -> Purchase:
    order_id = order.order_id or ids.transaction_id(account, "history")
    return Purchase(
        id=order_id,
        identity=Identity(customer.customer_id),
        source=Source(order_id, merchant_name=order.merchant.name, branch_name=order.merchant.branch.name),
        basket=order.basket(),
        return_window_days=order.cashback_configurations.return_window,
        unheld_points=order.redeemed_points,
        channel=order.channel,
        extra=order.extra,
    )
