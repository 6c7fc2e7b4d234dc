"""A card of stamps, each with a condition of its own, that are collected in order."""

from typing import Literal

from pydantic import Field

from mockserver.formats.limits import MAX_LIST_ITEMS
from mockserver.loyalty.campaigns.base import CampaignProgress
from mockserver.loyalty.campaigns.event import EventCampaign
from mockserver.loyalty.conditions import Metadata, Where, all_hold


class StampsCampaign(EventCampaign):
    """Rewards a card of stamps."""

    marks = ("stamps",)

    stamps: tuple[Where, ...] = Field(
        min_length=1,
        max_length=MAX_LIST_ITEMS,
        description="The conditions of each stamp; {} takes any event.",
    )
    times: Literal[1] = Field(1, description="The stamps say how many events it takes.")

    @property
    def steps(self) -> int:
        return len(self.stamps)

    def next_stamp(self, progress: CampaignProgress) -> Where:
        return self.stamps[min(progress.matches, self.steps - 1)]  # A seed may have shortened the card.

    def accepts(self, progress: CampaignProgress, metadata: Metadata) -> bool:
        return self.matches(metadata) and all_hold(self.next_stamp(progress), metadata)
