"""Orders: tracking, previews, and an order's transactions."""

from typing import Any

from mockserver.api.checkout import (
    Checkout,
    EarnedFigures,
    LineItems,
    PreviewFigures,
    earned_figures,
    preview_figures,
)
from mockserver.api.declaration import Keys, operation
from mockserver.api.models import Figure, LocalTime, MaybeIdentified, Merchant, Reply, source_of
from mockserver.api.parsing import parse
from mockserver.api.resources.events import EventRewards
from mockserver.audit import vendor_rules
from mockserver.audit.findings import Finding
from mockserver.audit.lost_writes import Write
from mockserver.audit.orders import audit_unplaced, place_audited
from mockserver.formats.fields import Amount, FreeForm, Id, Name, Time
from mockserver.formats.jsonio import figure
from mockserver.loyalty import orders
from mockserver.loyalty.account import Account
from mockserver.loyalty.basket import Basket
from mockserver.loyalty.built_in_events import PLACE_ORDER
from mockserver.loyalty.earning import Earning
from mockserver.loyalty.errors import NotFound
from mockserver.loyalty.purchases import Purchase
from mockserver.loyalty.records import RowType
from mockserver.sandbox.journal import Notes
from mockserver.sandbox.rate_limits import RateLimit

_CART = {
    "customerId": "alice",
    "totalPrice": 120,
    "totalDiscount": 0,
    "totalShipping": 0,
    "totalPaid": 120,
    "lineItems": [{"productId": "kettle", "price": 50, "quantity": 2, "taxes": 20}],
}


class Cart(MaybeIdentified):
    total_paid: Amount
    total_price: Amount | None = None
    total_discount: Amount | None = None
    total_shipping: Amount | None = None
    total_tax: Amount | None = None
    line_items: LineItems | None = None
    merchant: Merchant | None = None

    def advice(self, account: Account | None) -> list[Finding]:
        extras = [item.extra for item in self.line_items or ()]
        return super().advice(account) + vendor_rules.on_extras("lineItems", extras)

    def basket(self) -> Basket:
        return Basket(
            total_paid=self.total_paid,
            lines=tuple([item.line() for item in self.line_items or ()]),
            total_price=self.total_price,
            total_discount=self.total_discount,
            total_shipping=self.total_shipping,
            total_tax=self.total_tax,
            merchant=self.merchant.unique_id if self.merchant else None,
        )

    def fingerprint_of(self, order_id: str) -> Write:
        goods = frozenset(filter(None, (item.product_id or item.sku for item in self.line_items or ())))
        return Write("order", figure(self.total_paid), order_id, goods)

    def unplaced(self, **details: Any) -> Purchase:
        # No real id is empty.
        return Purchase("", self.identity, source_of("", None, self.merchant), self.basket(), **details)


class OrderRequest(Checkout, Cart):
    order_id: Id
    order_date: Time
    cart_id: Name | None = None

    def order(self) -> Purchase:
        return self.purchase(self.order_id, self.order_date, self.merchant, self.basket(), self.cart_id)

    def fingerprint(self, account: Account) -> Write:
        return self.fingerprint_of(self.order_id)


class DraftOrder(OrderRequest):
    """An order to audit, which need not yet say whose it is or when it was placed."""

    customer_id: Name = ""
    order_id: Name = ""
    order_date: Time | None = None  # type: ignore[assignment]


class CashbackPreviewRequest(Cart):
    total_discount: Amount
    total_shipping: Amount


class RewardPreviewRequest(Cart):
    channel: Name | None = None
    extra: FreeForm | None = None

    def advice(self, account: Account | None) -> list[Finding]:
        return vendor_rules.on_customer_id(self.customer_id)


class EarnedLine(EarnedFigures):
    product_id: str | None
    quantity: Figure


class OrderResponse(Reply):
    customer_id: str
    redeemed_points: int
    rewarded_points: int
    line_items: list[EarnedLine]


class PreviewLine(PreviewFigures):
    product_id: str | None


class CashbackPreview(Reply):
    total_points: int
    total_score: int
    line_items: list[PreviewLine]

    @classmethod
    def of(cls, account: Account, result: Earning) -> CashbackPreview:
        lines = [
            PreviewLine(product_id=part.line.product_id, **preview_figures(account, part))
            for part in result.lines
        ]
        return cls(total_points=result.points, total_score=result.score, line_items=lines)


