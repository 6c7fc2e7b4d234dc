"""A player's progress in challenges, which v4 calls campaigns, and in levels."""

from pydantic import Field

from mockserver.api.declaration import Keys
from mockserver.api.models import Figure, Reply
from mockserver.api.resources import progress as v4
from mockserver.api.resources.referrals import FriendsCount, count_referrals
from mockserver.api.v3.declaration import twin_of
from mockserver.api.v3.players import Balance
from mockserver.loyalty import customers
from mockserver.loyalty.account import Account


class ChallengeProgress(Reply):
    id: str
    name: str
    description: str | None
    is_unlocked: bool
    high_score_amount: int | None
    completion_percentage: Figure
    is_repeatable: bool
    achieved_count: int
    icon: str | None

    @classmethod
    def of(cls, progress: v4.CampaignProgress) -> ChallengeProgress:
        campaign = progress.reward_campaign_configuration
        return cls(**dict(progress) | dict(campaign) | {"id": str(campaign.id)})


class LevelState(Reply):
    order: int
    name: str
    min_progress: Figure
    icon: str | None

    @classmethod
    def of(cls, tier: v4.TierState | None) -> LevelState | None:
        return cls(**dict(tier) | {"min_progress": tier.min_porgress}) if tier else None


class LevelProgress(Reply):
    current: LevelState | None
    next: LevelState | None
    progress: Figure


class PlayerProgress(Reply):
    challenges_progress: list[ChallengeProgress]
    level_progress: LevelProgress = Field(description="This key and those below are the sandbox's own.")
    balance: Balance
    referrals: FriendsCount


@twin_of(
    "get_campaigns_progress",
    "get_tier_progress",
    "get_balance",
    "count_referrals",
    route="GET /player/{playerUniqueId}/progress",
    keys=Keys.API_KEY,
    reply="partly documented",
)
def get_player_progress(account: Account, player_unique_id: str) -> PlayerProgress:
    """Read a player's progress in each challenge, and toward the next level."""
    customer = customers.by_id_or_merging_key(account, player_unique_id)
    campaigns = v4.get_campaigns_progress(account, customer.customer_id, v4.CampaignsQuery())
    tiers = v4.get_tier_progress(account, customer.customer_id, v4.ExpandQuery())
    return PlayerProgress(
        challenges_progress=list(map(ChallengeProgress.of, campaigns)),
        level_progress=LevelProgress(
            current=LevelState.of(tiers.current), next=LevelState.of(tiers.next), progress=tiers.progress
        ),
        balance=Balance.of(account, customer),
        referrals=count_referrals(account, customer.customer_id),
    )
