"""Refunds in full, by amount and by line."""

from collections import defaultdict, deque
from collections.abc import Sequence
from decimal import Decimal
from operator import sub
from typing import NamedTuple

from msgspec.structs import replace

from mockserver.loyalty import events, ledger, notifications, points, refund_totals, tiers, transactions
from mockserver.loyalty.account import Account
from mockserver.loyalty.built_in_events import ORDER_REFUNDED
from mockserver.loyalty.conditions import Metadata
from mockserver.loyalty.errors import AlreadyRefunded, BadValue, NothingToReverse, NotReversible
from mockserver.loyalty.records import (
    ZERO,
    Customer,
    Refunded,
    Row,
    RowType,
    Slices,
    SoldLine,
    Source,
    Spent,
    Transaction,
)
from mockserver.loyalty.refund_totals import NOTHING_EARNED
from mockserver.loyalty.tier_progress import Measures

_ALL = Decimal("Infinity")
_NOTHING_SPENT = Spent(0, ZERO, ())


class ReturnedLine(NamedTuple):
    product_id: str | None
    sku: str | None
    quantity: Decimal | None  # None for all that is left of the line.
    net: Decimal = ZERO


class LinesRefund(NamedTuple):
    """What a refund by line covered and, if no line is left, what it leaves."""

    lines: int
    net: Decimal  # As they were sold.
    cash: Decimal
    cash_beside: Decimal
    points_beside: int


class Refund(NamedTuple):
    row_id: int
    amount: Decimal
    points_taken: int
    points_returned: int
    bonus_standing: int  # Campaign points that a refund by amount left with the customer.
    by_line: LinesRefund | None = None

    def metadata(self, order_id: str, refund_id: str) -> Metadata:
        return {
            "order_id": order_id,
            "refund_id": refund_id,
            "refunded_amount": self.amount,
            "refunded_points": self.points_returned or self.points_taken,
        }


def refund(
    account: Account,
    customer: Customer,
    refund_id: str,
    original_id: str,
    source: Source,
    amount: Decimal | None = None,
    lines: Sequence[ReturnedLine] = (),
) -> Refund:
    transactions.check_id(account, refund_id, customer, earns=True, spends=True)
    account.check_not_future(source.time)
    original = _reversible(account, customer, original_id)
    earned, spent = original.earned or NOTHING_EARNED, original.spent or _NOTHING_SPENT
    before = original.refunded or Refunded()

    if lines and not (earned.lines and any(line.product_id or line.sku for line in lines)):
        amount, lines = _amount_for(lines, amount), ()
    if lines:
        earned = replace(earned, lines=_with_returned(earned.lines, lines))
    is_first_of_all_paid = original.earned and not original.refunded and amount == earned.paid
    is_whole_payment = is_first_of_all_paid and (not lines or earned.is_all_returned)
    if is_whole_payment or (amount is None and not lines):
        after = refund_totals.after(earned, spent, earned.paid, spent.value)
    elif amount is None or lines:
        after = refund_totals.after(earned, spent, before.cash_by_amount, before.value_by_amount)
    elif amount <= 0:
        raise BadValue("refund amount must be above 0")
    else:
        cash = min(amount, earned.paid - before.cash)
        value = min(amount - cash, spent.value - before.value)
        after = refund_totals.after(
            earned, spent, before.cash_by_amount + cash, before.value_by_amount + value
        )

    earned = replace(earned, bonuses=refund_totals.with_cancelled(earned, before, after))
    refunded = replace(original, earned=original.earned and earned, refunded=after)
    rows = _move_points(account, original, refunded, source)
    row_ids = tuple(row.id for row in rows)
    account.transactions.put(Transaction(refund_id, customer.number, row_ids))
    account.transactions.amend(refunded, rows=original.rows + row_ids)
    leaves_bonus = not lines and after.cash < earned.paid
    done = Refund(
        row_id=rows[0].id,
        amount=earned.paid if is_whole_payment and amount else sum((row.amount for row in rows), ZERO),
        points_taken=sum(row.points for row in rows if row.type is RowType.CANCEL),
        points_returned=after.points_returned - before.points_returned,
        bonus_standing=earned.points - earned.base_points if leaves_bonus else 0,
        by_line=_lines_refund(original, refunded) if lines and not is_whole_payment else None,
    )
    if done.points_taken:
        notifications.send(account, customer.number, "cashback_cancelled", done.points_taken)
    if done.points_returned:
        notifications.send(account, customer.number, "refund", done.points_returned)
    if original.earned:
        if account.programme.tiers.deduct_refunds:
            loss = Measures(
                *map(sub, refund_totals.undone(refunded), refund_totals.undone(original), strict=True)
            )
            tiers.deduct_refund(
                account, customer.number, loss, account.ledger[earned.lot].recorded_at, source
            )
        events.fire_built_in(account, customer, ORDER_REFUNDED, lambda: done.metadata(original_id, refund_id))
    return done