class RewardPreview(Reply):
    customer_id: str | None
    customer_found: bool
    total_points: int
    total_coupons: int
    cashback: CashbackPreview
    event_rewards: EventRewards | None


class OrderTransaction(Reply):
    transaction_date: LocalTime
    gameball_transaction_id: int
    transaction_type: RowType
    amount: Figure
    transaction_id: str | None
    equivalent_points: int


class OrderTransactions(Reply):
    transactions: list[OrderTransaction]
    count: int


@operation(
    "POST",
    "/orders",
    keys=Keys.BOTH,
    example={**_CART, "orderId": "order-1", "orderDate": "2026-03-25T14:30:00Z"},
    links={
        "get_order_transactions": {"orderId": "$request.body#/orderId"},
        "get_balance": {"customerId": "$response.body#/customerId"},
        "refund": {
            "customerId": "$response.body#/customerId",
            "reverseTransactionId": "$request.body#/orderId",
        },
    },
)
def track_order(account: Account, body: OrderRequest, notes: Notes) -> OrderResponse:
    """Record an order: spend its hold, burn its coupons and award its points."""
    receipt = place_audited(account, body.order(), notes.findings)
    notes.earning = receipt.earning
    return OrderResponse(
        customer_id=body.customer_id,
        redeemed_points=receipt.redeemed_points,
        rewarded_points=receipt.rewarded_points,
        line_items=[
            EarnedLine(
                product_id=part.line.product_id, quantity=part.line.quantity, **earned_figures(account, part)
            )
            for part in receipt.earning.lines
        ],
    )


@operation(
    "POST",
    "/orders/cashback",
    keys=Keys.API_KEY,
    example=_CART,
    rate_limit=RateLimit("order previews", 1_000, 15_000),
)
def preview_order_cashback(account: Account, body: CashbackPreviewRequest, notes: Notes) -> CashbackPreview:
    """Show the cashback that an order would earn."""
    notes.earning = orders.quote(account, body.unplaced(), spread_gap=account.dialect.preview_spreads_gap)
    return CashbackPreview.of(account, notes.earning)


@operation("POST", "/orders/reward-preview", keys=Keys.API_KEY, example=_CART)
def preview_order_rewards(account: Account, body: RewardPreviewRequest, notes: Notes) -> RewardPreview:
    """Show the cashback and campaign rewards that an order would earn."""
    notes.earning, outcomes = orders.preview(account, body.unplaced(channel=body.channel, extra=body.extra))
    notes.previewed = outcomes or ()
    rewards = None if outcomes is None else EventRewards.of(account, PLACE_ORDER, outcomes)
    return RewardPreview(
        customer_id=body.customer_id,
        customer_found=rewards is not None,
        total_points=notes.earning.points + (rewards.total_points if rewards else 0),
        total_coupons=sum(each.rewarded for each in outcomes or () if each.reward.coupon),
        cashback=CashbackPreview.of(account, notes.earning),
        event_rewards=rewards,
    )


@operation("GET", "/orders/{orderId}/transactions", keys=Keys.BOTH)
def get_order_transactions(account: Account, order_id: str, notes: Notes) -> OrderTransactions:
    """List the ledger rows of an order and of its refunds, oldest first."""
    order = account.transactions.get(order_id)
    if order is None:
        raise NotFound("order does not exist")
    notes.customer_id = account.customers[order.customer].customer_id
    transactions = [
        OrderTransaction(
            transaction_date=row.time,
            gameball_transaction_id=row.id,
            transaction_type=row.type,
            amount=row.amount,
            transaction_id=row.source.transaction_id,
            equivalent_points=row.points,
        )
        for row in map(account.ledger.__getitem__, order.rows)
    ]
    return OrderTransactions(transactions=transactions, count=len(transactions))


def audit_document(document: Any, account: Account | None = None) -> list[Finding]:
    """The findings and advice for a payload that is not being placed."""
    advice: list[Finding] = []
    draft = parse(DraftOrder, document, advice)
    found = audit_unplaced(account, draft.order()) + advice + draft.advice(account)
    order_id, customer_id = draft.order_id or None, draft.customer_id or None
    return [finding._replace(order_id=order_id, customer_id=customer_id) for finding in found]
