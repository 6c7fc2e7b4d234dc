"""A campaign that rewards a date of the customer's each year, such as their birthday."""

from datetime import MAXYEAR, UTC, date, datetime, time, tzinfo

from pydantic import Field
lazy from dateutil.relativedelta import relativedelta

from mockserver.formats.settings import Id
from mockserver.loyalty.campaigns.base import CampaignProgress, MaxAchievement, RewardCampaign


class AnniversaryCampaign(RewardCampaign):
    """Rewards a date of the customer's each year."""

    marks = ("anniversaryOf",)

    anniversary_of: Id = Field(description="dateOfBirth, joinDate, firstOrderDate or a custom attribute.")
    max_achievement: MaxAchievement = 1

    @property
    def vendor_type(self) -> str:
        return "Birthday"

    @property
    def is_for_guests(self) -> bool:
        return False

    @property
    def limit(self) -> int:
        return self.max_achievement

    def next_time(
        self, day: date, progress: CampaignProgress, earliest: datetime, zone: tzinfo
    ) -> datetime | None:
        """The next local midnight on which it is due. No year pays twice, even if the date is changed."""
        last_year = max(day.year, progress.last_day.year if progress.last_day else 0)
        year = max(last_year + 1, earliest.year - 1)
        while year < MAXYEAR:
            due = datetime.combine(day + relativedelta(year=year), time(), zone).astimezone(UTC)
            if due >= earliest:
                end = self.dates(earliest)[1]
                return None if self.is_exhausted(progress) or (end and end <= due) else due
            year += 1
        return None
