"""Customers in the layouts that shops export. The people are made up."""

import contextlib
import json
from pathlib import Path

import pytest

from gameball_sandbox.servers import Server, body_for
from tests.sheets.reading import TIERS, read, refusal, saved
from tests.support import FROZEN, Shop, ok

EXPORT = """\
customer_id,customer_name,customer_email,phone_number,zip_code,is_guest,utm_source,device,total_amount_spent,\
last_order_date,total_orders_count,current_tier_name,total_points_earned,points,pending_points,program_status
g,Mona Sample,mona@example.com,+201000000007,12345,False,news,ios,1500.5,2026-03-01 10:30,2,\
Gold,2000,800,40,Included
v,Sami Sample,sami@example.com,,,True,,,0,,0,Basic,0,0,0,Included
x,Rana Sample,rana@example.com,,,False,,,5000,,9,Basic,30,30,0,Excluded
"""


@pytest.fixture
def shop_of(gameball_url):
    with contextlib.ExitStack() as stack:
        yield lambda *contents: Shop(
            stack.enter_context(Server(gameball_url).sandbox({"clock": FROZEN}, *saved(*contents)))
        )


def test_the_vendors_export_decides_what_each_customer_has_and_earns(shop_of):
    shop = shop_of(TIERS, EXPORT)
    shown = shop.get("/customers/g/details")["customerAttributes"]
    wanted = {"displayName": "Mona Sample", "mobile": "+201000000007", "zip": "12345", "totalSpent": 1500.5}
    wanted |= {"totalOrders": 2, "lastOrderDate": "2026-03-01T10:30:00", "utms": [{"source": "news"}]}
    assert {key: shown[key] for key in wanted} == wanted
    assert (shop.points("g"), shop.tier("g")) == ((840, 800, 40), ("Gold", 1500.5))
    assert shop.balance("g")["totalEarnedPoints"] == 2000
    assert shop.tier("x") == ("Basic", 0)  # The tier that is named wins over the spend.

    earned = [shop.order(100, customerId=who, guest=who == "v").json() for who in "gvx"]
    assert [each.get("rewardedPoints", 0) for each in earned] == [200, 0, 0]
    assert shop.points("x")[0] == 30
    shop.sandbox.advance("14d")
    assert shop.points("g") == (1040, 1040, 0)


def test_recognized_columns_are_not_copied_into_custom_attributes(shop_of):
    text = "Customer ID,Phone,Points Balance,dob,Shoe size\n7,+15550123,60,1990-05-17,42"
    with pytest.warns(UserWarning, match="become custom attributes: Shoe size$"):
        shop = shop_of(text)
    assert shop.get("/customers/7/details")["customerAttributes"]["custom"] == {"Shoe size": "42"}


@pytest.mark.parametrize(
    ("text", "expected"),
    [
        ("Customer ID,Player ID\n7,p7", "a.csv: has the column Player ID, but each customer's id is in Cus"),
        ("Customer ID,Email,user_email\n7,a@b.c,d@e.f", "a.csv:2: user_email is not read, because Email"),
        ("Customer ID,birth_month,birth_day\n7,5,", "a.csv:2: birth_day must be a date"),
    ],
)
def test_a_recognized_cell_that_is_not_read_gets_a_warning(text, expected):
    [warning] = read(text).warnings
    assert warning.startswith(expected)


def test_two_columns_that_agree_get_no_warning():
    assert read("Customer ID,Player ID,Phone,Telephone\n7,7,+1555,+1555\n,8,,+1666").warnings == []


