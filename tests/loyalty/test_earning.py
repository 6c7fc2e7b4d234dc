import pytest

from tests.support import EXAMPLES, error, line, ok

TIERS = {"levels": [{"name": "Basic", "minProgress": 0}, {"name": "Gold", "minProgress": 1000}]}
TRIPLE = [{"id": 1, "name": "Triple", "multiplier": 3}]


def earned(shop, paid, **fields):
    """The points of an order, which its preview must have foretold."""
    foretold = ok(shop.preview(paid, **fields))["totalPoints"]
    assert ok(shop.order(paid, **fields))["rewardedPoints"] == foretold
    return foretold


@pytest.mark.parametrize(
    ("dialect", "points", "impacts"),
    [("reference", [300, 600], [200, 400]), ("observed", [300, 300], [200, 200])],
)
def test_lines_show_the_whole_line_or_one_unit_by_dialect(open_shop, dialect, points, impacts):
    shop = open_shop(dialect=dialect, campaigns=TRIPLE)
    lines = [line(100), line(100, 2)]
    preview, order = ok(shop.preview(300, lineItems=lines)), ok(shop.order(300, lineItems=lines))
    assert preview["totalPoints"] == order["rewardedPoints"] == 900
    assert (
        [each["totalPoints"] for each in preview["lineItems"]]
        == [each["points"] for each in order["lineItems"]]
        == points
    )
    assert [each["campaignImpactPoints"] for each in preview["lineItems"]] == impacts


def test_an_order_discount_is_spread_by_net(open_shop):
    reply = ok(open_shop().order(75, lineItems=[line(30, discount=5), line(70)]))
    assert [(each["decimalPoints"], each["points"]) for each in reply["lineItems"]] == [
        (19.74, 19),
        (55.26, 55),
    ]
    assert reply["rewardedPoints"] == 74


def test_shares_of_the_gap_round_half_to_even(open_shop):
    reply = ok(open_shop().order(19.75, lineItems=[line(10), line(10)]))
    assert [each["decimalPoints"] for each in reply["lineItems"]] == [
        9.88,
        9.88,
    ]  # Each loses 0.125, as 0.12.


@pytest.mark.parametrize(
    ("exclusions", "points"),
    [
        ({}, 635),
        ({"excludeTax": True}, 600),
        ({"excludeShipping": True}, 585),
        ({"excludeTax": True, "excludeShipping": True}, 550),
    ],
)
def test_tax_and_shipping_can_be_excluded(open_shop, exclusions, points):
    lines = [line(200, 2, taxes=20), line(150, taxes=15)]
    assert (
        earned(open_shop(cashback=exclusions), 635, lineItems=lines, totalShipping=50, totalTax=35) == points
    )


def test_with_no_lines_exclusions_come_off_the_total(open_shop):
    shop = open_shop(cashback={"excludeTax": True, "excludeShipping": True})
    assert earned(shop, 130, totalShipping=20, totalTax=10) == 100


def test_rounding_by_unit_gives_574_for_the_basic_order(open_shop):
    assert (
        ok(open_shop(cashback={"rounding": "unit"}).api.post("/orders", json=EXAMPLES["1"]))["rewardedPoints"]
        == 574
    )


@pytest.mark.parametrize(
    ("paid", "lines", "points"),
    [
        (70, [line(100), line(-30)], 70),
        (50, [line(50), line(99, 0, taxes=5)], 50),
        (15, [line(10, 1.5)], 15),
        (10, [{"price": 10}], 10),
        (20, [line(10, discount=50), line(20)], 20),
        (0, [line(10)], 0),
        (99.99, [line(100)], 100),
    ],
    ids=[
        "gift card",
        "quantity 0",
        "fraction",
        "no quantity",
        "net is at least 0",
        "free",
        "a gap of one cent",
    ],
)
def test_lines(open_shop, paid, lines, points):
    assert earned(open_shop(), paid, lineItems=lines) == points


def test_money_is_decimal(open_shop):
    assert (
        earned(open_shop(cashback={"rewardWalletFactor": 100}), 4.35) == 435
    )  # 434.99999999999994 in binary.
    assert earned(open_shop(cashback={"amountRewardThreshold": 3}), 30) == 10
    assert earned(open_shop(), 99.99999999999999) == 100


@pytest.mark.parametrize(("dialect", "points"), [("reference", 130), ("observed", 110)])
def test_what_lines_and_shipping_do_not_explain_earns_by_dialect(open_shop, dialect, points):
    assert earned(open_shop(dialect=dialect), 130, lineItems=[line(100)], totalShipping=10) == points


def test_the_observed_preview_prices_lines_as_sent(open_shop):
    shop = open_shop(dialect="observed")
    assert ok(shop.preview(80, lineItems=[line(100)]))["totalPoints"] == 100
    assert ok(shop.order(80, lineItems=[line(100)]))["rewardedPoints"] == 80


def test_rules_replace_one_another(open_shop):
    rules = [
        {"tier": "Gold", "rewardWalletFactor": 4},
        {"collection": "a", "rewardWalletFactor": 2},
        {"collection": "b", "tier": "Gold", "rewardWalletFactor": 7},
        {"merchant": "m", "rewardWalletFactor": 3},
    ]
    customers = [{"customerId": "ann"}, {"customerId": "gil", "tier": "Gold"}]
    shop = open_shop(
        scenario={"customers": customers}, tiers=TIERS, cashback={"rewardWalletFactor": 5, "rules": rules}
    )

    def rate(customer, collections, **fields):
        return earned(shop, 1, customerId=customer, lineItems=[line(1, collection=collections)], **fields)

    assert [rate("ann", []), rate("gil", []), rate("stranger", [])] == [5, 4, 5]
    assert [rate("gil", ["a"]), rate("gil", ["a", "b"]), rate("ann", ["a", "b"])] == [2, 7, 2]
    assert rate("ann", ["a"], merchant={"uniqueId": "m"}) == 3
    assert (
        ok(shop.transact("cashback", amount=10, merchant={"uniqueId": "m"}))["rewardEquivalentPoints"] == 30
    )


