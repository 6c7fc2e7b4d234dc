"""The leaderboard."""

import re
from datetime import UTC, datetime
from decimal import Decimal
from typing import Annotated

from pydantic import BeforeValidator, Field

from mockserver.api.declaration import Keys, operation
from mockserver.api.models import Figure, Query, Reply
from mockserver.formats.fields import Count, Name, Time
from mockserver.loyalty import customers, leaderboard
from mockserver.loyalty.account import NEVER, Account
from mockserver.loyalty.customers import Identity
from mockserver.loyalty.leaderboard import Board

SHOWN = 50


def _to_the_end_of_a_day(text: str) -> str:
    return f"{text}T23:59:59.999999" if re.fullmatch(r"\d{4}-\d\d-\d\d", text) else text


class LeaderboardQuery(Query):
    start: Time | None = Field(None, alias="from")
    end: Annotated[Time, BeforeValidator(_to_the_end_of_a_day)] | None = Field(None, alias="to")
    customer_id: Name | None = Field(None, description="Whose customerRank to give.")
    player_unique_id: Name | None = Field(None, description="The tutorial's name for customerId.")
    reward_campaign_id: Count | None = Field(None, description="Rank by the points from this campaign.")
    customer_tag: Name | None = None
    reward_campaign_tag: Name | None = Field(
        None, description="Campaigns have no tags here, so it matches nobody."
    )

    def board(self, account: Account) -> Board:
        period = (self.start or datetime.min.replace(tzinfo=UTC), self.end or NEVER)
        if self.reward_campaign_tag:
            return Board((), {})
        if self.reward_campaign_id:
            return leaderboard.of_campaign(account, self.reward_campaign_id, period, self.customer_tag)
        if self.start or self.end:
            return leaderboard.of_period(account, period, self.customer_tag)
        return leaderboard.of_all_time(account, self.customer_tag)


class Leader(Reply):
    display_name: str | None
    customer_id: str
    progress: Figure
    rank: int
    tier_name: str | None
    tier_icon: str | None = None

    @classmethod
    def of(cls, account: Account, rank: int, number: int, progress: Decimal) -> Leader:
        customer = account.customers[number]
        return cls(
            display_name=customers.display_name(customer),
            customer_id=customer.customer_id,
            progress=progress,
            rank=rank,
            tier_name=account.standings[number].tier,
        )


class Leaderboard(Reply):
    leaderboard: list[Leader]
    customer_rank: int | None
    customers_count: int = Field(description="All who are ranked, shown or not.")


@operation("GET", "/leaderboard", keys=Keys.BY_DIALECT)
def get_leaderboard(account: Account, query: LeaderboardQuery) -> Leaderboard:
    """Rank the members by the tiers' measure, for a period or for all time."""
    board = query.board(account)
    asked_for = customers.look_up(account, Identity(query.customer_id or query.player_unique_id))
    return Leaderboard(
        leaderboard=[Leader.of(account, rank, *each) for rank, each in enumerate(board.top(SHOWN), 1)],
        customer_rank=board.rank_of(asked_for.number) if asked_for else None,
        customers_count=len(board.places),
    )
