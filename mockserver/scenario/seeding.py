"""Putting a scenario's customers, coupons, holds and locks into an account."""

from typing import Any

from mockserver.formats.mistakes import Invalid, Location, Mistake
from mockserver.formats.progress import progress_bar
from mockserver.formats.settings import resolve
from mockserver.loyalty import (
    customers,
    dated_rewards,
    holds,
    points,
    referrals,
    tier_progress,
    tiers,
)
from mockserver.loyalty.account import Account
from mockserver.loyalty.campaigns import ScheduledCampaign
from mockserver.loyalty.coupon_terms import terms_of
from mockserver.loyalty.customers import Identity
from mockserver.loyalty.errors import TooFewPoints
from mockserver.loyalty.programme import Programme
from mockserver.loyalty.records import ZERO, ActivityType, Coupon, Customer, Lock, RowType
from mockserver.scenario import history
from mockserver.scenario.model import CustomerSeed, PinnedHold, PinnedLock, Scenario, SeededCoupon

_WHAT_COUNTS = ("by", "expiry_months", "start_date")
_PENDING_DAYS = 14  # Where the programme has no return window.


def adopt_programme(account: Account, old: Programme | None) -> None:
    """Bring timers, referrals and tiers in line with the programme that has just replaced `old`."""
    programme = account.programme
    for campaign in programme.campaigns:
        if isinstance(campaign, ScheduledCampaign) and not (old and campaign in old.campaigns):
            dated_rewards.schedule(account, campaign)
    if old and (programme.anniversaries, programme.time_zone) != (old.anniversaries, old.time_zone):
        for customer in list(account.customers.values()):
            dated_rewards.plan_anniversaries(account, customer)
    if old and programme.referrals.steps != old.referrals.steps:
        referrals.adopt_steps(account, old.referrals.steps)
    if old and programme.tiers != old.tiers:
        counts_anew = any(getattr(programme.tiers, key) != getattr(old.tiers, key) for key in _WHAT_COUNTS)
        for number in list(account.standings):
            if counts_anew:
                tier_progress.recount(account, number, by_a_new_measure=programme.tiers.by != old.tiers.by)
            tiers.review(account, number, ActivityType.TIER_MIGRATION)


def seed(account: Account, scenario: Scenario) -> None:
    """Relative dates count from the account's present time."""
    steps = history.timeline(account, scenario.customers)
    first_times = history.first_times(steps)
    profiles, present = [], account.now
    with progress_bar("Seeding", 2 * len(scenario.customers), "steps") as report:
        try:
            for position, seeded in enumerate(scenario.customers):
                account.now = first_times.get(seeded.customer_id, present)
                profiles.append(_seed_profile(account, seeded, ("customers", position)).number)
                report(position)
        finally:
            account.now = present
        for position, seeded in enumerate(scenario.customers):
            if seeded.referred_by:
                _seed_referral(account, seeded.customer_id, seeded.referred_by, ("customers", position))
        if steps:
            history.play(account, steps)
        for position, (seeded, number) in enumerate(zip(scenario.customers, profiles, strict=True)):
            _seed_present_state(account, seeded, number, ("customers", position))
            report(len(profiles) + position)
    for coupon in scenario.coupons:
        seed_coupon(account, coupon)
    for position, hold in enumerate(scenario.holds):
        _seed_hold(account, hold, ("holds", position))
    for lock in scenario.locks:
        _seed_lock(account, lock)


def _seed_profile(account: Account, seeded: CustomerSeed, location: Location) -> Customer:
    attributes = seeded.customer_attributes
    tags = seeded.tags and customers.with_tags(seeded.tags)
    # Each listed id is a profile of its own, even where channel merging would join two.
    known = customers.look_up(account, Identity(seeded.customer_id))
    customer = known or customers.create(
        account,
        Identity(seeded.customer_id, seeded.email, seeded.mobile),
        guest=bool(seeded.guest),
        tags=tags or (),
        attributes=attributes,
    )
    if known or (attributes and ("email" in attributes or "mobile" in attributes)):
        customer = customers.update(
            account,
            customer,
            joined_at=min(customer.joined_at, account.now),
            email=seeded.email or (attributes or {}).get("email"),
            mobile=seeded.mobile or (attributes or {}).get("mobile"),
            guest=seeded.guest,
            is_active=seeded.is_active or None,
            tags=tags,
            attributes=attributes,
        )
    if seeded.referral_code:
        _seed_referral_code(account, customer, seeded.referral_code, location)
    dated_rewards.plan_anniversaries(account, customer)
    if seeded.history:
        tiers.promote(account, customer.number, with_rewards=False)
    return customer


