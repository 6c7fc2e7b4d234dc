"""Everything that an account stores. A `customer` field holds the customer's number."""

from datetime import datetime

from mockserver.loyalty.campaigns import CampaignProgress
from mockserver.loyalty.programme import Programme
from mockserver.loyalty.records.activities import ActivityType, Notification, Occurrence
from mockserver.loyalty.records.coupons import Coupon, CouponEndpoint, CouponUse, Lock, Offer, PromotionUse
from mockserver.loyalty.records.customers import (
    Alias,
    AliasKind,
    Customer,
    CustomerHash,
    OneTimePassword,
    Referral,
    SentOtp,
)
from mockserver.loyalty.records.points import ZERO, Hold, Lot, Row, RowStatus, RowType, Slices, Source, Wallet
from mockserver.loyalty.records.rewards import (
    Anniversary,
    ScheduledReward,
    SocialClaim,
    Standing,
    TierCredit,
    TierReview,
)
from mockserver.loyalty.records.transactions import (
    Bonus,
    CouponCredit,
    Earned,
    Refunded,
    SoldLine,
    Spent,
    Transaction,
)
from mockserver.loyalty.tables import Record

__all__ = [
    "ZERO",
    "ActivityType",
    "Alias",
    "AliasKind",
    "Anniversary",
    "Bonus",
    "CampaignProgress",
    "Counter",
    "Coupon",
    "CouponCredit",
    "CouponEndpoint",
    "CouponUse",
    "Customer",
    "CustomerHash",
    "Earned",
    "Hold",
    "Lock",
    "Lot",
    "Notification",
    "Occurrence",
    "Offer",
    "OneTimePassword",
    "PromotionUse",
    "Referral",
    "Refunded",
    "Row",
    "RowStatus",
    "RowType",
    "ScheduledReward",
    "SentOtp",
    "Setup",
    "Slices",
    "SocialClaim",
    "SoldLine",
    "Source",
    "Spent",
    "Standing",
    "TierCredit",
    "TierReview",
    "Transaction",
    "Wallet",
]


class Setup(Record):
    programme: Programme
    seed: int
    started_at: datetime
    id: int = 0


class Counter(Record):
    name: str
    value: int
