import pytest

from tests.support import error, line, ok

WORTH_ONE = {"redemptionFactor": 1}
DOUBLE = [{"id": 1, "name": "Double", "multiplier": 2}]
TWO_LINES = [line(10, 3, productId="a", sku="sku-a"), line(5, 2, productId="b")]


def test_refunds_by_amount_stop_at_the_original(open_shop):
    shop = open_shop(redemption=WORTH_ONE)
    ok(shop.order(100, orderId="o"))
    assert [ok(shop.refund("o", refundAmount=amount))["refundAmount"] for amount in (20, 20, 100)] == [
        20,
        20,
        60,
    ]
    assert shop.ledger() == [100, -20, -20, -60]
    assert error(shop.refund("o", refundAmount=1)) == (422, 9001)


@pytest.mark.parametrize(("dialect", "equivalent"), [("reference", 80), ("observed", 20)])
def test_an_amount_is_set_against_cash_and_then_spent_points(open_shop, dialect, equivalent):
    shop = open_shop(40, redemption=WORTH_ONE, dialect=dialect)
    ok(shop.order(60, orderId="o", redemption=shop.held(40)))
    assert ok(shop.refund("o", refundAmount=80))["refundEquivalentPoints"] == equivalent
    assert shop.ledger() == [-40, 60, -60, 20]
    rows = [
        (row["transactionType"], row["equivalentPoints"])
        for row in shop.get("/orders/o/transactions")["transactions"]
    ]
    assert rows == [("Redemption", 40), ("PaymentReward", 60), ("Cancel", 60), ("Refund", 20)]


@pytest.mark.parametrize("refund", [{}, {"lineItems": []}, {"refundAmount": 60}])
def test_a_full_refund_returns_all_spent_points(open_shop, refund):
    shop = open_shop(40, redemption=WORTH_ONE)
    ok(shop.order(60, orderId="o", redemption=shop.held(40)))
    ok(shop.refund("o", **refund))
    assert shop.ledger() == [-40, 60, -60, 40]
    assert error(shop.refund("o")) == (422, 9001)


@pytest.mark.parametrize("item", [{"productId": "a"}, {"sku": "sku-a"}])
def test_a_refund_by_line_takes_the_bonus_too_and_wins_over_an_amount(open_shop, item):
    shop = open_shop(campaigns=DOUBLE)
    ok(shop.order(40, orderId="o", lineItems=TWO_LINES))
    assert ok(shop.refund("o", lineItems=[{**item, "quantity": 2}], refundAmount=1))["refundAmount"] == 20
    assert shop.ledger() == [80, -40]


def test_the_bonus_stays_until_all_the_cash_is_refunded(open_shop):
    shop = open_shop(campaigns=DOUBLE)
    ok(shop.order(40, orderId="o", lineItems=TWO_LINES))
    assert shop.refund("o", refundAmount=30).headers["x-sandbox-findings"] == "bonus-not-refunded"
    assert "x-sandbox-findings" not in shop.refund("o", refundAmount=10).headers
    assert shop.ledger() == [80, -30, -50]


def test_shipping_points_stay_and_lines_return_their_share_of_spent_points(open_shop):
    shop = open_shop(20, redemption=WORTH_ONE)
    ok(shop.order(30, orderId="o", lineItems=TWO_LINES, totalShipping=10, redemption=shop.held(20)))
    ok(shop.refund("o", lineItems=[{"productId": "b"}]))
    ok(shop.refund("o", lineItems=[{"productId": "a", "quantity": 99}]))
    assert shop.ledger() == [-20, 30, -5, 5, -15, 15]
    assert error(shop.refund("o", lineItems=[{"productId": "a"}])) == (422, 9001)
    assert ok(shop.refund("o"))["refundAmount"] == 10


def test_parts_add_up_to_the_whole(open_shop):
    shop = open_shop(cashback={"amountRewardThreshold": 3})
    ok(shop.order(30, orderId="o"))
    for _ in range(3):
        ok(shop.refund("o", refundAmount=10))
    assert shop.ledger() == [10, -3, -3, -4]


def test_refunds_by_line_and_by_amount_share_one_total(open_shop):
    shop = open_shop()
    ok(shop.order(40, orderId="o", lineItems=TWO_LINES))
    ok(shop.refund("o", refundAmount=25))
    assert ok(shop.refund("o", lineItems=[{"productId": "a"}]))["refundAmount"] == 15
    assert shop.ledger() == [40, -25, -15]


def test_a_sku_chooses_among_variants_of_one_product(open_shop):
    shop = open_shop()
    ok(
        shop.order(
            30, orderId="o", lineItems=[line(10, productId="p", sku="s"), line(20, productId="p", sku="m")]
        )
    )
    ok(shop.refund("o", lineItems=[{"productId": "p", "sku": "m", "quantity": 1}]))
    assert shop.ledger() == [30, -20]


def test_a_refund_uses_the_figures_of_the_purchase_and_coupons_stay_used(open_shop):
    shop = open_shop(scenario={"coupons": [{"code": "ONCE", "usageLimit": 1}]})
    ok(shop.order(100, orderId="o", redemption={"couponCodes": ["ONCE"]}))
    shop.sandbox.seed(program={"cashback": {"rewardWalletFactor": 9}})
    ok(shop.refund("o"))
    assert (shop.ledger(), ok(shop.validate("ONCE"))["valid"]) == ([100, -100], False)


