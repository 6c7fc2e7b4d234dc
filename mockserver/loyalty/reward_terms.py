"""What a campaign, a referral or a tier gives, as a scenario states it."""

from pydantic import Field

from mockserver.formats.settings import Count, Settings
from mockserver.loyalty.coupon_terms import CouponTemplate


class Reward(Settings):
    points: Count | None = None
    coupon: CouponTemplate | None = None
    score: Count = Field(0, description="Counts toward tiers that go by score.")

    def require_one_thing(self) -> None:
        if (self.points is None) == (self.coupon is None):
            raise ValueError("needs either points or coupon")
