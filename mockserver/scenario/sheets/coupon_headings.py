"""What the columns of a coupon sheet may be called, and the words for a coupon's type and status."""

from collections.abc import Mapping
from typing import Any

from mockserver.formats import cells
from mockserver.scenario.sheets.customer_headings import EMAIL, ID
from mockserver.scenario.sheets.listing import DATE_FORMAT, Headings, Place

CODE: Place = ("code",)
NAME, TYPE, VALUE = ("name",), ("type",), ("value",)
VALUE_TYPE, STATUS = ("valueType",), ("status",)
LISTS = (
    "tiers tags exceptTags entitledProductIds entitledVariantIds entitledCollectionIds entitledMerchantIds"
)
HEADINGS = Headings(
    {
        CODE: """Coupon Code, Discount Code, Voucher Code, Promo Code, code, Coupon, Voucher,
            كود الكوبون, رمز الكوبون, كود الخصم, رمز الخصم, الكوبون, الكود""",
        NAME: "name, Title, Coupon Name, اسم الكوبون",
        VALUE_TYPE: "Value Type",
        TYPE: "type, Coupon Type, Discount Type, نوع الكوبون, نوع الخصم, النوع",
        VALUE: "value, Coupon Value, Discount Value, Coupon Amount, Discount Amount, Amount, Discount, "
        "Percentage, Percent, Discount Percentage, Discount Percent, "
        "قيمة الكوبون, قيمة الخصم, القيمة",
        ID: "Customer ID, Player ID, Player Unique ID, رقم العميل",
        EMAIL: "Customer Email, email, Email Address, البريد الإلكتروني",
        ("startDate",): "Start Date, Start, Starts At, Valid From, From Date, تاريخ البداية, تاريخ البدء",
        (
            "expiryDate",
        ): """Expiry Date, Expiry, Expiration Date, Expires, Expires At, date_expires, End Date, End,
            Ends At, Valid Until, Valid To, To Date, تاريخ الانتهاء, تاريخ النهاية""",
        ("capping",): "Capping, Maximum Discount, Max Discount",
        ("minReward",): "minReward",
        (
            "minOrderValue",
        ): """minOrderValue, Minimum Order Value, Minimum Order, minimum_amount, Minimum Spend,
            Minimum Purchase Requirements, الحد الأدنى للطلب""",
        ("usageLimit",): "Usage Limit, Usage Limit Per Code, Usage Limit Per Coupon, Uses per Coupon",
        ("limitPerCustomer",): "Limit Per Customer, usage_limit_per_user, Uses per Customer",
        ("oncePerCustomer",): "Applies Once Per Customer",
        ("timesUsed",): "Times Used, Times Used In Total, usage_count",
        **{
            ("combinesWith", f"{to}Discounts"): f"Combine with {to} Discounts, Combines with {to} Discounts"
            for to in ("order", "product", "shipping")
        },
        **{(key,): key for key in LISTS.split()},
        STATUS: "Status, Is Active, Active, الحالة",
        ("customerSelection",): "Customer Selection",
        ("discountClass",): "Discount Class",
    },
    remarks=f"{DATE_FORMAT}|[A-Z]{{3}}",
)
"""Ours, and those of the vendor's upload of coupons, and of Shopify's and WooCommerce's exports."""


def _by_word(meanings: Mapping[Any, str]) -> dict[str, Any]:
    return {word: meaning for meaning, words in meanings.items() for word in words.split(",")}


_TYPES: dict[str | None, str] = {
    "fixed": "fixed, fixed_amount, fixed_cart, fixed_product, Fixed Discount, amount, ثابت, مبلغ ثابت",
    "percentage": "percentage, percent, Percentage Discount, نسبة, نسبة مئوية",
    "shipping": "shipping, Free Shipping, شحن مجاني",
    "product": "product, Free Product",
    **{own: own for own in ("percentage-fees", "fixed-cashback", "percentage-cashback")},
    None: "Amount Off",  # Shopify's Value Type says the rest.
}
read_type = cells.one_of(
    _by_word(_TYPES) | {"%": "percentage"},
    "a coupon's type, such as fixed, percentage or shipping",
)
UNSUPPORTED_TYPES = ("app", "appdiscount", "buyxgety")
_STATUSES = {
    "live": "active, available, scheduled, enabled, publish, published, valid, unused, true, yes, 1, "
    "نشط, مفعل, فعال, متاح",
    "used": "used, redeemed, مستخدم",
    "expired": "expired, منتهي",
    "off": "disabled, inactive, deactivated, cancelled, canceled, paused, draft, trash, false, no, 0, "
    "غير مفعل, غير نشط, معطل",
}
read_status = cells.one_of(_by_word(_STATUSES), "Active, Used, Expired or Disabled")
