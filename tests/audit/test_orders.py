import pytest

from tests.support import EXAMPLES, basic_order, error, line, ok


def codes(sandbox, order):
    return {finding["code"] for finding in sandbox.audit(order)}


def with_first_line(**changes):
    first, second = basic_order()["lineItems"]
    return [first | changes, second]


@pytest.mark.parametrize("name", EXAMPLES)
def test_the_vendors_examples_raise_nothing(gameball, name):
    assert gameball.audit(EXAMPLES[name]) == []


@pytest.mark.parametrize(
    ("changes", "expected"),
    [
        ({"totalPaid": 500}, {"paid-mismatch"}),
        ({"totalPrice": 500, "totalPaid": 500}, {"price-mismatch"}),
        ({"totalTax": 70}, {"tax-mismatch"}),
        (
            {"lineItems": with_first_line(discount=50), "totalDiscount": 20, "totalPaid": 555},
            {"discount-too-small"},
        ),
        (
            {"lineItems": with_first_line(discount=400), "totalDiscount": 400, "totalPaid": 175},
            {"line-discount-too-large"},
        ),
        (
            {"lineItems": with_first_line(taxes=22.5)},
            {"per-unit-amounts"},
        ),
        (
            {"lineItems": with_first_line(discount=25), "totalDiscount": 50, "totalPaid": 525},
            {"per-unit-amounts"},
        ),
        ({"lineItems": with_first_line(price=300)}, {"price-is-line-total"}),
        ({"lineItems": with_first_line(price=300), "totalPrice": None}, {"price-is-line-total"}),
        ({"totalPaid": 600, "totalPrice": None}, {"unlisted-amount"}),
    ],
)
def test_each_mistake_is_named(gameball, changes, expected):
    assert codes(gameball, basic_order(**changes)) == expected


@pytest.mark.parametrize(
    "order",
    [
        {"totalPaid": 10},
        {"totalPaid": 10, "totalPrice": 99},
        {
            "totalPaid": 10,
            "totalPrice": 10,
            "totalDiscount": 0,
            "totalTax": 3,
            "lineItems": [{"productId": "a"}],
        },
        basic_order(totalShipping=25, totalPaid=600),
        basic_order(totalShipping=25, totalPaid=600, totalPrice=600),
        basic_order(totalPaid=574.99),
        {"totalPaid": 100, "totalPrice": 100, "totalDiscount": 0, "lineItems": [line(3.33)] * 30},
        {"totalPaid": 70, "totalPrice": 100, "totalDiscount": 30, "lineItems": [line(100), line(-30)]},
        basic_order(
            lineItems=with_first_line(discount=25),
            totalDiscount=50,
            totalPaid=525,
            redemption={"couponCodes": ["A"]},
        ),
    ],
    ids=[
        "paid only",
        "no discount sent",
        "unpriced",
        "shipping apart",
        "shipping within",
        "a cent",
        "many lines",
        "gift card",
        "coupon",
    ],
)
def test_no_false_alarms(gameball, order):
    assert gameball.audit(order) == []


def test_the_discount_must_cover_the_points_within_one_points_value(open_shop):
    shop = open_shop(1000)
    order = basic_order(customerId="ann", redemption=shop.held(101))
    assert codes(shop.sandbox, order | {"totalDiscount": 10.01, "totalPaid": 564.99}) == set()
    assert codes(shop.sandbox, order | {"totalDiscount": 9.9, "totalPaid": 565.1}) == {"discount-too-small"}


def test_a_finding_reaches_the_header_the_journal_and_the_console(start_server):
    server = start_server()
    response = server.shop.api.post("/orders", json=basic_order(totalDiscount=75))
    assert (ok(response)["rewardedPoints"], response.headers["x-sandbox-findings"]) == (575, "paid-mismatch")
    [finding], [entry] = server.shop.sandbox.findings(), server.shop.sandbox.requests()
    assert finding["message"].startswith(
        "totalPaid is 575, expected 500 (totalPrice 575 - totalDiscount 75). Likely cause: "
    )
    assert (finding["requestId"], entry["findings"][0]["code"]) == (entry["id"], "paid-mismatch")
    assert (finding["orderId"], finding["customerId"]) == ("INV-2026-001234", "+11234567890")
    assert f"{finding['message']} (order INV-2026-001234, customer +11234567890)" in server.stop()


def test_strict_orders_refuses_findings_and_not_advice(open_shop):
    shop = open_shop(strictOrders=True)
    before = shop.sandbox.snapshot()
    assert error(shop.api.post("/orders", json=basic_order(totalTax=1))) == (422, 3003)
    assert shop.sandbox.snapshot() == before
    ok(shop.api.post("/orders", json=basic_order(totalTax="75", colour="red")))


def test_a_hold_or_lock_left_to_expire_is_blamed_on_the_request_that_placed_it(open_shop):
    shop = open_shop(10, scenario={"coupons": [{"code": "A"}]})
    shop.held(5)
    ok(shop.validate("A", lock=True))
    ok(shop.api.delete(f"/transactions/hold/{shop.held(5)['pointsHoldReference']}"))
    shop.sandbox.advance("1h")
    assert [(each["code"], each["requestId"], each["customerId"]) for each in shop.sandbox.findings()] == [
        ("hold-expired", 1, "ann"),
        ("lock-expired", 2, "ann"),
    ]


def test_free_shipping_and_rounded_unit_prices_are_no_mistakes(gameball):
    free_shipping = {"totalPrice": 110, "totalShipping": 10, "totalDiscount": 20, "totalPaid": 90}
    assert gameball.audit({**free_shipping, "lineItems": [line(50, 2, discount=10)]}) == []
    crate = {
        "totalPrice": 239.76,
        "totalDiscount": 0,
        "totalPaid": 239.76,
    }  # 24 at 9.99, with a sixth of it tax.
    assert gameball.audit({**crate, "lineItems": [line(8.33, 24, taxes=39.96)]}) == []


def test_shipping_may_be_counted_only_once(gameball):
    order = {
        "totalPrice": 110,
        "totalShipping": 10,
        "totalDiscount": 20,
        "totalPaid": 100,
        "lineItems": [line(100)],
    }
    assert codes(gameball, order) == {"paid-mismatch"}
