"""Signing up, dated campaigns, milestones, daily limits, audiences and the built-in events."""

import pytest

from tests.support import error, line, ok

NO_CASHBACK = {"rewardWalletFactor": 0}
TWENTY_OFF = {"type": "percentage", "value": 20}


def campaign(number=1, **keys):
    return {"id": number, "name": f"Campaign {number}", **keys}


def progress(shop, customer="ann"):
    return shop.get(f"/customers/{customer}/reward-campaigns-progress")


def born(customer, date, **fields):
    return {"customerId": customer, "customerAttributes": {"dateOfBirth": date}, **fields}


def times_paid(shop, customer="ann"):
    return [row["transactionTime"] for row in shop.rows(customer) if row["type"] == "AchievementReward"]


def test_signing_up_pays_new_members_once_and_never_guests_or_imports(open_shop):
    shop = open_shop(
        rewardGuests=True,
        cashback=NO_CASHBACK,
        campaigns=[campaign(event="create_account", points=50, maxAchievement=-1)],
    )
    for _ in range(2):
        for customer in ("ann", "by-call"):
            ok(shop.post("/customers", customerId=customer))
        ok(shop.order(5, customerId="by-order"))
        ok(shop.event("visit", customerId="by-event"))
        ok(shop.order(5, customerId="guest", guest=True))
    ok(shop.event("create_account", customerId="by-own-event"))
    names = ["ann", "guest", "by-call", "by-order", "by-event", "by-own-event"]
    assert [shop.points(name)[0] for name in names] == [0, 0, 50, 50, 50, 50]
    ok(shop.post("/customers", customerId="guest"))
    assert shop.points("guest")[0] == 50
    assert shop.get("/configurations/reward-campaigns")[0]["type"] == "SignUp"


def test_a_birthday_pays_each_year_at_local_midnight_up_to_its_limit(open_shop):
    shop = open_shop(
        timeZone="Africa/Nairobi",
        campaigns=[campaign(anniversaryOf="dateOfBirth", points=5, maxAchievement=3)],
        scenario={"customers": [born("ann", "2000-02-29"), {"customerId": "undated"}]},
    )
    shop.sandbox.set_time("2027-02-27T20:59:59Z")
    assert shop.ledger() == []
    shop.sandbox.advance("3650d")
    assert times_paid(shop) == ["2027-02-27T21:00:00", "2028-02-28T21:00:00", "2029-02-27T21:00:00"]
    assert (shop.ledger("undated"), progress(shop)[0]["rewardCampaignConfiguration"]["type"]) == (
        [],
        "Birthday",
    )


def test_changing_a_birthday_moves_it_but_no_year_pays_twice(open_shop):
    shop = open_shop(campaigns=[campaign(anniversaryOf="dateOfBirth", points=5, maxAchievement=-1)])
    for date in ("1990-12-01", "1990-05-01T00:00:00+03:00"):
        ok(shop.post("/customers", **born("ann", date)))
    shop.sandbox.set_time("2026-06-01")
    ok(shop.post("/customers", **born("ann", "1990-07-01")))
    shop.sandbox.set_time("2027-08-01")
    ok(shop.post("/customers", **born("ann", "sometime")))
    shop.sandbox.set_time("2030-01-01")
    assert times_paid(shop) == ["2026-05-01T00:00:00", "2027-07-01T00:00:00"]


@pytest.mark.parametrize(
    ("attribute", "day"),
    [("joinDate", "2027-04-01"), ("firstOrderDate", "2027-03-25"), ("petBirthday", "2026-09-09")],
)
def test_other_dates_have_anniversaries_too(open_shop, attribute, day):
    shop = open_shop(campaigns=[campaign(anniversaryOf=attribute, points=5)])
    ok(
        shop.post(
            "/transactions/cashback",
            customerId="bo",
            transactionId="c",
            transactionTime="2026-01-01",
            amount=1,
        )
    )
    ok(shop.order(1, customerId="bo"))
    ok(shop.order(1, customerId="bo", orderDate="2026-03-30"))
    if attribute == "petBirthday":
        ok(shop.post("/customers", customerId="bo", customerAttributes={"custom": {attribute: "2020-09-09"}}))
    shop.sandbox.advance("800d")
    assert times_paid(shop, "bo") == [f"{day}T00:00:00"]


def test_a_scheduled_campaign_pays_whoever_is_in_its_audience_then_and_only_once(open_shop):
    gift, past = campaign(at="+2d", tags=["VIP"], points=5), campaign(2, at="-1d", points=9)
    shop = open_shop(campaigns=[gift, past])
    shop.sandbox.seed(customers=[{"customerId": "bo", "tags": ["vip"]}])
    assert [each["canAchieve"] for each in progress(shop, "bo")] == [True, False]
    shop.sandbox.advance("2d")
    shop.sandbox.seed(customers=[{"customerId": "late", "tags": ["vip"]}])
    shop.sandbox.advance("400d")
    assert [times_paid(shop, name) for name in ("ann", "bo", "late")] == [[], ["2026-04-03T00:00:00"], []]
    shown = shop.get("/configurations/reward-campaigns")[0]
    assert (shown["type"], shown["activation"]["startDate"]) == ("ScheduledChallenge", "2026-04-03T00:00:00")


