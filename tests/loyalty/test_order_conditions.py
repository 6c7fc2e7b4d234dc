"""The attributes of the vendor's pages on custom earning rules, eligible orders and automatic events."""

import pytest

from tests.support import WHEN, line, ok

COUPON = {"coupons": [{"code": "TEN", "value": 10}]}
LINES = [
    line(50, productId="mug", discount=10, extra={"Colour": "red", "size": {"eu": 40}}),
    line(50, productId="tea", taxes=10),
]


def earned(shop, paid=100, **fields):
    return ok(shop.order(paid, **fields))["rewardedPoints"]


@pytest.mark.parametrize(
    ("condition", "order"),
    [
        ({"has_coupon_redemption": True}, {"redemption": {"couponCodes": ["TEN"]}}),
        *(({key: {"greaterThan": 0}}, {"lineItems": LINES}) for key in ("line_discount", "discount")),
        *(({key: 10}, {"lineItems": LINES}) for key in ("line_tax", "taxes")),
        ({"colour": "RED"}, {"lineItems": LINES}),
        ({"size.eu": {"atLeast": 40}}, {"lineItems": LINES}),
        ({"payment.card.type": "visa"}, {"extra": {"payment": {"card": {"type": "visa"}}}}),
        ({"channel_type": "online"}, {"channel": "web"}),
        ({"channel_type": "web", "source": "web"}, {"channel": "web"}),
        ({"merchant_id": "kiosk"}, {"merchant": {"uniqueId": "kiosk"}}),
        ({"unique_items": 1, "total_items": 2}, {"lineItems": [line(50, productId="mug")] * 2}),
    ],
    ids=str,
)
def test_an_attribute_picks_out_the_orders_that_have_it(open_shop, condition, order):
    shop = open_shop(scenario=COUPON, cashback={"unless": condition})
    plain = {"channel": "pos", "lineItems": [line(50, productId="mug"), line(50, productId="tea")]}
    assert (earned(shop, **order), earned(shop, **plain)) == (0, 100)


@pytest.mark.parametrize("condition", [{"has_points_redemption": True}, {"redeemed_points": {"atLeast": 50}}])
def test_points_count_as_redeemed_however_they_are_spent_on_the_order(open_shop, condition):
    shop = open_shop(1000, cashback={"unless": condition})
    assert earned(shop, redemption=shop.held(50)) == 0
    ok(shop.transact("redeem", transactionId="A", points=50))
    assert earned(shop, orderId="A") == 0
    order = {
        "playerUniqueId": "ann",
        "orderId": "V",
        "totalPrice": 105,
        "totalPaid": 100,
        "redeemedAmount": 5,
    }
    v3 = shop.api.post(f"{shop.sandbox.base_url}/api/v3.0/integrations/order", json=order)
    assert ok(v3)["rewardedPoints"] == 0
    assert earned(shop) == 100


def test_a_preview_redeems_nothing(open_shop):
    shop = open_shop(cashback={"where": {"has_points_redemption": False, "has_coupon_redemption": False}})
    assert ok(shop.preview(100))["totalPoints"] == 100


@pytest.mark.parametrize("key", ["colour", "discount", "has_points_redemption", "source"])
def test_the_orders_own_extra_wins_a_clash(open_shop, key):
    shop = open_shop(
        cashback={"where": {key: "mine"}, "rules": [{"where": {key: "mine"}, "rewardWalletFactor": 2}]}
    )
    lines = [line(100, extra={key: "mine"})] if key == "colour" else None
    assert earned(shop, lineItems=LINES, extra={key.upper(): "mine"}) == 200
    assert earned(shop, lineItems=lines, extra={key: "other"}) == 0


def test_a_rate_for_full_price_items_is_only_for_those_items(open_shop):
    rules = [
        {"where": {"line_discount": 0}, "rewardWalletFactor": 3},
        {"where": {"total_items": 2}, "fixedPoints": 7},
    ]
    shop = open_shop(cashback={"rules": rules})
    assert earned(shop, 105, totalShipping=5, lineItems=LINES) == 40 + 3 * 60 + 5


