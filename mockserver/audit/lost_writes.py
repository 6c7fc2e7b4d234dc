"""The double spend: a write took effect, its reply was lost, and the shop sent it again as a new one."""

from collections.abc import Callable
from typing import NamedTuple

from mockserver.audit.findings import Code, Finding
from mockserver.loyalty import customers
from mockserver.loyalty.account import Account
from mockserver.loyalty.customers import Identity

MAX_REMEMBERED = 1_000


class Write(NamedTuple):
    """A request that moves points. Two are alike if their customer, kind and size are the same."""

    kind: str
    size: str
    id: str | None = None  # The shop's own. A hold and a coupon purchase have none.
    goods: frozenset[str] = frozenset()  # If both have any, they must be the same too.

    def is_like(self, other: Write) -> bool:
        has_same_goods = self.goods == other.goods or not (self.goods and other.goods)
        return (self.kind, self.size) == (other.kind, other.size) and has_same_goods


class LostWrite(NamedTuple):
    identity: Identity
    write: Write
    is_lost: Callable[[], bool]  # False while the client is waiting for a delayed reply.
    hold_reference: str | None = None


class LostWrites(list[LostWrite]):
    """The writes that the shop has not heard of, oldest first. Kept in memory only."""

    def remember(self, lost: LostWrite) -> None:
        self.append(lost)
        del self[:-MAX_REMEMBERED]

    def forget(self, lost: LostWrite) -> None:
        if lost in self:
            self.remove(lost)

    def forget_id(self, write_id: str, kind: str | None = None) -> None:
        """The shop now knows that the write with this id took effect."""
        self[:] = [each for each in self if each.write.id != write_id or kind not in (None, each.write.kind)]

    def repeated_by(self, account: Account, identity: Identity, write: Write) -> Write | None:
        """The lost write that this one does over again. Each is reported once."""
        customer = customers.look_up(account, identity)
        alike = [
            lost
            for lost in self
            if write.is_like(lost.write)
            and lost.is_lost()
            and (
                lost.identity == identity
                or (customer and customer is customers.look_up(account, lost.identity))
            )
            and (not lost.hold_reference or account.holds[lost.hold_reference].state == "active")
        ]
        if not alike or (write.id and any(lost.write.id == write.id for lost in alike)):
            return None
        self.remove(alike[0])
        return alike[0].write


def repetition(lost: Write, repeat: Write, *, took_effect: bool) -> Finding:
    outcome = "Both take effect" if took_effect else "Only a refusal kept both from taking effect"
    if repeat.id:
        what = f"{lost.kind} {lost.id} of {lost.size} was lost, and a like one followed as {repeat.id}"
        remedy = "Retry with the same id, and take error 9004 as success"
    else:
        what = f"{lost.kind} of {lost.size} was lost, and a like one followed"
        remedy = (
            "This call has no id, so it is not safe to retry: read the customer's balance or coupons first"
        )
    return Finding(Code.REPEATED_AFTER_LOST_REPLY, f"The reply to the {what}. {outcome}. {remedy}.")
