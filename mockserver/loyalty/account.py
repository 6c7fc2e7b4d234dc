"""One shop's account: its programme, its tables and their indexes."""

import hashlib
from collections.abc import Hashable, Sequence
from datetime import UTC, date, datetime, timedelta
from typing import Any

from mockserver.loyalty import records
from mockserver.loyalty.campaigns.event import Miss
from mockserver.loyalty.dialect import Dialect
from mockserver.loyalty.errors import FutureTime
from mockserver.loyalty.programme import Programme
from mockserver.loyalty.records import Counter, Hold, Lock, Lot, Referral, Row, TierCredit
from mockserver.loyalty.tables import Index, Table, Tables

Places = Sequence[tuple[Hashable, Any]]

TIMERS = "timers"
"""The index group that holds (due time, key) for each record that is waiting on the clock."""

OWING = "owing"
"""With a customer, the index group of their lots that a refund left in debt."""

NEVER = datetime.max.replace(tzinfo=UTC)
_ALLOWED_CLOCK_SKEW = timedelta(hours=24)


class Account(Tables):
    def __init__(self) -> None:
        super().__init__()
        # The sandbox sets both before it runs a rule.
        self.now = self.real_now = NEVER
        self.is_importing = False  # Customers who come by a batch have signed up elsewhere.
        self.misses: list[Miss] = []  # Of the request under way, for the journal.

        self.setup = self.one_record("setup", records.Setup)
        self.counters = self.table("counters", Counter, "name")
        self.customers = self.table("customers", records.Customer, "number")
        self.aliases = self.table("aliases", records.Alias, "kind", "value")
        self.wallets = self.table("wallets", records.Wallet, "customer")
        self.standings = self.table("standings", records.Standing, "customer")
        self.ledger = self.table("ledger", Row, "id")
        self.lots = self.table("lots", Lot, "id")
        self.holds = self.table("holds", Hold, "reference")
        self.transactions = self.table("transactions", records.Transaction, "id")
        self.coupons = self.table("coupons", records.Coupon, "key")
        self.coupon_uses = self.table("coupon_uses", records.CouponUse, "coupon", "customer")
        self.locks = self.table("locks", Lock, "reference")
        self.otps = self.table("otps", records.OneTimePassword, "customer")
        self.otp_outbox = self.table("otp_outbox", records.SentOtp, "id")
        self.hashes = self.table("hashes", records.CustomerHash, "customer")
        self.progress = self.table("progress", records.CampaignProgress, "campaign_id", "customer")
        self.referrals = self.table("referrals", Referral, "customer")
        self.tier_credits = self.table("tier_credits", records.TierCredit, "customer", "lapses_at")
        self.tier_reviews = self.table("tier_reviews", records.TierReview, "customer")
        self.anniversaries = self.table("anniversaries", records.Anniversary, "customer", "campaign_id")
        self.scheduled_rewards = self.table("scheduled_rewards", records.ScheduledReward, "campaign_id")
        self.social_claims = self.table("social_claims", records.SocialClaim, "customer", "campaign_id")
        self.occurrences = self.table("occurrences", records.Occurrence, "number")
        self.notifications = self.table("notifications", records.Notification, "id")
        self.offers = self.table("offers", records.Offer, "customer_id", "cart_id")
        self.promotion_uses = self.table("promotion_uses", records.PromotionUse, "promotion_id", "customer")
        self.coupon_endpoint = self.one_record("coupon_endpoint", records.CouponEndpoint)

        self.coupon_index = self.coupons.index(lambda coupon: [(coupon.owner, coupon.key)])
        self.ledger_index = self.ledger.index(_row_places)
        self.lot_index = self.lots.index(_lot_places)
        self.hold_index = self.holds.index(_hold_places)
        self.lock_index = self.locks.index(_lock_places)
        self.referral_index = self.referrals.index(_referral_places)
        self.credit_index = self.tier_credits.index(_credit_places)
        self.offer_index = self.offers.index(lambda offer: [(offer.customer_id, offer.cart_id)])
        self.notification_index = self.notifications.index(
            lambda each: [((each.customer, is_read), each.id) for is_read in (None, each.is_read)]
        )

        # What falls due at the same moment happens in this order.
        self.timers: list[tuple[Table[Any], Index[Any]]] = [
            (self.lots, self.lot_index),
            (self.holds, self.hold_index),
            (self.locks, self.lock_index),
            (self.tier_credits, self.credit_index),
            _by_due_time(self.tier_reviews),
            _by_due_time(self.anniversaries),
            _by_due_time(self.scheduled_rewards),
            _by_due_time(self.social_claims),
        ]

    @property
    def programme(self) -> Programme:
        return self.setup.record.programme

    @property
    def dialect(self) -> Dialect:
        return self.setup.record.programme.dialect_in_force

    @property
    def today(self) -> date:
        return self.now.astimezone(self.programme.zone).date()

    def count(self, name: str, steps: int = 1) -> int:
        """Move the sequence called `name` on from 0, and return where it now stands."""
        return self.counters.put(Counter(name, self.counted(name) + steps)).value

    def counted(self, name: str) -> int:
        counter = self.counters.get(name)
        return counter.value if counter else 0

    def draw(self, name: str) -> bytes:
        """16 bytes that look random, and follow from the seed and how often `name` was drawn."""
        return hashlib.sha256(f"{self.setup.record.seed}:{name}:{self.count(name)}".encode()).digest()[:16]

    def check_not_future(self, time: datetime | None) -> None:
        if time and time > max(self.now, self.real_now) + _ALLOWED_CLOCK_SKEW:
            raise FutureTime("transaction time is more than 24 hours in the future")


def _row_places(row: Row) -> Places:
    direction = row.direction
    return ((row.customer, direction, row.status), row.id), ((None, direction, row.status), row.id)


def _lot_places(lot: Lot) -> Places:
    """A customer's group holds their spendable lots, first to expire first."""
    if lot.pending_until:
        return [(TIMERS, (lot.pending_until, lot.id))]
    if lot.owed:
        return [((OWING, lot.customer), lot.id)]
    if not lot.left:
        return ()
    entry = (lot.expires_at or NEVER, lot.id)
    return [(lot.customer, entry), (TIMERS, entry)] if lot.expires_at else [(lot.customer, entry)]


def _hold_places(hold: Hold) -> Places:
    if hold.state != "active":
        return ()
    return [(TIMERS, (hold.expires_at or NEVER, hold.reference)), (hold.customer, hold.reference)]


def _lock_places(lock: Lock) -> Places:
    """Groups by customer, by (coupon, customer), and by (coupon, None) for all customers."""
    groups = [lock.customer, *((key, who) for key in lock.coupons for who in (lock.customer, None))]
    return [
        (TIMERS, (lock.expires_at or NEVER, lock.reference)),
        *((group, lock.reference) for group in groups),
    ]


def _referral_places(referral: Referral) -> Places:
    """Groups by referrer, by (referrer, "active"), and by (referrer, step)."""
    groups: list[Hashable] = [(referral.referrer, step) for step in referral.steps_done]
    if referral.is_listed:
        groups += (
            [referral.referrer, (referral.referrer, "active")] if referral.is_active else [referral.referrer]
        )
    return [(group, referral.customer) for group in groups]


def _credit_places(credit: TierCredit) -> Places:
    key = (credit.customer, credit.lapses_at)
    return (TIMERS, (credit.lapses_at, key)), (credit.customer, key)


def _by_due_time(table: Table[Any]) -> tuple[Table[Any], Index[Any]]:
    return table, table.index(lambda record: [(TIMERS, (record.due_at, table.key_of(record)))])
