import pytest

from gameball_sandbox import ControlError
from tests.support import error, ok

ON_ORDER = {"event": "place_order", "customerReward": {"points": 10}}
TWO_STEPS = [
    {
        "name": "Sign up",
        "event": "create_account",
        "customerReward": {"points": 100},
        "friendReward": {"coupon": {"type": "percentage", "value": 10}},
    },
    {
        "name": "Order",
        "event": "place_order",
        "where": {"total_paid": {"greaterThan": 5}},
        "customerReward": {"points": 200, "score": 3},
        "friendReward": {"coupon": {"type": "fixed", "value": 20}},
        "extraReward": {"forEvery": 3, "points": 500},
    },
]


def refer(shop, friend, by="ann", **fields):
    code = shop.get(f"/customers/{by}")["referralCode"]
    return ok(shop.post("/customers", customerId=friend, referrerCode=code, **fields))["gameballId"]


def friends(shop, of="ann"):
    return {
        each["customerId"]: each["status"]
        for each in shop.get(f"/customers/{of}/referrals")["referredFriends"]
    }


def test_two_steps_pay_both_sides_once_each(open_shop):
    shop = open_shop(referrals={"steps": TWO_STEPS})
    refer(shop, "bo", email="bo@example.com", customerAttributes={"displayName": "Bo"})
    assert (shop.ledger(), shop.coupons("bo"), friends(shop)) == ([100], [10], {"bo": "Pending"})
    ok(shop.order(5, customerId="bo"))
    assert friends(shop) == {"bo": "Pending"}
    for number in "12":
        ok(shop.order(50, customerId="bo", orderId=number))
    ok(shop.refund("1", customerId="bo"))
    assert (shop.ledger(), shop.coupons("bo")) == ([100, 200], [10, 20])
    assert shop.get("/customers/ann/referrals")["referredFriends"] == [
        {
            "customerId": "bo",
            "displayName": "Bo",
            "email": "bo@example.com",
            "mobileNumber": None,
            "joinDate": "2026-04-01T00:00:00Z",
            "status": "Active",
        }
    ]
    row = shop.rows()[-1]
    assert (row["type"], row["achievementName"], row["achievementType"]) == (
        "AchievementReward",
        "Order",
        "Referral",
    )


def test_steps_pay_in_any_order_and_only_the_first_coupon_comes_on_linking(open_shop):
    first = {**ON_ORDER, "friendReward": {"coupon": {"value": 5}, "points": 7}}
    shop = open_shop(referrals={"steps": [first, {"event": "review", "customerReward": {"points": 20}}]})
    refer(shop, "bo")
    for name in ("REVIEW", "review"):
        ok(shop.event(name, customerId="bo"))
    assert (shop.ledger(), shop.coupons("bo"), shop.points("bo")[0], friends(shop)) == (
        [20],
        [5],
        0,
        {"bo": "Pending"},
    )
    ok(shop.order(1, customerId="bo"))
    assert (shop.ledger(), shop.coupons("bo"), shop.points("bo")[0], friends(shop)) == (
        [20, 10],
        [5],
        8,
        {"bo": "Active"},
    )