def test_the_balance_may_go_negative_and_later_earnings_pay_it_off(open_shop):
    shop = open_shop(pointsExpiryDays=10)
    ok(shop.order(100, orderId="o"))
    ok(shop.transact("redeem", points=80))
    ok(shop.refund("o"))
    assert shop.points() == (-80, -80, 0)
    ok(shop.order(90))
    shop.sandbox.advance("10d")
    assert shop.ledger() == [100, -80, -100, 90, -10]


def test_pending_points_are_taken_from_pending(open_shop):
    shop = open_shop(5, cashback={"returnWindowDays": 7})
    ok(shop.order(100, orderId="o"))
    ok(shop.refund("o", refundAmount=30))
    assert shop.points() == (75, 5, 70)


def test_expired_points_are_not_taken_twice(open_shop):
    shop = open_shop(pointsExpiryDays=10)
    ok(shop.order(100, orderId="o"))
    ok(shop.transact("redeem", points=30))
    shop.sandbox.advance("10d")
    ok(shop.refund("o"))
    assert shop.ledger() == [100, -30, -70, -30]


@pytest.mark.parametrize(("wait", "ledger"), [("5d", [-100, 100]), ("11d", [-100, 100, -100])])
def test_returned_points_keep_their_expiry(open_shop, wait, ledger):
    shop = open_shop(100, pointsExpiryDays=10)
    ok(shop.transact("redeem", transactionId="r", points=100))
    shop.sandbox.advance(wait)
    ok(shop.refund("r"))
    assert shop.ledger() == ledger
    shop.sandbox.advance("5d")
    assert shop.points() == (0, 0, 0)


def test_what_cannot_be_refunded(open_shop):
    shop = open_shop(50, redemption={"rules": [{"id": 1, "pointsToRedeem": 10, "coupon": {}}]})
    ok(shop.order(40, orderId="o", lineItems=TWO_LINES))
    ok(shop.order(1, customerId="ben"))
    ok(shop.manual(transactionId="m", points=5))
    code = ok(shop.post("/coupons/predefined", ruleId=1))["code"]
    ok(shop.refund("o", refundTransactionId="used", refundAmount=1))
    assert error(shop.refund("m")) == error(shop.refund(code)) == (422, 9000)
    assert error(shop.refund("nope")) == error(shop.refund("o", customerId="ben")) == (404, 9005)
    assert error(shop.refund("o", refundTransactionId="used")) == (422, 9004)
    for bad in (
        {"refundAmount": 0},
        {"refundAmount": -1},
        {"lineItems": [{"productId": "z"}]},
        {"refundTransactionId": "x" * 51},
    ):
        assert error(shop.refund("o", **bad)) == (422, 3003)
    assert shop.ledger() == [40, 5, -10, -1]


@pytest.mark.parametrize("refunds", [("first", "redemption"), ("redemption", "first")])
@pytest.mark.parametrize("earns_again", [0, 1], ids=["before the refunds", "between them"])
def test_cancelled_points_that_come_back_do_not_expire_as_well(open_shop, refunds, earns_again):
    shop = open_shop(pointsExpiryDays=30)
    ok(shop.order(100, orderId="first"))
    ok(shop.transact("redeem", transactionId="redemption", points=100))
    shop.sandbox.advance("31d")
    for turn, original in enumerate(refunds):
        if turn == earns_again:
            ok(shop.order(100))
        ok(shop.refund(original))
    balance = shop.balance()
    assert (shop.points(), balance["nextExpiringPointsDate"]) == ((100, 100, 0), "2026-06-01T00:00:00")


def test_a_gift_card_may_be_among_the_refunded_lines(open_shop):
    shop = open_shop()
    lines = [line(100, productId="a"), line(-30, productId="gift")]
    ok(shop.order(70, orderId="o", lineItems=lines))
    ok(shop.refund("o", lineItems=lines))
    assert shop.ledger() == [70, -70]


@pytest.mark.parametrize(
    ("original", "refund", "refunded"),
    [
        ("cashback", {"refundAmount": 30, "lineItems": [line(50, productId="mug")]}, 30),
        ("no lines", {"refundAmount": 30, "lineItems": [line(50, productId="mug")]}, 30),
        ("no lines", {"lineItems": [line(10, 2, productId="mug", taxes=3, discount=1)]}, 22),
        ("lines", {"refundAmount": 30, "lineItems": [{"title": "Mug"}]}, 30),
        ("lines", {"lineItems": [line(25)]}, 25),
    ],
)
def test_lines_that_cannot_be_matched_refund_by_amount(open_shop, original, refund, refunded):
    shop = open_shop()
    if original == "cashback":
        ok(shop.transact("cashback", transactionId="o", amount=100))
    else:
        ok(
            shop.order(
                100, orderId="o", lineItems=[line(50, 2, productId="mug")] if original == "lines" else None
            )
        )
    assert ok(shop.refund("o", **refund))["refundAmount"] == refunded
    assert shop.ledger() == [100, -refunded]


def test_lines_that_say_neither_what_nor_how_much_refund_nothing(open_shop):
    shop = open_shop()
    ok(shop.order(100, orderId="o"))
    assert error(shop.refund("o", lineItems=[{"productId": "mug"}])) == (422, 3003)
    assert shop.ledger() == [100]
