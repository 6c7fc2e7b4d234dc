"""Discounts that apply by themselves, with no code."""

from typing import Literal, Self

from pydantic import Field, model_validator

from mockserver.formats.settings import PositiveCount
from mockserver.loyalty.audiences import DatedAudience
from mockserver.loyalty.coupon_terms import CouponTerms

PromotionType = Literal["shipping", "fixed", "percentage", "product", "buyXgetY"]


class Promotion(CouponTerms, DatedAudience):
    id: PositiveCount
    type: PromotionType = "fixed"  # type: ignore[assignment]
    buy_quantity: PositiveCount | None = None
    get_quantity: PositiveCount | None = Field(None, description="Free units for each buyQuantity bought.")

    @model_validator(mode="after")
    def _has_quantities_if_it_counts_units(self) -> Self:
        quantities = (self.buy_quantity, self.get_quantity)
        if self.type == "buyXgetY" and not all(quantities):
            raise ValueError("needs buyQuantity and getQuantity")
        if self.type != "buyXgetY" and any(quantities):
            raise ValueError("takes buyQuantity and getQuantity only with type: buyXgetY")
        return self

    @property
    def title(self) -> str:
        return self.name or f"Promotion {self.id}"
