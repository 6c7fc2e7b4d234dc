"""A customer's coupons and promotions, as their list shows them."""

from mockserver.api.coupon_names import COUPON_NAMES
from mockserver.api.models import Figure, Reply, UtcTime
from mockserver.loyalty import coupons, promotions, visibility
from mockserver.loyalty.account import Account
from mockserver.loyalty.programme.promotions import Promotion
from mockserver.loyalty.records import Coupon, Customer


class PromotionConditions(Reply):
    buy_quantity: int | None
    get_quantity: int | None
    applicable_collections: list[str]
    min_order_value: Figure


class PromotionRules(Reply):
    type: str
    description: str
    conditions: PromotionConditions


class OwnedCoupon(Reply):
    name: str | None
    code: str | None
    value: Figure | None
    type: str
    target: str
    currency: str
    start_date: UtcTime | None
    expiry_date: UtcTime | None
    is_expired: bool
    is_active: bool
    usage_limit: int | None
    limit_per_customer: int | None
    used_count: int
    customer_used_count: int
    is_available_to_use: bool
    icon_path: str | None = None
    is_promotion: bool = False
    promotion_rules: PromotionRules | None = None


class OwnedCoupons(Reply):
    coupons: list[OwnedCoupon]

    @classmethod
    def of(cls, account: Account, customer: Customer) -> OwnedCoupons:
        personal = map(account.coupons.__getitem__, account.coupon_index[customer.number])
        offered = visibility.promotions(account, customer)
        return cls(
            coupons=[
                *(_of_coupon(account, customer, coupon) for coupon in personal),
                *(_of_promotion(account, customer, promotion) for promotion in offered),
            ]
        )


def _of_coupon(account: Account, customer: Customer, coupon: Coupon) -> OwnedCoupon:
    return OwnedCoupon(
        name=coupon.terms.name,
        code=coupon.code,
        value=coupon.terms.value,
        type=COUPON_NAMES[coupon.terms.type].in_customer_list,
        target="Permanent" if coupon.tier else "Online",
        currency=account.programme.currency,
        start_date=coupon.starts_at,
        expiry_date=coupon.expires_at,
        is_expired=coupons.is_expired(account, coupon),
        is_active=not coupons.is_expired(account, coupon),
        usage_limit=coupon.terms.usage_limit,
        limit_per_customer=coupons.limit_per_customer(coupon),
        used_count=coupon.uses,
        customer_used_count=coupons.uses_by(account, customer, coupon),
        is_available_to_use=coupons.obstacle(account, customer, coupon) is None,
    )


def _of_promotion(account: Account, customer: Customer, promotion: Promotion) -> OwnedCoupon:
    kind = "Buy X Get Y" if promotion.type == "buyXgetY" else COUPON_NAMES[promotion.type].in_customer_list
    start, end = promotion.dates(account.now)
    is_expired = end is not None and end <= account.now
    conditions = PromotionConditions(
        buy_quantity=promotion.buy_quantity,
        get_quantity=promotion.get_quantity,
        applicable_collections=list(promotion.entitled_collection_ids),
        min_order_value=promotion.min_order_value or 0,
    )
    return OwnedCoupon(
        name=promotion.title,
        code=None,
        value=promotion.value,
        type=kind,
        target="Online",
        currency=account.programme.currency,
        start_date=start,
        expiry_date=end,
        is_expired=is_expired,
        is_active=not is_expired,
        usage_limit=promotion.usage_limit,
        limit_per_customer=promotion.limit_per_customer,
        used_count=promotions.uses_of(account, promotion.id),
        customer_used_count=promotions.uses_by(account, customer, promotion.id),
        is_available_to_use=promotions.is_available(account, customer, promotion),
        is_promotion=True,
        promotion_rules=PromotionRules(type=kind, description=promotion.title, conditions=conditions),
    )