@pytest.mark.parametrize(("every", "extra"), [(5, 100), (3, 500)])
def test_counts_pages_and_the_extra_reward(open_shop, every, extra):
    shop = open_shop(referrals={"steps": [{**ON_ORDER, "extraReward": {"forEvery": every, "points": extra}}]})
    numbers = [refer(shop, f"f{number}") for number in range(15)]
    for number in range(10):
        ok(shop.order(1, customerId=f"f{number}"))
        assert shop.points()[0] == 10 * (number + 1) + extra * ((number + 1) // every)
    assert shop.get("/customers/ann/referrals/count") == {"count": 15, "totalPending": 5, "totalActive": 10}
    pages = [shop.get("/customers/ann/referrals", limit=10, startAfter=after) for after in (0, numbers[9])]
    assert [(page["count"], page["hasMore"]) for page in pages] == [(10, True), (5, False)]
    assert [each["customerId"] for page in pages for each in page["referredFriends"]] == [
        f"f{n}" for n in range(15)
    ]
    ok(shop.api.delete("/customers/f0"))
    assert shop.get("/customers/ann/referrals/count") == {"count": 14, "totalPending": 5, "totalActive": 9}


@pytest.mark.parametrize(("wait", "paid"), [("5m", [100]), ("5m1s", [])])
def test_a_code_counts_within_five_minutes_of_registering(open_shop, wait, paid):
    shop = open_shop(referrals={"steps": TWO_STEPS})
    ok(shop.post("/customers", customerId="bo", guest=True))
    shop.sandbox.advance("1d")
    ok(shop.post("/customers", customerId="bo"))
    shop.sandbox.advance(wait)
    refer(shop, "bo")
    assert (shop.ledger(), shop.get("/customers/bo")["isReferred"]) == (paid, bool(paid))


def test_a_code_that_is_unknown_ones_own_an_inactive_customers_or_a_second_is_ignored(open_shop):
    customers = [
        {"customerId": "ann", "referralCode": "ANN & CO"},
        {"customerId": "cy"},
        {"customerId": "di", "isActive": False},
    ]
    shop = open_shop(referrals={"steps": TWO_STEPS}, scenario={"customers": customers})
    ok(shop.post("/customers", customerId="bo", referrerCode="REF100001"))
    for owner in ("bo", "di"):
        refer(shop, "bo", by=owner)
    assert not shop.get("/customers/bo")["isReferred"]
    for owner in ("ann", "cy"):
        refer(shop, "bo", by=owner)
    assert (friends(shop), friends(shop, "cy")) == ({"bo": "Pending"}, {})
    assert shop.get("/customers/ann")["referralLink"].endswith("=ANN%20%26%20CO")

    def is_valid(code, **query):
        return shop.get("/referrals/validate", referrerCode=code, **query)["isValid"]

    assert [is_valid("ANN & CO"), is_valid("ANN & CO", forCustomerId="nobody"), is_valid("REF100002")] == [
        True
    ] * 3
    assert [is_valid("ANN & CO", forCustomerId="ann"), is_valid("REF100003"), is_valid("x")] == [False] * 3
    assert error(shop.api.get("/referrals/validate")) == (400, 3000)
    assert error(shop.api.get("/customers/nobody/referrals")) == (404, 7000)


def test_a_guest_friend_counts_from_registering(open_shop):
    shop = open_shop(referrals={"steps": TWO_STEPS})
    refer(shop, "bo", guest=True)
    ok(shop.order(50, customerId="bo", guest=True))
    assert shop.ledger() == []
    ok(shop.order(50, customerId="bo"))
    assert (shop.ledger(), friends(shop)) == ([100, 200], {"bo": "Active"})


def test_a_success_is_an_event_a_webhook_and_tier_progress_for_the_referrer(open_shop):
    where = {"referred_friend_id": "bo", "referred_friend_name": "Bo"}
    shop = open_shop(
        captureWebhooks=True,
        referrals={"steps": [ON_ORDER]},
        campaigns=[{"id": 1, "name": "Thanks", "event": "friend_referred", "where": where, "points": 3}],
        tiers={"by": "referrals", "levels": [{"name": "Envoy", "minProgress": 1, "entryPoints": 50}]},
    )
    refer(shop, "bo", customerAttributes={"displayName": "Bo"})
    ok(shop.order(1, customerId="bo"))
    assert (shop.ledger(), shop.tier()) == ([10, 50, 3], ("Envoy", 1))
    [body] = [each["body"] for each in shop.sandbox.webhooks() if each["customerId"] == "ann"]
    assert '"tier_name":"Envoy"' in body
    assert '"total_points":63' in body


def test_a_ring_of_referrals_that_set_each_other_off_comes_to_an_end(open_shop):
    size = 1500  # Deeper than Python's stack.
    ring = [{"customerId": f"c{n}", "referredBy": f"c{(n + 1) % size}"} for n in range(size)]
    shop = open_shop(
        referrals={"steps": [{"event": "friend_referred", "customerReward": {"points": 1}}]},
        campaigns=[
            {"id": 1, "name": "Thanks", "event": "friend_referred", "points": 1, "maxAchievement": -1}
        ],
        scenario={"customers": ring},
    )
    ok(shop.event("friend_referred", customerId="c0"))
    assert shop.get("/transactions/count")["count"] == 1 + 2 * size


def test_a_seeded_friend_is_an_import_whose_later_steps_pay(open_shop):
    shop = open_shop(referrals={"steps": TWO_STEPS})
    for _ in range(2):
        shop.sandbox.seed(customers=[{"customerId": "bo", "referredBy": "ann", "referralCode": "BO"}])
    assert (shop.ledger(), shop.coupons("bo"), friends(shop)) == ([], [], {"bo": "Pending"})
    ok(shop.order(50, customerId="bo"))
    assert (shop.ledger(), friends(shop)) == ([200], {"bo": "Active"})
    with pytest.raises(ControlError, match="referralCode already belongs to bo"):
        shop.sandbox.seed(customers=[{"customerId": "cy", "referralCode": "BO"}])
    with pytest.raises(ControlError, match="referredBy cannot change"):
        shop.sandbox.seed(customers=[{"customerId": "cy"}, {"customerId": "bo", "referredBy": "cy"}])


def test_a_seed_that_changes_the_steps_strands_no_friend(open_shop):
    shop = open_shop(referrals={"steps": TWO_STEPS})
    refer(shop, "bo")
    shop.sandbox.seed(program={"referrals": {"steps": [ON_ORDER]}})
    ok(shop.order(1, customerId="bo"))
    assert (shop.ledger(), friends(shop)) == ([100, 10], {"bo": "Active"})


def test_the_configuration_shows_the_last_step_and_lists_several(open_shop):
    none, one, two = (
        open_shop(referrals={"steps": steps}).get("/configurations/referrals")
        for steps in ([], [ON_ORDER], TWO_STEPS)
    )
    assert none == dict.fromkeys(
        ["referralMethod", "eventName", "eventMetaData", "friendReward", "customerReward"]
    )
    assert one == none | {
        "referralMethod": "CustomerOnly",
        "eventName": "place_order",
        "customerReward": {"score": 0, "point": 10, "coupon": None, "extraReward": None},
    }
    assert (two["referralMethod"], two["friendReward"]["coupon"]["discountValue"]) == (
        "CustomerAndFriend",
        20,
    )
    assert two["eventMetaData"] == {"name": "total_paid", "operator": "greater_than", "value": "5"}
    assert two["customerReward"]["extraReward"] == {"forEvery": 3, "score": 0, "point": 500, "coupon": None}
    assert [
        (step["stepName"], step["eventName"], step["customerReward"]["point"]) for step in two["steps"]
    ] == [
        ("Sign up", "create_account", 100),
        ("Order", "place_order", 200),
    ]
