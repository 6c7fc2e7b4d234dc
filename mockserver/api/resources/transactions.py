"""Transactions that move points: cashback, redemption, refund and manual adjustment."""

from datetime import datetime
from decimal import Decimal
from typing import Annotated

from pydantic import Field, WithJsonSchema

from mockserver.api.checkout import CashbackConfigurations, LineItems
from mockserver.api.declaration import Keys, operation
from mockserver.api.models import (
    OMITTED_IF_NONE,
    Figure,
    Identified,
    LastResort,
    MerchantWithKnownBranch,
    Reply,
    source_of,
)
from mockserver.api.resources.holds import Verified
from mockserver.audit import vendor_rules
from mockserver.audit.findings import Code, Finding
from mockserver.audit.lost_writes import Write
from mockserver.audit.refunds import advice_on
from mockserver.formats.fields import TIME_SCHEMA, Amount, Count, Id, Name, Number, Text, Time, read_time
from mockserver.formats.jsonio import figure
from mockserver.formats.limits import MAX_NUMBER
from mockserver.formats.text import shorten
from mockserver.formats.times import with_zone, within_calendar
from mockserver.loyalty import customers, holds, purchases, refunds, transactions
from mockserver.loyalty.account import Account
from mockserver.loyalty.basket import Basket
from mockserver.loyalty.errors import InvalidRequest
from mockserver.loyalty.purchases import Purchase
from mockserver.loyalty.spending import points_named
from mockserver.sandbox.journal import Notes

_ALICE_NOW = {"customerId": "alice", "transactionTime": "2026-03-25T14:30:00Z"}
_REFUND_LINK = {
    "customerId": "$response.body#/customerId",
    "reverseTransactionId": "$request.body#/transactionId",
}

RefundId = Annotated[str, Field(min_length=1, max_length=50)]


class CashbackRequest(Identified):
    transaction_id: Id
    transaction_time: Time
    amount: Amount
    merchant: MerchantWithKnownBranch | None = None
    configurations: CashbackConfigurations | None = None

    def fingerprint(self, account: Account) -> Write:
        return Write("cashback", figure(self.amount), self.transaction_id)


class CashbackResponse(Reply):
    customer_id: str
    gameball_transaction_id: int
    reward_amount: Figure
    reward_equivalent_points: int


class RedeemRequest(Verified):
    exactly_one = ("amount", "points", "hold_reference", "rule_id")
    last_resort = LastResort(
        "rule_id",
        Finding(
            Code.UNKNOWN_FIELD,
            "ruleId is ignored beside amount, points or holdReference, so no coupon is bought.",
        ),
    )

    transaction_id: Id
    transaction_time: Time
    amount: Amount | None = None
    points: Count | None = None
    hold_reference: Name | None = None
    # Of any type, because it is ignored beside another of these.
    rule_id: Annotated[object, WithJsonSchema({"type": "integer"})] | None = Field(
        None, description="Buy a coupon by this redemption rule, as the vendor's tutorial does."
    )
    merchant: MerchantWithKnownBranch | None = None
    reason: Text | None = None

    @property
    def rule(self) -> str | None:
        return shorten(str(self.rule_id)) if self.rule_id is not None else None

    def advice(self, account: Account | None) -> list[Finding]:
        return super().advice(account) + vendor_rules.on_length("reason", self.reason, 255)

    def fingerprint(self, account: Account) -> Write:
        hold = holds.find(account, self.hold_reference) if self.hold_reference else None
        points = hold.points if hold else points_named(account, self.amount, self.points, self.rule)
        return Write("redemption", f"{points} points", self.transaction_id)


class RedeemResponse(Reply):
    customer_id: str
    gameball_transaction_id: str
    transaction_id: str
    redeem_amount: Figure
    redeem_equivalent_points: int
    reason: Annotated[str | None, OMITTED_IF_NONE]
    coupon_code: Annotated[str | None, OMITTED_IF_NONE] = None


