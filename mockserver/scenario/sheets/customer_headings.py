"""What the columns of a customer sheet may be called."""

from mockserver.scenario.sheets.listing import DATE_FORMAT, Headings

ATTRIBUTES = "customerAttributes"
ID, EMAIL, MOBILE, POINTS, TIER = ("customerId",), ("email",), ("mobile",), ("points",), ("tier",)
BIRTHDAY = (ATTRIBUTES, "dateOfBirth")
OTHER_ID = ("id",)  # Another system's, which the shop may or may not send as the customer's.

_TEXTS = "displayName firstName lastName gender country city zip preferredLanguage source channel".split()

OWN = Headings(
    {
        ID: "Customer ID",
        EMAIL: "email, Customer Email",
        MOBILE: "mobile, Mobile Number",
        POINTS: "points, Customer Points",
        TIER: "tier, Required Tier Name, Required Tier Name (Level)",
        BIRTHDAY: "Date of Birth, Birthday",
        **{(key,): key for key in ("guest", "isActive", "tags", "referralCode", "referredBy")},
        **{(ATTRIBUTES, key): key for key in (*_TEXTS, "joinDate")},
    },
)
"""Ours, and those of the vendor's import. A bad cell in one of these refuses the file."""

OTHERS = Headings(
    {
        ID: """Player ID, Player Unique ID, Customer Unique ID, Customer Identifier, Customer Number,
            Customer No,
            رقم العميل, معرف العميل, كود العميل""",
        OTHER_ID: """ID, User ID, External ID, Reference ID, Member ID, Client ID, Shopify Customer ID,
            Square Customer ID, entity_id, Klaviyo ID,
            المعرف""",
        EMAIL: """Email, Email Address, Customer Email Address, Player Email, user_email, billing_email,
            البريد الإلكتروني, البريد, الإيميل, بريد العميل""",
        MOBILE: """Mobile, Mobile Phone, Mobile No, Phone, Phone Number, Customer Phone, Customer Mobile,
            Player Mobile, Cell Phone, Telephone, billing_phone, Default Address Phone,
            رقم الجوال, الجوال, رقم الموبايل, الموبايل, رقم الهاتف, الهاتف""",
        POINTS: """Points Balance, Point Balance, Points, Current Points, Available Points,
            Loyalty Points, reward_points, Rewards Points, Reward Points Balance, Loyalty Points Balance,
            Player Points, wc_points_balance, Smile Points Balance, swell_point_balance,
            النقاط, نقاط, رصيد النقاط, نقاط الولاء, عدد النقاط""",
        ("pendingPoints",): """Pending Points, Points Pending,
            النقاط المعلقة""",
        TIER: """current_tier_name, Tier Name, Current Tier, VIP Tier, VIP Tier Name, Loyalty Tier,
            Level Name, Smile VIP Tier Name, swell_vip_tier_name,
            المستوى, مستوى العميل""",
        ("guest",): "is_guest",
        ("isActive",): "program_status, Membership Status, Smile State",
        ("tags",): """Customer Tags,
            الوسوم""",
        BIRTHDAY: """dob, Birth Date, Birthday, Date of Birth,
            تاريخ الميلاد""",
        (ATTRIBUTES, "joinDate"): """Customer Since, Member Since, Became member at, Date registered,
            Sign up, user_registered, created_at, creation_date, Profile Created On,
            تاريخ التسجيل, تاريخ الانضمام""",
        (ATTRIBUTES, "displayName"): """customer_name, Full Name, Name, Player Name,
            اسم العميل, الاسم""",
        (ATTRIBUTES, "firstName"): """Given Name, billing_first_name,
            الاسم الأول""",
        (ATTRIBUTES, "lastName"): """Surname, Family Name, billing_last_name,
            اسم العائلة, الاسم الأخير""",
        (ATTRIBUTES, "gender"): "الجنس",
        (ATTRIBUTES, "country"): """Country Code, Country / Region, billing_country,
            Default Address Country Code,
            الدولة, البلد""",
        (ATTRIBUTES, "city"): """billing_city, Default Address City,
            المدينة""",
        (ATTRIBUTES, "zip"): """Zip Code, Postal Code, Postcode, billing_postcode, Default Address Zip,
            الرمز البريدي""",
        (ATTRIBUTES, "preferredLanguage"): """Language, Locale,
            اللغة""",
    },
    remarks=rf"{DATE_FORMAT}|customer\.metafields\..*",
)
"""Those of the vendor's export, Shopify, WooCommerce, Magento, Square, Klaviyo, Smile and Yotpo.

A bad cell in one of these gets a warning, and is not read.
"""

VENDORS_EXPORT = Headings(
    {
        ("totals", "spend"): "total_amount_spent",
        ("totals", "orders"): "total_orders_count",
        ("totals", "points"): "total_points_earned",
        ("totals", "score"): "score",
        ("totals", "referrals"): "total_referrals",
        ("totals", "lastOrderDate"): "last_order_date",
        (ATTRIBUTES, "devices"): "device",
        **{("utms", key): f"utm_{key}" for key in ("source", "medium", "campaign", "content", "term")},
    }
)
"""Read only from the vendor's export, since another system's totals need not count toward tiers."""

MARKS_OF_THE_EXPORT = Headings({("export",): "current_tier_name, total_amount_spent, total_orders_count"})

BIRTHDAY_PARTS = Headings(
    {(part,): f"birth_{part}, birthday_{part}" for part in ("year", "month", "day")},
)
