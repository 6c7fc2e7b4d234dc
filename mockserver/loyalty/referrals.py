"""Linking a friend to the customer who referred them, and paying both as the friend does each step."""

from datetime import timedelta

from msgspec.structs import replace

from mockserver.loyalty import customers, notifications, rewards, tier_progress, tiers
from mockserver.loyalty.account import Account
from mockserver.loyalty.built_in_events import CREATE_ACCOUNT
from mockserver.loyalty.conditions import Metadata, all_hold
from mockserver.loyalty.programme.referrals import ReferralStep
from mockserver.loyalty.records import Customer, Referral, Source
from mockserver.loyalty.reward_terms import Reward


def referrer_for(account: Account, code: str, friend: Customer | None) -> Customer | None:
    """The code's owner, if it is one that this friend can use."""
    owner = customers.with_referral_code(account, code)
    return (
        owner if owner and _may_refer(owner) and (friend is None or friend.number != owner.number) else None
    )


def link(account: Account, friend: Customer, code: str) -> bool:
    """A code that is bad, late or the friend's second is ignored."""
    terms, referrer = account.programme.referrals, referrer_for(account, code, friend)
    deadline = (friend.registered_at or friend.joined_at) + timedelta(minutes=terms.window_minutes)
    if referrer is None or friend.is_referred or not friend.is_active or account.now > deadline:
        return False
    if not account.programme.is_enabled:
        return False
    _put(account, Referral(friend.number, referrer.number))
    # The first step's coupon is meant for the first order, so it cannot wait for that step.
    if terms.steps and (reward := terms.steps[0].friend_reward) and reward.coupon:
        source = Source(achievement=terms.steps[0].name or "Referral", referral="friend")
        rewards.pay(account, friend.number, Reward.model_construct(coupon=reward.coupon), source)
    return True


def import_link(account: Account, friend: Customer, referrer: Customer) -> None:
    """Link a friend who was referred before the sandbox began. Their signing up is done, and pays nothing."""
    _put(account, Referral(friend.number, referrer.number))
    _take_as_done(account, account.referrals[friend.number], [])


def adopt_steps(account: Account, old_steps: tuple[ReferralStep, ...]) -> None:
    """After a change of steps, a friend has done those that ask for what they had done before."""
    for referral in sorted(account.referrals.values(), key=account.referrals.key_of):
        _take_as_done(
            account, referral, [step for at, step in enumerate(old_steps) if at in referral.steps_done]
        )


def advance(account: Account, friend: Customer, event: str, metadata: Metadata) -> Customer | None:
    """Pay the steps that this event does. If that makes the friend active, return who referred them."""
    referral = account.referrals.get(friend.number)
    if referral is None or referral.is_active or not customers.earns(account, friend):
        return None
    steps, referrer = account.programme.referrals.steps, account.customers[referral.referrer]
    newly_done = [each for each in _steps_met_by(steps, event, metadata) if each not in referral.steps_done]
    if not newly_done:
        return None
    done = (*referral.steps_done, *newly_done)
    referral = account.referrals.amend(referral, steps_done=done)
    succeeds = set(done) >= set(range(len(steps)))
    if succeeds:
        _activate(account, referral)
        if _may_refer(referrer):
            notifications.send(account, referrer.number, "referral")
    for position in newly_done:
        _pay_step(account, referrer, friend, position)
    for each in (referrer, friend):
        customers.promote(account, each)
    return referrer if succeeds else None


def _may_refer(customer: Customer) -> bool:
    return customer.is_active and not customer.guest


def _activate(account: Account, referral: Referral) -> None:
    account.referrals.amend(referral, is_active=True, activated_at=account.now)
    tier_progress.add(account, referral.referrer, referrals=1)


def _take_as_done(account: Account, referral: Referral, done_before: list[ReferralStep]) -> None:
    """Those steps, and signing up if the friend has. Nothing is paid for them."""
    steps, asked = account.programme.referrals.steps, [(step.event, step.where) for step in done_before]
    done = {at for at, step in enumerate(steps) if (step.event, step.where) in asked}
    if not account.customers[referral.customer].guest:
        done.update(_steps_met_by(steps, CREATE_ACCOUNT, {}))
    referral = account.referrals.amend(referral, steps_done=tuple(sorted(done)))
    if not referral.is_active and 0 < len(done) == len(steps):
        _activate(account, referral)
        tiers.promote(account, referral.referrer, with_rewards=False)


def _put(account: Account, referral: Referral) -> None:
    account.referrals.put(referral)
    customers.update(account, account.customers[referral.customer], is_referred=True)


def _steps_met_by(steps: tuple[ReferralStep, ...], event: str, metadata: Metadata) -> tuple[int, ...]:
    return tuple(
        position
        for position, step in enumerate(steps)
        if step.event.casefold() == event.casefold() and all_hold(step.where, metadata)
    )


def _pay_step(account: Account, referrer: Customer, friend: Customer, position: int) -> None:
    step = account.programme.referrals.steps[position]
    source = Source(achievement=step.name or "Referral")
    if _may_refer(referrer):
        _pay_referrer(account, referrer, step.customer_reward, replace(source, referral="referrer"))
        extra, friends = step.extra_reward, len(account.referral_index[referrer.number, position])
        if extra and friends % extra.for_every == 0:
            _pay_referrer(account, referrer, extra, replace(source, referral="extra"))
    if reward := step.friend_reward:
        reward = reward if position else reward.model_copy(update={"coupon": None})  # That came on linking.
        if reward.points or reward.coupon or reward.score:
            rewards.pay(account, friend.number, reward, replace(source, referral="friend"))


def _pay_referrer(account: Account, referrer: Customer, reward: Reward, source: Source) -> None:
    row = rewards.pay(account, referrer.number, reward, source)
    notifications.send(account, referrer.number, "referral_reward", row.points, source.achievement or "")
