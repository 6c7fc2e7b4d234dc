"""The vendor names each type of coupon differently in each resource."""

from typing import NamedTuple

from mockserver.loyalty.coupon_terms import CouponType


class CouponNames(NamedTuple):
    in_ledger: str
    in_customer_list: str
    in_preview: str
    as_rule: str


COUPON_NAMES: dict[CouponType, CouponNames] = {
    "shipping": CouponNames("free_shipping", "Free Shipping", "FreeShipping", "free_shipping_settings"),
    "fixed": CouponNames("fixed_discount", "Fixed Rate Discount", "Fixed", "fixed_rate_settings"),
    "percentage": CouponNames(
        "percentage_discount", "Percentage", "Percentage", "percentage_discount_settings"
    ),
    "product": CouponNames("free_product", "Free Product", "FreeProduct", "free_product_settings"),
    "percentage-fees": CouponNames(
        "custom", "Percentage-based Fees Discount", "Percentage", "percentage_discount_settings"
    ),
    "fixed-cashback": CouponNames("custom", "Custom", "Fixed", "fixed_rate_settings"),
    "percentage-cashback": CouponNames(
        "custom", "Percentage-based Cashback", "Percentage", "percentage_discount_settings"
    ),
}
