"""What the sandbox can find wrong with a request that the vendor would accept."""

from decimal import Decimal
from enum import StrEnum
from typing import NamedTuple

from gameball_sandbox.text import describe_finding
from mockserver.formats.jsonio import figure


class Code(StrEnum):
    PAID_MISMATCH = "paid-mismatch"
    PRICE_MISMATCH = "price-mismatch"
    TAX_MISMATCH = "tax-mismatch"
    DISCOUNT_TOO_SMALL = "discount-too-small"
    LINE_DISCOUNT_TOO_LARGE = "line-discount-too-large"
    PER_UNIT_AMOUNTS = "per-unit-amounts"
    PRICE_IS_LINE_TOTAL = "price-is-line-total"
    UNLISTED_AMOUNT = "unlisted-amount"
    POINTS_NOT_DISCOUNTED = "points-not-discounted"
    DISCOUNT_EXCEEDS_ORDER = "discount-exceeds-order"
    TAX_NOT_ON_LINES = "tax-not-on-lines"
    REPEATED_AFTER_LOST_REPLY = "repeated-after-lost-reply"

    UNKNOWN_FIELD = "unknown-field"
    LOOSE_TYPE = "loose-type"
    HOLD_EXPIRED = "hold-expired"
    LOCK_EXPIRED = "lock-expired"
    BONUS_NOT_REFUNDED = "bonus-not-refunded"
    SHIPPING_NOT_REFUNDED = "shipping-not-refunded"
    REFUND_AMOUNT_IGNORED = "refund-amount-ignored"
    COUPON_NOT_DISCOUNTED = "coupon-not-discounted"
    VENDOR_MAY_REFUSE = "vendor-may-refuse"
    FAULT_NEVER_STRUCK = "fault-never-struck"
    COUPON_ENGINE_FAILED = "coupon-engine-failed"

    @property
    def is_advice(self) -> bool:
        """Advice never refuses a request, and fails a run only when asked to."""
        return self in _ADVICE


_ADVICE = {
    Code.UNKNOWN_FIELD,
    Code.LOOSE_TYPE,
    Code.HOLD_EXPIRED,
    Code.LOCK_EXPIRED,
    Code.BONUS_NOT_REFUNDED,
    Code.SHIPPING_NOT_REFUNDED,
    Code.REFUND_AMOUNT_IGNORED,
    Code.COUPON_NOT_DISCOUNTED,
    Code.VENDOR_MAY_REFUSE,
    Code.FAULT_NEVER_STRUCK,
    Code.COUPON_ENGINE_FAILED,
}


class Finding(NamedTuple):
    code: Code
    message: str
    order_id: str | None = None
    customer_id: str | None = None
    sandbox: str | None = None  # Its API key.

    def __str__(self) -> str:
        return describe_finding(self.code, self.message, self.order_id, self.customer_id)


def expectation(code: Code, field: str, sent: Decimal, expected: str, cause: str) -> Finding:
    return Finding(code, f"{field} is {figure(sent)}, expected {expected}. Likely cause: {cause}.")
