"""What has happened to a customer beside the ledger, and what they were told of it."""

from datetime import datetime
from enum import StrEnum

from mockserver.loyalty.records.points import Source
from mockserver.loyalty.tables import Record


class ActivityType(StrEnum):
    PAYMENT_REWARD = "PaymentReward"
    CANCEL = "Cancel"
    REFUND = "Refund"
    REDEMPTION = "Redemption"
    EXPIRY = "Expiry"
    MIGRATION = "Migration"
    BALANCE_ADJUSTMENT = "BalanceAdjustment"
    CAMPAIGN_REWARDED = "CampaignRewarded"
    SUCCESSFUL_ACTION = "SuccessfulAction"
    REFERRAL = "Referral"
    REFERRED = "Referred"
    REFERRAL_BONUS_REWARD = "ReferralBonusReward"
    TIER_UPGRADED = "TierUpgraded"
    TIER_DOWNGRADED = "TierDowngraded"
    TIER_MIGRATION = "TierMigration"
    LIFETIME = "Lifetime"
    AUTOMATION = "Automation"  # The vendor's filter takes it. None occurs here.


class Occurrence(Record):
    """An activity that has no ledger row."""

    number: int  # From 0, with no gaps.
    next_row: int  # The id of the ledger row that followed it.
    customer: int
    type: ActivityType
    recorded_at: datetime
    source: Source
    tier: str | None = None


class Notification(Record):
    id: int
    customer: int
    title: str
    body: str
    created_at: datetime
    is_read: bool = False
