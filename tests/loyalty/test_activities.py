import pytest

from tests.support import error, ok

TIERS = {
    "deductRefunds": True,
    "levels": [
        {"name": "Silver", "minProgress": 100},
        {"name": "Gold", "minProgress": 500, "entryPoints": 9, "lifetimeCoupon": {"type": "shipping"}},
    ],
}
TWO_REVIEWS = {"id": 1, "name": "Critic", "event": "review", "times": 2, "points": 5, "maxAchievement": -1}


def activities(shop, customer="ann", limit=200, **query):
    return shop.pages(f"/customers/{customer}/activities", "activities", "activityId", limit, **query)


def told(shop, *keys, customer="ann"):
    return [tuple(each[key] for key in ("activityType", *keys)) for each in activities(shop, customer)]


def test_times_read_as_the_vendors_sample_in_the_shops_zone(open_shop):
    clock = {"start": "2024-10-20T17:27:33Z", "frozen": True}
    [seeded] = activities(open_shop(10, {"clock": clock}, timeZone="Europe/Berlin"))
    assert [seeded[f"activity{key}"] for key in ("Type", "Day", "Date", "Time")] == [
        "Migration",
        "Sunday",
        "October 20, 2024",
        "19:27:33",
    ]
    assert (seeded["calculatedRedemption"], seeded["actualRedemption"], seeded["couponCode"]) == (
        1,
        None,
        None,
    )


def test_each_movement_of_points_is_an_activity_and_only_a_deduction_is_signed(open_shop):
    rule = {"id": 1, "pointsToRedeem": 10, "coupon": {"value": 1}}
    shop = open_shop(pointsExpiryDays=1, redemption={"rules": [rule]})
    ok(shop.order(100))
    ok(shop.order(40, orderId="A", redemption=shop.held(30)))
    ok(shop.refund("A"))
    ok(shop.post("/coupons/predefined", ruleId=1))
    ok(shop.manual(points=-5))
    shop.sandbox.advance("1d")
    assert sorted(told(shop, "points", "actualRedemption", "reason"), key=str) == [
        ("BalanceAdjustment", -5, None, "goodwill"),
        ("Cancel", 40, None, None),
        ("Expiry", 100 - 10 - 5, None, None),
        ("PaymentReward", 100, None, None),
        ("PaymentReward", 40, None, None),
        ("Redemption", 10, 1, None),
        ("Redemption", 30, 3, None),
        ("Refund", 30, None, None),
    ]
    [manual] = activities(shop, activityType="BalanceAdjustment")
    assert manual["isManualActivity"]


def test_outstanding_points_are_what_is_left_of_the_lot_now(open_shop):
    shop = open_shop()
    ok(shop.order(100))
    ok(shop.transact("redeem", points=20))
    assert told(shop, "outstandingPoints", "paymentRewardAmount")[0] == ("PaymentReward", 80, 10)


def test_tiers_are_told_with_the_tier_then_held(open_shop):
    shop = open_shop(tiers=TIERS)
    ok(shop.order(100))
    ok(shop.order(400, orderId="A"))
    ok(shop.refund("A"))
    assert [each for each in told(shop, "tierName", "points") if each[0] != "Cancel"] == [
        ("PaymentReward", None, 100),
        ("TierUpgraded", "Silver", None),
        ("PaymentReward", "Silver", 400),
        ("TierUpgraded", "Gold", 9),
        ("Lifetime", "Gold", None),
        ("TierDowngraded", "Silver", None),
    ]
    shop.sandbox.seed(customers=[{"customerId": "bob", "tier": "Silver"}])
    assert told(shop, "tierName", customer="bob") == [("TierMigration", "Silver")]


def test_campaigns_and_referrals(open_shop):
    rewards = {"customerReward": {"points": 1}, "friendReward": {"points": 2}}
    step = {"event": "review", **rewards, "extraReward": {"forEvery": 1, "points": 3}}
    shop = open_shop(campaigns=[TWO_REVIEWS], referrals={"steps": [step]})
    shop.sandbox.seed(customers=[{"customerId": "bob", "referredBy": "ann"}])
    for _ in range(2):
        ok(shop.event("review", customerId="bob"))
    assert told(shop, "points") == [("Referral", 1), ("ReferralBonusReward", 3)]
    assert told(shop, "points", "campaignName", customer="bob") == [
        ("SuccessfulAction", None, "Critic"),
        ("Referred", 2, None),
        ("CampaignRewarded", 5, "Critic"),
    ]


@pytest.mark.parametrize("limit", [1, 2, 7])
def test_pages_have_no_gap_or_repeat_and_ids_stay(open_shop, limit):
    shop = open_shop(campaigns=[TWO_REVIEWS])
    early = []
    for _ in range(3):
        early = activities(shop)
        for customer in ("ann", "bob", "ann"):
            ok(shop.event("review", customerId=customer))
            ok(shop.order(1, customerId=customer))
        ok(shop.post("/orders/reward-preview", totalPaid=5))
    paged = activities(shop, limit=limit)
    assert [each["activityType"] for each in paged] == [
        "SuccessfulAction",
        "PaymentReward",
        "CampaignRewarded",
        "PaymentReward",
    ] * 3
    assert (paged[:8], len({each["activityId"] for each in paged})) == (early, 12)
    assert activities(shop, limit=limit, activityType="PaymentReward") == paged[1::2]
    assert [
        shop.get("/customers/ann/activities/count", **query)["count"]
        for query in ({}, {"activityType": "SuccessfulAction"}, {"activityType": "Automation"})
    ] == [12, 3, 0]


@pytest.mark.parametrize(
    ("path", "refusal"),
    [
        ("ann/activities?activityType=Dancing", (422, 3003)),
        ("ann/activities/count?activityType=Dancing", (422, 3003)),
        ("nobody/activities", (404, 7000)),
    ],
)
def test_refusals(open_shop, path, refusal):
    assert error(open_shop().api.get(f"/customers/{path}")) == refusal
