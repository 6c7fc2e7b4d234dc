"""How points are spent."""

import math
from decimal import Decimal
from typing import Self

from pydantic import Field, model_validator

from mockserver.formats.settings import Factor, Id, Minutes, PositiveCount, Settings
from mockserver.loyalty.audiences import Audience
from mockserver.loyalty.coupon_terms import CouponTemplate
from mockserver.loyalty.errors import Inactive, MissingField, NotFound


class RedemptionRule(Audience):
    id: PositiveCount
    points_to_redeem: PositiveCount | None = Field(description="null for the flexible rule, which takes any.")
    is_active: bool = True
    coupon: CouponTemplate | None = Field(None, description="Only the flexible rule may have none.")

    @model_validator(mode="after")
    def _sells_something(self) -> Self:
        if self.points_to_redeem and self.coupon is None:
            raise ValueError("needs a coupon, unless pointsToRedeem is null")
        return self

    def sale(self) -> tuple[int, CouponTemplate]:
        """The points that it takes, and what they buy."""
        if self.points_to_redeem is None or self.coupon is None:
            raise MissingField(
                f"rule id {self.id} takes any number of points", hint="hold or redeem points or an amount"
            )
        return self.points_to_redeem, self.coupon


class Redemption(Settings):
    redemption_factor: Factor = Field(Decimal("0.1"), description="The value of one point.")
    hold_minutes: Minutes = 10
    rules: tuple[RedemptionRule, ...] = ()

    def value_of(self, points: int) -> Decimal:
        return points * self.redemption_factor

    def points_for(self, amount: Decimal) -> int:
        """Rounded away from zero, so that the points always cover the amount."""
        points = math.ceil(abs(amount) / self.redemption_factor)
        return -points if amount < 0 else points

    def active_rule(self, rule_id: int | str) -> RedemptionRule:
        rule = next((rule for rule in self.rules if str(rule.id) == str(rule_id)), None)
        if rule is None:
            raise NotFound(f"rule id {rule_id} does not exist")
        if not rule.is_active:
            raise Inactive(f"rule id {rule_id} is inactive")
        return rule


class Otp(Settings):
    enabled: bool = False
    minutes: Minutes = 5
    code: Id | None = Field(None, description="A code that is always accepted.")
