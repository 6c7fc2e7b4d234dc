"""Stamps, streaks and social actions."""

import pytest

from tests.support import error, ok

BANDS = [{"fromDay": 1, "points": 10}, {"fromDay": 6, "points": 20}, {"fromDay": 11, "points": 50}]
FOLLOW = {"id": 1, "name": "Follow us", "social": True, "points": 30}


def card(*at_least, **keys):
    stamps = [{"total_paid": {"atLeast": each}} for each in at_least]
    return {"id": 1, "name": "Card", "event": "place_order", "stamps": stamps, "points": 7, **keys}


def streak(event="login", **terms):
    return {"id": 1, "name": "Daily", "event": event, "streak": {"rewards": BANDS, **terms}}


def stamps_after(shop, paid):
    ok(shop.order(paid))
    progress = shop.get("/customers/ann/stamps/1")
    return progress["numberOfCompletedSteps"], progress["numberOfTimesEarned"], progress["remainingTries"]


def days(shop):
    progress = shop.get("/customers/ann/streaks/1")
    return progress["currentStreakCount"], progress["highestStreakCount"]


def log_in_for(shop, count):
    for _ in range(count):
        shop.sandbox.advance("1d")
        ok(shop.event("login"))


def follow(shop, challenge=1, **fields):
    return shop.post("/customers/social-challenges", challengeId=challenge, **fields)


def test_five_orders_of_over_100_fill_a_card_and_a_miss_resets_nothing(open_shop):
    shop = open_shop(campaigns=[card(*[100.01] * 5)], cashback={"rewardWalletFactor": 0})
    assert [stamps_after(shop, paid)[0] for paid in (101, 101, 100, 101, 101)] == [1, 2, 2, 3, 4]
    assert (stamps_after(shop, 101), stamps_after(shop, 101), shop.points()[0]) == ((0, 1, 0), (0, 1, 0), 7)
    assert not shop.get("/customers/ann/stamps/1")["canAchieveAgain"]


def test_stamps_come_in_order_and_one_for_each_event(open_shop):
    shop = open_shop(campaigns=[card(100, 300, maxAchievement=-1)])
    assert [stamps_after(shop, paid) for paid in (300, 100, 300, 100)] == [
        (1, 0, -1),
        (1, 0, -1),
        (0, 1, -1),
        (1, 1, -1),
    ]


def test_remaining_tries_go_by_the_day_if_there_is_a_daily_limit(open_shop):
    shop = open_shop(campaigns=[card(1, maxAchievement=10, maxPerDay=2)])
    assert [stamps_after(shop, 1)[2] for _ in range(3)] == [1, 0, 0]
    shop.sandbox.advance("1d")
    assert stamps_after(shop, 1) == (0, 3, 1)


@pytest.mark.parametrize("path", ["stamps/2", "stamps/x", "streaks/1"])
def test_an_unknown_campaign_or_one_of_another_kind_is_4004(open_shop, path):
    assert error(open_shop(campaigns=[card(1)]).api.get(f"/customers/ann/{path}")) == (404, 4004)


def test_twelve_days_pay_250_and_a_missed_day_keeps_the_best_and_the_badges(open_shop):
    shop = open_shop(campaigns=[streak(badges=[{"day": 7, "name": "Week"}, {"day": 30, "name": "Month"}])])
    log_in_for(shop, 3)
    ok(shop.event("login"))
    third = shop.get("/customers/ann/streaks/1")
    assert (third["nextMilestone"], third["totalRewardsEarned"], third["ongoingReward"]["value"]) == (
        6,
        3,
        "10",
    )
    log_in_for(shop, 9)
    assert (shop.points()[0], days(shop)) == (250, (12, 12))
    shop.sandbox.advance("2d")
    assert days(shop) == (0, 12)
    ok(shop.event("login"))
    assert (shop.points()[0], days(shop)) == (260, (1, 12))
    badges = shop.get("/customers/ann/streaks/1")["badges"]
    assert [(each["earned"], each["earnedDate"]) for each in badges] == [
        (True, "2026-04-08T00:00:00Z"),
        (False, None),
    ]


def test_days_begin_in_the_shops_zone(open_shop):
    shop = open_shop(campaigns=[streak()], timeZone="America/New_York")
    for wait in ("3h", "2h"):  # 23:00 and 01:00 there.
        shop.sandbox.advance(wait)
        ok(shop.event("login"))
    assert days(shop) == (2, 2)


def test_any_event_or_reading_the_customer_is_a_visit(open_shop):
    shop = open_shop(campaigns=[streak("visit")])
    v3 = f"{shop.sandbox.base_url}/api/v3.0/integrations/player/ann"
    for visit in (
        lambda: shop.event("anything"),
        lambda: shop.order(0),
        lambda: shop.api.get("/customers/ann"),
        lambda: shop.api.get(v3),
    ):
        shop.sandbox.advance("1d")
        ok(visit())
    assert days(shop) == (4, 4)


def test_a_refund_or_a_friends_order_is_no_visit(open_shop):
    step = {"event": "place_order", "customerReward": {"points": 1}}
    shop = open_shop(campaigns=[streak("visit")], referrals={"steps": [step]})
    ok(shop.order(5, orderId="A"))
    shop.sandbox.seed(customers=[{"customerId": "bob", "referredBy": "ann"}])
    shop.sandbox.advance("1d")
    ok(shop.order(5, customerId="bob"))
    ok(shop.refund("A"))
    assert days(shop) == (1, 1)


def test_social_is_read_like_any_other_switch(open_shop):
    shop = open_shop(campaigns=[FOLLOW | {"social": "TRUE"}, card(1, id=2, social=False)])
    assert [each["type"] for each in shop.get("/configurations/reward-campaigns")] == [
        "SocialMedia",
        "EventBased",
    ]


def test_each_day_of_a_streak_is_an_event_for_other_campaigns(open_shop):
    where = {"current_streak_duration": {"atLeast": 3}, "campaign_id": 1}
    bonus = {"id": 2, "name": "Three", "event": "streak_progression", "where": where, "points": 1}
    shop = open_shop(campaigns=[streak(), bonus])
    log_in_for(shop, 4)
    assert shop.ledger() == [10, 10, 10, 1, 10]


def test_a_social_reward_follows_after_the_delay_and_only_so_often(open_shop):
    shop = open_shop(campaigns=[FOLLOW])
    accepted = follow(shop)
    assert (accepted.status_code, accepted.json()) == (202, {"customerId": "ann", "challengeId": 1})
    shop.sandbox.advance("119s")
    assert (error(follow(shop)), shop.ledger()) == ((400, 4000), [])
    shop.sandbox.advance("1s")
    assert (shop.ledger(), follow(shop).status_code) == ([30], 202)
    shop.sandbox.advance("1h")
    assert shop.ledger() == [30]
    assert shop.get("/configurations/reward-campaigns")[0]["type"] == "SocialMedia"


def test_other_campaigns_and_outsiders_are_accepted_and_get_nothing(open_shop):
    shop = open_shop(campaigns=[FOLLOW | {"tags": ["vip"]}, card(1, id=2)])
    assert [follow(shop, challenge).status_code for challenge in (1, 2, 3)] == [202] * 3
    shop.sandbox.advance("1h")
    assert shop.ledger() == []


def test_the_social_route_has_error_codes_of_its_own(open_shop):
    shop = open_shop(campaigns=[FOLLOW])
    assert error(follow(shop, customerId="nobody")) == (404, 4004)
    shop.api.headers["secretkey"] = "wrong"
    assert error(follow(shop)) == (401, 1006)
