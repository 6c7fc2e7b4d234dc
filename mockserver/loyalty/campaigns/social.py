"""A campaign that rewards a social action, such as following the shop, which the shop itself confirms."""

from typing import Self

from pydantic import model_validator

from mockserver.loyalty.campaigns.base import MaxAchievement, RewardCampaign


class SocialCampaign(RewardCampaign):
    """Rewards a social action."""

    marks = ("social",)

    social: bool
    max_achievement: MaxAchievement = 1

    @model_validator(mode="after")
    def _gives_one_thing(self) -> Self:
        """With no reward, the achievement is still recorded."""
        if not self.social:
            raise ValueError("has social: false; leave it out for another kind of campaign")
        if self.points is not None and self.coupon:
            raise ValueError("takes points or coupon, not both")
        return self

    @property
    def vendor_type(self) -> str:
        return "SocialMedia"

    @property
    def is_for_guests(self) -> bool:
        return False

    @property
    def limit(self) -> int:
        return self.max_achievement
