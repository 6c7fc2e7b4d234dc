"""Why a refund moved the points that it did, read from its purchase's totals before and after."""

from collections.abc import Iterator

from mockserver.api.models import Figure, Reply
from mockserver.control.explanation.movements import Changes, added, amended
from mockserver.formats.text import counted, number
from mockserver.loyalty.records import Earned, Refunded, Row, RowType, Spent, Transaction, Wallet
from mockserver.loyalty.refund_totals import cancelled_by_lot, cancelled_credits


class ReturnedPart(Reply):
    product: str | None
    returned: Figure
    quantity: Figure
    points: int


class RefundExplanation(Reply):
    original_id: str
    lines: list[ReturnedPart]
    steps: list[str]

    @classmethod
    def of(cls, changes: Changes) -> RefundExplanation | None:
        refunded = (
            pair for pair in amended(changes, Transaction) if pair[0].refunded is not pair[1].refunded
        )
        if (pair := next(refunded, None)) is None:
            return None
        old, new = pair
        lines = [
            ReturnedPart(
                product=now.product_id or now.sku,
                returned=now.refunded - then.refunded,
                quantity=now.quantity,
                points=now.points,
            )
            for then, now in zip(*(each.earned.lines if each.earned else () for each in pair), strict=True)
            if now.refunded != then.refunded
        ]
        before, after = old.refunded or Refunded(), new.refunded or Refunded()
        steps = [
            *(_on_earned(new.earned, before, after, by_line=bool(lines)) if new.earned else ()),
            *(_on_other_points(old, new, changes) if new.earned else ()),
            *(_on_spent(new.spent, before, after) if new.spent else ()),
        ]
        wallets = [wallet for _, wallet in amended(changes, Wallet) if wallet.customer == new.customer]
        if wallets and (owed := -wallets[-1].available) > 0:
            steps.append(f"The points were already spent or held, so the customer now owes {number(owed)}.")
        return cls(original_id=new.id, lines=lines, steps=steps)


def _on_earned(earned: Earned, before: Refunded, after: Refunded, by_line: bool) -> Iterator[str]:
    due, bonus = after.points_cancelled - before.points_cancelled, earned.points - earned.base_points
    multiplied = f", {number(bonus)} of them from a multiplier" if bonus else ""
    yield f"A payment of {number(earned.paid)} had earned {counted(earned.points, 'point')}{multiplied}."
    if before.cash or before.points_cancelled:
        earlier = counted(before.points_cancelled, "point")
        yield f"Earlier refunds paid back {number(before.cash)}, and cancelled {earlier}."
    paid_back, cancels = f"This refund pays back {number(after.cash - before.cash)}", counted(due, "point")
    if after.cash == earned.paid:
        yield f"{paid_back}. That leaves nothing paid, so it cancels all that is left: {cancels}."
    elif after.points_cancelled == earned.points:
        yield f"{paid_back}. Its share covers all the points that were left, so it cancels {cancels}."
    elif by_line:
        yield f"{paid_back}. Each returned unit takes its share of its line's points: {cancels}."
    else:
        whole = counted(earned.base_points, "point")
        yield f"{paid_back}. It names no line, so it cancels the same share of {whole}: {cancels}."
        if bonus:
            yield "A multiplier's points stay until their line is returned, or the whole payment."


def _on_other_points(old: Transaction, new: Transaction, changes: Changes) -> Iterator[str]:
    if credit := sum(cancelled_credits(new).values()) - sum(cancelled_credits(old).values()):
        yield f"It also cancels its share of a coupon's cashback: {counted(credit, 'point')}."
    due = sum(cancelled_by_lot(new).values()) - sum(cancelled_by_lot(old).values())
    rows = (row for row in added(changes, Row) if row.type is RowType.CANCEL and not row.source.tier_order)
    if expired := due - sum(row.points for row in rows):
        yield f"{number(expired)} of those had already expired, and are not taken twice."
    yield "Rewards from other campaigns and from referrals stay."


def _on_spent(spent: Spent, before: Refunded, after: Refunded) -> Iterator[str]:
    returned = after.points_returned - before.points_returned
    yield f"{counted(spent.points, 'point')}, worth {number(spent.value)}, had been spent on it."
    if returned:
        covered = number(after.value - before.value)
        yield f"This refund covers {covered} of that, and returns {counted(returned, 'point')}."
    else:
        yield "None is returned by this refund. A refund by amount pays back the cash first."
