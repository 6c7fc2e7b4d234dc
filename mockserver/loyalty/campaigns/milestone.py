"""Campaigns that reward what many events add up to.

One event may earn the reward several times. What is left over is dropped, so the next starts afresh.
"""

from decimal import Decimal
from typing import Annotated

from msgspec.structs import replace

from mockserver.formats.limits import MAX_ID_LENGTH, MAX_LIST_ITEMS, MAX_NUMBER
from mockserver.formats.settings import WHOLE, Factor, Id, Settings, whole_number
from mockserver.loyalty.campaigns.base import CampaignProgress
from mockserver.loyalty.campaigns.event import EventCampaign
from mockserver.loyalty.conditions import Metadata, number_in, plain_values, value_in
from mockserver.loyalty.line_facts import narrowed


class Total(Settings):
    key: Id
    reach: Factor


class TotalCampaign(EventCampaign):
    """Rewards the sum of a metadata value."""

    marks = ("total",)

    total: Total

    def matches(self, metadata: Metadata) -> bool:
        return super().matches(metadata) and self._sum_in(metadata) > 0

    def completion(self, progress: CampaignProgress) -> Decimal:
        return progress.total / (self.total.reach * self.times)

    def counted(self, progress: CampaignProgress, metadata: Metadata) -> tuple[CampaignProgress, int]:
        progress = replace(progress, total=progress.total + self._sum_in(metadata))
        earned = int(self.completion(progress))
        return replace(progress, total=Decimal(0)) if earned else progress, earned

    def _sum_in(self, metadata: Metadata) -> Decimal:
        numbers = map(number_in, plain_values(value_in(narrowed(metadata, self.where), self.total.key)))
        return sum((min(each, Decimal(MAX_NUMBER)) for each in numbers if each and each > 0), Decimal(0))


class Distinct(Settings):
    key: Id
    reach: Annotated[int, whole_number(1, MAX_LIST_ITEMS), WHOLE]


class DistinctCampaign(EventCampaign):
    """Rewards so many different values of a metadata key."""

    marks = ("distinct",)

    distinct: Distinct

    def matches(self, metadata: Metadata) -> bool:
        return super().matches(metadata) and bool(self._values_in(metadata))

    def completion(self, progress: CampaignProgress) -> Decimal:
        return (progress.matches + Decimal(len(progress.values)) / self.distinct.reach) / self.times

    def counted(self, progress: CampaignProgress, metadata: Metadata) -> tuple[CampaignProgress, int]:
        values = self._values_in(metadata).union(progress.values)
        reached = len(values) // self.distinct.reach
        earned = (progress.matches + reached) // self.times
        matches = 0 if earned else progress.matches + reached
        return replace(progress, matches=matches, values=() if reached else tuple(sorted(values))), earned

    def _values_in(self, metadata: Metadata) -> set[str]:
        values = (
            str(each).casefold()
            for each in plain_values(value_in(narrowed(metadata, self.where), self.distinct.key))
        )
        return {value[:MAX_ID_LENGTH] for value in values if value}