@pytest.mark.parametrize("where", [{"colour": "red"}, {"line_discount": {"atLeast": 1}}])
def test_a_milestone_counts_only_the_lines_that_meet_such_a_condition(open_shop, where):
    total = {"key": "total_paid", "reach": 80}
    shop = open_shop(
        campaigns=[
            {"id": 1, "name": "a", "event": "place_order", "where": where, "total": total, "points": 7}
        ]
    )
    for _ in range(2):
        earned(shop, lineItems=LINES)
    assert shop.ledger() == [100, 100, 7]


def test_a_payments_details_are_its_lines(open_shop):
    shop = open_shop(cashback={"where": {"category": "bills", "tag": "gas", "plan": "gold"}})
    detail = {"amount": 30, "category": ["bills"], "tags": ["gas"], "extra": {"plan": "gold"}}
    payment = shop.post("/payments", paymentId="P", paymentDate=WHEN, totalPaid=30, paymentDetails=[detail])
    assert ok(payment)["rewardedPoints"] == 30


def paying(event, where):
    return [{"id": 1, "name": "a", "event": event, "where": where, "points": 7, "maxAchievement": -1}]


@pytest.mark.parametrize(
    "where",
    [
        {"total_price": 60},
        {"total_discount": 10},
        {"merchant_id": "m1"},
        {"merchant_name": "Kiosk"},
        {"discount_codes": "TEN"},
    ],
    ids=str,
)
def test_friend_referred_has_the_metadata_of_the_friends_order(open_shop, where):
    steps = [{"event": "place_order", "customerReward": {"points": 1}}]
    shop = open_shop(scenario=COUPON, campaigns=paying("friend_referred", where), referrals={"steps": steps})
    code = shop.get("/customers/ann")["referralCode"]
    order = {"totalPrice": 60, "totalDiscount": 10, "redemption": {"couponCodes": ["TEN"]}}
    for friend, fields in (("bo", {}), ("cy", order | {"merchant": {"uniqueId": "m1", "name": "Kiosk"}})):
        ok(shop.post("/customers", customerId=friend, referrerCode=code))
        earned(shop, 50, customerId=friend, **fields)
    assert shop.ledger() == [1, 1, 7]


def test_a_redemption_and_a_payment_have_their_documented_metadata(open_shop):
    shop = open_shop(10, campaigns=paying("points_redeemed", {"player_id": "ann", "timestamp": WHEN}))
    ok(shop.transact("redeem", points=5))
    assert shop.ledger() == [-5, 7]
    shop = open_shop(campaigns=paying("payment_processed", {"paymentDate": {"contains": "2026-03"}}))
    ok(shop.post("/payments", paymentId="P", paymentDate=WHEN, totalPaid=30))
    assert shop.ledger() == [30, 7]


@pytest.mark.parametrize("test", [{"notEquals": 0}, {"greaterThan": 0}])
def test_a_rate_for_discounted_items_applies_beside_a_full_price_one(open_shop, test):
    shop = open_shop(cashback={"rules": [{"where": {"line_discount": test}, "rewardWalletFactor": 2}]})
    assert earned(shop, lineItems=LINES) == 2 * 40 + 60


def test_a_campaign_on_payments_sees_the_extra_of_their_details(open_shop):
    shop = open_shop(campaigns=paying("payment_processed", {"plan": "gold"}))
    details = [{"amount": 30, "extra": {"plan": "gold"}}]
    ok(shop.post("/payments", paymentId="P", paymentDate=WHEN, totalPaid=30, paymentDetails=details))
    assert shop.ledger() == [30, 7]


def test_a_condition_on_the_key_that_holds_the_lines_finds_no_value(open_shop):
    assert earned(open_shop(cashback={"where": {"_lines": 1}}), lineItems=LINES) == 0
