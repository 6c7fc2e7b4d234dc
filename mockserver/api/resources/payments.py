"""Payments: purchases of services, which earn by the same rules as orders."""

from typing import Annotated, Any

from mockserver.api.checkout import (
    Checkout,
    EarnedFigures,
    PreviewFigures,
    earned_figures,
    preview_figures,
)
from mockserver.api.declaration import Keys, operation
from mockserver.api.models import (
    MaybeIdentified,
    Merchant,
    MerchantWithKnownBranch,
    Reply,
    Request,
    source_of,
)
from mockserver.audit import vendor_rules
from mockserver.audit.findings import Finding
from mockserver.audit.lost_writes import Write
from mockserver.formats.fields import MANY, Amount, FreeForm, Id, Name, Names, Text, Time
from mockserver.formats.jsonio import figure
from mockserver.formats.times import with_zone
from mockserver.loyalty import line_facts, orders, purchases
from mockserver.loyalty.account import Account
from mockserver.loyalty.basket import Basket, Line
from mockserver.loyalty.purchases import Purchase
from mockserver.loyalty.records import ZERO
from mockserver.sandbox.journal import Notes

_BILL = {"customerId": "alice", "totalPaid": 45, "paymentDetails": [{"serviceId": "top-up", "amount": 45}]}


class PaymentDetail(Request):
    service_id: Name | None = None
    service_name: Text | None = None
    service_provider: Text | None = None
    amount: Amount | None = None
    tax: Amount | None = None
    discount: Amount | None = None
    tags: Names | None = None
    category: Names | None = None
    extra: FreeForm | None = None

    def line(self) -> Line:
        return Line(
            self.service_id,
            price=self.amount,
            taxes=self.tax,
            discount=self.discount,
            categories=self.category,
            tags=self.tags,
            extra=self.extra,
        )


class Bill(MaybeIdentified):
    total_paid: Amount | None = None
    total_amount: Amount | None = None
    total_discount: Amount | None = None
    total_processing_fees: Amount | None = None
    total_tax: Amount | None = None
    payment_details: Annotated[list[PaymentDetail], MANY] | None = None
    merchant: Merchant | None = None

    def advice(self, account: Account | None) -> list[Finding]:
        extras = (detail.extra for detail in self.payment_details or ())
        return super().advice(account) + vendor_rules.on_extras("paymentDetails", extras)

    def basket(self) -> Basket:
        """Processing fees stand where an order has shipping."""
        lines = tuple(detail.line() for detail in self.payment_details or ())
        fees = self.total_processing_fees or ZERO
        listed = sum((line.net for line in lines), fees)
        return Basket(
            total_paid=listed if self.total_paid is None else self.total_paid,
            lines=lines,
            total_price=self.total_amount,
            total_discount=self.total_discount,
            total_shipping=fees,
            total_tax=self.total_tax,
            merchant=self.merchant.unique_id if self.merchant else None,
        )


class PaymentRequest(Checkout, Bill):
    payment_id: Id
    payment_date: Time
    total_paid: Amount
    merchant: MerchantWithKnownBranch | None = None

    def fingerprint(self, account: Account) -> Write:
        return Write("payment", figure(self.total_paid), self.payment_id)


class EarnedService(EarnedFigures):
    service_id: str | None


class PaymentResponse(Reply):
    customer_id: str
    redeemed_points: int
    rewarded_points: int
    payment_details: list[EarnedService]


class PreviewService(PreviewFigures):
    service_id: str | None


class PaymentPreview(Reply):
    total_points: int
    total_score: int
    payment_details: list[PreviewService]


@operation(
    "POST",
    "/payments",
    keys=Keys.BOTH,
    example={**_BILL, "paymentId": "payment-1", "paymentDate": "2026-03-25T14:30:00Z"},
    links={
        "refund": {
            "customerId": "$response.body#/customerId",
            "reverseTransactionId": "$request.body#/paymentId",
        }
    },
)
def track_payment(account: Account, body: PaymentRequest, notes: Notes) -> PaymentResponse:
    """Record a payment: spend its hold, burn its coupons and award its points."""
    purchase = body.purchase(body.payment_id, body.payment_date, body.merchant, body.basket())
    receipt = purchases.pay(account, purchase, lambda: _metadata(body))
    notes.findings += vendor_rules.on_burned_coupons(receipt.coupons, purchase.basket)
    notes.earning = receipt.earning
    return PaymentResponse(
        customer_id=body.customer_id,
        redeemed_points=receipt.redeemed_points,
        rewarded_points=receipt.rewarded_points,
        payment_details=[
            EarnedService(service_id=part.line.product_id, **earned_figures(account, part))
            for part in receipt.earning.lines
        ],
    )


@operation("POST", "/payments/cashback", keys=Keys.API_KEY, example=_BILL)
def preview_payment_cashback(account: Account, body: Bill, notes: Notes) -> PaymentPreview:
    """Show the cashback that a payment would earn."""
    result = notes.earning = orders.quote(
        account, Purchase("", body.identity, source_of("", None, body.merchant), body.basket())
    )
    services = [
        PreviewService(service_id=part.line.product_id, **preview_figures(account, part))
        for part in result.lines
    ]
    return PaymentPreview(total_points=result.points, total_score=result.score, payment_details=services)


def _metadata(payment: PaymentRequest) -> dict[str, Any]:
    """For campaigns: the payment's own fields, with those of its details as lists."""
    fields = payment.model_dump(by_alias=True, exclude={"payment_date"})
    fields["paymentDate"] = with_zone(payment.payment_date)
    details = fields["paymentDetails"] or []
    across_details = {key: [detail[key] for detail in details] for key in (details[0] if details else ())}
    extras = line_facts.of_extras(payment.basket().lines)
    return {**extras, **(payment.extra or {}), **across_details, **fields}
