"""How purchases earn."""

from decimal import Decimal
from functools import cached_property
from typing import Annotated, Literal, Self

from pydantic import Field, field_validator, model_validator

from mockserver.formats.settings import WHOLE, Amount, Count, Factor, Id, Settings, whole_number
from mockserver.loyalty.conditions import Where

MAX_RETURN_WINDOW_DAYS = 7_300

WindowDays = Annotated[int, whole_number(0, MAX_RETURN_WINDOW_DAYS), WHOLE]


class CashbackRule(Settings):
    tier: Id | None = None
    collection: Id | None = None
    merchant: Id | None = None
    where: Where = Field(default_factory=dict, description="Conditions on the whole order.")
    reward_wallet_factor: Amount | None = None
    fixed_points: Count | None = Field(None, description="For each unit; with where, for the whole order.")

    @model_validator(mode="after")
    def _has_one_scope_and_earns(self) -> Self:
        if self.collection and self.merchant:
            raise ValueError("takes collection or merchant, not both")
        if self.reward_wallet_factor is None and self.fixed_points is None:
            raise ValueError("needs rewardWalletFactor or fixedPoints")
        if not (self.tier or self.collection or self.merchant or self.where) and self.fixed_points is None:
            raise ValueError("needs tier, collection or merchant, or where")
        return self

    @cached_property
    def factor(self) -> Decimal:
        """Fixed points leave no room for a rate."""
        return (self.fixed_points is None and self.reward_wallet_factor) or Decimal(0)

    @property
    def rank(self) -> tuple[int, Decimal | int]:
        """Lowest first: conditions as they are listed, fixed points, collections and merchants, and tiers."""
        if self.where:
            return 0, 0
        if self.fixed_points is not None:
            return 1, -self.fixed_points
        return 2 if self.collection or self.merchant else 3, -self.factor


class Cashback(Settings):
    enabled: bool = True
    reward_wallet_factor: Amount = Field(
        Decimal(1), description="Points for each amountRewardThreshold paid."
    )
    amount_reward_threshold: Factor = Decimal(1)
    reward_rank_factor: Amount = Field(Decimal(0), description="Score for each unit paid.")
    exclude_tax: bool = False
    exclude_shipping: bool = False
    return_window_days: WindowDays = Field(0, description="Days for which earned points stay pending.")
    rounding: Literal["line", "unit"] = "line"
    collections: tuple[Id, ...] = Field((), description="Only lines in one of these earn.")
    except_collections: tuple[Id, ...] = Field((), description="Lines in any of these do not earn.")
    where: Where = Field(default_factory=dict, description="Only orders that meet all of these earn.")
    unless: Where = Field(default_factory=dict, description="Orders that meet all of these do not earn.")
    rules: tuple[CashbackRule, ...] = ()

    @field_validator("rules")
    @classmethod
    def _are_of_one_kind(cls, rules: tuple[CashbackRule, ...]) -> tuple[CashbackRule, ...]:
        if any(rule.where for rule in rules) and any(rule.collection for rule in rules):
            raise ValueError("cannot have both where and collection, as the vendor's dashboard cannot")
        return rules

    @cached_property
    def ranked_rules(self) -> list[CashbackRule]:
        return sorted(self.rules, key=lambda rule: rule.rank)

    def rule_of_tier(self, tier: str | None) -> CashbackRule | None:
        """The tier's own rate."""
        rates = (rule for rule in self.rules if rule.tier == tier and rule.fixed_points is None)
        return next((rule for rule in rates if not (rule.collection or rule.merchant or rule.where)), None)

    def bars(self, collections: tuple[str, ...]) -> bool:
        is_listed = not self.collections or not set(collections).isdisjoint(self.collections)
        return not is_listed or not set(collections).isdisjoint(self.except_collections)
