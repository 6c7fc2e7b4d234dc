import pytest

from gameball_sandbox.servers import Server
from tests.sheets.reading import read, refusal, saved
from tests.support import FROZEN, Shop, ok

SHOPIFY = """\
Name,Value,Value Type,Type,Discount Class,Minimum Purchase Requirements,Combines with Order Discounts,\
Customer Selection,Times Used In Total,Applies Once Per Customer,Usage Limit Per Code,Status,Start,End
SPRING,-15.0,percentage,Amount Off,order,40.0,1,all,3,1,,Active,2026-03-01 09:00:00 -0500,\
2026-04-02 01:00:00 +0200
FIVE,-5.0,fixed_amount,Amount Off,order,,,all,2,,2,Active,2026-03-01 00:00:00 +0000,
POST,-100.0,percentage,Free Shipping,shipping,,,all,0,,,Active,2026-03-01 00:00:00 +0000,
"""


def test_the_vendors_upload_loads_with_the_usual_warning():
    customers, coupons, warnings = read(
        "Coupon Code,Start Date,Expiry Date,Capping,Minimum Order Value,Combine with Order Discounts\n"
        "NEW,2026-02-01,31/12/2026 11:30 PM,20,75.50,TRUE"
    )
    terms = {"capping": 20, "minOrderValue": 75.5, "combinesWith": {"orderDiscounts": True}}
    dates = {"startDate": "2026-02-01T00:00:00", "expiryDate": "2026-12-31T23:30:00"}
    assert (customers, coupons) == ([], [{"code": "NEW", **dates, **terms}])
    assert warnings == ["a.csv:2: the row is a fixed coupon with no value, so it gives nothing"]


def test_shopifys_discounts_keep_their_terms_their_uses_and_their_zone(gameball_url):
    _, (spring, five, post), warnings = read(SHOPIFY)
    assert [(each["type"], each.get("value")) for each in (spring, five, post)] == [
        ("percentage", 15),
        ("fixed", 5),
        ("shipping", None),
    ]
    assert (spring["minOrderValue"], spring["limitPerCustomer"], warnings) == (40, 1, [])

    around = {"clock": FROZEN, "customers": [{"customerId": "ann"}]}
    with Server(gameball_url).sandbox(around, *saved(SHOPIFY)) as sandbox:

        def valid():
            replies = {code: Shop(sandbox).validate(code).json() for code in ("SPRING", "FIVE", "POST")}
            return [code for code, reply in replies.items() if reply.get("valid")]

        sandbox.advance("22h59m")
        assert valid() == ["SPRING", "POST"]
        sandbox.advance("2m")
        assert valid() == ["POST"]


@pytest.mark.parametrize(
    ("old", "new", "told"),
    [
        ("40.0", "3", "a.csv:2: Minimum Purchase Requirements is '3', which may be a number of items"),
        ("1,all", "1,prerequisite", "does not say for which customers"),
        ("order,40", "product,40", "does not say for which products"),
        (
            "percentage,Amount Off",
            "app,App Discount",
            "leaves out 1 row whose type of discount no coupon has",
        ),
        ("Customer Selection", "Context", "has columns that are not read: Context"),
    ],
)
def test_what_shopifys_file_does_not_tell_gets_a_warning(old, new, told):
    assert [told in each for each in read(SHOPIFY.replace(old, new)).warnings] == [True]


@pytest.mark.parametrize("owner", ["customerId\nMINE,fixed,7,88", "Email\nMINE,fixed,7,ADA@example.com"])
def test_a_personal_coupon_is_its_owners_and_is_no_customer(gameball_url, owner):
    contents = "Customer ID,Email\n88,ada@example.com\n89,", f"code,type,value,{owner}"
    assert read(*contents)[1:] == ([{"code": "MINE", "type": "fixed", "value": 7, "customerId": "88"}], [])
    with Server(gameball_url).sandbox(*saved(*contents)) as sandbox:
        assert (Shop(sandbox).coupons("88"), Shop(sandbox).coupons("89")) == ([7], [])
        assert ok(Shop(sandbox).validate("MINE", customerId="88"))["valid"]


