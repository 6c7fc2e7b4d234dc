import pytest

from tests.support import WHEN, error, line, ok


def ladder(by, silver, gold):
    levels = [
        {"name": "Silver", "minProgress": silver, "entryPoints": 50},
        {"name": "Gold", "minProgress": gold},
    ]
    return {"by": by, "levels": levels}


def tier(shop):
    progress = shop.get("/customers/ann/tier-progress")
    return progress["current"] and progress["current"]["name"], progress["progress"]


def send(shop, name, metadata=None):
    """The points that an event earns, which its preview must have foretold without changing anything."""
    before, state = shop.points()[0], shop.sandbox.snapshot()
    preview = ok(shop.post("/events/reward-preview", events={name: metadata}))
    assert shop.sandbox.snapshot() == state
    ok(shop.post("/events", events={name: metadata}))
    assert shop.points()[0] - before == preview["totalPoints"]
    return preview["totalPoints"]


@pytest.mark.parametrize(
    ("by", "silver", "progress"),
    [("spend", 200, 200), ("points", 400, 450), ("orders", 2, 2), ("score", 600, 600)],
)
def test_reaching_a_tier_promotes_at_once(open_shop, by, silver, progress):
    cashback = {
        "rewardWalletFactor": 2,
        "rewardRankFactor": 3,
        "rules": [{"tier": "Silver", "rewardWalletFactor": 5}],
    }
    shop = open_shop(tiers=ladder(by, silver, 9999), cashback=cashback)
    ok(shop.order(100))
    assert tier(shop)[0] is None
    ok(shop.order(100))
    assert tier(shop) == ("Silver", progress)
    ok(shop.order(100))
    assert shop.ledger() == [200, 200, 50, 500]
    assert shop.rows()[2]["type"] == "AchievementReward"


def test_an_entry_reward_can_reach_the_next_tier_and_nothing_lowers_progress(open_shop):
    shop = open_shop(tiers=ladder("points", 100, 150))
    ok(shop.order(100, orderId="o"))
    ok(shop.transact("redeem", points=50))
    ok(shop.refund("o"))
    assert tier(shop) == ("Gold", 150)
    assert shop.get("/customers/ann/tier-progress")["next"] is None


@pytest.mark.parametrize(
    ("condition", "matching", "other"),
    [
        ("Red", "RED", "dark red"),
        ({"equals": 5}, 5.0, 50),
        ({"equals": True}, True, False),
        ({"contains": "Red"}, ["blue", "dark RED"], "blue"),
        ({"atLeast": 10}, "10", 9.99),
        ({"between": [1, 2]}, 2, "two"),
    ],
)
def test_conditions_on_metadata(open_shop, condition, matching, other):
    shop = open_shop(
        campaigns=[{"id": 1, "name": "C", "event": "e", "where": {"key": condition}, "points": 7}]
    )
    assert [send(shop, "e"), send(shop, "e", {"key": other}), send(shop, "x", {"key": matching})] == [0, 0, 0]
    assert send(shop, "e", {"key": matching}) == 7


@pytest.mark.parametrize(
    ("limit", "points"),
    [
        ({}, [0, 5, 0, 0, 0, 0]),
        ({"maxAchievement": 2}, [0, 5, 0, 5, 0, 0]),
        ({"maxAchievement": -1}, [0, 5] * 3),
    ],
)
def test_a_campaign_pays_every_so_many_times_up_to_its_limit(open_shop, limit, points):
    shop = open_shop(campaigns=[{"id": 1, "name": "C", "event": "e", "times": 2, "points": 5, **limit}])
    assert [send(shop, "e") for _ in points] == points


def test_progress_is_shown_and_a_coupon_is_awarded(open_shop):
    shop = open_shop(
        campaigns=[
            {"id": 1, "name": "C", "event": "e", "times": 4, "coupon": {"type": "percentage", "value": 15}}
        ]
    )

    def progress():
        [report] = shop.get("/customers/ann/reward-campaigns-progress", campaignId=1)
        return report["completionPercentage"], report["achievedCount"], report["canAchieve"]

    send(shop, "e")
    [preview] = ok(shop.post("/events/reward-preview", events={"e": {}}))["events"][0]["campaigns"]
    assert (preview["reason"], preview["progress"]["wouldBePercentage"], progress()) == (
        "ProgressOnly",
        50,
        (25, 0, True),
    )
    for _ in range(3):
        send(shop, "e")
    assert progress() == (100, 1, False)
    assert [(each["type"], each["value"]) for each in shop.get("/customers/ann/coupons")["coupons"]] == [
        ("Percentage", 15)
    ]


def test_an_order_fires_place_order_as_its_preview_foretells(open_shop):
    campaigns = [
        {
            "id": 1,
            "name": "Tea",
            "event": "place_order",
            "where": {"product_category": "tea", "category": "drinks"},
            "points": 30,
            "tiers": ["Silver"],
        },
        {
            "id": 2,
            "name": "Big",
            "event": "place_order",
            "where": {"total_price": {"atLeast": 100}},
            "coupon": {},
        },
    ]
    shop = open_shop(campaigns=campaigns, tiers={"levels": [{"name": "Silver", "minProgress": 100}]})
    cart = {"totalPrice": 100, "lineItems": [line(100, category=["Drinks", "Tea"])]}
    state = shop.sandbox.snapshot()
    preview = ok(shop.post("/orders/reward-preview", totalPaid=100, **cart))
    assert shop.sandbox.snapshot() == state
    assert (preview["totalPoints"], preview["totalCoupons"], preview["cashback"]["totalPoints"]) == (
        130,
        1,
        100,
    )
    assert ok(shop.order(100, **cart))["rewardedPoints"] == 100
    assert (shop.points()[0], len(shop.get("/customers/ann/coupons")["coupons"])) == (130, 1)


def test_a_payment_fires_payment_processed(open_shop):
    where = {"totalPaid": {"atLeast": 50}, "serviceId": "gas"}
    shop = open_shop(
        campaigns=[{"id": 1, "name": "Bill", "event": "payment_processed", "where": where, "points": 9}]
    )
    for paid in (49, 50):
        ok(
            shop.post(
                "/payments",
                paymentId=str(paid),
                paymentDate=WHEN,
                totalPaid=paid,
                paymentDetails=[{"serviceId": "gas", "amount": paid}],
            )
        )
    assert shop.ledger() == [49, 50, 9]


def test_previews_never_create_a_customer(open_shop):
    shop = open_shop()
    preview = ok(shop.post("/orders/reward-preview", customerId="new", totalPaid=10))
    assert (preview["customerFound"], preview["totalPoints"], preview["eventRewards"]) == (False, 10, None)
    assert error(shop.post("/events/reward-preview", customerId="new", events={"e": {}})) == (404, 7000)
