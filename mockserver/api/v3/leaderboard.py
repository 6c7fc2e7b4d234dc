"""The leaderboard."""

from typing import Annotated

from pydantic import AfterValidator, Field

from mockserver.api.declaration import Keys
from mockserver.api.models import Figure, Reply
from mockserver.api.resources import leaderboard as v4
from mockserver.api.v3.declaration import twin_of
from mockserver.api.v3.models import Period
from mockserver.formats.fields import Count, Name
from mockserver.loyalty.account import Account


class LeadersQuery(Period):
    limit: Annotated[int, Field(ge=1), AfterValidator(lambda size: min(size, v4.SHOWN))] = Field(
        20, description=f"More than {v4.SHOWN} is cut to {v4.SHOWN}."
    )
    customer_id: Name | None = Field(None, alias="playerUniqueId", description="Whose playerRank to give.")
    reward_campaign_id: Count | None = Field(None, alias="challengeId")
    reward_campaign_tag: Name | None = Field(None, alias="challengeTag")
    customer_tag: Name | None = Field(None, alias="playerTag")

    def in_v4(self) -> v4.LeaderboardQuery:
        return v4.LeaderboardQuery.model_construct(**dict(self))


class LeadingPlayer(Reply):
    display_name: str | None
    customer_id: str = Field(serialization_alias="playerUniqueId")
    progress: Figure
    rank: int
    tier_name: str | None = Field(serialization_alias="levelName")
    tier_icon: str | None = Field(serialization_alias="levelIcon")


class PlayerRank(Reply):
    rank: int | None
    players_count: int


class Leaders(Reply):
    leaderboard: list[LeadingPlayer]
    player_rank: PlayerRank


@twin_of("get_leaderboard", route="GET /leaderboard", keys=Keys.API_KEY, reply="partly documented")
def get_leaders(account: Account, query: LeadersQuery) -> Leaders:
    """Rank the players by the levels' measure, for a period or for all time."""
    reply = v4.get_leaderboard(account, query.in_v4())
    return Leaders(
        leaderboard=[LeadingPlayer(**dict(each)) for each in reply.leaderboard[: query.limit]],
        player_rank=PlayerRank(rank=reply.customer_rank, players_count=reply.customers_count),
    )
