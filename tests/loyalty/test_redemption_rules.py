"""Buying a coupon by a redemption, and the flexible rule."""

import pytest

from gameball_sandbox import ControlError
from tests.support import error, ok

RULES = [{"id": 1, "pointsToRedeem": 100, "coupon": {"value": 5}}, {"id": 2, "pointsToRedeem": None}]


@pytest.fixture
def shop(open_shop):
    return open_shop(250, redemption={"rules": RULES})


def test_a_redemption_by_rule_buys_its_coupon_once_for_each_id(shop):
    bought = ok(shop.transact("redeem", ruleId=1, transactionId="t"))
    assert error(shop.transact("redeem", ruleId=1, transactionId="t")) == (422, 9004)
    row = shop.rows()[-1]
    assert (row["transactionId"], row["couponCode"]) == ("t", bought["couponCode"])
    assert (bought["redeemAmount"], shop.ledger(), shop.coupons()) == (100 * 0.1, [-100], [5])
    assert error(shop.refund("t")) == (422, 9000)
    assert error(shop.transact("redeem", ruleId=9)) == (404, 4004)
    assert error(shop.transact("redeem")) == (400, 3000)


@pytest.mark.parametrize("rule", [1, "none", {}])
def test_a_rule_beside_points_is_ignored_with_advice(shop, rule):
    response = shop.transact("redeem", ruleId=rule, points=30)
    assert ("couponCode" in ok(response), shop.ledger(), shop.coupons()) == (False, [-30], [])
    assert response.headers["x-sandbox-findings"] == "unknown-field"


def test_a_redemption_by_rule_needs_the_one_time_password(open_shop):
    shop = open_shop(250, redemption={"rules": RULES}, otp={"enabled": True, "code": "123456"})
    assert not shop.transact("redeem", ruleId=1).is_success
    ok(shop.transact("redeem", ruleId=1, otp="123456"))
    assert shop.ledger() == [-100]


def test_the_flexible_rule_is_listed_with_null_and_names_no_price(shop):
    shop.sandbox.restore(shop.sandbox.snapshot())
    shop.sandbox.seed(program={"currency": "EUR"})
    rule = shop.get("/configurations/redemption")["redemptionRules"][1]
    assert (rule["pointsToRedeem"], rule["valueOfPoint"], rule["coupon"]) == (None, 0.1, None)
    refusals = [
        shop.post("/coupons/predefined", ruleId=2),
        shop.hold(ruleId="2"),
        shop.transact("redeem", ruleId=2),
        shop.post("/transactions/otp", ruleId=2),
    ]
    assert (list(map(error, refusals)), shop.points()) == ([(400, 3000)] * 4, (250, 250, 0))


def test_only_the_flexible_rule_may_lack_a_coupon_or_its_value(open_shop):
    open_shop(redemption={"rules": [{"id": 1, "pointsToRedeem": None, "coupon": {"expiryAfter": 30}}]})
    with pytest.raises(ControlError, match="needs a coupon"):
        open_shop(redemption={"rules": [{"id": 1, "pointsToRedeem": 5}]})
