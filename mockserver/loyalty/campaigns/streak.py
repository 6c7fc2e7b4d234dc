"""A campaign that rewards an event on each of several days in a row."""

from datetime import date, datetime
from decimal import Decimal
from typing import Literal, Self

from msgspec.structs import replace
from pydantic import Field, field_validator, model_validator

from mockserver.formats.settings import PositiveCount, Settings, Text
from mockserver.loyalty.campaigns.base import NO_LIMIT, CampaignProgress, MaxAchievement, Streak
from mockserver.loyalty.campaigns.event import EventCampaign
from mockserver.loyalty.conditions import Metadata
from mockserver.loyalty.reward_terms import Reward

VISIT = "visit"
"""A streak on this event counts any event, and reading the customer."""


class Band(Reward):
    """What each day of a streak pays, from this day on."""

    from_day: PositiveCount

    @model_validator(mode="after")
    def _gives_one_thing(self) -> Self:
        self.require_one_thing()
        return self


class Badge(Settings):
    day: PositiveCount
    name: Text


class StreakTerms(Settings):
    rewards: tuple[Band, ...] = Field(min_length=1, max_length=10)
    badges: tuple[Badge, ...] = ()

    @field_validator("rewards")
    @classmethod
    def _earliest_first(cls, bands: tuple[Band, ...]) -> tuple[Band, ...]:
        if len({band.from_day for band in bands}) < len(bands):
            raise ValueError("has two rewards with the same fromDay")
        return tuple(sorted(bands, key=lambda band: band.from_day))

    def band_of(self, day: int) -> Band | None:
        return next((band for band in reversed(self.rewards) if band.from_day <= day), None)

    def milestone_after(self, day: int) -> int | None:
        return next((band.from_day for band in self.rewards if band.from_day > day), None)


class StreakCampaign(EventCampaign):
    """Rewards an event on each of several days in a row."""

    marks = ("streak",)

    streak: StreakTerms
    times: Literal[1] = Field(1, description="One event counts for its day.")
    max_achievement: MaxAchievement = NO_LIMIT

    @model_validator(mode="after")
    def _gives_one_thing(self) -> Self:
        if self.points is not None or self.coupon or self.score:
            raise ValueError("pays by streak.rewards, so it takes no points, coupon or score of its own")
        return self

    @property
    def is_for_guests(self) -> bool:
        return False

    def as_of(self, progress: CampaignProgress, today: date) -> CampaignProgress:
        is_unbroken = progress.streak and (today - progress.streak.last_day).days <= 1
        return progress if is_unbroken else replace(progress, matches=0)

    def rewards_left(self, progress: CampaignProgress, now: datetime, today: date) -> int | None:
        has_counted_today = progress.streak and today <= progress.streak.last_day
        return 0 if has_counted_today else super().rewards_left(progress, now, today)

    def completion(self, progress: CampaignProgress) -> Decimal:
        milestone = self.streak.milestone_after(progress.matches)
        return Decimal(progress.matches) / milestone if milestone else Decimal(1)

    def reward_at(self, progress: CampaignProgress) -> Reward:
        return self.streak.band_of(progress.matches) or self.streak.rewards[0]

    def counted(self, progress: CampaignProgress, metadata: Metadata) -> tuple[CampaignProgress, int]:
        days = progress.matches + 1
        return replace(progress, matches=days), int(self.streak.band_of(days) is not None)

    def dated(self, progress: CampaignProgress, now: datetime, today: date) -> CampaignProgress:
        days, before = progress.matches, progress.streak or Streak(0, now, today)
        reached = {badge.day: now for badge in self.streak.badges if badge.day <= days}
        badges = tuple(sorted((reached | dict(before.badges)).items()))
        return replace(progress, streak=Streak(max(before.best, days), now, today, badges))
