"""The tiers, their benefits, and how they are won and lost."""

from datetime import datetime
from decimal import Decimal
from typing import Literal

from pydantic import Field, field_validator
lazy from dateutil.relativedelta import relativedelta

from mockserver.formats.settings import (
    Amount,
    Count,
    Id,
    Moment,
    PositiveCount,
    Settings,
    Text,
    resolve,
)
from mockserver.loyalty.coupon_terms import CouponTemplate
from mockserver.loyalty.programme.cashback import WindowDays


class LifetimeCoupon(CouponTemplate):
    """A coupon that lasts while its tier is held."""

    usage_limit: PositiveCount | None = None


class CustomBenefit(Settings):
    description: Text
    hyper_link: Text | None = None


class Tier(Settings):
    name: Id
    min_progress: Amount
    entry_points: Count = 0
    entry_coupon: CouponTemplate | None = None
    entry_window_days: WindowDays = Field(0, description="Days for which the entry points stay pending.")
    lifetime_coupon: LifetimeCoupon | None = None
    benefits: tuple[CustomBenefit, ...] = Field((), description="Only shown.")


class Tiers(Settings):
    by: Literal["spend", "points", "orders", "score", "referrals"] = "spend"
    deduct_refunds: bool = Field(False, description="A refund lowers progress, and may lower the tier.")
    expiry_months: Literal[3, 6, 12, 24] | None = Field(None, description="How long progress counts.")
    start_date: Moment | None = Field(None, description="Nothing before it counts.")
    levels: tuple[Tier, ...] = ()

    @field_validator("levels")
    @classmethod
    def _lowest_first(cls, levels: tuple[Tier, ...]) -> tuple[Tier, ...]:
        if len({level.min_progress for level in levels}) < len(levels):
            raise ValueError("has two tiers with the same minProgress")
        return tuple(sorted(levels, key=lambda level: level.min_progress))

    def order_of(self, name: str | None) -> int:
        """1 for the lowest tier, and 0 for none."""
        for order, level in enumerate(self.levels, 1):
            if level.name == name:
                return order
        return 0

    def named(self, name: str | None) -> Tier | None:
        return next((level for level in self.levels if level.name == name), None)

    def reached_by(self, progress: Decimal) -> Tier | None:
        return next((level for level in reversed(self.levels) if level.min_progress <= progress), None)

    def has_started(self, time: datetime) -> bool:
        return (resolve(self.start_date, time) or time) <= time

    def period_after(self, time: datetime) -> datetime | None:
        return time + relativedelta(months=self.expiry_months) if self.expiry_months else None
