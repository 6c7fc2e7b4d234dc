"""What a referred friend must do, and what each side gets for it."""

from typing import Annotated, Self

from pydantic import Field, model_validator

from mockserver.formats.settings import WHOLE, Id, PositiveCount, Settings, Text, whole_number
from mockserver.loyalty.conditions import Where
from mockserver.loyalty.reward_terms import Reward


class ReferralReward(Reward):
    @model_validator(mode="after")
    def _gives_something(self) -> Self:
        if self.points is None and self.coupon is None and not self.score:
            raise ValueError("needs points or coupon")
        return self


class ExtraReward(ReferralReward):
    for_every: PositiveCount = Field(description="So many friends who have done this step.")


class ReferralStep(Settings):
    name: Text | None = None
    event: Id
    where: Where = Field(default_factory=dict)
    customer_reward: ReferralReward = Field(description="For the one who referred.")
    friend_reward: ReferralReward | None = None
    extra_reward: ExtraReward | None = None


class Referrals(Settings):
    window_minutes: Annotated[int, whole_number(0, 36_500 * 24 * 60), WHOLE] = Field(
        5, description="For how long after registering a friend can still give a code."
    )
    steps: tuple[ReferralStep, ...] = ()