def test_one_long_jump_does_what_many_short_ones_do(open_shop):
    def after(*jumps):
        shop = open_shop(
            pointsExpiryMonths=5,
            tiers={
                "by": "points",
                "expiryMonths": 3,
                "levels": [{"name": "Gold", "minProgress": 100, "entryPoints": 1}],
            },
            campaigns=[
                campaign(anniversaryOf="dateOfBirth", points=100, maxAchievement=-1),
                campaign(2, at="2026-06-01", tiers=["Gold"], points=20),
                campaign(3, at="2026-09-01", tiers=["Gold"], points=30),
            ],
            scenario={"customers": [born("ann", "1990-05-01"), born("bo", "1990-08-01")]},
        )
        for jump in jumps:
            shop.sandbox.advance(jump)
        return shop.ledger(), shop.ledger("bo"), shop.sandbox.snapshot()

    at_once = after("420d")
    assert at_once[:2] == ([100, 1, 20, -100, -1, -20, 100, 1], [100, 1, 30, -100, -1, -30])
    assert after(*["30d"] * 14) == at_once


@pytest.mark.parametrize(
    ("keys", "orders", "counts"),
    [
        ({}, [600, 399, 1, 5000], [0, 0, 1, 1]),
        ({"times": 2}, [1500, 499, 1], [0, 0, 1]),
        ({"maxAchievement": -1}, [2500, 999, 1], [2, 2, 3]),
    ],
)
def test_spending_1000_in_all(open_shop, keys, orders, counts):
    total = {"key": "total_price", "reach": 1000}
    shop = open_shop(campaigns=[campaign(event="place_order", total=total, coupon=TWENTY_OFF, **keys)])
    for price, count in zip(orders, counts, strict=True):
        ok(shop.order(price, totalPrice=price))
        assert shop.coupons() == [20] * count


def test_500_on_electronics_and_10_items(open_shop):
    electronics = {"where": {"product_category": "Electronics"}, "total": {"key": "total_paid", "reach": 500}}
    shop = open_shop(
        campaigns=[
            campaign(event="place_order", coupon={"value": 50}, **electronics),
            campaign(2, event="place_order", total={"key": "total_items", "reach": 10}, coupon=TWENTY_OFF),
        ]
    )
    for category, count, coupons in (("Toys", 5, []), ("Electronics", 4, []), ("Electronics", 1, [20, 50])):
        ok(shop.order(100 * count, lineItems=[line(100, count, category=[category])]))
        assert shop.coupons() == coupons


def test_a_milestone_on_a_category_counts_only_its_lines(open_shop):
    on_tv = {"event": "place_order", "where": {"category": "TV"}, "points": 1}
    goals = [{"total": {"key": "total_paid", "reach": 500}}, {"total": {"key": "total_items", "reach": 10}}]
    goals.append({"distinct": {"key": "sku", "reach": 4}})
    shop = open_shop(campaigns=[campaign(number, **on_tv, **goal) for number, goal in enumerate(goals, 1)])
    ok(
        shop.order(
            500, lineItems=[line(100, 2, sku="a", category=["TV"]), line(100, 8, sku="b", category=["Food"])]
        )
    )
    ok(shop.event("place_order", {"category": "TV", "_lines": [1], "total_paid": 50}))
    assert [each["completionPercentage"] for each in progress(shop)] == [(100 + 50) / 5, 20, 25]


def test_three_different_categories(open_shop):
    distinct = {"key": "product_category", "reach": 3}
    shop = open_shop(
        cashback=NO_CASHBACK,
        campaigns=[campaign(event="place_order", distinct=distinct, points=9, maxAchievement=-1)],
    )
    for categories, percent, points in (
        (["A", "a"], 33.33, 0),
        (["B", "A"], 66.67, 0),
        (["C", "D"], 0, 9),
        (["D"], 33.33, 9),
    ):
        ok(shop.order(1, lineItems=[line(1, category=categories)]))
        assert (progress(shop)[0]["completionPercentage"], shop.points()[0]) == (percent, points)


def test_a_milestones_preview_shows_its_progress_or_how_often_it_would_pay(open_shop):
    keys = {"event": "place_order", "total": {"key": "total_paid", "reach": 1000}, "maxAchievement": 3}
    shop = open_shop(
        cashback=NO_CASHBACK, campaigns=[campaign(points=10, **keys), campaign(2, coupon=TWENTY_OFF, **keys)]
    )
    ok(shop.order(250))
    near, far = (ok(shop.post("/orders/reward-preview", totalPaid=paid)) for paid in (500, 9000))
    moved = near["eventRewards"]["campaigns"][0]["progress"]
    assert (moved["currentPercentage"], moved["wouldBePercentage"]) == (25, 75)
    assert (
        far["totalPoints"],
        far["totalCoupons"],
        far["eventRewards"]["campaigns"][0]["timesAchieved"],
    ) == (30, 3, 3)


