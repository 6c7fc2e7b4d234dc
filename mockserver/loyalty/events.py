"""Events, and the campaigns and referral steps that reward them."""

from collections.abc import Callable, Iterable
from typing import NamedTuple

from msgspec.structs import replace

from mockserver.loyalty import activities, customers, notifications, referrals, rewards
from mockserver.loyalty.account import Account
from mockserver.loyalty.built_in_events import FRIEND_REFERRED, OF_THE_FRIENDS_ORDER, STREAK_PROGRESSION
from mockserver.loyalty.campaigns import Campaign, EventCampaign, RewardCampaign, StreakCampaign
from mockserver.loyalty.campaigns.event import Miss
from mockserver.loyalty.campaigns.streak import VISIT
from mockserver.loyalty.conditions import Metadata, value_in
from mockserver.loyalty.customers import Identity
from mockserver.loyalty.records import ActivityType, CampaignProgress, Customer, Source
from mockserver.loyalty.reward_terms import Reward

MAX_REWARDS_FOR_ONE_EVENT = 1_000
_MAX_MISSES = 50


class Event(NamedTuple):
    name: str
    metadata: Metadata


class Outcome(NamedTuple):
    """What one event did for one campaign."""

    campaign: EventCampaign
    before: CampaignProgress
    matched: bool
    rewarded: int  # How many times.
    after: CampaignProgress | None = None

    @property
    def reward(self) -> Reward:
        return self.campaign.reward_at(self.after or self.before)

    @property
    def points(self) -> int:
        return self.rewarded * (self.reward.points or 0)


def progress_in(account: Account, customer: Customer, campaign: Campaign) -> CampaignProgress:
    key = (campaign.id, customer.number)
    stored = account.progress.get(key)
    return campaign.as_of(stored, account.today) if stored else CampaignProgress(*key)


def has_rewards_left(account: Account, customer: Customer, campaign: Campaign) -> bool:
    return campaign.rewards_left(progress_in(account, customer, campaign), account.now, account.today) != 0


def can_achieve(account: Account, customer: Customer, campaign: Campaign) -> bool:
    return (
        _may_earn(account, customer, campaign)
        and campaign.is_open(account.now, account.standings[customer.number].tier, customer.tags)
        and has_rewards_left(account, customer, campaign)
    )


def listeners(account: Account, name: str) -> list[EventCampaign]:
    return account.programme.listeners.get(name.casefold(), account.programme.visit_streaks)


def fire_built_in(account: Account, customer: Customer, name: str, metadata: Callable[[], Metadata]) -> None:
    """An event of the rules' own. Its metadata is gathered only if something waits for it."""
    if name in account.programme.listeners or account.programme.visit_streaks:
        fire(account, customer, Event(name, metadata()))


def fire(account: Account, customer: Customer, event: Event) -> list[Outcome]:
    outcomes = _run_campaigns(account, customer, event, listeners(account, event.name))
    follow_referral(account, customer, event)
    return outcomes


def preview(account: Account, identity: Identity, happened: Iterable[Event]) -> list[list[Outcome]]:
    """What each event would do, after those before it."""
    with account.rehearsal():
        customer = customers.find(account, identity)
        customers.require_active(customer)
        return [fire(account, customer, event) for event in happened]


def check_in(account: Account, customer: Customer) -> None:
    """Count a visit that is no event, and so is only for streaks."""
    _run_campaigns(account, customer, Event(VISIT, {}), account.programme.visit_streaks)


def follow_referral(account: Account, friend: Customer, event: Event) -> None:
    """A success is an event for the referrer, who may be a friend too. None succeeds twice, so this ends."""
    while referrer := referrals.advance(account, friend, *event):
        metadata = {
            "referred_friend_id": friend.customer_id,
            "referred_friend_name": customers.display_name(friend),
            **{key: value_in(event.metadata, key) for key in OF_THE_FRIENDS_ORDER},
        }
        friend, event = referrer, Event(FRIEND_REFERRED, metadata)
        _run_campaigns(account, referrer, event, listeners(account, FRIEND_REFERRED))


def count_achievement(account: Account, progress: CampaignProgress, times: int = 1) -> None:
    today = account.today
    if today >= (progress.last_day or today):  # A history that is seeded late must not reset today's count.
        progress = replace(progress, last_day=today, achieved_that_day=progress.achieved_on(today) + times)
    account.progress.amend(progress, achieved=progress.achieved + times)


def achieve(account: Account, campaign: RewardCampaign, progress: CampaignProgress, times: int = 1) -> None:
    count_achievement(account, progress, times)
    customer, reward, source = progress.customer, campaign.reward_at(progress), _source_of(campaign)
    for _ in range(times):
        row = rewards.pay(account, customer, reward, source, lifetime_days=campaign.points_expiry_days)
        notifications.send(account, customer, "campaign_achieved", row.points, campaign.name)


def _may_earn(account: Account, customer: Customer, campaign: Campaign) -> bool:
    return customers.earns(account, customer) and (not customer.guest or campaign.is_for_guests)


def _run_campaigns(
    account: Account, customer: Customer, event: Event, campaigns: list[EventCampaign]
) -> list[Outcome]:
    outcomes = []
    for campaign in campaigns:
        if can_achieve(account, customer, campaign):
            outcomes.append(_advance(account, customer, campaign, event))
        else:
            _note_miss(account, customer, campaign, event)
    if outcomes:
        customers.promote(account, customer)
    for campaign, _, _, _, after in outcomes:
        if isinstance(campaign, StreakCampaign) and after and after.streak:
            metadata = {
                "campaign_id": campaign.id,
                "campaign_name": campaign.name,
                "current_streak_duration": after.matches,
                "longest_streak_duration": after.streak.best,
            }
            # Each streak steps once a day, so this ends.
            fire(account, customer, Event(STREAK_PROGRESSION, metadata))
    return outcomes


def _advance(account: Account, customer: Customer, campaign: EventCampaign, event: Event) -> Outcome:
    before = progress_in(account, customer, campaign)
    if not campaign.accepts(before, event.metadata):
        _note_miss(account, customer, campaign, event)
        return Outcome(campaign, before, matched=False, rewarded=0)
    after, earned = campaign.counted(before, event.metadata)
    after = campaign.dated(after, account.now, account.today)
    left = campaign.rewards_left(before, account.now, account.today)
    if times := min(earned, MAX_REWARDS_FOR_ONE_EVENT, earned if left is None else left):
        achieve(account, campaign, after, times)
    else:
        account.progress.put(after)
        activities.note(account, customer.number, ActivityType.SUCCESSFUL_ACTION, _source_of(campaign))
        notifications.send(account, customer.number, "campaign_progress", reward=campaign.name)
    return Outcome(campaign, before, matched=True, rewarded=times, after=after)


def _note_miss(account: Account, customer: Customer, campaign: EventCampaign, event: Event) -> None:
    if len(account.misses) < _MAX_MISSES:
        progress, tier = progress_in(account, customer, campaign), account.standings[customer.number].tier
        left = campaign.rewards_left(progress, account.now, account.today)
        may_earn = _may_earn(account, customer, campaign)
        account.misses.append(Miss(campaign, event.metadata, tier, customer.tags, progress, left, may_earn))


def _source_of(campaign: Campaign) -> Source:
    return Source(achievement=campaign.name, campaign_id=campaign.id)