def test_an_owner_who_is_in_no_other_file_is_added():
    customers, _, [warning] = read("code,type,value,customerId,email\nMINE,fixed,7,zed,z@b.c")
    assert customers == [{"customerId": "zed", "email": "z@b.c"}]
    assert "'zed', who is in no other file" in warning


@pytest.mark.parametrize(("column", "cell"), [("Status", "Pondering"), ("customer_email", "*@b.c")])
def test_a_status_or_an_owner_that_cannot_be_read_gets_a_warning(column, cell):
    customers, coupons, [warning] = read(f"Coupon Code,Value,{column}\nC,1,{cell}")
    assert (customers, coupons, cell in warning) == ([], [{"code": "C", "value": 1}], True)


def test_a_header_that_only_a_coupon_sheet_could_have_is_read_as_one():
    assert read("Customer ID (CRM),Code\n7,X").coupons == [{"code": "X", "customerId": "7"}]


def test_with_no_customer_named_a_customers_heading_is_only_an_unread_column():
    _, coupons, warnings = read("Code,Value,Created At,Points\nC,5,2026-01-01,50")
    assert coupons == [{"code": "C", "value": 5}]
    assert warnings == ["a.csv: has columns that are not read: Created At, Points"]


@pytest.mark.parametrize("name", ["Discount (%)", "Discount Percent"])
def test_a_column_of_percentages_gives_percentage_coupons(name):
    assert read(f"Code,{name}\nC,15").coupons == [{"code": "C", "value": 15, "type": "percentage"}]


@pytest.mark.parametrize(
    "text",
    [
        "Email,Coupon Code\na@b.c,X",
        "Customer ID,Code,Type\n7,X,retail",
        "Customer ID,Code,Type,Value\n7,X,retail,900",
        "Customer ID,Promo Code,Start Date\n7,X,2024-01-01",
        "Customer ID,Voucher,Value\n7,,",
        "Code,Name,Email,Amount\n1,Al,a@b.c,50",
        "Email,Points,Coupon Code,Value\na@b.c,1,X,5",
    ],
)
def test_customers_who_have_a_code_stay_customers(text):
    assert tuple(map(len, read(text)[:2])) == (1, 0)


@pytest.mark.parametrize(
    ("cell", "terms"),
    [
        ("12%", {"value": 12, "type": "percentage"}),
        ('"$1,200.50"', {"value": 1200.5}),
        ('"7,5 €"', {"value": 7.5}),
        ("SAR 25", {"value": 25}),
        ("٢٥ ر.س", {"value": 25}),
        ("-$5", {"value": 5}),
    ],
)
def test_a_value_may_have_a_sign_or_a_currency(cell, terms):
    assert read(f"Coupon Code,Value\nC,{cell}") == ([], [{"code": "C", **terms}], [])


def test_three_decimals_are_a_fraction_with_a_warning():
    _, [coupon], [warning] = read("Coupon Code,Value\nC,1.250")
    assert (coupon["value"], "its dot is a decimal point" in warning) == (1.25, True)


def test_a_coupon_that_is_used_or_switched_off_is_not_valid(gameball_url):
    files = saved("Coupon Code,Value,Status\nA,1,Available\nB,1,Redeemed\nC,1,غير مفعل")
    with Server(gameball_url).sandbox({"customers": [{"customerId": "ann"}]}, *files) as sandbox:
        assert [bool(Shop(sandbox).validate(code).json().get("valid")) for code in "ABC"] == [
            True,
            False,
            False,
        ]


@pytest.mark.parametrize(
    ("rows", "told"),
    [
        ("A,gift,1", "a.csv:2: Type must be a coupon's type"),
        ("A,fixed,lots", "a.csv:2: Value must be an amount"),
        ("A,fixed,5%", "a.csv:2: Value is '5%', but the coupon's type is fixed"),
        ("A,fixed,1\na,fixed,2", "a.csv:3: Code is a duplicate: the one on line 2"),
    ],
)
def test_a_mistake_names_its_line_and_column(rows, told):
    assert refusal(f"Code,Type,Value\n{rows}").startswith(told)
