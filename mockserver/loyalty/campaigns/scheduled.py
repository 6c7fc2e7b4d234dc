"""A campaign that rewards its whole audience once, at a set time."""

from datetime import date, datetime

from mockserver.formats.settings import Moment, resolve
from mockserver.loyalty.campaigns.base import CampaignProgress, RewardCampaign


class ScheduledCampaign(RewardCampaign):
    """Rewards its whole audience once, at a set time."""

    marks = ("at",)

    at: Moment

    @property
    def vendor_type(self) -> str:
        return "ScheduledChallenge"

    @property
    def limit(self) -> int:
        return 1

    def time(self, now: datetime) -> datetime:
        return resolve(self.at, now) or now

    def rewards_left(self, progress: CampaignProgress, now: datetime, today: date) -> int | None:
        return super().rewards_left(progress, now, today) if now <= self.time(now) else 0
