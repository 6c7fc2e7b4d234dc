"""A campaign that multiplies cashback."""

from typing import Any, Self

from pydantic import Field, model_validator

from mockserver.formats.settings import Amount, Id
from mockserver.loyalty.campaigns.base import NO_LIMIT, MaxAchievement, Repeatable
from mockserver.loyalty.conditions import Where


class MultiplierCampaign(Repeatable):
    """Multiplies cashback."""

    marks = ("multiplier",)

    multiplier: Amount
    collections: tuple[Id, ...] = ()
    skus: tuple[Id, ...] = ()
    where: Where = Field(default_factory=dict, description="Conditions on the whole order.")
    max_achievement: MaxAchievement = NO_LIMIT

    @model_validator(mode="before")
    @classmethod
    def _blank_is_no_limit(cls, entry: Any) -> Any:
        """An overlay that changes a campaign's kind clears the old kind's keys."""
        if not isinstance(entry, dict):
            return entry
        blank = [key for key in ("maxAchievement", "maxPerDay") if entry.get(key) in (None, [], {})]
        return {key: value for key, value in entry.items() if key not in blank}

    @model_validator(mode="after")
    def _takes_nothing_away(self) -> Self:
        if self.multiplier < 1:
            raise ValueError("needs a multiplier of at least 1")
        return self

    @property
    def vendor_type(self) -> str:
        return "PointsMultiplier"

    def covers(self, sku: str | None, collections: tuple[str, ...]) -> bool:
        if not self.collections and not self.skus:
            return True
        return sku in self.skus or not set(collections).isdisjoint(self.collections)