def _lines_refund(original: Transaction, refunded: Transaction) -> LinesRefund:
    then, now = (each.earned or NOTHING_EARNED for each in (original, refunded))
    before, after = (each.refunded or Refunded() for each in (original, refunded))
    nets = [
        new.net * (new.refunded - old.refunded) / new.quantity
        for old, new in zip(then.lines, now.lines, strict=True)
        if new.refunded != old.refunded
    ]
    points_left = now.all_points - sum(refund_totals.cancelled_by_lot(refunded).values())
    beside = (now.paid - after.cash, points_left) if now.is_all_returned else (ZERO, 0)
    return LinesRefund(len(nets), sum(nets, ZERO), after.cash - before.cash, *beside)


def _reversible(account: Account, customer: Customer, transaction_id: str) -> Transaction:
    original = account.transactions.get(transaction_id)
    if original is None or original.customer != customer.number:
        raise NothingToReverse
    if not original.earned and not original.spent:
        raise NotReversible
    whole = (original.earned or NOTHING_EARNED).paid, (original.spent or _NOTHING_SPENT).value
    if original.refunded and (original.refunded.cash, original.refunded.value) == whole:
        raise AlreadyRefunded
    return original


def _amount_for(lines: Sequence[ReturnedLine], amount: Decimal | None) -> Decimal:
    """Lines that cannot be matched to the original's can only say how much to refund."""
    if amount := amount or sum((line.net for line in lines), ZERO):
        return amount
    raise BadValue("line items cannot be matched to lines of the order; send refund amount or their prices")


def _with_returned(sold: tuple[SoldLine, ...], returned: Sequence[ReturnedLine]) -> tuple[SoldLine, ...]:
    lines = list(sold)
    positions = _positions_of(sold)
    for position, item in enumerate(returned):
        product_id, sku = item.product_id or None, item.sku or None
        # Variants share a product id, so the sku chooses among them.
        names = ((product_id, sku), (product_id, None), (None, sku))
        unreturned = next((positions[name] for name in names if any(name) and name in positions), None)
        if unreturned is None:
            raise BadValue(f"line items[{position}] matches no line of the order by product id or sku")
        if item.quantity == 0:
            raise BadValue(f"line items[{position}] quantity must be above 0")
        wanted = item.quantity or _ALL
        while wanted and unreturned:
            line = lines[unreturned[0]]
            left = line.quantity - line.refunded
            taken = min(wanted, left)
            lines[unreturned[0]] = replace(line, refunded=line.refunded + taken)
            wanted -= taken
            if taken == left:
                unreturned.popleft()
    if tuple(lines) == sold:
        raise AlreadyRefunded("line items are already fully refunded")
    return tuple(lines)


def _positions_of(sold: tuple[SoldLine, ...]) -> dict[tuple[str | None, str | None], deque[int]]:
    """Where the lines of each product id, of each sku, and of each pair of them are."""
    positions: dict[tuple[str | None, str | None], deque[int]] = defaultdict(deque)
    for at, line in enumerate(sold):
        for name in {(line.product_id, line.sku), (line.product_id, None), (None, line.sku)}:
            positions[name].append(at)
    return positions


def _move_points(account: Account, original: Transaction, refunded: Transaction, source: Source) -> list[Row]:
    customer, before, after = (
        original.customer,
        original.refunded or Refunded(),
        refunded.refunded or Refunded(),
    )
    rows = []
    earlier = refund_totals.cancelled_by_lot(original)
    due = {lot: count - earlier[lot] for lot, count in refund_totals.cancelled_by_lot(refunded).items()}
    returned = after.points_returned - before.points_returned
    returns_points = returned > 0 or after.value > before.value
    if any(due.values()) or after.cash > before.cash or not returns_points:
        taken = sum(
            points.take_back(account, account.lots[lot], due[lot]) for lot in due if lot in account.lots
        )
        rows.append(ledger.write(account, customer, RowType.CANCEL, taken, source, after.cash - before.cash))
    if original.spent and returns_points:
        slices = _between(original.spent.slices, before.points_returned, after.points_returned)
        points.give_back(account, customer, slices)
        rows.append(
            ledger.write(account, customer, RowType.REFUND, returned, source, after.value - before.value)
        )
        points.expire_overdue(account, customer)
    return rows


def _between(slices: Slices, start: int, end: int) -> Slices:
    """The points from `start` to `end`, counting from those that were spent last."""
    found, position = [], 0
    for lot, count in reversed(slices):
        overlap = min(end, position + count) - max(start, position)
        if overlap > 0:
            found.append((lot, overlap))
        position += count
    return tuple(found)
