import re

import pytest

from tests.support import error, ok

RULES = {
    "rules": [
        {"id": 1, "pointsToRedeem": 30, "coupon": {}},
        {"id": 2, "pointsToRedeem": 30, "isActive": False, "coupon": {}},
    ]
}


def test_points_are_pending_for_the_return_window_and_expire_counting_from_its_end(open_shop):
    shop = open_shop(cashback={"returnWindowDays": 14}, pointsExpiryDays=30)
    ok(shop.order(100))
    assert shop.points() == (100, 0, 100)
    assert error(shop.transact("redeem", points=1)) == (422, 9008)
    shop.sandbox.advance("14d")
    ok(shop.transact("redeem", points=40))
    balance = shop.balance()
    assert (balance["nextExpiringPointsAmount"], balance["nextExpiringPointsDate"]) == (
        60,
        "2026-05-15T00:00:00",
    )
    shop.sandbox.advance("30d")
    assert shop.ledger() == [100, -40, -60]
    assert (shop.points(), shop.balance()["totalEarnedPoints"]) == ((0, 0, 0), 100)


def test_one_jump_of_the_clock_settles_timers_in_time_order(open_shop):
    shop = open_shop(pointsExpiryDays=10)
    ok(shop.order(7, cashbackConfigurations={"returnWindow": 5}))
    ok(shop.order(3))
    shop.sandbox.advance("100d")
    expiries = [(row["points"], row["transactionTime"]) for row in shop.rows() if row["type"] == "Expiry"]
    assert expiries == [(3, "2026-04-11T00:00:00"), (7, "2026-04-16T00:00:00")]


def test_the_requests_window_replaces_the_programmes(open_shop):
    shop = open_shop(cashback={"returnWindowDays": 14})
    ok(shop.order(5, cashbackConfigurations={"returnWindow": 0}))
    ok(shop.transact("cashback", amount=9, configurations={"returnWindow": 7300}))
    assert shop.points() == (14, 5, 9)
    assert error(shop.order(5, cashbackConfigurations={"returnWindow": 7301})) == (422, 3003)


def test_pending_points_can_be_activated_once(open_shop):
    shop = open_shop(cashback={"returnWindowDays": 14})
    ok(shop.order(100, orderId="o"))
    reply = ok(shop.api.put("/transactions/o/activate"))
    row_id = int(shop.rows()[0]["gameballTransactionId"])
    assert reply == {"pointsActivated": 100, "gameballTransactionId": row_id, "clientTransactionId": "o"}
    shop.sandbox.advance("15d")
    assert shop.points() == (100, 100, 0)
    assert (
        error(shop.api.put("/transactions/o/activate"))
        == error(shop.api.put("/transactions/x/activate"))
        == (404, 9002)
    )


def test_the_lot_that_expires_first_is_spent_first(open_shop):
    shop = open_shop(100)
    ok(shop.manual(points=50, expiryAfter=20))
    ok(shop.manual(points=50, expiryAfter=10))
    ok(shop.transact("redeem", points=70))
    shop.sandbox.advance("20d")
    assert shop.ledger() == [50, 50, -70, -30]


def test_points_for_an_amount_round_up(open_shop):
    reply = ok(open_shop(200).transact("redeem", amount=10.01))
    assert (reply["redeemEquivalentPoints"], reply["redeemAmount"]) == (101, 10.1)


@pytest.mark.parametrize(
    "spend", [{"amountToHold": 3}, {"pointsToHold": 30, "amountToHold": 0}, {"ruleId": "1"}]
)
def test_a_hold_lowers_only_the_available_balance(open_shop, spend):
    shop = open_shop(100, redemption=RULES)
    reply = ok(shop.hold(**spend))
    assert re.fullmatch(
        r"[0-9a-f]{8}-[0-9a-f]{4}-4[0-9a-f]{3}-[89ab][0-9a-f]{3}-[0-9a-f]{12}", reply["holdReference"]
    )
    assert shop.get(f"/transactions/hold/{reply['holdReference']}") == {
        "customerId": "ann",
        "holdAmount": 3,
        "holdEquivalentPoints": 30,
        "state": "active",
        "dateToExpire": "2026-04-01T00:10:00",
    }
    assert (shop.points(), shop.ledger()) == ((100, 70, 0), [])


@pytest.mark.parametrize(
    ("spend", "refusal"),
    [
        ({}, (400, 3000)),
        ({"pointsToHold": 1, "amountToHold": 1}, (422, 3003)),
        ({"pointsToHold": -1}, (422, 3003)),
        ({"pointsToHold": 101}, (422, 9008)),
        ({"ruleId": "2"}, (422, 3009)),
        ({"ruleId": "3"}, (404, 4004)),
        ({"pointsToHold": 1, "customerId": "nobody"}, (404, 7000)),
    ],
)
def test_a_bad_hold_is_refused(open_shop, spend, refusal):
    assert error(open_shop(100, redemption=RULES).hold(**spend)) == refusal


