"""A cashback coupon is credited in points, each worth 0.10, beside the point for each 1 paid."""

import pytest

from tests.support import WHEN, line, ok

BURN = {"couponCodes": ["BACK"]}
LINES = [line(60, productId="mug", collection=["mugs"]), line(40, productId="tea")]
FIXED, PERCENTAGE = {"type": "fixed-cashback", "value": 10}, {"type": "percentage-cashback", "value": 5}


@pytest.fixture
def with_coupon(open_shop):
    return lambda terms, points=0, **program: open_shop(
        points, scenario={"coupons": [{"code": "BACK", **terms}]}, **program
    )


@pytest.mark.parametrize(
    ("terms", "credit"),
    [
        (FIXED, 100),
        (PERCENTAGE, 40),
        (PERCENTAGE | {"value": 5.1}, 40),
        (PERCENTAGE | {"capping": 3}, 30),
        (PERCENTAGE | {"minReward": 7}, 70),
        (PERCENTAGE | {"entitledCollectionIds": ["mugs"]}, 24),  # 5% of the 48 that was paid for the mug.
        (FIXED | {"entitledProductIds": ["tea"]}, 100),
        (FIXED | {"entitledProductIds": ["kettle"]}, 0),
        (FIXED | {"minOrderValue": 101}, 0),
        ({"type": "fixed", "value": 20}, 0),
    ],
)
def test_an_order_credits_the_coupons_value(with_coupon, terms, credit):
    shop = with_coupon(terms)
    reply = ok(shop.order(80, totalDiscount=20, lineItems=LINES, redemption=BURN))
    assert (reply["rewardedPoints"], shop.points()[0]) == (80 + credit, 80 + credit)
    assert [row["points"] for row in shop.rows() if row["couponCode"] == "BACK"] == (
        [credit] if credit else []
    )


@pytest.mark.parametrize(
    ("lines", "credit"),
    [([], 0), ([{"productId": "mug"}], 0), ([{"productId": "mug"}, {"productId": "tea"}], 25)],
)
def test_with_no_prices_a_coupon_for_some_goods_goes_by_the_units_listed(with_coupon, lines, credit):
    shop = with_coupon(PERCENTAGE | {"entitledProductIds": ["tea"]})
    assert ok(shop.order(100, lineItems=lines, redemption=BURN))["rewardedPoints"] == 100 + credit


def test_a_payment_credits_it_too(with_coupon):
    reply = with_coupon(FIXED).post(
        "/payments", paymentId="P", paymentDate=WHEN, totalPaid=30, redemption=BURN
    )
    assert ok(reply)["rewardedPoints"] == 30 + 100


def test_each_refund_takes_its_share_back_and_the_inspector_says_so(with_coupon):
    shop = with_coupon(FIXED, tiers={"by": "points", "deductRefunds": True})
    ok(shop.order(100, orderId="A", lineItems=LINES, redemption=BURN))
    ok(shop.refund("A", lineItems=[{"productId": "tea"}]))
    steps = ok(shop.sandbox.control.get("/requests/2"))["refund"]["steps"]
    assert [step for step in steps if "coupon" in step or "expired" in step] == [
        "It also cancels its share of a coupon's cashback: 40 points."
    ]
    ok(shop.refund("A", refundAmount=25))
    ok(shop.refund("A"))
    assert shop.ledger() == [100, 100, -40 - 40, -25 - 25, -35 - 35]
    assert shop.tier() == (None, 0)


def test_an_order_paid_in_points_loses_the_credit_as_the_points_return(with_coupon):
    shop = with_coupon(FIXED, 500)
    ok(shop.order(0, orderId="A", redemption=BURN | shop.held(500)))
    ok(shop.refund("A", refundAmount=10))
    assert shop.ledger() == [-500, 0, 100, -20, 100]


def test_the_credit_waits_for_the_return_window_with_the_rest(with_coupon):
    shop = with_coupon(FIXED, cashback={"returnWindowDays": 14})
    ok(shop.order(50, orderId="A", redemption=BURN))
    assert shop.points() == (150, 0, 150)
    assert ok(shop.api.put("/transactions/A/activate"))["pointsActivated"] == 150


def test_a_guest_who_does_not_earn_gets_no_credit(with_coupon):
    reply = with_coupon(FIXED).order(50, customerId="gus", guest=True, redemption=BURN)
    assert ok(reply)["rewardedPoints"] == 0
