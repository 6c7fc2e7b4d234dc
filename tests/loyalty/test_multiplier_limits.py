"""A multiplier's repeatability: in all, for each day, or both."""

import pytest

from tests.support import line, ok

DOUBLE = {"id": 1, "name": "Double", "multiplier": 2}


def orders(shop, count, **fields):
    return [ok(shop.order(100, **fields))["rewardedPoints"] for _ in range(count)]


@pytest.mark.parametrize(
    ("limits", "today", "tomorrow"),
    [
        ({}, [200, 200, 200], [200, 200]),
        ({"maxAchievement": -1}, [200, 200, 200], [200, 200]),
        ({"maxAchievement": None, "maxPerDay": None}, [200, 200, 200], [200, 200]),
        ({"maxAchievement": 0}, [100, 100, 100], [100, 100]),
        ({"maxAchievement": 1}, [200, 100, 100], [100, 100]),
        ({"maxAchievement": 4}, [200, 200, 200], [200, 100]),
        ({"maxPerDay": 1}, [200, 100, 100], [200, 100]),
        ({"maxPerDay": 2, "maxAchievement": 3}, [200, 200, 100], [200, 100]),
    ],
    ids=str,
)
def test_each_customer_gets_it_up_to_its_limits(open_shop, limits, today, tomorrow):
    shop = open_shop(campaigns=[DOUBLE | limits])
    assert [orders(shop, 3), orders(shop, 3, customerId="new")] == [today, today]
    shop.sandbox.advance("1d")
    assert orders(shop, 2) == tomorrow


def test_only_an_order_that_it_raised_uses_it_up_and_then_the_next_best_applies(open_shop):
    triple = {"id": 2, "name": "Triple", "multiplier": 3, "skus": ["mug"], "maxAchievement": 1}
    shop, mugs = open_shop(campaigns=[DOUBLE, triple]), [line(50, sku="mug")] * 2
    assert orders(shop, 1) == [200]
    assert ok(shop.post("/orders/reward-preview", totalPaid=100, lineItems=mugs))["totalPoints"] == 300
    assert orders(shop, 2, lineItems=mugs) == [300, 200]
    missed = ok(shop.sandbox.control.get("/requests/4"))["nearMisses"]
    assert missed == [{"name": "Triple", "reasons": ["The customer has reached its limit."]}]
    assert ok(shop.preview(100, lineItems=mugs))["totalPoints"] == 200
    [_, progress] = shop.get("/customers/ann/reward-campaigns-progress")
    assert (progress["achievedCount"], progress["canAchieve"]) == (1, False)


def test_a_limit_and_its_count_outlast_a_restore_and_a_seed(open_shop):
    shop = open_shop(campaigns=[DOUBLE | {"maxAchievement": 1}])
    assert orders(shop, 1) == [200]
    shop.sandbox.restore(shop.sandbox.snapshot())
    shop.sandbox.seed(program={"currency": "EUR"})
    assert orders(shop, 1) == [100]


def test_a_seed_that_changes_a_campaigns_kind_leaves_the_old_default_behind(open_shop):
    shop = open_shop(campaigns=[{"id": 1, "name": "Double", "event": "review", "points": 5}])
    shop.sandbox.seed(program={"campaigns": [DOUBLE | {"event": None, "points": None}]})
    assert orders(shop, 2) == [200, 200]