class RefundRequest(Identified):
    refund_transaction_id: RefundId
    reverse_transaction_id: Id
    transaction_time: Time
    refund_amount: Number | None = None
    line_items: LineItems | None = None
    merchant: MerchantWithKnownBranch | None = None

    def fingerprint(self, account: Account) -> Write:
        lines = (item.returned() for item in self.line_items or ())
        returned = ", ".join(
            f"{figure(each.quantity) if each.quantity else 'all'} of {each.sku or each.product_id}"
            for each in lines
        )
        size = returned or (figure(self.refund_amount) if self.refund_amount else "everything")
        return Write("refund", f"{size} from {self.reverse_transaction_id}", self.refund_transaction_id)


class RefundResponse(Reply):
    gameball_transaction_id: str
    refund_transaction_id: str
    refund_amount: Figure
    refund_equivalent_points: Figure


class ManualRequest(Identified):
    exactly_one = ("points", "amount")
    refusal_of_several = InvalidRequest
    message_of_several = "Only one rewarding method may be specified"
    message_of_none = "A rewarding criteria is required"

    transaction_id: Id
    transaction_time: Time | None = None
    username: Id
    reason: Annotated[Text, Field(min_length=1)]
    points: Annotated[int, Field(ge=-MAX_NUMBER, le=MAX_NUMBER)] | None = Field(
        None, description="Negative to deduct."
    )
    amount: Number | None = None
    expiry_after: Annotated[int, Field(le=36_500)] | None = Field(None, description="In days.")
    # Read here and not by the model, because a date that cannot be used is no reason to refuse.
    expiry_date: Annotated[object, TIME_SCHEMA] | None = Field(None, description="In place of expiryAfter.")

    def expiry(self, now: datetime) -> datetime | None:
        """Raises ValueError, with what is wrong, if there is an expiryDate that cannot be used."""
        if self.expiry_date in (None, ""):
            return None
        if self.expiry_after:
            raise ValueError("stands beside expiryAfter")
        if (self.points or self.amount or 0) < 0:
            raise ValueError("is on a deduction")
        if (time := within_calendar(read_time(self.expiry_date))) <= now:
            raise ValueError(f"is not after the clock's time, {with_zone(now)}")
        return time

    def fingerprint(self, account: Account) -> Write:
        return Write(
            "adjustment", f"{points_named(account, self.amount, self.points)} points", self.transaction_id
        )


class ManualResponse(Reply):
    customer_id: str
    gameball_transaction_id: int
    transaction_id: str
    points: int
    amount: Figure


class ActivatedPoints(Reply):
    points_activated: int
    gameball_transaction_id: int
    client_transaction_id: str


@operation(
    "POST",
    "/transactions/cashback",
    keys=Keys.BOTH,
    example={
        **_ALICE_NOW,
        "transactionId": "cashback-1",
        "amount": 80,
        "configurations": {"returnWindow": 14},
    },
    links={"refund": _REFUND_LINK, "activate_points": {"transactionId": "$request.body#/transactionId"}},
)
def reward_cashback(account: Account, body: CashbackRequest, notes: Notes) -> CashbackResponse:
    """Award points for an amount paid."""
    purchase = Purchase(
        id=body.transaction_id,
        identity=body.identity,
        source=source_of(body.transaction_id, body.transaction_time, body.merchant),
        basket=Basket(body.amount, merchant=body.merchant.unique_id if body.merchant else None),
        return_window_days=body.configurations.return_window if body.configurations else None,
    )
    receipt = purchases.reward_cashback(account, purchase)
    notes.earning = receipt.earning
    value = account.programme.redemption.value_of(receipt.earning.points)
    return CashbackResponse(
        customer_id=body.customer_id,
        gameball_transaction_id=receipt.row.id,
        reward_amount=body.amount if account.dialect.cashback_echoes_amount else value,
        reward_equivalent_points=receipt.earning.points,
    )


