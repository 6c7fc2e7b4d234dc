"""Orders and transactions, with what the Python, PHP and Ruby SDKs put into them."""

import pytest

from tests.support import FROZEN, error, line, ok

PYTHON_UNSET = dict.fromkeys(
    ["totalDiscount", "totalShipping", "totalTax", "redeemedAmount", "holdReference"]
)
PYTHON_ORDER = PYTHON_UNSET | {"lineItems": [], "discountCodes": [], "extra": {}, "guest": False, "source": 1}
PHP_ORDER = {"totalDiscount": 0, "totalShipping": 0, "lineItems": {}, "discountCodes": {}, "extra": None}
UNPRICED = {
    "productId": "mug",
    "category": ["home"],
    "collection": None,
    "tags": {},
    "tag": "x",
    "quantity": 2,
}
MERCHANT = {"uniqueId": "cafe", "name": "Cafe", "branch": {"uniqueId": "north"}}


@pytest.mark.parametrize("unset", [PYTHON_ORDER, PHP_ORDER])
def test_an_order_with_no_lines_or_date_earns_now(shop, unset):
    reply = ok(shop.send_order(120, orderId="o", **unset))
    assert reply == {"playerUniqueId": "ann", "redeemedPoints": 0, "rewardedPoints": 120}
    [row] = shop.get("/orders/o/transactions")["transactions"]
    assert (row["transactionDate"] + "Z", shop.sandbox.findings()) == (FROZEN["start"], [])


def test_unpriced_lines_earn_on_what_was_paid_and_reach_campaigns_with_the_unburned_codes(shop):
    where = {"product_category": "home", "total_items": 2, "discount_codes": "ONCE", "merchant_name": "Cafe"}
    campaign = {"id": 1, "name": "Home", "event": "place_order", "where": where, "points": 9}
    shop.sandbox.seed(program={"campaigns": [campaign]}, coupons=[{"code": "ONCE", "usageLimit": 1}])
    hold = ok(shop.send_hold("10"))["holdReference"]
    order = {"totalPrice": 120, "totalDiscount": 10, "lineItems": [UNPRICED], "discountCodes": ["ONCE"]}
    reply = ok(shop.send_order(110, holdReference=hold, merchant=MERCHANT, **order))
    assert (reply["redeemedPoints"], reply["rewardedPoints"], shop.ledger()) == (100, 110, [-100, 110, 9])
    assert (ok(shop.validate("ONCE"))["valid"], shop.sandbox.findings()) == (True, [])


def test_priced_lines_earn_line_by_line_and_can_be_refunded_through_v4(shop):
    shop.sandbox.seed(
        program={"campaigns": [{"id": 1, "name": "Tea", "multiplier": 3, "collections": ["tea"]}]}
    )
    lines = [line(20, productId="sencha", collection=["tea"]), line(5, productId="cup")]
    ok(shop.send_order(25, orderId="o", lineItems=lines))
    ok(shop.refund("o", lineItems=[{"productId": "sencha"}]))
    assert shop.ledger() == [65, -60]


def test_a_redeemed_amount_is_spent_with_the_order_or_not_at_all(shop):
    assert error(shop.send_order(10, totalPrice=111, redeemedAmount=101)) == (402, 7)
    assert error(shop.send_order(10, playerUniqueId="new", totalPrice=11, redeemedAmount=1)) == (402, 7)
    assert (shop.ledger(), shop.api.get("/customers/new").status_code) == ([], 404)
    ok(shop.send_order(110, orderId="o", totalPrice=120, redeemedAmount=10))
    ok(shop.send_transaction("refund", reverseTransactionId="o", amount=None))
    assert (shop.ledger(), shop.sandbox.findings()) == ([-100, 110, -110, 100], [])


def test_a_hold_wins_over_a_redeemed_amount(shop):
    hold = shop.held(30)["pointsHoldReference"]
    assert (
        ok(shop.send_order(7, totalPrice=10, redeemedAmount=50, holdReference=hold))["redeemedPoints"] == 30
    )


def test_cashback_takes_a_quoted_amount_and_equal_times(shop):
    replies = [
        ok(shop.send_transaction("cashback", amount="99.5", merchant=each)) for each in (MERCHANT, None)
    ]
    assert replies == [
        {
            "playerUniqueId": "ann",
            "gameballTransactionId": int(row["gameballTransactionId"]),
            "rewardedPoints": 99,
        }
        for row in shop.rows()[1:]
    ]
    assert shop.sandbox.findings() == []


@pytest.mark.parametrize("body", [None, {"playerUniqueId": "ann"}])
def test_a_hold_is_placed_and_released(shop, body):
    hold = ok(shop.send_hold(10))
    reference = hold.pop("holdReference")
    assert (hold, shop.points()) == ({"playerUniqueId": "ann", "amount": 10}, (1000, 900, 0))
    released = shop.call("DELETE", f"/transaction/hold/{reference}", json=body)
    assert (released.status_code, released.json(), shop.points()) == (200, {}, (1000, 1000, 0))


@pytest.mark.parametrize("fraction", ["", ".824", ".252025"])
def test_redeeming_by_amount_and_by_hold(shop, fraction):
    time = {"transactionTime": f"2026-03-25T11:40:14{fraction}Z"}
    hold = shop.held(40)["pointsHoldReference"]
    by_amount = ok(shop.send_transaction("redeem", redeemedAmount=10, holdReference=None, **time))
    by_hold = ok(shop.send_transaction("redeem", redeemedAmount=None, holdReference=hold, **time))
    assert (by_amount["redeemedPoints"], by_hold["redeemedPoints"], shop.ledger()) == (100, 40, [-100, -40])
    assert str(by_hold["gameballTransactionId"]) == shop.rows()[-1]["gameballTransactionId"]


def test_otp_guards_a_hold_and_a_redemption(open_v3):
    shop = open_v3(1000, otp={"enabled": True, "code": "123456"})
    assert error(shop.send_hold(10)) == error(shop.send_transaction("redeem", redeemedAmount=1)) == (400, 4)
    ok(shop.send_hold(10, otp="123456"))
    ok(shop.send_transaction("redeem", redeemedAmount=1, otp="123456"))
    assert shop.points() == (990, 890, 0)


@pytest.mark.parametrize("spelling", ["reverseTransactionId", "reversedTransactionId"])
def test_a_v4_order_is_refunded_in_part_and_then_in_full(shop, spelling):
    ok(shop.order(100, orderId="o"))
    ok(shop.send_transaction("refund", amount=30, **{spelling: "o"}))
    ok(shop.send_transaction("refund", **{spelling: "o"}))
    assert shop.ledger() == [100, -30, -70]
    assert error(shop.send_transaction("refund", transactionId="o", **{spelling: "new"})) == (402, 305)


def test_manual_transactions_by_points_and_by_amount(shop):
    for change in ({"amount": None, "points": 50}, {"amount": -2, "points": None}):
        ok(shop.send_transaction("manual", username="admin", reason="goodwill", **change))
    assert shop.ledger() == [50, -20]