def test_only_the_highest_open_campaign_applies(open_shop):
    shop = open_shop(
        tiers=TIERS,
        campaigns=[
            {"id": 1, "name": "All", "multiplier": 2, "endDate": "+2d"},
            {"id": 2, "name": "Sku", "multiplier": 3, "skus": ["s"]},
            {"id": 3, "name": "Later", "multiplier": 4, "collections": ["c"], "startDate": "+1d"},
            {"id": 4, "name": "Gold", "multiplier": 9, "tiers": ["Gold"]},
        ],
    )
    order = {"lineItems": [line(10, sku="s"), line(10, collection=["c"])], "totalShipping": 5}
    assert earned(shop, 25, **order) == 30 + 20 + 10
    shop.sandbox.advance("1d")
    assert earned(shop, 25, **order) == 30 + 40 + 10
    shop.sandbox.advance("1d")
    assert earned(shop, 25, **order) == 30 + 40 + 5


def test_points_are_rounded_after_the_multiplier_and_score_has_none(open_shop):
    reply = ok(
        open_shop(campaigns=TRIPLE, cashback={"rewardRankFactor": 2}).preview(10.5, lineItems=[line(10.5)])
    )
    assert (reply["totalPoints"], reply["totalScore"]) == (31, 21)


def test_with_cashback_off_an_order_earns_nothing_and_the_cashback_call_is_refused(open_shop):
    shop = open_shop(cashback={"enabled": False})
    assert earned(shop, 100) == 0
    assert error(shop.transact("cashback", amount=100)) == (422, 6001)
    assert shop.ledger() == [0]


def test_payments_earn_and_redeem_like_orders(open_shop):
    shop = open_shop(100, cashback={"excludeTax": True})
    bill = {
        "totalPaid": 105,
        "totalProcessingFees": 5,
        "paymentDetails": [{"serviceId": "gas", "amount": 100, "tax": 10}],
    }
    preview = ok(shop.post("/payments/cashback", **bill))
    reply = ok(
        shop.post("/payments", paymentId="p", paymentDate="2026-03-25", redemption=shop.held(100), **bill)
    )
    assert (preview["totalPoints"], preview["paymentDetails"][0]["serviceId"]) == (95, "gas")
    services = [{"serviceId": "gas", "decimalPoints": 90, "points": 90, "score": 0}]
    assert reply == {
        "customerId": "ann",
        "redeemedPoints": 100,
        "rewardedPoints": 95,
        "paymentDetails": services,
    }
    ok(shop.refund("p"))
    assert shop.ledger() == [-100, 95, -95, 100]


@pytest.mark.parametrize("dialect", ["reference", "observed"])
@pytest.mark.parametrize(
    ("paid", "order", "points"),
    [
        (95, {"lineItems": [line(100)]}, 80),
        (115, {"lineItems": [line(100)]}, 100),
        (105, {"lineItems": [line(100)]}, 90),
        (110, {"lineItems": [line(100)], "totalShipping": 10}, 95),
        (100, {"lineItems": [line(60), line(40)]}, 51 + 34),
        (100, {"lineItems": [line(50, taxes=5), line(45)]}, 44 + 40),
        (10, {"lineItems": [line(10)]}, 0),
        (95, {}, 80),
    ],
)
def test_the_whole_of_total_tax_is_excluded_once(open_shop, dialect, paid, order, points):
    shop = open_shop(dialect=dialect, cashback={"excludeTax": True})
    assert ok(shop.order(paid, totalTax=15, **order))["rewardedPoints"] == points


def test_excluded_shipping_absorbs_no_tax(open_shop):
    shop = open_shop(cashback={"excludeTax": True, "excludeShipping": True})
    assert earned(shop, 110, totalTax=15, totalShipping=10, lineItems=[line(100)]) == 85


def test_less_than_the_threshold_earns_nothing_anywhere(open_shop):
    shop = open_shop(cashback={"rewardWalletFactor": 10, "amountRewardThreshold": 50, "rewardRankFactor": 1})
    assert [earned(shop, paid) for paid in (49, 50, 59)] == [0, 10, 11]
    assert earned(shop, 60, lineItems=[line(30), line(30)]) == 12
    assert ok(shop.preview(49)) == {"totalPoints": 0, "totalScore": 0, "lineItems": []}
    assert ok(shop.transact("cashback", amount=49))["rewardEquivalentPoints"] == 0
    explanation = ok(shop.sandbox.control.get("/requests/1"))["explanation"]
    assert explanation["withheld"] == "less than the amountRewardThreshold of 50 was paid"


def test_an_inactive_customers_previews_give_the_quote(open_shop):
    shop = open_shop(scenario={"customers": [{"customerId": "ann", "isActive": False}]})
    rewards = ok(shop.post("/orders/reward-preview", totalPaid=40))
    assert (rewards["totalPoints"], rewards["customerFound"]) == (40, False)
    assert ok(shop.preview(40))["totalPoints"] == 40
    assert ok(shop.post("/payments/cashback", totalPaid=40))["totalPoints"] == 40
