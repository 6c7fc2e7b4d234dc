"""Campaigns that have routes of their own: stamps, streaks and social actions."""

from datetime import datetime
from typing import Annotated, ClassVar, Literal

from pydantic import Field, PlainSerializer

from mockserver.api.coupon_names import COUPON_NAMES
from mockserver.api.declaration import Keys, operation
from mockserver.api.models import Identified, Reply
from mockserver.formats import times
from mockserver.formats.fields import TIME_SCHEMA, Count, whole_number_in
from mockserver.formats.jsonio import figure
from mockserver.loyalty import customers, dated_rewards, events
from mockserver.loyalty.account import Account
from mockserver.loyalty.campaigns import Campaign, StampsCampaign, StreakCampaign
from mockserver.loyalty.campaigns.base import NO_LIMIT
from mockserver.loyalty.coupon_terms import CouponTemplate
from mockserver.loyalty.errors import NoSecret, NotFound, UnknownCustomer
from mockserver.loyalty.reward_terms import Reward

ZonedTime = Annotated[datetime, PlainSerializer(times.with_offset), TIME_SCHEMA]


class StampsProgress(Reply):
    number_of_completed_steps: int = Field(description="On the card that is being filled.")
    number_of_times_earned: int
    can_achieve_again: bool
    remaining_tries: int = Field(description="-1 for no limit.")
    challenge_end_date: ZonedTime | None
    reward_name: str
    coupon_name: str | None


class OngoingReward(Reply):
    name: str
    type: Literal["points", "coupon"]
    value: str

    @classmethod
    def of(cls, account: Account, reward: Reward) -> OngoingReward:
        if reward.coupon:
            return cls(name=_reward_name(account, reward), type="coupon", value=_coupon_name(reward.coupon))
        return cls(name=_reward_name(account, reward), type="points", value=str(reward.points))


class StreakBadge(Reply):
    milestone_day: int
    name: str
    image_url: str | None = None
    earned: bool
    earned_date: ZonedTime | None


class StreakProgress(Reply):
    current_streak_count: int
    highest_streak_count: int
    total_rewards_earned: int
    ongoing_reward: OngoingReward
    next_milestone: int | None
    last_activity_date: ZonedTime | None
    campaign_end_date: ZonedTime | None
    badges: list[StreakBadge]


class SocialRequest(Identified):
    names_in_messages: ClassVar = {"challengeId": "rewards campaign handle"}

    challenge_id: Count


class SocialAccepted(Reply):
    customer_id: str
    challenge_id: int


@operation("GET", "/customers/{customerId}/stamps/{challengeId}", keys=Keys.BOTH)
def get_stamps_progress(account: Account, customer_id: str, challenge_id: str) -> StampsProgress:
    """Read a customer's card of stamps."""
    customer = customers.named(account, customer_id)
    campaign = _campaign(account, challenge_id, StampsCampaign, "stamps")
    progress = events.progress_in(account, customer, campaign)
    left = campaign.rewards_left(progress, account.now, account.today)
    return StampsProgress(
        number_of_completed_steps=progress.matches,
        number_of_times_earned=progress.achieved,
        can_achieve_again=events.can_achieve(account, customer, campaign),
        remaining_tries=NO_LIMIT if left is None else left,
        challenge_end_date=_local(account, campaign.dates(account.now)[1]),
        reward_name=_reward_name(account, campaign),
        coupon_name=campaign.coupon and _coupon_name(campaign.coupon),
    )


@operation("GET", "/customers/{customerId}/streaks/{campaignId}", keys=Keys.BOTH)
def get_streak_progress(account: Account, customer_id: str, campaign_id: str) -> StreakProgress:
    """Read a customer's streak, its reward and its badges."""
    customer = customers.named(account, customer_id)
    campaign = _campaign(account, campaign_id, StreakCampaign, "streak")
    progress = events.progress_in(account, customer, campaign)
    streak = progress.streak
    earned = dict(streak.badges if streak else ())
    return StreakProgress(
        current_streak_count=progress.matches,
        highest_streak_count=streak.best if streak else 0,
        total_rewards_earned=progress.achieved,
        ongoing_reward=OngoingReward.of(account, campaign.reward_at(progress)),
        next_milestone=campaign.streak.milestone_after(progress.matches),
        last_activity_date=_local(account, streak.last_at if streak else None),
        campaign_end_date=_local(account, campaign.dates(account.now)[1]),
        badges=[
            StreakBadge(
                milestone_day=badge.day,
                name=badge.name,
                earned=badge.day in earned,
                earned_date=_local(account, earned.get(badge.day)),
            )
            for badge in sorted(campaign.streak.badges, key=lambda badge: badge.day)
        ],
    )


@operation(
    "POST",
    "/customers/social-challenges",
    keys=Keys.BOTH,
    status=202,
    refusal_of_secret=NoSecret,
    example={"customerId": "alice", "challengeId": 14},
)
def achieve_social_campaign(account: Account, body: SocialRequest) -> SocialAccepted:
    """Report a social action, whose reward follows some minutes later."""
    try:
        customer = customers.find(account, body.identity)
    except UnknownCustomer as refusal:
        raise NotFound(str(refusal)) from None  # This route's page has another code for it.
    dated_rewards.claim_social(account, customer, body.challenge_id)
    return SocialAccepted(customer_id=body.customer_id, challenge_id=body.challenge_id)


def _campaign[Kind: Campaign](account: Account, campaign_id: str, kind: type[Kind], name: str) -> Kind:
    campaign = account.programme.campaign(whole_number_in(campaign_id) or 0)
    if not isinstance(campaign, kind):
        raise NotFound(
            f"{name} campaign does not exist", hint="that id is of another kind" if campaign else ""
        )
    return campaign


def _local(account: Account, time: datetime | None) -> datetime | None:
    return time and time.astimezone(account.programme.zone)


def _reward_name(account: Account, reward: Reward) -> str:
    return (
        _coupon_name(reward.coupon) if reward.coupon else f"{reward.points} {account.programme.points_name}"
    )


def _coupon_name(coupon: CouponTemplate) -> str:
    kind = COUPON_NAMES[coupon.type].in_customer_list
    return coupon.name or (f"{kind} {figure(coupon.value)}" if coupon.value else kind)
