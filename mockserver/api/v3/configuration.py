"""The whole programme in one reply, which v4 spreads over several routes."""

from pydantic import Field

from mockserver.api.declaration import Keys
from mockserver.api.models import Figure, Query, Reply
from mockserver.api.resources import configurations as v4
from mockserver.api.resources.referrals import ReferralConfiguration, get_referrals_configuration
from mockserver.api.resources.summaries import get_widget_configuration
from mockserver.api.reward_models import CampaignConfiguration
from mockserver.api.v3.declaration import twin_of
from mockserver.formats.fields import Name
from mockserver.loyalty.account import Account
from mockserver.loyalty.programme import Programme, Tier


class LanguageQuery(Query):
    lang: Name | None = Field(None, description="Accepted. The text is the same in every language.")


class ControlConfig(Reply):
    gameball_enabled: bool
    redemption_enabled: bool
    cashback_enabled: bool
    referral_enabled: bool
    visitor_profile_enabled: bool
    user_profile_enabled: bool
    leaderboard_enabled: bool
    notifications_enabled: bool
    achievements_enabled: bool


class LevelBenefits(Reply):
    amount_reward_threshold: Figure
    rank_reward: int = 0
    wallet_reward: int = Field(description="The points for entering the level.")
    level_discount: Figure = 0
    discount_capping: Figure = 0
    others: list[str] = Field(description="The descriptions of its custom benefits.")


class LevelConfig(Reply):
    min_progress: Figure
    order: int
    icon: str | None = None
    name: str
    benefits: LevelBenefits

    @classmethod
    def of(cls, programme: Programme, order: int, tier: Tier) -> LevelConfig:
        benefits = LevelBenefits(
            amount_reward_threshold=programme.cashback.amount_reward_threshold,
            wallet_reward=tier.entry_points,
            others=[each.description for each in tier.benefits],
        )
        return cls(min_progress=tier.min_progress, order=order, name=tier.name, benefits=benefits)


class Config(Reply):
    currency: str
    program_name: str
    rank_points_name: str
    wallet_points_name: str
    bot_main_color: str
    control_config: ControlConfig
    levels: list[LevelConfig]
    challenges: list[CampaignConfiguration]
    referral: ReferralConfiguration
    cashback: v4.CashbackConfiguration
    redemption: v4.RedemptionConfiguration


@twin_of(
    "get_widget_configuration",
    "get_tiers_configuration",
    "get_campaigns_configuration",
    "get_referrals_configuration",
    "get_cashback_configuration",
    "get_redemption_configuration",
    route="GET /config",
    keys=Keys.API_KEY,
    reply="partly documented",
)
def get_config(account: Account, query: LanguageQuery) -> Config:
    """Read the programme's names, switches, levels, challenges and rates."""
    programme, anyone = account.programme, v4.CampaignFilter()
    widget = dict(get_widget_configuration(account))
    return Config(
        **widget,
        control_config=ControlConfig(
            **widget,
            referral_enabled=bool(programme.referrals.steps),
            achievements_enabled=bool(programme.campaigns),
        ),
        levels=[LevelConfig.of(programme, *each) for each in enumerate(programme.tiers.levels, 1)],
        challenges=v4.get_campaigns_configuration(account, anyone),
        referral=get_referrals_configuration(account),
        cashback=v4.get_cashback_configuration(account, anyone),
        redemption=v4.get_redemption_configuration(account, anyone),
    )