ADA = {"email": "ada@example.com", "mobile": "+15550123", "zip": "02134", "dateOfBirth": "1990-05-17"}
LAYOUTS = {
    "Shopify": (
        "Customer ID,Email,Default Address Zip,Default Address Phone,Phone,"
        "Birth date (customer.metafields.facts.birth_date)\n"
        "'7,ada@example.com,'02134,'+15550999,'+15550123,1990-05-17",
        {"customerId": "7"},
    ),
    "WooCommerce": (
        "customer_id,user_email,billing_phone,billing_postcode,dob,wc_points_balance\n"
        "7,ada@example.com,+15550123,02134,1990-05-17,60",
        {"customerId": "7", "points": 60},
    ),
    "Magento": (
        "email,telephone,postcode,dob,reward_points,created_at\n"
        'ada@example.com,+15550123,02134,"May 17, 1990",60.0000,"Jan 5, 2020 3:04:05 PM"',
        {"points": 60, "joinDate": "2020-01-05"},
    ),
    "Square": (
        "Email Address,Phone Number,Postal Code,Birthday\nada@example.com,'+15550123,02134,1990-05-17",
        {},
    ),
    "Klaviyo": (
        "Email,Phone Number,Zip Code,Birthday,swell_point_balance,Locale\n"
        "ada@example.com,+15550123,02134,1990-05-17,60,en",
        {"points": 60, "preferredLanguage": "en"},
    ),
    "Smile": (
        "Email,Phone,Zip,Date of Birth,Points Balance,Membership Status,VIP Tier Name\n"
        "ada@example.com,+15550123,02134,1990-05-17,60,disabled,GOLD",
        {"points": 60, "isActive": False, "tier": "Gold"},
    ),
    "Yotpo": (
        "email,phone_number,zip,points_balance,birth_month,birth_day,birth_year\n"
        "ada@example.com,+15550123,02134,60,5,17,90",
        {"points": 60},
    ),
    "Player": (
        "Player ID,Player Email,Mobile Number,Zip,Birthday\n7,ada@example.com,+15550123,02134,1990-05-17",
        {"customerId": "7"},
    ),
    "Arabic": (
        "البريد الالكترونى,رقم الهاتف,الرمز البريدي,تاريخ الميلاد,رصيد النقاط,الاسم\n"
        "ada@example.com,+١٥٥٥٠١٢٣,02134,١٧\u200f/٥\u200f/١٩٩٠,٢٬٥٠٠,هدى",
        {"points": 2500, "displayName": "هدى"},
    ),
}


@pytest.mark.parametrize("layout", LAYOUTS)
def test_each_systems_headers_are_read(layout):
    text, own = LAYOUTS[layout]
    second_phone = "a.csv:2: Default Address Phone is not read, because Phone gives another value"
    warnings = [second_phone] if layout == "Shopify" else []
    assert read(TIERS, text) == ([{"customerId": "ada@example.com"} | ADA | own], [], warnings)


def test_with_only_mobiles_the_mobile_is_the_id():
    customer = {"customerId": "+96650", "mobile": "+96650", "points": 9, "displayName": "Huda"}
    assert read("Name,Mobile Number,Customer Points\nHuda,+96650,9") == ([customer], [], [])


@pytest.mark.parametrize(
    ("header", "effect"),
    [
        ("Email,Wallet Balance,x", "this file gives nobody points"),
        ("Email,Bonus Pts,Points", "come from Points"),
    ],
)
def test_a_balance_that_is_not_read_has_a_warning_of_its_own(header, effect):
    [warning] = [each for each in read(f"{header}\na@b.c,70,1").warnings if "looks like a balance" in each]
    assert header.split(",")[1] in warning
    assert effect in warning


def test_a_remark_that_may_change_a_names_meaning_keeps_its_column_unread():
    customers, _, warnings = read("Customer ID,Email (Consent),Points Balance (Expired)\n7,yes,70")
    assert (customers, len(warnings)) == ([{"customerId": "7"}], 2)


def test_a_placeholder_is_no_email_and_no_id():
    customers, _, [warning] = read("Customer ID,Email,Phone\n7,-,N/A\n8,-,\n,n/a,")
    assert (customers, "leaves out 1 row" in warning) == ([{"customerId": "7"}, {"customerId": "8"}], True)


def test_a_mobile_finds_its_customer_without_its_plus_or_spaces():
    customers = read("Customer ID,Mobile\n7,+20 100 1", "Phone,Points\n201001,99").customers
    assert customers == [{"customerId": "7", "mobile": "+20 100 1", "points": 99}]


def test_other_figures_beside_a_balance_are_only_custom_attributes():
    [warning] = read("Email,Points Balance,Points Earned,Appointments\na@b.c,1,2,3").warnings
    assert warning == "a.csv: has columns that become custom attributes: Points Earned, Appointments"


