"""Mistakes that real shops make: each gets one finding, with its true cause."""

import pytest

from tests.support import error, line, ok

TEN_OFF_A_LINE = {"totalDiscount": 10, "lineItems": [line(100, discount=10)]}
COUPONS = {
    "coupons": [
        {"code": "TEN", "value": 10},
        {"code": "SHIP", "type": "shipping"},
        {"code": "BACK", "type": "fixed-cashback", "value": 10},
    ]
}


@pytest.fixture
def findings_of(open_shop):
    """Place an order, with a hold worth `points` if that is given, and return its codes and messages."""

    def place(paid, points=0, codes=(), **fields):
        shop = open_shop(1000, scenario=COUPONS, redemption={"redemptionFactor": 1})
        redemption = {**(shop.held(points) if points else {}), "couponCodes": list(codes)}
        ok(shop.order(paid, redemption=redemption, **fields))
        return [(each["code"], each["message"]) for each in shop.sandbox.findings()]

    return place


def taxed(price, paid, taxes, discount=0):
    totals = {"paid": paid, "totalPrice": price, "totalTax": 10, "totalDiscount": discount}
    return totals | {"lineItems": [line(100, taxes=taxes)]}


@pytest.mark.parametrize(
    ("order", "code", "words"),
    [
        ({"paid": 60, "totalPrice": 60, "points": 10}, "points-not-discounted", "is 60, expected 50"),
        ({"paid": 60, "lineItems": [line(60)], "points": 10}, "points-not-discounted", "is 60, expected 50"),
        ({"paid": 75, "totalPrice": 80, "points": 50}, "points-not-discounted", "is 75, expected at most 30"),
        (
            {"paid": 75, "lineItems": [line(80)], "points": 50},
            "points-not-discounted",
            "too little was taken",
        ),
        (
            {"paid": 60, "lineItems": [line(80, discount=10)], "points": 50},
            "points-not-discounted",
            "at most 30",
        ),
        (
            {"paid": 65, "totalPrice": 60, "totalShipping": 5, "points": 10},
            "points-not-discounted",
            "expected 55",
        ),
        (
            {"paid": 0, "totalPrice": 30, "totalDiscount": 80, "points": 80},
            "discount-exceeds-order",
            "at most 30",
        ),
        (
            {"paid": 0, "totalPrice": 30, "totalDiscount": 30, "points": 80},
            "discount-exceeds-order",
            "more points",
        ),
        ({"paid": 0, "totalPrice": 30, "totalDiscount": 80}, "discount-exceeds-order", "not capped"),
        (
            {"paid": 50, "totalPrice": 60, "totalDiscount": 0, "points": 10},
            "discount-too-small",
            "redeemed points",
        ),
        (taxed(110, 110, taxes=0), "tax-not-on-lines", "is 0, expected 10"),
        (taxed(110, 90, taxes=0, discount=20), "tax-not-on-lines", "is 0, expected 10"),
        (taxed(110, 90, taxes=None, discount=20), "tax-not-on-lines", "is 0, expected 10"),
        (taxed(100, 110, taxes=0), "tax-not-on-lines", "is 0, expected 10"),
        (taxed(100, 110, taxes=10), "price-mismatch", "totalPrice leaves out the taxes"),
        (taxed(110, 110, taxes=4), "tax-mismatch", "is 10, expected 4"),
        (taxed(160, 160, taxes=6), "price-mismatch", "a line, a fee or totalShipping is missing"),
        (taxed(100, 110, taxes=None) | {"lineItems": None}, "paid-mismatch", "leaves out totalTax"),
        ({"paid": 100, "totalPrice": 100, **TEN_OFF_A_LINE}, "paid-mismatch", "was not taken off"),
        ({"paid": 90, "totalPrice": 90, **TEN_OFF_A_LINE}, "price-mismatch", "taken after discounts"),
        (taxed(110, 120, taxes=0) | {"totalShipping": 10}, "tax-not-on-lines", "is 0, expected 10"),
        (taxed(80, 80, taxes=0) | {"lineItems": [line(100, taxes=0), line(-30)]}, "tax-not-on-lines", "is 0"),
        (
            {"paid": 110, "totalPrice": 110, "totalShipping": 10, "points": 5},
            "points-not-discounted",
            "expected 105",
        ),
        (
            {"paid": 110, "totalPrice": 110, "totalShipping": 10, "totalDiscount": 0, "codes": ["TEN"]},
            "coupon-not-discounted",
            "TEN",
        ),
        (taxed(100, 100, taxes=0), "tax-mismatch", "prices include their tax"),
        ({"paid": 50, "totalPrice": 0, "totalDiscount": 0}, "paid-mismatch", "cause: totalPrice is 0"),
        ({"paid": 50, "totalPrice": 0}, "paid-mismatch", "cause: totalPrice is 0"),
        (
            {"paid": 50, "totalPrice": 0, "totalDiscount": 0, "lineItems": [line(50)]},
            "price-mismatch",
            "cause: totalPrice is 0",
        ),
        (
            {"paid": 60, "totalPrice": 60, "totalDiscount": 0, "codes": ["ten"]},
            "coupon-not-discounted",
            "TEN",
        ),
        (
            {"paid": 40, "totalPrice": 60, "totalDiscount": 20, "points": 20, "codes": ["TEN"]},
            "coupon-not-discounted",
            "TEN",
        ),
        (
            {"paid": 65, "totalPrice": 60, "totalShipping": 5, "codes": ["SHIP"]},
            "coupon-not-discounted",
            "SHIP",
        ),
    ],
)
def test_one_mistake_gets_one_finding(findings_of, order, code, words):
    [(found, message)] = findings_of(**order)
    assert found == code
    assert words in message


