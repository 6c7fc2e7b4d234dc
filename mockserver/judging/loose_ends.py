"""What an app has left unfinished in one account, kept up call by call."""

from collections.abc import Callable, Iterator, Sequence
from typing import Any, NamedTuple

from mockserver.formats.text import shorten
from mockserver.judging import kinds
from mockserver.judging.calls import Call
from mockserver.judging.codes import LooseEndCode
from mockserver.judging.kinds import Kind
from mockserver.loyalty import coupons, customers, ledger
from mockserver.loyalty.account import Account
from mockserver.loyalty.customers import Identity
from mockserver.loyalty.records import CouponUse, Hold, Lock, RowType

MAX_LOOSE_ENDS = 1_000
FOLLOWED_KINDS = {
    kinds.HOLD,
    kinds.LOCK,
    kinds.BURN,
    kinds.REFUND,
    *(each for each in kinds.WRITES.values() if each.is_batch),
}
"""Any other write that succeeds can only tie up a loose end."""
_MAX_REMEMBERED = 10_000


class LooseEnd(NamedTuple):
    code: LooseEndCode
    fact: str
    cost: str
    fix: str
    call: Call

    @property
    def message(self) -> str:
        return " ".join(filter(None, (self.fact, self.cost, self.fix)))


class _Burn(NamedTuple):
    call: Call
    use: CouponUse
    first_row: int  # An order from this row of the ledger on accounts for the burn.


class Unfinished:
    def __init__(self, account: Account) -> None:
        self._first_row = ledger.next_id(account)
        self._reservations: dict[str, tuple[Call, Hold | Lock]] = {}
        self._lapsed: set[str] = set()
        self.excused: set[str] = set()  # The app came for them while the programme was switched off.
        self._refusals: dict[tuple[Kind, str | None], Call] = {}
        self._validated_at_row: dict[CouponUse, int] = {}  # By the use that would follow.
        self._burns: list[_Burn] = []
        self._has_sent_a_batch = False  # The order that goes with a burn may still be in its queue.
        self._refund_ids: dict[str, str] = {}  # By what was refunded, and from which order.
        self._repeated_refunds: list[LooseEnd] = []

    @property
    def awaits_any_call(self) -> bool:
        return bool(self._refusals or self._lapsed)

    def note(
        self, account: Account, call: Call, changes: Sequence[tuple[Any, ...]], names: Callable[[str], bool]
    ) -> None:
        """`names` says whether the request has a reference in it."""
        if call.kind and call.is_malformed and len(self._refusals) < MAX_LOOSE_ENDS:
            self._refusals.setdefault((call.kind, call.customer_id), call)
        if not (call.kind and call.took_effect) and not call.is_malformed:
            # An app that comes for its hold too late has not forgotten it.
            for reference in list(filter(names, self._lapsed)):
                self._forget(reference)
        if call.kind and not account.programme.is_enabled:
            for reference in list(filter(names, self._reservations)):
                self.excused.add(reference)
                self._forget(reference)
        if not call.took_effect:
            return
        if call.coupon_codes:
            self._note_validation(account, call)
        if call.kind is None:
            return
        for customer_id in (call.customer_id, None):
            self._refusals.pop((call.kind, customer_id), None)
        if call.is_batch:  # Its items may wait in a queue.
            self._has_sent_a_batch |= call.kind is kinds.ORDERS_BATCH
            for reference in [
                each for each in self._reservations if self._is_left(account, each) and names(each)
            ]:
                self._forget(reference)
        if call.kind is kinds.REFUND:
            self._note_refund(account, call)
        elif call.kind is kinds.BURN:
            for _, use in changes:
                if isinstance(use, CouponUse):
                    self._note_burn(account, call, use)
        elif call.kind in (kinds.HOLD, kinds.LOCK):
            for before, made in changes:
                if before is None and isinstance(made, Hold | Lock):
                    self._note_reservation(account, call, made)

    def note_expiry(self, reference: str) -> None:
        if reference in self._reservations:
            self._lapsed.add(reference)

    def loose_ends(self, account: Account) -> Iterator[LooseEnd]:
        yield from map(_write_refused, self._refusals.values())
        for reference, (call, made) in self._reservations.items():
            if call.is_heard and self._is_left(account, reference):
                yield _left_open(account, call, made, has_lapsed=reference in self._lapsed)
        if not self._has_sent_a_batch:
            yield from (_burned_alone(account, burn) for burn in self._burns if _has_no_order(account, burn))
        yield from self._repeated_refunds

    def _note_reservation(self, account: Account, call: Call, made: Hold | Lock) -> None:
        self._reservations[made.reference] = call, made
        self._lapsed.discard(made.reference)  # After a restore, a reference can come again.
        self.excused.discard(made.reference)
        if len(self._reservations) > 2 * MAX_LOOSE_ENDS:
            left = [each for each in self._reservations if self._is_left(account, each)]
            for reference in self._reservations.keys() - left[:MAX_LOOSE_ENDS]:
                self._forget(reference)

    def _is_left(self, account: Account, reference: str) -> bool:
        hold = account.holds.get(reference)
        return (
            reference in self._lapsed or reference in account.locks or bool(hold and hold.state == "active")
        )

    def _forget(self, reference: str) -> None:
        del self._reservations[reference]
        self._lapsed.discard(reference)

    def _note_validation(self, account: Account, call: Call) -> None:
        customer = customers.look_up(account, Identity(call.customer_id))
        for code in call.coupon_codes:
            if customer and (coupon := account.coupons.get(code.casefold())):
                use = CouponUse(coupon.key, customer.number, coupons.uses_by(account, customer, coupon) + 1)
                _remember(self._validated_at_row, use, ledger.next_id(account))

    def _note_burn(self, account: Account, call: Call, use: CouponUse) -> None:
        self._burns.append(_Burn(call, use, self._validated_at_row.pop(use, self._first_row)))
        if len(self._burns) > 2 * MAX_LOOSE_ENDS:
            self._burns = [burn for burn in self._burns if _has_no_order(account, burn)][:MAX_LOOSE_ENDS]

    def _note_refund(self, account: Account, call: Call) -> None:
        if call.write is None or call.write.id is None:
            return
        first_id = _remember(self._refund_ids, call.write.size, call.write.id)
        # A restore may have undone the first.
        is_repeat = first_id != call.write.id and first_id in account.transactions
        if is_repeat and len(self._repeated_refunds) < MAX_LOOSE_ENDS:
            self._repeated_refunds.append(_refund_repeated(call, first_id))


