"""Wallets, the lots that points live in, the ledger and holds."""

from datetime import datetime
from decimal import Decimal
from enum import StrEnum
from typing import Literal

from mockserver.loyalty.tables import Record

ZERO = Decimal(0)

Slices = tuple[tuple[int, int], ...]
"""Points taken out of lots, as pairs of lot and points, so that they can go back where they were."""

RowStatus = Literal["Active", "Pending", "Blocked", "Expired"]


class Wallet(Record):
    customer: int
    available: int = 0  # Negative while the customer owes points that a refund took back.
    held: int = 0
    pending: int = 0
    earned: int = 0

    @property
    def total(self) -> int:
        return self.available + self.held + self.pending


class Lot(Record):
    """Points earned together, named after the ledger row that granted them."""

    id: int
    customer: int
    left: int
    pending_until: datetime | None = None
    lifetime_days: int | None = None
    expires_at: datetime | None = None
    expired: int = 0  # Lost to expiry, and so not to be taken again by a refund.
    # A refund can cancel points that are away, spent or held. Other lots stand in for those, and
    # what they cannot cover is owed. If the points come back, they settle these first.
    stand_ins: Slices = ()
    owed: int = 0
    lifetime_months: int | None = None


class RowType(StrEnum):
    PAYMENT_REWARD = "PaymentReward"
    ACHIEVEMENT_REWARD = "AchievementReward"
    MANUAL_ACCUMULATION = "ManualAccumulation"
    MIGRATION = "Migration"
    REFUND = "Refund"
    REDEMPTION = "Redemption"
    DISCOUNT_CODE = "DiscountCode"
    MANUAL_DEDUCTION = "ManualDeduction"
    CANCEL = "Cancel"
    EXPIRY = "Expiry"


_CREDITS = frozenset(
    {
        RowType.PAYMENT_REWARD,
        RowType.ACHIEVEMENT_REWARD,
        RowType.MANUAL_ACCUMULATION,
        RowType.MIGRATION,
        RowType.REFUND,
    }
)


class Source(Record):
    """What a ledger row came from."""

    transaction_id: str | None = None
    time: datetime | None = None  # As the shop gave it.
    merchant_name: str | None = None
    branch_name: str | None = None
    reason: str | None = None
    coupon_code: str | None = None
    achievement: str | None = None
    campaign_id: int | None = None
    tier_order: int | None = None
    referral: Literal["referrer", "friend", "extra"] | None = None
    score: int = 0  # Of a reward. A purchase's is in its transaction.


class Row(Record):
    id: int
    customer: int
    type: RowType
    points: int
    amount: Decimal
    balance_after: int
    recorded_at: datetime
    source: Source
    status: RowStatus = "Active"
    tier: str | None = None  # That the customer held then.

    @property
    def direction(self) -> Literal["+", "-"]:
        return "+" if self.type in _CREDITS else "-"

    @property
    def change(self) -> int:
        return self.points if self.type in _CREDITS else -self.points

    @property
    def time(self) -> datetime:
        return self.source.time or self.recorded_at


class Hold(Record):
    reference: str
    customer: int
    points: int
    amount: Decimal
    slices: Slices
    expires_at: datetime | None  # None for a hold pinned by a scenario.
    state: Literal["active", "used", "released", "expired"] = "active"
