"""What each kind of batch does with one of its items, which is the single operation."""

from collections.abc import Callable, Mapping
from typing import Annotated, Any, Literal, NamedTuple

from pydantic import Field

from mockserver.api import parsing
from mockserver.api.models import Identified, Reply, Request
from mockserver.api.resources.customers import CustomerRequest, save_customer
from mockserver.api.resources.events import EventsRequest, send_events
from mockserver.api.resources.orders import OrderRequest, OrderTransaction, track_order
from mockserver.api.resources.progress import ExpandQuery, get_balance
from mockserver.api.resources.transactions import (
    CashbackRequest,
    ManualRequest,
    RedeemRequest,
    adjust_points,
    redeem_points,
    reward_cashback,
)
from mockserver.formats.fields import Id, Number, Text
from mockserver.loyalty import customers, ids
from mockserver.loyalty.account import Account
from mockserver.loyalty.errors import NotFound, SwitchedOff
from mockserver.loyalty.records import ZERO, Row, RowType, Transaction
from mockserver.sandbox.journal import Notes
from mockserver.sandbox.world import JobKind

EntryType = Literal["Payment", "Redemption", "Refund", "PartialRefund"]


class BalanceItem(Identified):
    pass


class AdjustmentItem(Identified):
    exactly_one = ("amount",)

    amount: Annotated[Number, Field(description="In money. Negative to deduct.")]
    reason: Text | None = None


class _OrderIdItem(Request):
    order_id: Id


class OrderHistoryEntry(OrderTransaction):
    transaction_type: EntryType  # type: ignore[assignment]


class OrderHistory(Reply):
    order_id: str
    customer_id: str
    transactions: list[OrderHistoryEntry]
    count: int


class Kind(NamedTuple):
    title: str
    model: type[Request]
    run: Callable[[Account, Any, Notes], Reply]
    message: str | None = None
    key_of_text: str | None = None  # If an item is only an id.

    def body_of(self, item: Any) -> Any:
        return {self.key_of_text: item} if self.key_of_text else item


def _get_balance(account: Account, item: BalanceItem, notes: Notes) -> Reply:
    customers.find(account, item.identity)  # So that an email or a mobile can lead to the profile.
    return get_balance(account, item.customer_id, ExpandQuery())


def _adjust(account: Account, item: AdjustmentItem, notes: Notes) -> Reply:
    own_id = ids.transaction_id(account, "batch")
    return adjust_points(account, ManualRequest.model_construct(**dict(item), transaction_id=own_id))


def _get_history(account: Account, item: _OrderIdItem, notes: Notes) -> Reply:
    order = account.transactions.get(item.order_id)
    if order is None or order.earned is None:
        raise NotFound("Order Not Found")
    calls: dict[tuple[str | None, bool], list[Row]] = {}
    for row in map(account.ledger.__getitem__, order.rows):
        calls.setdefault((row.source.transaction_id, row.type is RowType.REDEMPTION), []).append(row)
    entries = [_entry(order, rows) for rows in calls.values()]
    owner = account.customers[order.customer].customer_id
    return OrderHistory(order_id=order.id, customer_id=owner, transactions=entries, count=len(entries))


def _entry(order: Transaction, rows: list[Row]) -> OrderHistoryEntry:
    """One for the payment, one for its redemption, and one for each refund call."""
    first, amount = rows[0], sum((row.amount for row in rows), ZERO)
    kind: EntryType
    if first.source.transaction_id == order.id:
        kind = "Redemption" if first.type is RowType.REDEMPTION else "Payment"
        points = sum(row.points for row in rows)
    else:
        whole = (order.earned.paid if order.earned else 0) + (order.spent.value if order.spent else 0)
        kind = "Refund" if amount == whole else "PartialRefund"
        points = rows[-1].points  # Those returned, or else those taken back.
    return OrderHistoryEntry(
        transaction_date=first.time,
        gameball_transaction_id=first.id,
        transaction_type=kind,
        amount=amount,
        transaction_id=first.source.transaction_id,
        equivalent_points=points,
    )


KINDS: dict[JobKind, Kind] = {
    "customers": Kind(
        "Customer Creation",
        CustomerRequest,
        lambda account, item, notes: save_customer(account, item),
        "Customer created successfully",
    ),
    "orders": Kind("Order Tracking", OrderRequest, track_order, "Order tracked successfully"),
    "order_transactions": Kind("Order Transactions", _OrderIdItem, _get_history, "Order found", "orderId"),
    "balances": Kind("Balance Inquiry", BalanceItem, _get_balance, "Balance retrieved successfully"),
    "adjustments": Kind("Balance Adjustment", AdjustmentItem, _adjust, "Balance adjusted successfully"),
    "cashback": Kind("Cashback Reward", CashbackRequest, reward_cashback, "Cashback rewarded successfully"),
    "redemptions": Kind(
        "Points Redemption",
        RedeemRequest,
        lambda account, item, notes: redeem_points(account, item),
        "Points redeemed successfully",
    ),
    "events": Kind(
        "Event Tracking",
        EventsRequest,
        lambda account, item, notes: send_events(account, item),
        "Events received successfully",
    ),
}


def run(
    account: Account, job_kind: JobKind, item: Any, notes: Notes, kinds: Mapping[JobKind, Kind] = KINDS
) -> dict[str, Any]:
    """The single call's reply. The notes get the item's ids, even if it is refused."""
    kind = kinds[job_kind]
    item = kind.body_of(item)
    try:
        request = parsing.parse(kind.model, item, notes.findings)
    finally:
        notes.customer_id = parsing.id_in(item, parsing.CUSTOMER_KEYS)
        notes.order_id = parsing.id_in(item, ("orderId",))
    notes.findings += request.advice(account)
    if not account.programme.is_enabled and job_kind not in ("customers", "order_transactions"):
        raise SwitchedOff
    account.is_importing = True
    try:
        reply = kind.run(account, request, notes)
    finally:
        account.is_importing = False
    return ({"message": kind.message} if kind.message else {}) | reply.model_dump(mode="json")