@operation(
    "POST",
    "/transactions/redeem",
    keys=Keys.BOTH,
    example={**_ALICE_NOW, "transactionId": "redeem-1", "amount": 10},
    links={"refund": _REFUND_LINK},
)
def redeem_points(account: Account, body: RedeemRequest) -> RedeemResponse:
    """Spend points: an amount's worth, a number of them, a hold, or the price of a rule's coupon."""
    customer, transaction_id = customers.find(account, body.identity), body.transaction_id
    source = source_of(transaction_id, body.transaction_time, body.merchant, body.reason)
    if body.rule:
        row = transactions.redeem_for_coupon(account, customer, transaction_id, body.rule, body.proof, source)
    else:
        spent = body.hold_reference or points_named(account, body.amount, body.points)
        row = transactions.redeem(account, customer, transaction_id, spent, body.proof, source)
    return RedeemResponse(
        customer_id=body.customer_id,
        gameball_transaction_id=str(row.id),
        transaction_id=body.transaction_id,
        redeem_amount=row.amount,
        redeem_equivalent_points=row.points,
        reason=body.reason,
        coupon_code=row.source.coupon_code,
    )


@operation(
    "POST",
    "/transactions/refund",
    keys=Keys.BOTH,
    example={
        **_ALICE_NOW,
        "refundTransactionId": "refund-1",
        "reverseTransactionId": "order-1",
        "refundAmount": 20,
    },
)
def refund(account: Account, body: RefundRequest, notes: Notes) -> RefundResponse:
    """Reverse an order, payment, cashback or redemption: in full, by amount or by line."""
    done = refunds.refund(
        account,
        customers.find(account, body.identity),
        body.refund_transaction_id,
        body.reverse_transaction_id,
        source_of(body.refund_transaction_id, body.transaction_time, body.merchant),
        body.refund_amount,
        [item.returned() for item in body.line_items or ()],
    )
    notes.findings += advice_on(done, body.refund_amount)
    equivalent: Decimal | int = done.amount / account.programme.redemption.redemption_factor
    if account.dialect.refund_reports_points_moved:
        equivalent = done.points_returned or done.points_taken
    return RefundResponse(
        gameball_transaction_id=str(done.row_id),
        refund_transaction_id=body.refund_transaction_id,
        refund_amount=done.amount,
        refund_equivalent_points=equivalent,
    )


@operation(
    "POST",
    "/transactions/manual",
    keys=Keys.BOTH,
    example={
        **_ALICE_NOW,
        "transactionId": "manual-1",
        "username": "support",
        "reason": "Goodwill",
        "points": 50,
    },
)
def adjust_points(account: Account, body: ManualRequest, notes: Notes | None = None) -> ManualResponse:
    """Add or deduct points by hand."""
    change = points_named(account, body.amount, body.points)
    source = source_of(body.transaction_id, body.transaction_time, reason=body.reason)
    customer = customers.find(account, body.identity)
    try:
        expires_at = body.expiry(account.now)
    except ValueError as problem:
        expires_at = None
        if notes:
            notes.findings.append(vendor_rules.on_unusable_expiry(str(problem)))
    row = transactions.adjust_manually(
        account, customer, body.transaction_id, change, body.expiry_after, source, expires_at
    )
    return ManualResponse(
        customer_id=body.customer_id,
        gameball_transaction_id=row.id,
        transaction_id=body.transaction_id,
        points=change,
        amount=row.amount if change > 0 else -row.amount,
    )


@operation("PUT", "/transactions/{transactionId}/activate", keys=Keys.BOTH)
def activate_points(account: Account, transaction_id: str) -> ActivatedPoints:
    """Make a transaction's pending points available before its return window ends."""
    lot = transactions.activate_pending(account, transaction_id)
    return ActivatedPoints(
        points_activated=lot.left, gameball_transaction_id=lot.id, client_transaction_id=transaction_id
    )