def test_one_event_earns_a_bounded_number_of_rewards(open_shop):
    shop = open_shop(
        campaigns=[campaign(event="run", total={"key": "km", "reach": 0.001}, points=1, maxAchievement=-1)]
    )
    ok(shop.event("run", {"km": [10**60, -5, "far"]}))
    assert shop.points()[0] == 1000


def test_once_a_day_and_10_in_all_by_the_programmes_days(open_shop):
    shop = open_shop(
        timeZone="America/New_York",
        campaigns=[campaign(event="visit", points=1, maxPerDay=1, maxAchievement=10)],
    )
    for time, points in (("00:00", 1), ("03:59", 1), ("04:00", 2), ("23:00", 2)):
        shop.sandbox.set_time(f"2026-04-01T{time}Z")
        ok(shop.event("visit"))
        assert (shop.points()[0], progress(shop)[0]["canAchieve"]) == (points, False)
    for _ in range(12):
        shop.sandbox.advance("1d")
        ok(shop.event("visit"))
    assert shop.points()[0] == 10


AUDIENCE = {"tags": ["vip", "student"], "exceptTags": ["staff"]}
CROWD = [
    {"customerId": "in", "tags": ["Student"], "points": 100},
    {"customerId": "untagged", "points": 100},
    {"customerId": "barred", "tags": ["vip", "staff"], "points": 100},
]


@pytest.mark.parametrize(("customer", "is_in"), [("in", True), ("untagged", False), ("barred", False)])
def test_an_outsider_neither_sees_nor_gets_what_is_for_an_audience(open_shop, customer, is_in):
    shop = open_shop(
        campaigns=[
            campaign(multiplier=2, **AUDIENCE),
            campaign(2, event="place_order", points=5, **AUDIENCE),
        ],
        redemption={"rules": [{"id": 1, "pointsToRedeem": 10, "coupon": {}, **AUDIENCE}]},
        scenario={"customers": CROWD, "coupons": [{"code": "CLUB", **AUDIENCE}]},
    )
    who = {"customerId": customer}
    preview = ok(shop.post("/orders/reward-preview", totalPaid=10, **who))
    assert (preview["totalPoints"], len(preview["eventRewards"]["campaigns"])) == (
        (25, 1) if is_in else (10, 0)
    )
    seen = [progress(shop, customer), shop.get("/configurations/reward-campaigns", **who)]
    seen.append(shop.get("/configurations/redemption", **who)["redemptionRules"])
    assert list(map(len, seen)) == ([2, 2, 1] if is_in else [0, 0, 0])
    assert ok(shop.validate("CLUB", **who))["valid"] == is_in
    calls = [shop.post("/coupons/predefined", ruleId=1, **who), shop.hold(ruleId=1, **who)]
    calls.append(shop.post("/coupons/burn", coupons=["CLUB"], **who))
    assert [None if each.is_success else error(each) for each in calls] == (
        [None] * 3 if is_in else [(400, 3004), (400, 3004), (400, 4000)]
    )
    assert shop.get("/configurations/reward-campaigns")[0]["availability"]["tags"] == ["vip", "student"]


def test_refunds_and_redemptions_are_events(open_shop):
    def on(number, event, points, **where):
        return campaign(number, event=event, where=where, points=points, maxAchievement=-1)

    shop = open_shop(
        1000,
        redemption={"rules": [{"id": 1, "pointsToRedeem": 100, "coupon": {}}]},
        campaigns=[
            on(1, "points_redeemed", 1, redeemed_points=100, redeemed_points_value=10),
            on(2, "points_redeemed", 2, reference_transaction_id="A"),
            on(3, "order_refunded", 3, order_id="A", refund_id="R", refunded_amount=30, refunded_points=30),
            on(4, "order_refunded", 4, order_id="T"),
        ],
    )
    ok(shop.transact("redeem", transactionId="T", points=100))
    ok(shop.post("/coupons/predefined", ruleId=1))
    ok(shop.order(50, orderId="A", redemption=shop.held(100)))
    ok(shop.refund("A", refundTransactionId="R", refundAmount=30))
    ok(shop.refund("T"))
    assert shop.ledger() == [-100, 1, -100, 1, -100, 50, 1, 2, -30, 3, 100]


def test_a_rewards_score_counts_toward_tiers(open_shop):
    tiers = {"by": "score", "levels": [{"name": "Critic", "minProgress": 5}]}
    shop = open_shop(tiers=tiers, campaigns=[campaign(event="review", points=1, score=5)])
    ok(shop.event("review"))
    assert (shop.tier(), progress(shop)[0]["rewardCampaignConfiguration"]["rewards"][0]["rankReward"]) == (
        ("Critic", 5),
        5,
    )
