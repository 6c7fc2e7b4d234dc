"""Entering and leaving tiers, with the benefits that come and go with them."""

from datetime import datetime
from decimal import Decimal

from msgspec.structs import replace

from mockserver.loyalty import activities, ledger, notifications, points, rewards, tier_progress
from mockserver.loyalty.account import Account
from mockserver.loyalty.programme import Tier
from mockserver.loyalty.records import ZERO, ActivityType, Row, RowType, Source, TierReview
from mockserver.loyalty.reward_terms import Reward
from mockserver.loyalty.tier_progress import Measures
from mockserver.loyalty.tier_progress import progress as progress

_NO_SOURCE = Source()


def next_tier(account: Account, customer: int) -> Tier | None:
    return account.programme.next_tiers.get(account.standings[customer].tier)


def promote(account: Account, customer: int, *, with_rewards: bool = True) -> None:
    """Enter each tier that the customer has reached; an entry reward may itself reach the next."""
    entered = None
    while (tier := next_tier(account, customer)) and progress(account, customer) >= tier.min_progress:
        account.standings.amend(account.standings[customer], tier=tier.name)
        entered = tier
        if with_rewards:
            _welcome(account, customer, tier)
    if entered:
        if not with_rewards and entered.min_progress:
            activities.note(account, customer, ActivityType.TIER_MIGRATION, _NO_SOURCE)
        _settle_in(account, customer, entered)


def place(account: Account, customer: int, name: str) -> None:
    """Put a customer at the foot of a tier, with no entry reward."""
    tier = account.programme.tiers.named(name)
    tier_progress.set_to(account, customer, tier.min_progress if tier else ZERO)
    _settle_in(account, customer, tier, ActivityType.TIER_MIGRATION)


def review(account: Account, customer: int, move: ActivityType = ActivityType.TIER_DOWNGRADED) -> None:
    """Move to the tier that the customer's progress reaches now. No reward is paid or taken back."""
    _settle_in(account, customer, account.programme.tiers.reached_by(progress(account, customer)), move)


def deduct_refund(
    account: Account, customer: int, loss: Measures, gained_at: datetime, source: Source
) -> None:
    """Lower the customer's progress, and take away the tiers that it then misses, with their entry points."""
    tiers = account.programme.tiers
    held = tier = tiers.named(account.standings[customer].tier)
    # A tier that is already waiting for its review was not lost by this refund.
    was_earned = held and progress(account, customer) >= held.min_progress
    if not tier_progress.deduct(account, customer, loss, gained_at) or not was_earned:
        return
    while tier and _progress_without_reward(account, customer, tier) < tier.min_progress:
        _take_back_entry_points(account, customer, tier, source)
        order = tiers.order_of(tier.name)
        tier = tiers.levels[order - 2] if order > 1 else None
    if tier is not held:
        _settle_in(account, customer, tier)


def _welcome(account: Account, customer: int, tier: Tier) -> None:
    """A tier that needs no progress is where everyone starts, so by itself it is no news."""
    if tier.entry_points or tier.entry_coupon:
        _pay_entry_reward(account, customer, tier)
    elif tier.min_progress:
        activities.note(account, customer, ActivityType.TIER_UPGRADED, _NO_SOURCE)
    else:
        return
    notifications.send(account, customer, "tier", tier.entry_points, tier.name)


def _pay_entry_reward(account: Account, customer: int, tier: Tier) -> None:
    reward = Reward.model_construct(points=tier.entry_points, coupon=tier.entry_coupon)
    source = Source(achievement=tier.name, tier_order=account.programme.tiers.order_of(tier.name))
    row = rewards.pay(account, customer, reward, source, pending_days=tier.entry_window_days)
    standing = account.standings[customer]
    if row.points:
        account.standings.amend(standing, entry_rows=(*standing.entry_rows, (tier.name, row.id)))


def _entry_row(account: Account, customer: int, tier: Tier) -> Row | None:
    return account.ledger.get(dict(account.standings[customer].entry_rows).get(tier.name))


def _progress_without_reward(account: Account, customer: int, tier: Tier) -> Decimal:
    """Where tiers go by points, a tier's own entry points must not keep the customer in it."""
    row = _entry_row(account, customer, tier)
    own = (
        tier_progress.counted_part(account, customer, Measures(points=row.points), row.recorded_at)
        if row
        else ZERO
    )
    return progress(account, customer) - own


def _take_back_entry_points(account: Account, customer: int, tier: Tier, source: Source) -> None:
    if row := _entry_row(account, customer, tier):
        taken = points.take_back(account, account.lots[row.id], row.points)
        source = replace(source, achievement=tier.name, tier_order=row.source.tier_order)
        ledger.write(account, customer, RowType.CANCEL, taken, source)
        tier_progress.deduct(account, customer, Measures(points=row.points), row.recorded_at)


def _settle_in(
    account: Account, customer: int, tier: Tier | None, move: ActivityType = ActivityType.TIER_DOWNGRADED
) -> None:
    """Hold this tier from now on, with its lifetime coupon, until its next review.

    `move` is the activity to note, if the customer held another.
    """
    tiers, standing = account.programme.tiers, account.standings[customer]
    name = tier.name if tier else None
    entry_rows = tuple(
        each for each in standing.entry_rows if tiers.order_of(each[0]) <= tiers.order_of(name)
    )
    settled = account.standings.amend(standing, tier=name, entry_rows=entry_rows)
    if name != standing.tier:
        activities.note(account, customer, move, _NO_SOURCE)
    if (lifetime_coupon := _lifetime_coupon(account, customer, tier)) != standing.lifetime_coupon:
        account.standings.amend(settled, lifetime_coupon=lifetime_coupon)
    # A tier that needs no progress cannot be lost.
    if tier and tier.min_progress and (due_at := tiers.period_after(account.now)):
        account.tier_reviews.put(TierReview(customer, due_at))
    elif customer in account.tier_reviews:
        account.tier_reviews.remove(customer)


def _lifetime_coupon(account: Account, customer: int, tier: Tier | None) -> str | None:
    """The key of the tier's coupon. One from another tier ends."""
    if coupon := account.coupons.get(account.standings[customer].lifetime_coupon):
        if tier and tier.lifetime_coupon and coupon.tier == tier.name:
            return coupon.key
        account.coupons.amend(coupon, expires_at=min(account.now, coupon.expires_at or account.now))
    if tier and tier.lifetime_coupon and not account.customers[customer].is_deleted:
        coupon = rewards.issue_coupon(account, customer, tier.lifetime_coupon, tier.name)
        activities.note(account, customer, ActivityType.LIFETIME, Source(coupon_code=coupon.code))
        return coupon.key
    return None