@pytest.mark.parametrize(
    ("ending", "state", "left"),
    [("spend", "used", 70), ("release", "expired", 100), ("wait", "expired", 100)],
)
def test_a_hold_ends_exactly_once(open_shop, ending, state, left):
    shop = open_shop(100)
    held = shop.held(30)
    path = f"/transactions/hold/{held['pointsHoldReference']}"
    {
        "spend": lambda: ok(shop.transact("redeem", holdReference=held["pointsHoldReference"])),
        "release": lambda: ok(shop.api.delete(path)),
        "wait": lambda: shop.sandbox.advance("10m"),
    }[ending]()
    assert error(shop.order(1, redemption=held)) == error(shop.api.delete(path)) == (404, 9006)
    shop.sandbox.advance("1h")
    assert (shop.get(path)["state"], shop.points()) == (state, (left, left, 0))


def test_a_hold_is_only_its_own_customers(open_shop):
    shop = open_shop(100)
    assert error(shop.order(1, customerId="ben", redemption=shop.held(30))) == (404, 9006)
    assert error(shop.api.get("/customers/ben")) == (404, 7000)


def test_held_points_expire_only_when_the_hold_ends(open_shop):
    shop = open_shop(100, pointsExpiryDays=1, redemption={"holdMinutes": 15 * 24 * 60})
    held = shop.held(30)
    shop.sandbox.advance("2d")
    assert shop.points() == (30, 0, 0)
    ok(shop.api.delete(f"/transactions/hold/{held['pointsHoldReference']}"))
    assert shop.ledger() == [-70, -30]


def test_an_id_carries_one_earning_and_one_redemption_for_one_customer(open_shop):
    shop = open_shop(100)
    ok(shop.transact("redeem", transactionId="t", points=10))
    assert error(shop.order(5, orderId="t", customerId="ben")) == (422, 9004)
    assert error(shop.order(5, orderId="t", redemption=shop.held(1))) == (422, 9004)
    ok(shop.order(5, orderId="t"))
    assert error(shop.transact("cashback", transactionId="t", amount=5)) == (422, 9004)
    assert error(shop.manual(transactionId="t", points=5)) == (422, 9004)
    ok(shop.order(5, orderId="T"))
    assert shop.ledger() == [-10, 5, 5]


def test_a_retry_meets_9004_before_any_other_refusal(open_shop):
    shop = open_shop(100, scenario={"coupons": [{"code": "ONCE", "usageLimit": 1}]})
    order = {"orderId": "o", "redemption": {**shop.held(50), "couponCodes": ["ONCE"]}}
    ok(shop.order(0, **order))
    ok(shop.transact("redeem", transactionId="r", points=50))
    assert (
        error(shop.order(0, **order))
        == error(shop.transact("redeem", transactionId="r", points=50))
        == (422, 9004)
    )


@pytest.mark.parametrize(
    ("bad", "refusal"),
    [({"couponCodes": ["A", "NOPE"]}, (400, 4000)), ({"couponsLockReference": "nope"}, (404, 4004))],
)
def test_an_order_is_all_or_nothing(open_shop, bad, refusal):
    shop = open_shop(100, scenario={"coupons": [{"code": "A", "usageLimit": 1}]})
    held = shop.held(50)
    before = shop.sandbox.snapshot()
    assert error(shop.order(10, redemption={**held, **bad})) == refusal
    assert shop.sandbox.snapshot() == before


def test_manual_transactions_add_and_deduct(open_shop):
    shop = open_shop()
    assert ok(shop.manual(amount=5))["points"] == 50
    reply = ok(shop.manual(points=-20))
    assert (reply["points"], reply["amount"]) == (-20, -2)
    assert error(shop.manual(points=-1, expiryAfter=30)) == (400, 4000)
    assert error(shop.manual(points=-31)) == (422, 9008)
    assert [(row["type"], row["reason"]) for row in shop.rows()] == [
        ("ManualAccumulation", "goodwill"),
        ("ManualDeduction", "goodwill"),
    ]


@pytest.mark.parametrize("fields", [{"points": 5, "amount": 5}, {"points": 5, "expiryAfter": -1}])
def test_a_manual_transaction_is_refused_as_its_pages_table_says(open_shop, fields):
    shop = open_shop()
    assert (error(shop.manual(**fields)), shop.ledger()) == ((400, 4000), [])