@pytest.mark.parametrize(
    ("column", "cell"),
    [
        ("Phone", "2.01E+11"),
        ("Phone", "1" * 300),
        ("Points Balance", "-5"),
        ("Points Balance", "9" * 15),
        ("dob", "soon"),
        ("dob", "1410-10-22"),
        ("is_guest", "maybe"),
        ("VIP Tier", "Ruby"),
        ("Zip Code", "#N/A"),
    ],
    ids=lambda text: text[:15],
)
def test_a_bad_cell_under_another_name_does_not_refuse_the_file(column, cell):
    customers, _, [warning] = read(TIERS, f"Customer ID,{column}\n7,{cell}")
    assert customers == [{"customerId": "7"}]
    assert warning.startswith(f"a.csv:2: {column} ")
    assert "is not read" in warning


@pytest.mark.parametrize(
    ("text", "told"),
    [
        (
            "Report\nAccount,Punkte\n7,5",
            "a.csv:2: has no column for a customer's id, email or mobile among these: ",
        ),
        ("Punkte,Account\n5,7", "Punkte, Account. Rename Account to Customer ID."),
        ("Courriel mail,Punkte\na,5", "Rename Courriel mail to Email."),
        ("الكود,الاسم,النقاط\n1,هدى,5", "Rename الكود to Customer ID."),
        ("a@b.c,5\nd@e.f,6", "Add a row above it"),
    ],
)
def test_with_no_known_header_the_columns_are_listed(text, told):
    assert told in refusal(text)


SHOP, BALANCES = "Customer ID,Email\n'88,Ada@example.com", "email,points\nADA@EXAMPLE.COM,640"


@pytest.mark.parametrize(
    "contents",
    [
        (SHOP, BALANCES),
        (BALANCES, SHOP),
        ({"customers": [{"customerId": "88", "email": "Ada@example.com"}]}, BALANCES),
    ],
)
def test_a_row_with_no_id_updates_the_customer_who_has_its_email(contents):
    assert read(*contents) == ([{"customerId": "88", "email": "Ada@example.com", "points": 640}], [], [])


def test_it_does_so_within_one_file_too():
    customers, _, [warning] = read("Customer ID,Email,Points\n88,a@b.c,1\n,A@B.C,2")
    assert customers == [{"customerId": "88", "email": "a@b.c", "points": 2}]
    assert warning.startswith("a.csv:3: the customer is '88', who is on an earlier line too")


def test_it_does_so_in_a_running_sandbox_and_over_a_snapshot(shop_of, gameball_url):
    shop, balances = shop_of(TIERS, SHOP), "email,points,VIP Tier\nADA@EXAMPLE.COM,640,Gold"
    Path("state.json").write_text(json.dumps(shop.sandbox.snapshot()))
    ok(shop.sandbox.control.post("/seed", json=body_for(list(saved(balances)), [Path()])))
    with Server(gameball_url).sandbox("state.json", "a.csv") as restored:
        for each in (shop, Shop(restored)):
            assert (each.points("88")[0], each.tier("88")[0]) == (640, "Gold")
            assert len(each.sandbox.snapshot()["tables"]["customers"]) == 1


def test_an_email_that_a_scenario_uses_as_an_id_stays_one():
    coupon = {"coupons": [{"code": "C", "value": 1, "customerId": "ADA@EXAMPLE.COM"}]}
    assert [each["customerId"] for each in read(SHOP, BALANCES, coupon).customers] == [
        "88",
        "ADA@EXAMPLE.COM",
    ]


def test_a_shared_email_gets_a_warning_and_leads_to_the_first():
    customers, _, warnings = read("Customer ID,Email,Points\n1,a@b.c,3\n2,A@b.c,4", "Email,Points\na@b.c,5")
    assert [each["points"] for each in customers] == [5, 4]
    assert [each.partition(" Email")[0] for each in warnings] == ["a.csv:3:", "b.csv:2:"]
    assert all("the customers '1' and '2' share" in each for each in warnings)


def test_beside_an_email_a_plain_id_is_used_only_where_the_email_is_missing():
    customers, _, [warning] = read("ID,Email\n17,a@b.c\n18,")
    assert [each["customerId"] for each in customers] == ["a@b.c", "18"]
    assert warning.endswith("If your shop sends ID as customerId, rename that column to Customer ID")
    assert read("ID,Points\n17,5") == ([{"customerId": "17", "points": 5}], [], [])


