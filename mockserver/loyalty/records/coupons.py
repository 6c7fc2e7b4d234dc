"""Coupons, their uses and their locks."""

from datetime import datetime
from typing import Any

from mockserver.loyalty.coupon_terms import CouponTerms
from mockserver.loyalty.tables import Record


class Coupon(Record):
    key: str  # The code, case-folded.
    code: str
    terms: CouponTerms
    starts_at: datetime | None = None
    expires_at: datetime | None = None
    owner: int | None = None
    uses: int = 0
    tier: str | None = None  # The one whose lifetime reward it is.
    is_issued: bool = False  # By the rules, and not by a scenario.


class CouponUse(Record):
    coupon: str
    customer: int
    uses: int


class Lock(Record):
    reference: str
    customer: int
    coupons: tuple[str, ...]
    expires_at: datetime | None  # None for a lock pinned by a scenario.


class Offer(Record):
    """The promotion that was last offered for a cart. Its customer need not exist yet."""

    customer_id: str
    cart_id: str
    promotion_id: int


class PromotionUse(Record):
    promotion_id: int
    customer: int
    uses: int


class CouponEndpoint(Record):
    """Settings for a coupon engine that are only stored, because the programme has no `couponEngine`."""

    settings: dict[str, Any]
    id: int = 0
