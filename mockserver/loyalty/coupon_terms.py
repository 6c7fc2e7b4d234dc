"""What a coupon gives and to whom it applies, as a scenario states it."""

from typing import Literal

from pydantic import Field

from mockserver.formats.settings import Amount, Days, Id, PositiveCount, Settings, Text
from mockserver.loyalty.audiences import Audience

CouponType = Literal[
    "shipping", "fixed", "percentage", "product", "percentage-fees", "fixed-cashback", "percentage-cashback"
]


class CombinesWith(Settings):
    order_discounts: bool = False
    product_discounts: bool = False
    shipping_discounts: bool = False


class CouponTerms(Audience):
    type: CouponType = "fixed"
    value: Amount | None = None
    name: Text | None = None
    usage_limit: PositiveCount | None = Field(None, description="Uses by all customers; null for no limit.")
    limit_per_customer: PositiveCount | None = None
    capping: Amount | None = None
    min_reward: Amount | None = None
    min_order_value: Amount | None = None
    entitled_product_ids: tuple[Id, ...] = ()
    entitled_variant_ids: tuple[Id, ...] = ()
    entitled_collection_ids: tuple[Id, ...] = ()
    entitled_merchant_ids: tuple[Id, ...] = ()
    combines_with: CombinesWith | None = None


class CouponTemplate(CouponTerms):
    """The coupon that a redemption rule sells or a campaign awards."""

    usage_limit: PositiveCount | None = 1
    expiry_after: Days | None = Field(None, description="Days from when the coupon is generated.")
    code_prefix: Id | None = None
    url: Text | None = Field(None, description="{code} stands for the generated code.")
    pin: Text | None = None


def terms_of(source: CouponTerms) -> CouponTerms:
    """The plain terms within a template or a scenario's coupon."""
    return CouponTerms.model_construct(**{name: getattr(source, name) for name in CouponTerms.model_fields})
