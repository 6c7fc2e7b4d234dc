"""A campaign that rewards an event, such as a review, an order or signing up."""

from datetime import date, datetime
from decimal import Decimal
from typing import NamedTuple

from msgspec.structs import replace
from pydantic import Field

from mockserver.formats.settings import Id, PositiveCount
from mockserver.loyalty.built_in_events import CREATE_ACCOUNT
from mockserver.loyalty.campaigns.base import CampaignProgress, Repeatable, RewardCampaign
from mockserver.loyalty.conditions import Metadata, Where, all_hold


class Miss(NamedTuple):
    """An event that a campaign waited for and did not count, with what it was judged on."""

    campaign: EventCampaign
    metadata: Metadata
    tier: str | None
    tags: tuple[str, ...]
    progress: CampaignProgress
    rewards_left: int | None
    may_earn: bool  # False for a guest or an inactive customer.


class EventCampaign(RewardCampaign, Repeatable):
    """Rewards an event."""

    marks = ("event",)

    event: Id
    where: Where = Field(default_factory=dict)
    times: PositiveCount = Field(1, description="Matches needed for one reward.")

    @property
    def vendor_type(self) -> str:
        return "SignUp" if self.event.casefold() == CREATE_ACCOUNT else "EventBased"

    @property
    def is_for_guests(self) -> bool:
        return self.event.casefold() != CREATE_ACCOUNT

    @property
    def steps(self) -> int:
        """How many events make one reward."""
        return self.times

    def completion(self, progress: CampaignProgress) -> Decimal:
        return Decimal(progress.matches) / self.steps

    def matches(self, metadata: Metadata) -> bool:
        return all_hold(self.where, metadata)

    def accepts(self, progress: CampaignProgress, metadata: Metadata) -> bool:
        """Whether an event counts for a customer who has come this far."""
        return self.matches(metadata)

    def counted(self, progress: CampaignProgress, metadata: Metadata) -> tuple[CampaignProgress, int]:
        """The progress after a matching event, and how many rewards that event has earned."""
        is_earned = progress.matches + 1 >= self.steps
        return replace(progress, matches=0 if is_earned else progress.matches + 1), int(is_earned)

    def dated(self, progress: CampaignProgress, now: datetime, today: date) -> CampaignProgress:
        """Counted progress with its time, for a kind that goes by the days."""
        return progress