def test_a_birthday_with_no_year_keeps_its_day_and_month(shop_of):
    cells = ("04/13", "1004-04-13", "0000-04-13", "--04-13", "13-Apr", "2/29", "0000-00-00")
    text = "\n".join(["Customer ID,Birthday", *(f"{at},{cell}" for at, cell in enumerate(cells))])
    customers, _, [warning] = read(text)
    assert [each.get("dateOfBirth") for each in customers] == [*["1904-04-13"] * 5, "1904-02-29", None]
    assert "has no year" in warning
    assert "and 5 more like it" in warning

    campaign = {"id": 1, "name": "Birthday", "anniversaryOf": "dateOfBirth", "points": 25}
    with pytest.warns(UserWarning, match="has no year"):
        shop = shop_of({"program": {"campaigns": [campaign]}}, text)
    shop.sandbox.advance("12d")
    assert [shop.points(str(at))[0] for at in range(7)] == [25] * 5 + [0, 0]


def test_a_headers_format_settles_the_order_and_without_it_the_day_is_not_guessed():
    assert read("Email,Birthday (DD/MM/YYYY)\na,03/04/1990").customers[0]["dateOfBirth"] == "1990-04-03"
    customers, _, [warning] = read("Customer ID,Birthday\n7,03/04")
    assert (customers, "It is left out" in warning) == ([{"customerId": "7"}], True)


def test_rows_with_no_id_are_left_out_and_counted():
    customers, _, warnings = read("Email,Phone,Points\n,1,x\na@b.c,,\nNULL,2,")
    assert [each["customerId"] for each in customers] == ["a@b.c"]
    assert warnings == ["a.csv: leaves out 2 rows with neither a customer id nor an email: line 2, 4"]


@pytest.mark.parametrize(
    ("cells", "points", "told"),
    [
        (["31.250", "80.0"], [31, 80], "must be whole"),
        (["31,250", "80,5"], [31, 80], "must be whole"),
        (["31.250", "1,200.00"], [31, 1200], "must be whole"),
        (["٣١٫٢٥٠", "80"], [31, 80], "must be whole"),
        (["31.250", "80"], [31250, 80], "no other cell settles"),
        (["31,250", "80"], [31250, 80], "no other cell settles"),
        (["31.250", "1.000.000"], [31250, 1000000], None),
        (["31.250", "80,00"], [31250, 80], None),
    ],
)
def test_points_are_never_a_thousand_times_too_many_in_silence(cells, points, told):
    customers, _, warnings = read(
        "\n".join(["Email;Points", *(f"{at};{each}" for at, each in enumerate(cells))])
    )
    assert [each["points"] for each in customers] == points
    assert [told in each for each in warnings[:1]] == [True] * bool(told)


@pytest.mark.parametrize(
    "tags", ['"[""a b"",""é""]"', "\"['a b', 'é']\"", '"{""a b"",é}"', r'"[""a b"", ""\u00e9""]"']
)
def test_a_list_of_tags_loses_its_brackets_and_a_postcode_its_apostrophe(tags):
    customers = read(f"Customer ID,Zip,Last Name,Tags\n7,'9876ZX,'t Hart,{tags}").customers
    assert customers == [{"customerId": "7", "zip": "9876ZX", "lastName": "'t Hart", "tags": ["a b", "é"]}]


@pytest.mark.parametrize(("name", "code_page"), [("هدى أحمد", 1256), ("Zoë Müller", 1252), ("Éloïse", 1252)])
def test_the_two_code_pages_are_told_apart(name, code_page):
    customers, _, [warning] = read(f"Customer ID,First Name\n7,{name}".encode(f"cp{code_page}"))
    assert (customers[0]["firstName"], f"Windows-{code_page}" in warning) == (name, True)


def test_ids_that_a_spreadsheet_has_made_alike_are_not_called_duplicates():
    told = refusal("Customer ID,Email\n8.12345E+12,a@b.c\n8.12345E+12,d@e.f")
    assert told.startswith("a.csv:2: Customer ID is '8.12345E+12', which a spreadsheet has damaged")
    assert "duplicate" not in told
