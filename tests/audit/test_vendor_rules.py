"""What the vendor's documents forbid is accepted, with advice that names the rule."""

import pytest

from tests.support import line, ok

LONG_ID = "x" * 101
SCENARIO = {
    "customers": [{"customerId": "ann", "email": "ann@example.com", "points": 100}, {"customerId": LONG_ID}],
    "coupons": [
        {"code": "CAFE", "entitledMerchantIds": ["cafe"]},
        {"code": "TEA", "entitledCollectionIds": ["tea"]},
        {"code": "BIG", "minOrderValue": 100},
    ],
}
PAYMENT = {"paymentId": "p", "paymentDate": "2026-03-25", "totalPaid": 5}


def using(code):
    return {"redemption": {"couponCodes": [code]}}


def advice_in(shop):
    findings = shop.sandbox.findings()
    assert all((each["code"], each["advice"]) == ("vendor-may-refuse", True) for each in findings)
    return [each["message"] for each in findings]


@pytest.mark.parametrize(
    ("call", "words"),
    [
        (lambda shop: shop.order(5, extra={"gift": True}), "extra.gift is a boolean"),
        (
            lambda shop: shop.order(5, lineItems=[line(2.5, extra={"a": {}})] * 2),
            "lineItems[0].extra.a is an object",
        ),
        (
            lambda shop: shop.post("/payments", **PAYMENT, paymentDetails=[{"extra": {"a": []}}]),
            "a is a list",
        ),
        (lambda shop: shop.validate("CAFE"), "merchantId is missing"),
        (lambda shop: shop.post("/coupons/validate", coupons=["BIG", "TEA"]), "collectionId is missing"),
        (
            lambda shop: shop.order(5, merchant={"uniqueId": "bar"}, **using("CAFE")),
            "is not for this merchant",
        ),
        (lambda shop: shop.order(99, **using("BIG")), "needs an order of at least 100"),
        (lambda shop: shop.post("/payments", **PAYMENT, **using("BIG")), "needs an order of at least 100"),
        (
            lambda shop: shop.order(5, lineItems=[line(5, collection=["mugs"])], **using("TEA")),
            "these collections",
        ),
        (lambda shop: shop.post("/coupons/BIG/validate?lock=true"), "lock is in the query"),
        (lambda shop: shop.post("/coupons/BIG/validate?Lock=true"), "lock is in the query"),
        (lambda shop: shop.transact("redeem", points=1, reason="r" * 256), "reason has 256 characters"),
        (lambda shop: shop.api.put(f"/customers/{LONG_ID}/activate", json={"isActive": True}), "at most 100"),
        (lambda shop: shop.post("/orders/reward-preview", customerId=LONG_ID, totalPaid=5), "at most 100"),
        (
            lambda shop: shop.post("/events/reward-preview", customerId=LONG_ID, events={"a": {}}),
            "at most 100",
        ),
    ],
)
def test_it_is_accepted_with_advice(open_shop, call, words):
    shop = open_shop(scenario=SCENARIO, strictOrders=True)
    ok(call(shop))
    [message] = advice_in(shop)
    assert words in message


def test_requests_that_keep_the_rules_get_none(open_shop):
    shop = open_shop(scenario=SCENARIO)
    ok(shop.order(5, extra={"note": "x", "weight": 1.5}))
    ok(shop.validate("CAFE", merchantId="cafe"))
    ok(shop.validate("TEA", collectionsIds=["tea"]))
    ok(shop.order(80, totalPrice=100, totalDiscount=20, **using("BIG")))
    ok(shop.transact("redeem", points=1, reason="r" * 255))
    ok(shop.post("/customers", isGuest=False, pushProvider="Firebase", pushServiceProvider="Firebase"))
    assert advice_in(shop) == []


@pytest.mark.parametrize(("key", "value"), [("email", "ann@example.com"), ("mobile", "+15550100")])
def test_channel_merging_wants_its_key_on_every_call(open_shop, key, value):
    shop = open_shop(scenario=SCENARIO, channelMerging=key)
    ok(shop.order(5, **{key: value}))
    ok(shop.post("/customers", customerAttributes={key: value}))
    ok(shop.preview(5, customerId=None))
    assert advice_in(shop) == []
    for response in (shop.order(5), shop.hold(pointsToHold=1), shop.validate("BIG"), shop.preview(5)):
        ok(response)
    assert [message.partition(".")[0] for message in advice_in(shop)] == [f"{key} is missing"] * 4
