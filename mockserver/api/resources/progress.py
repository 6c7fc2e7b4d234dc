"""A customer's balance, tier and progress in campaigns."""

from typing import Annotated, Literal

from pydantic import Field

from mockserver.api.declaration import Keys, operation
from mockserver.api.models import ANY_CASE, RIGHT_SPELLING, Figure, LocalTime, Query, Reply
from mockserver.api.reward_models import CampaignConfiguration
from mockserver.loyalty import customers, events, points, tiers, visibility
from mockserver.loyalty.account import Account
from mockserver.loyalty.basket import percentage
from mockserver.loyalty.campaigns import Campaign, StreakCampaign
from mockserver.loyalty.records import Customer


class ExpandQuery(Query):
    expand: str | None = Field(None, description="Accepted, and changes nothing.")


class Balance(Reply):
    total_points_balance: int
    total_points_value: Figure
    available_points_balance: Annotated[int | None, RIGHT_SPELLING]
    available_points_value: Annotated[Figure | None, RIGHT_SPELLING]
    avaliable_points_balance: int
    avaliable_points_value: Figure
    pending_points: int
    pending_points_value: Figure
    currency: str
    points_name: str
    next_expiring_points_amount: int
    next_expiring_points_value: Figure
    next_expiring_points_date: LocalTime | None
    total_earned_points: int


class TierState(Reply):
    order: int
    name: str
    min_progress: Annotated[Figure | None, RIGHT_SPELLING]
    min_porgress: Figure
    icon: str | None = None

    @classmethod
    def at(cls, account: Account, order: int) -> TierState | None:
        levels = account.programme.tiers.levels
        if not 1 <= order <= len(levels):
            return None
        tier = levels[order - 1]
        right = tier.min_progress if account.dialect.spells_fields_right else None
        return cls(order=order, name=tier.name, min_progress=right, min_porgress=tier.min_progress)


class TierProgress(Reply):
    current: TierState | None
    next: TierState | None
    progress: Figure


class CampaignsQuery(Query):
    campaign_type: Annotated[Literal["reward", "game"] | None, ANY_CASE] = None
    campaign_id: Annotated[int, Field(ge=1)] | None = None


class CampaignProgress(Reply):
    rewards_campaign_name: str
    rewards_campaign_id: int
    is_unlocked: bool
    high_score_amount: int | None = None
    current_streak: int | None = None
    highest_streak: int | None = None
    completion_percentage: Figure
    achieved_count: int
    can_achieve: bool
    reward_campaign_configuration: CampaignConfiguration


@operation("GET", "/customers/{customerId}/balance", keys=Keys.BOTH_BY_DEFAULT)
def get_balance(account: Account, customer_id: str, query: ExpandQuery) -> Balance:
    """Read a customer's points."""
    programme = account.programme
    value_of = programme.redemption.value_of
    wallet = account.wallets[customers.named(account, customer_id).number]
    expiring, expiry_date = points.next_to_expire(account, wallet.customer)
    spells_right = account.dialect.spells_fields_right
    return Balance(
        total_points_balance=wallet.total,
        total_points_value=value_of(wallet.total),
        available_points_balance=wallet.available if spells_right else None,
        available_points_value=value_of(wallet.available) if spells_right else None,
        avaliable_points_balance=wallet.available,
        avaliable_points_value=value_of(wallet.available),
        pending_points=wallet.pending,
        pending_points_value=value_of(wallet.pending),
        currency=programme.currency,
        points_name=programme.points_name,
        next_expiring_points_amount=expiring,
        next_expiring_points_value=value_of(expiring),
        next_expiring_points_date=expiry_date,
        total_earned_points=wallet.earned,
    )


@operation("GET", "/customers/{customerId}/tier-progress", keys=Keys.BOTH_BY_DEFAULT)
def get_tier_progress(account: Account, customer_id: str, query: ExpandQuery) -> TierProgress:
    """Read a customer's tier, the next one, and their progress."""
    number = customers.named(account, customer_id).number
    order = account.programme.tiers.order_of(account.standings[number].tier)
    return TierProgress(
        current=TierState.at(account, order),
        next=TierState.at(account, order + 1),
        progress=tiers.progress(account, number),
    )


@operation("GET", "/customers/{customerId}/reward-campaigns-progress", keys=Keys.BOTH_BY_DEFAULT)
def get_campaigns_progress(
    account: Account, customer_id: str, query: CampaignsQuery
) -> list[CampaignProgress]:
    """Read a customer's progress in each campaign."""
    customer = customers.named(account, customer_id)
    if query.campaign_type == "game":
        return []
    shown = visibility.campaigns_with_progress(account, customer, query.campaign_id)
    return [_progress_in(account, customer, campaign) for campaign in shown]


def _progress_in(account: Account, customer: Customer, campaign: Campaign) -> CampaignProgress:
    progress, is_streak = (
        events.progress_in(account, customer, campaign),
        isinstance(campaign, StreakCampaign),
    )
    return CampaignProgress(
        rewards_campaign_name=campaign.name,
        rewards_campaign_id=campaign.id,
        is_unlocked=visibility.is_unlocked(account, customer, campaign),
        current_streak=progress.matches if is_streak else None,
        highest_streak=(progress.streak.best if progress.streak else 0) if is_streak else None,
        completion_percentage=percentage(
            1 if campaign.is_exhausted(progress) else campaign.completion(progress)
        ),
        achieved_count=progress.achieved,
        can_achieve=events.can_achieve(account, customer, campaign),
        reward_campaign_configuration=CampaignConfiguration.of(account, campaign),
    )
