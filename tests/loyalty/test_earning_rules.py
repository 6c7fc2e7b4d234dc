"""What earns, fixed points, rules by condition, and how long points last."""

import pytest

from tests.support import line, ok

TEA, MUG = line(60, sku="tea", collection=["tea"]), line(40, sku="mug", collection=["mugs"])
DOUBLE = {"id": 1, "name": "Double", "multiplier": 2}


def earned(shop, paid, **fields):
    """By an order, and its reward preview must agree."""
    preview = ok(shop.post("/orders/reward-preview", totalPaid=paid, **fields))["cashback"]["totalPoints"]
    reply = ok(shop.order(paid, **fields))
    assert reply["rewardedPoints"] == preview
    return preview, [each["points"] for each in reply["lineItems"]]


@pytest.mark.parametrize(
    ("limit", "expected"),
    [({"collections": ["tea"]}, (30, [30, 0])), ({"exceptCollections": ["tea"]}, (20 + 10, [0, 20]))],
)
def test_a_barred_line_keeps_its_share_of_the_discount_and_earns_nothing(open_shop, limit, expected):
    assert earned(open_shop(cashback=limit), 60, totalShipping=10, lineItems=[TEA, MUG]) == expected


def test_only_orders_above_50_earn(open_shop):
    shop = open_shop(cashback={"where": {"total_price": {"greaterThan": 50}}})
    assert [earned(shop, price, totalPrice=price)[0] for price in (50, 51)] == [0, 51]
    assert earned(shop, 40, totalPrice=60, totalDiscount=20)[0] == 40
    assert [ok(shop.preview(paid))["totalPoints"] for paid in (50, 51)] == [0, 51]
    assert [ok(shop.transact("cashback", amount=paid))["rewardEquivalentPoints"] for paid in (50, 51)] == [
        0,
        51,
    ]
    assert "cashback.where" in shop.sandbox.control.get("/requests/2").json()["explanation"]["withheld"]


@pytest.mark.parametrize(
    ("condition", "value", "holds"),
    [
        ({"lessThan": 5}, 4.99, True),
        ({"lessThan": 5}, 5, False),
        ({"greaterThan": 0}, "many", False),
        ({"oneOf": ["Card", 7]}, "card", True),
        ({"oneOf": ["card", 7]}, 7.0, True),
        ({"oneOf": ["card", 7]}, "cash", False),
        ({"notEquals": "cash"}, None, True),
        ({"notEquals": "cash"}, ["card", "CASH"], False),
        ({"notEquals": "cash", "contains": "c"}, ["card"], True),
    ],
)
def test_an_order_that_meets_unless_earns_nothing(open_shop, condition, value, holds):
    shop = open_shop(cashback={"unless": {"payment.Method": condition}})
    assert earned(shop, 10, extra={"payment": {"method": value}})[0] == (0 if holds else 10)


def test_fixed_points_are_for_each_unit_whatever_its_price_and_beat_a_rate(open_shop):
    rules = [{"collection": "tea", "fixedPoints": 100}, {"collection": "new", "fixedPoints": 60}]
    shop = open_shop(cashback={"rules": [*rules, {"collection": "sale", "rewardWalletFactor": 50}]})
    for price in (20, 200):
        assert earned(shop, price, lineItems=[line(price, collection=["sale", "new", "tea"])])[0] == 100
    assert earned(shop, 45, totalShipping=5, lineItems=[line(20, 2, collection=["new"])]) == (120 + 5, [120])


def test_a_multiplier_doubles_fixed_points_and_a_returned_item_takes_its_own(open_shop):
    rules = [{"collection": "tea", "fixedPoints": 200}, {"fixedPoints": 50}]
    shop = open_shop(cashback={"rules": rules}, campaigns=[DOUBLE])
    assert ok(shop.preview(60, lineItems=[TEA]))["totalPoints"] == 400
    assert earned(shop, 80, orderId="A", lineItems=[{**MUG, "quantity": 2}])[0] == 200
    ok(shop.refund("A", lineItems=[{"sku": "mug", "quantity": 1}]))
    assert (shop.ledger(), shop.points()[0]) == ([200, -100], 100)


def test_the_first_condition_that_an_order_meets_wins_and_its_fixed_points_are_for_the_order(open_shop):
    rules = [
        {"where": {"total_price": {"greaterThan": 50}}, "fixedPoints": 10},
        {"where": {"channel_type": "pos"}, "rewardWalletFactor": 3},
        {"tier": "Basic", "rewardWalletFactor": 2},
    ]
    shop = open_shop(cashback={"rules": rules}, tiers={"levels": [{"name": "Basic", "minProgress": 0}]})
    assert [earned(shop, 50, channel=channel)[0] for channel in ("web", "pos")] == [100, 150]
    assert earned(shop, 51, channel="pos")[0] == 10
    assert earned(shop, 105, orderId="A", totalShipping=5, lineItems=[TEA, MUG]) == (10, [6, 4])
    ok(shop.refund("A", lineItems=[{"sku": "mug"}]))
    assert shop.ledger()[-1] == -4
    assert shop.get("/configurations/cashback")["tierCashbackRules"][0]["rewardWalletFactor"] == 2

    shop.sandbox.seed(
        program={"cashback": {"rules": [{"where": {"channel_type": "pos"}, "rewardWalletFactor": 4}]}}
    )
    assert earned(shop, 50, channel="pos")[0] == 200