def _seed_present_state(account: Account, seeded: CustomerSeed, number: int, location: Location) -> None:
    """What holds once the customer's history is over."""
    if seeded.is_active is False:
        customers.update(account, account.customers[number], is_active=False)
    pending = 0 if seeded.pending_points is None else _top_up_pending(account, number, seeded.pending_points)
    if seeded.points is not None:
        _set_balance(account, number, seeded.points + pending, location)
    if seeded.totals:
        _set_totals(account, number, seeded.totals)
    has_earned_the_tier = (seeded.history or seeded.totals) and seeded.tier == account.standings[number].tier
    if seeded.tier and not has_earned_the_tier:
        tiers.place(account, number, seeded.tier)
    tiers.promote(account, number, with_rewards=False)


def _seed_referral_code(account: Account, customer: Customer, code: str, location: Location) -> None:
    alias = account.aliases.get(("referral", code))
    if alias and alias.customer != customer.number:
        owner = account.customers[alias.customer].customer_id
        raise Invalid([Mistake((*location, "referralCode"), f"already belongs to {owner}")])
    customers.choose_referral_code(account, customer, code)


def _seed_referral(account: Account, friend_id: str, referrer_id: str, location: Location) -> None:
    friend, referrer = customers.named(account, friend_id), customers.named(account, referrer_id)
    earlier = account.referrals.get(friend.number)
    if earlier is None:
        referrals.import_link(account, friend, referrer)
    elif earlier.referrer != referrer.number:
        problem = (
            f"cannot change: {friend_id} was referred by {account.customers[earlier.referrer].customer_id}"
        )
        raise Invalid([Mistake((*location, "referredBy"), problem)])


def _set_balance(account: Account, customer: int, balance: int, location: Location) -> None:
    wallet = account.wallets[customer]
    if balance < min(wallet.total, fixed := wallet.held + wallet.pending):
        raise Invalid([Mistake((*location, "points"), f"is below the {fixed} that are held or pending")])
    history.change_balance(account, customer, balance - wallet.total)


def _top_up_pending(account: Account, customer: int, wanted: int) -> int:
    """Return how many are then pending."""
    if (missing := wanted - account.wallets[customer].pending) > 0:
        days = account.programme.cashback.return_window_days or _PENDING_DAYS
        points.grant(account, customer, RowType.MIGRATION, missing, history.SEEDED, pending_days=days)
    return account.wallets[customer].pending


def _set_totals(account: Account, customer: int, totals: dict[str, Any]) -> None:
    """The one that tiers go by replaces the customer's progress, and counts as made now."""
    standing, wallet = account.standings[customer], account.wallets[customer]
    account.wallets.amend(wallet, earned=totals.get("points", wallet.earned))
    standing = account.standings.amend(
        standing,
        last_order_at=totals.get("last_order_date", standing.last_order_at),
        **{name: totals[name] for name in ("spend", "orders", "score", "referrals") if name in totals},
    )
    if account.programme.tiers.by in totals:
        account.standings.amend(standing, head_start=ZERO)
        tier_progress.recount(account, customer, by_a_new_measure=True)
        tiers.review(account, customer, ActivityType.TIER_MIGRATION)


def seed_coupon(account: Account, seeded: SeededCoupon) -> None:
    key = seeded.code.casefold()
    uses_so_far = earlier.uses if (earlier := account.coupons.get(key)) else 0
    account.coupons.put(
        Coupon(
            key=key,
            code=seeded.code,
            terms=terms_of(seeded),
            starts_at=resolve(seeded.start_date, account.now),
            expires_at=resolve(seeded.expiry_date, account.now),
            owner=customers.named(account, seeded.customer_id).number if seeded.customer_id else None,
            uses=uses_so_far if seeded.times_used is None else seeded.times_used,
        )
    )


def _seed_hold(account: Account, pinned: PinnedHold, location: Location) -> None:
    earlier = account.holds.get(pinned.hold_reference)
    if earlier and earlier.state == "active":
        holds.end(account, earlier, "released")
    try:
        holds.reserve(
            account, customers.named(account, pinned.customer_id), pinned.points, pinned.hold_reference, None
        )
    except TooFewPoints as refusal:
        raise Invalid([Mistake((*location, "points"), f"cannot be held: {refusal}")]) from None


def _seed_lock(account: Account, pinned: PinnedLock) -> None:
    keys = tuple(dict.fromkeys(code.casefold() for code in pinned.coupons))
    account.locks.put(
        Lock(pinned.lock_reference, customers.named(account, pinned.customer_id).number, keys, None)
    )
