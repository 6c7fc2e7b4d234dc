"""The running totals of a transaction's refunds.

Each refund moves the transaction's running totals, and the points that move are the difference
between the totals before and after. So parts add up to the whole, and never to more.
"""

from decimal import Decimal
from fractions import Fraction

from msgspec.structs import replace

from mockserver.loyalty.basket import to_cents
from mockserver.loyalty.records import ZERO, Bonus, Earned, Refunded, Spent, Transaction
from mockserver.loyalty.tier_progress import Measures

NOTHING_EARNED = Earned(0, ZERO, ZERO, 0, 0, ())


def after(earned: Earned, spent: Spent, cash_by_amount: Decimal, value_by_amount: Decimal) -> Refunded:
    """The running totals, given the lines returned so far and the amounts refunded beside them."""
    returned = [(line, _ratio(line.refunded, line.quantity)) for line in earned.lines]
    line_points = sum(line.points * part for line, part in returned)
    line_share = _ratio(
        sum(Fraction(line.net) * part for line, part in returned),
        sum(Fraction(line.net) for line in earned.lines),
    )
    cash = min(earned.paid, cash_by_amount + _share_of(earned.paid_for_lines, line_share))
    value = min(spent.value, value_by_amount + _share_of(spent.value, line_share))
    cancelled = int(line_points + earned.base_points * _ratio(cash_by_amount, earned.paid))
    given_back = int(spent.points * (line_share + _ratio(value_by_amount, spent.value)))
    return Refunded(
        cash=cash,
        value=value,
        cash_by_amount=cash_by_amount,
        value_by_amount=value_by_amount,
        points_cancelled=earned.points if cash == earned.paid else min(earned.points, cancelled),
        points_returned=spent.points if value == spent.value else min(spent.points, given_back),
    )


def with_cancelled(earned: Earned, before: Refunded, after: Refunded) -> tuple[Bonus, ...]:
    """A bonus goes with its lines. Beyond that, it goes only once the purchase's own lot is used up."""
    bonuses, to_cancel = list(earned.bonuses), after.points_cancelled - before.points_cancelled
    for at, bonus in enumerate(bonuses):
        lines = ((earned.lines[position], count) for position, count in bonus.by_line)
        due = int(sum(count * _ratio(line.refunded, line.quantity) for line, count in lines))
        more = min(to_cancel, max(0, due - bonus.cancelled))
        bonuses[at], to_cancel = replace(bonus, cancelled=bonus.cancelled + more), to_cancel - more
    too_many = sum(each.points - each.cancelled for each in bonuses) - (
        earned.points - after.points_cancelled
    )
    for at, bonus in enumerate(bonuses):
        more = min(max(0, too_many), bonus.points - bonus.cancelled)
        bonuses[at], too_many = replace(bonus, cancelled=bonus.cancelled + more), too_many - more
    return tuple(bonuses)


def cancelled_by_lot(transaction: Transaction) -> dict[int, int]:
    earned, totals = transaction.earned or NOTHING_EARNED, transaction.refunded or Refunded()
    bonuses = {bonus.lot: bonus.cancelled for bonus in earned.bonuses}
    own = totals.points_cancelled - sum(bonuses.values())
    return {earned.lot: own, **bonuses, **cancelled_credits(transaction)}


def cancelled_credits(transaction: Transaction) -> dict[int, int]:
    """A coupon's cashback goes as the cash does, or where none was paid, as the points do."""
    earned, spent, totals = transaction.earned or NOTHING_EARNED, transaction.spent, transaction.refunded
    if totals is None:
        share = Fraction(0)
    elif earned.paid:
        share = _ratio(totals.cash, earned.paid)
    else:
        share = _ratio(totals.value, spent.value) if spent else Fraction(1)
    return {credit.lot: int(credit.points * share) for credit in earned.credits}


def undone(transaction: Transaction) -> Measures:
    """How much of a purchase's progress toward the tiers its refunds have undone."""
    earned, totals = transaction.earned, transaction.refunded
    if earned is None or totals is None:
        return Measures()
    is_whole = totals.cash == earned.paid or earned.is_all_returned
    score = int(earned.score * _ratio(totals.cash, earned.paid))
    return Measures(
        totals.cash, earned.is_order and is_whole, score, sum(cancelled_by_lot(transaction).values())
    )


def _ratio(part: Decimal | Fraction | int, whole: Decimal | Fraction | int) -> Fraction:
    return Fraction(part) / Fraction(whole) if whole else Fraction(0)


def _share_of(amount: Decimal, share: Fraction) -> Decimal:
    return amount if share == 1 else min(amount, to_cents(Fraction(amount) * share))
