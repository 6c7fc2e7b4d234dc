"""The programme in brief, for a shop's own widget and checkout."""

from pydantic import Field

from mockserver.api.declaration import Keys, operation
from mockserver.api.models import Figure, Reply
from mockserver.api.resources.configurations import reward_factor
from mockserver.loyalty.account import Account


class WidgetColors(Reply):
    primary: str
    secondary: str | None = None
    accent: str | None = None
    background: str | None = None
    text: str | None = None


class WidgetLayout(Reply):
    position: str | None = None
    size: str | None = None
    show_on_mobile: bool = True


class WidgetFeatures(Reply):
    show_balance: bool = True
    show_points: bool = True
    show_tier: bool = True
    show_notifications: bool = True


class WidgetConfiguration(Reply):
    """The fields of the vendor's OpenAPI file, and then those of its tutorial."""

    colors: WidgetColors
    layout: WidgetLayout = Field(default_factory=WidgetLayout)
    features: WidgetFeatures = Field(default_factory=WidgetFeatures)
    gameball_enabled: bool = True
    redemption_enabled: bool = True
    cashback_enabled: bool
    visitor_profile_enabled: bool = True
    user_profile_enabled: bool = True
    leaderboard_enabled: bool = True
    notifications_enabled: bool = True
    currency: str
    program_name: str
    rank_points_name: str
    wallet_points_name: str
    bot_main_color: str


class CashbackSummary(Reply):
    rate: Figure = Field(description="The default rule's rewardFactor.")
    minimum_order_value: Figure = 0
    maximum_cashback: Figure | None = None
    enabled: bool
    categories: list[str] = Field(default_factory=list)


class RedemptionSummary(Reply):
    minimum_points: int = 0
    point_value: Figure
    maximum_redemption: Figure | None = None
    enabled: bool = True
    redemption_methods: list[str] = Field(default_factory=list)


@operation("GET", "/configurations/widget", keys=Keys.API_KEY)
def get_widget_configuration(account: Account) -> WidgetConfiguration:
    """Read the programme's names, colour and switches."""
    programme = account.programme
    return WidgetConfiguration(
        colors=WidgetColors(primary=programme.bot_main_color),
        gameball_enabled=programme.is_enabled,
        cashback_enabled=programme.cashback.enabled,
        currency=programme.currency,
        program_name=programme.program_name,
        rank_points_name=programme.score_name,
        wallet_points_name=programme.points_name,
        bot_main_color=programme.bot_main_color,
    )


@operation("GET", "/configurations/rewards/cashback", keys=Keys.API_KEY)
def get_cashback_summary(account: Account) -> CashbackSummary:
    """Read the percentage that comes back as points."""
    cashback = account.programme.cashback
    rate = reward_factor(account.programme, cashback.reward_wallet_factor)
    return CashbackSummary(rate=rate, enabled=cashback.enabled)


@operation("GET", "/configurations/rewards/redemption", keys=Keys.API_KEY)
def get_redemption_summary(account: Account) -> RedemptionSummary:
    """Read the value of a point."""
    return RedemptionSummary(point_value=account.programme.redemption.redemption_factor)
