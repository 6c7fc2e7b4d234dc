"""Standing in the tiers, and the rewards and reviews that wait for the clock."""

from datetime import datetime
from decimal import Decimal

from mockserver.loyalty.records.points import ZERO
from mockserver.loyalty.tables import Record


class Standing(Record):
    """What a customer has done so far, which decides their tier."""

    customer: int
    tier: str | None = None
    head_start: Decimal = ZERO  # What a scenario added to put the customer in a tier.
    spend: Decimal = ZERO
    orders: int = 0
    score: int = 0
    last_order_at: datetime | None = None
    referrals: int = 0
    uncounted: Decimal = ZERO  # Progress that came before the tiers' start, has lapsed, or was refunded.
    entry_rows: tuple[tuple[str, int], ...] = ()  # For each tier climbed, the row of its entry points.
    lifetime_coupon: str | None = None
    refunded: Decimal = ZERO  # What refunds took back, whether or not it still counted.


class TierCredit(Record):
    """Progress that counts until `lapses_at`."""

    customer: int
    lapses_at: datetime
    amount: Decimal


class TierReview(Record):
    customer: int
    due_at: datetime


class Anniversary(Record):
    """When a campaign next falls due for a customer."""

    customer: int
    campaign_id: int
    due_at: datetime


class ScheduledReward(Record):
    """When a campaign falls due for its whole audience."""

    campaign_id: int
    due_at: datetime
    customers_done: int = 0


class SocialClaim(Record):
    """A social action that the shop has reported, and that is not yet rewarded."""

    customer: int
    campaign_id: int
    due_at: datetime