def test_an_orders_fixed_points_do_not_depend_on_how_it_is_split_into_lines(open_shop):
    rules = [{"where": {"total_price": {"greaterThan": 50}}, "fixedPoints": 10}]
    shop = open_shop(cashback={"rules": rules}, campaigns=[{**DOUBLE, "multiplier": 1.5}])
    carts = [{}, {"lineItems": [line(10)] * 10}, {"lineItems": [line(0)], "totalShipping": 100}]
    assert [earned(shop, 100, **cart)[0] for cart in carts] == [15] * 3


@pytest.mark.parametrize(
    ("first", "second"),
    [({}, {}), ({"where": {"total_paid": {"atLeast": 5}}}, {"where": {"total_paid": {"atLeast": "5.0"}}})],
)
def test_a_seed_changes_the_rule_that_is_for_the_same_orders(open_shop, first, second):
    shop = open_shop(cashback={"rules": [{**first, "fixedPoints": 100}]})
    shop.sandbox.seed(program={"cashback": {"rules": [{**second, "fixedPoints": 5}]}})
    assert earned(shop, 40, lineItems=[MUG])[0] == 5


def test_a_multiplier_with_a_condition(open_shop):
    shop = open_shop(campaigns=[{**DOUBLE, "where": {"total_items": {"atLeast": 2}}}])
    assert [earned(shop, 100, lineItems=[line(100 / count, count)])[0] for count in (1, 2)] == [100, 200]


@pytest.mark.parametrize(
    ("lifetime", "start", "end"),
    [
        ({"pointsExpiryDays": 3}, "2026-01-01T14:00:00", "2026-01-04T14:00:00"),
        ({"pointsExpiryMonths": 1}, "2026-01-31T14:00:00", "2026-02-28T14:00:00"),
        ({"pointsExpiryMonths": 24}, "2026-02-28T00:00:00", "2028-02-28T00:00:00"),
        (
            {"pointsExpiryMonths": 1, "cashback": {"returnWindowDays": 1}},
            "2027-12-30T09:00:00",
            "2028-01-31T09:00:00",
        ),
    ],
)
def test_a_lifetime_in_days_or_months(open_shop, lifetime, start, end):
    shop = open_shop(**lifetime, scenario={"clock": {"start": start, "frozen": True}})
    ok(shop.order(10))
    shop.sandbox.advance("1d")
    assert shop.balance()["nextExpiringPointsDate"] == end
    shop.sandbox.set_time(end)
    assert shop.ledger() == [10, -10]


def test_a_campaigns_points_and_a_multipliers_bonus_have_their_own_lifetime(open_shop):
    review = {"id": 2, "name": "Review", "event": "review", "points": 7, "pointsExpiryDays": 1}
    shop = open_shop(
        pointsExpiryMonths=1, campaigns=[{**DOUBLE, "multiplier": 3, "pointsExpiryDays": 2}, review]
    )
    ok(shop.event("review"))
    assert ok(shop.transact("cashback", amount=10))["rewardEquivalentPoints"] == 30
    shop.sandbox.advance("40d")
    assert shop.ledger() == [7, 10, 20, -7, -20, -10]


@pytest.mark.parametrize(
    ("refunds", "left", "expiring"),
    [
        ([{"lineItems": [{"sku": "tea"}]}], 40, 0),
        ([{"lineItems": [{"sku": "mug"}]}], 120, 60),
        ([{"refundAmount": 50}], 110, 60),
        ([{"refundAmount": 90}, {"lineItems": [{"sku": "mug"}]}], 0, 0),
        ([{}], 0, 0),
    ],
)
def test_a_refund_takes_a_bonus_from_its_own_lot(open_shop, refunds, left, expiring):
    bonus = {**DOUBLE, "collections": ["tea"], "pointsExpiryDays": 2}
    shop = open_shop(campaigns=[bonus], cashback={"returnWindowDays": 14})
    assert earned(shop, 100, orderId="A", lineItems=[TEA, MUG])[0] == 160
    assert ok(shop.api.put("/transactions/A/activate"))["pointsActivated"] == 160
    for fields in refunds:
        ok(shop.refund("A", **fields))
    assert (shop.points(), shop.balance()["nextExpiringPointsAmount"]) == ((left, left, 0), expiring)