def _remember(memory: dict[Any, Any], key: Any, value: Any) -> Any:
    """The first value that was given for this key."""
    if len(memory) >= _MAX_REMEMBERED:
        del memory[next(iter(memory))]
    return memory.setdefault(key, value)


def _has_no_order(account: Account, burn: _Burn) -> bool:
    use = account.coupon_uses.get((burn.use.coupon, burn.use.customer))
    if use is None or use.uses < burn.use.uses:  # A restore undid the burn.
        return False
    credits = ledger.Selection(burn.use.customer, "+")
    rows = ledger.rows_after(account, credits, burn.first_row - 1, MAX_LOOSE_ENDS)
    return all(row.type is not RowType.PAYMENT_REWARD for row in rows)


def _left_open(account: Account, call: Call, made: Hold | Lock, *, has_lapsed: bool) -> LooseEnd:
    outcome = "left it to expire" if has_lapsed else "neither used nor released it"
    if isinstance(made, Hold):
        return LooseEnd(
            LooseEndCode.HOLD_LEFT_OPEN,
            f"Your app put a hold on {made.points} points for {call.who}, and {outcome}.",
            f"Until a hold expires, {call.who} cannot spend those points, and then they come back.",
            "Send the hold with the order, or release it when the checkout stops, as on a declined card.",
            call,
        )
    return LooseEnd(
        LooseEndCode.LOCK_LEFT_OPEN,
        f"Your app put a lock on {', '.join(_codes(account, *made.coupons))} for {call.who}, and {outcome}.",
        f"Until a lock expires, {call.who} cannot use that coupon in another checkout.",
        "Send the lock with the order, or release it when the checkout stops, as on a declined card.",
        call,
    )


def _write_refused(call: Call) -> LooseEnd:
    return LooseEnd(
        LooseEndCode.WRITE_REFUSED,
        f"{call.route} was refused with {call.status} ({shorten(call.reason or 'no reason', 200)}), "
        "and your app did not put it right.",
        f"The {call} never took effect.",
        "Correct the request, and do not let a refusal pass in silence.",
        call,
    )


def _burned_alone(account: Account, burn: _Burn) -> LooseEnd:
    [code], who = _codes(account, burn.use.coupon), burn.call.who
    return LooseEnd(
        LooseEndCode.BURNED_WITHOUT_ORDER,
        f"Your app burned the coupon {code} for {who}, and sent no order or payment after validating it.",
        f"A burn cannot be undone, so if the checkout stopped there, {who} has lost the coupon for nothing.",
        "Lock the coupon until the payment succeeds, and then send the lock with the order.",
        burn.call,
    )


def _refund_repeated(call: Call, first_id: str) -> LooseEnd:
    return LooseEnd(
        LooseEndCode.REFUND_REPEATED,
        f"Your app sent the {call}, although it had sent the same as {first_id}.",
        f"If that was one return, {call.who} loses points for goods that were kept.",
        "Give each return one refund id, and keep it whenever that return is sent again.",
        call,
    )


def _codes(account: Account, *keys: str) -> list[str]:
    return [coupon.code if (coupon := account.coupons.get(key)) else key for key in keys]
