"""Rewards and campaigns, as the configuration and progress routes show them."""

from pydantic import Field

from mockserver.api.coupon_names import COUPON_NAMES
from mockserver.api.models import Figure, LocalTime, Reply
from mockserver.loyalty import reward_terms
from mockserver.loyalty.account import Account
from mockserver.loyalty.campaigns import (
    Campaign,
    MultiplierCampaign,
    RewardCampaign,
    ScheduledCampaign,
    StreakCampaign,
)
from mockserver.loyalty.coupon_terms import CouponTemplate
from mockserver.loyalty.programme import Programme


class RewardProduct(Reply):
    product_id: str
    variant_id: str | None
    product_name: str | None = None
    variant_name: str | None = None
    product_display_name: str | None = None


class RewardCollection(Reply):
    collection_id: str
    collection_name: str | None = None


class RewardOptions(Reply):
    name: str | None
    expiry_after: int | None
    usage_limit: int | None
    capping: Figure | None
    min_order_value: Figure | None
    code_prefix: str | None
    redeem_instructions: str | None = None


class CouponReward(Reply):
    coupon_type: str
    discount_value: Figure | None
    product: RewardProduct | None
    collections: list[RewardCollection]
    group: None = None
    options: RewardOptions

    @classmethod
    def of(cls, template: CouponTemplate) -> CouponReward:
        product_id, variant_id = (
            next(iter(ids), None) for ids in (template.entitled_product_ids, template.entitled_variant_ids)
        )
        return cls(
            coupon_type=COUPON_NAMES[template.type].in_ledger,
            discount_value=template.value,
            product=RewardProduct(product_id=product_id, variant_id=variant_id) if product_id else None,
            collections=[RewardCollection(collection_id=each) for each in template.entitled_collection_ids],
            options=RewardOptions(**dict(template)),
        )


class Reward(Reply):
    rank_reward: int = 0
    wallet_reward: int = 0
    wallet_reward_factor: Figure | None = None
    coupon_reward: CouponReward | None = None

    @staticmethod
    def of(terms: reward_terms.Reward) -> Reward:
        coupon = CouponReward.of(terms.coupon) if terms.coupon else None
        return Reward(rank_reward=terms.score, wallet_reward=terms.points or 0, coupon_reward=coupon)


class Availability(Reply):
    min_tier: int | None
    tags: list[str] = Field(default_factory=list)


class CampaignDates(Reply):
    start_date: LocalTime | None
    end_date: LocalTime | None


class CampaignConfiguration(Reply):
    id: int
    name: str
    description: str | None
    is_repeatable: bool
    max_achievement: int
    type: str
    visibility: str = "AlwaysVisible"
    icon: str | None = None
    availability: Availability
    redirection_button_text: str | None = None
    redirection_button_link: str | None = None
    widget_details_parameter: str | None = None
    activation: CampaignDates
    rewards: list[Reward]

    @classmethod
    def of(cls, account: Account, campaign: Campaign) -> CampaignConfiguration:
        start, end = campaign.dates(account.now)
        if isinstance(campaign, ScheduledCampaign):
            start = campaign.time(account.now)
        return cls(
            id=campaign.id,
            name=campaign.name,
            description=campaign.description,
            is_repeatable=campaign.limit != 1,
            max_achievement=campaign.limit,
            type=campaign.vendor_type,
            availability=Availability(
                min_tier=_min_tier(account.programme, campaign), tags=list(campaign.tags)
            ),
            activation=CampaignDates(start_date=start, end_date=end),
            rewards=_rewards_of(campaign),
        )


def _rewards_of(campaign: Campaign) -> list[Reward]:
    if isinstance(campaign, MultiplierCampaign):
        return [Reward(wallet_reward_factor=campaign.multiplier)]
    if isinstance(campaign, StreakCampaign):
        return list(map(Reward.of, campaign.streak.rewards))
    return [Reward.of(campaign)] if isinstance(campaign, RewardCampaign) else []


def _min_tier(programme: Programme, campaign: Campaign) -> int | None:
    """The vendor's field means "this tier and all above it", so it cannot describe every campaign."""
    orders = set(map(programme.tiers.order_of, campaign.tiers))
    lowest = min(orders, default=None)
    return lowest if lowest and orders == set(range(lowest, len(programme.tiers.levels) + 1)) else None