@pytest.mark.parametrize(
    "order",
    [
        {"paid": 50, "totalPrice": 60, "points": 10},
        {"paid": 20, "totalPrice": 80, "points": 50},
        {"paid": 30.5, "totalPrice": 80, "points": 50},
        {"paid": 43, "totalPrice": 80, "totalShipping": 5, "totalTax": 8, "points": 50},
        {"paid": 75, "points": 50},
        {"paid": 60, "totalPrice": 60, "totalShipping": 10, "points": 10},
        {"paid": 0, "totalPrice": 30, "totalShipping": 5, "totalDiscount": 35, "points": 35},
        {"paid": 0, "totalPrice": 29.5, "totalDiscount": 30, "points": 30},
        {"paid": 5, "totalPrice": 0, "totalDiscount": 0, "totalShipping": 5},
        {"paid": 90, "totalPrice": 100, "lineItems": [line(100, discount=10)], "points": 10},
        {"paid": 0, "totalPrice": 100, "lineItems": [line(100, discount=100)], "points": 100},
        taxed(110, 110, taxes=10),
        taxed(110, 110, taxes=None) | {"totalShipping": 10},
        {"paid": 50, "totalPrice": 60, "codes": ["TEN"]},
        {"paid": 50, "codes": ["TEN"]},
        {"paid": 60, "totalPrice": 60, "totalDiscount": 0, "codes": ["SHIP", "BACK"]},
    ],
)
def test_a_right_order_that_looks_alike_gets_none(findings_of, order):
    assert findings_of(**order) == []


def test_a_second_mistake_is_still_named(findings_of):
    assert [code for code, _ in findings_of(**taxed(110, 70, taxes=0))] == [
        "tax-not-on-lines",
        "paid-mismatch",
    ]


def test_strict_orders_still_accepts_an_order_that_only_leaves_a_field_out(open_shop):
    shop = open_shop(1000, strictOrders=True)
    response = shop.order(60, totalPrice=60, redemption=shop.held(100))
    assert (response.status_code, response.headers["x-sandbox-findings"]) == (200, "points-not-discounted")
    assert error(shop.order(0, totalPrice=30, totalDiscount=80)) == (422, 3003)


def test_advice_on_a_coupon_is_given_before_the_order_too(open_shop):
    order = {"totalPaid": 60, "totalDiscount": 0, "redemption": {"couponCodes": ["TEN"]}}
    [advice] = open_shop(scenario=COUPONS).sandbox.audit(order)
    assert (advice["code"], advice["advice"]) == ("coupon-not-discounted", True)
