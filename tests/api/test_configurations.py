import pytest

from tests.support import error, ok

pytestmark = pytest.mark.gameball("storefront")


def test_cashback(shop):
    reply = shop.get("/configurations/cashback")
    assert reply["defaultCashbackRule"] == {
        "amountRewardThreshold": 1,
        "rewardWalletFactor": 1,
        "rewardRankFactor": 0,
        "rewardFactor": 10,
    }
    assert [(rule["tierName"], rule["rewardWalletFactor"]) for rule in reply["tierCashbackRules"]] == [
        ("Silver", 2),
        ("Gold", 3),
    ]
    assert [
        rule["tierName"]
        for rule in shop.get("/configurations/cashback", customerId="regular")["tierCashbackRules"]
    ] == ["Silver"]


def test_redemption_follows_the_programme(shop):
    shop.sandbox.seed(
        program={"redemption": {"redemptionFactor": 0.5, "rules": [{"id": 2, "isActive": False}]}}
    )
    reply = shop.get("/configurations/redemption")
    assert reply["redemptionFactor"] == 0.5
    assert [
        (rule["id"], rule["pointsToRedeem"], rule["ruleType"], rule["isActive"])
        for rule in reply["redemptionRules"]
    ] == [
        (1, 200, "fixed_rate_settings", True),
        (2, 80, "free_shipping_settings", False),
        (3, 500, "percentage_discount_settings", True),
    ]


def test_tiers(shop):
    tiers = shop.get("/configurations/tiers")
    assert [(tier["order"], tier["name"], tier["minProgress"]) for tier in tiers] == [
        (1, "Bronze", 0),
        (2, "Silver", 500),
        (3, "Gold", 2000),
    ]
    assert [(benefit["walletReward"], benefit["walletRewardFactor"]) for benefit in tiers[1]["benefits"]] == [
        (100, None),
        (0, 2),
    ]


def test_campaigns(shop):
    campaigns = shop.get("/configurations/reward-campaigns")
    assert [(each["id"], each["maxAchievement"], each["isRepeatable"]) for each in campaigns] == [
        (1, 1, False),
        (2, -1, True),
        (3, -1, True),
        (4, 5, True),
    ]
    assert [each["id"] for each in shop.get("/configurations/reward-campaigns", collectionId="shoes")] == [2]
    assert shop.get("/configurations/reward-campaigns", collectionId="hats") == []


def test_a_customers_campaigns_leave_out_the_exhausted_and_the_ended(shop):
    shop.post("/events", events={"profile_completed": {}})
    shop.sandbox.advance("90d")
    assert [each["id"] for each in shop.get("/configurations/reward-campaigns", customerId="ann")] == [3, 4]


LEVELS = {
    "levels": [{"name": name, "minProgress": 100 * at} for at, name in enumerate(["Basic", "Silver", "Gold"])]
}


def test_a_tiers_rate_is_given_under_both_of_the_vendors_names(open_shop):
    shop = open_shop(tiers=LEVELS, cashback={"rules": [{"tier": "Gold", "rewardWalletFactor": 7}]})
    [benefit] = shop.get("/configurations/tiers")[2]["benefits"]
    assert (benefit["walletRewardFactor"], benefit["rewardWalletFactor"]) == (7, 7)


def test_min_tier_is_given_only_where_every_tier_from_it_upward_takes_part(open_shop):
    audiences = [["Silver"], ["Silver", "Gold"], ["Basic", "Gold"], ["Gold"], []]
    campaigns = [
        {"id": at, "name": "c", "multiplier": 2, "tiers": each} for at, each in enumerate(audiences, 1)
    ]
    listed = open_shop(tiers=LEVELS, campaigns=campaigns).get("/configurations/reward-campaigns")
    assert [each["availability"]["minTier"] for each in listed] == [None, 2, None, 3, None]


def test_progress_in_one_campaign_is_empty_if_it_has_ended_or_is_closed_to_the_customer(open_shop):
    limits = [{}, {"endDate": "-1d"}, {"startDate": "+1d"}, {"tiers": ["Gold"]}]
    campaigns = [
        {"id": at, "name": "c", "event": "e", "points": 1, **each} for at, each in enumerate(limits, 1)
    ]
    shop = open_shop(tiers=LEVELS, campaigns=campaigns)
    found = [
        shop.get("/customers/ann/reward-campaigns-progress", campaignId=each["id"]) for each in campaigns
    ]
    assert list(map(len, found)) == [1, 0, 0, 0]


def test_the_coupon_endpoint_is_replaced_whole_and_not_called_without_the_key(open_shop, receiver):
    shop = open_shop(100, redemption={"rules": [{"id": 1, "pointsToRedeem": 10, "coupon": {"value": 1}}]})
    unset = shop.get("/configurations/coupon")
    assert (unset["url"], unset["headers"], unset["enableFixedRate"]) == (None, [], False)
    least = {"url": receiver.url, "method": "POST"}
    settings = least | {
        "headers": [{"key": "a", "value": "b"}],
        "payload": "{{value}}",
        "enableFixedRate": True,
    }
    for sent in (settings, least):
        assert ok(shop.api.put("/configurations/coupon", json=sent)) is None
        assert shop.get("/configurations/coupon") == unset | sent
    tutorials = {"payload": {"a": 1}, "couponMapping": {"fixed": True}, "platforms": ["web"]}
    ok(shop.api.put("/configurations/coupon", json=least | tutorials))
    stored = shop.get("/configurations/coupon")
    assert (stored["payload"], stored["enableFixedRate"]) == ('{"a":1}', True)
    assert stored["platforms"] == [{"displayName": "web", "value": "web"}]
    odd = shop.api.put("/configurations/coupon", json=least | {"contentType": ["json"]})
    assert (odd.status_code, odd.headers["x-sandbox-findings"]) == (200, "unknown-field")
    assert error(shop.api.put("/configurations/coupon", json=settings | {"payload": True})) == (400, 3016)
    ok(shop.post("/coupons/predefined", ruleId=1))
    assert (shop.get("/configurations/coupon"), receiver.received) == (unset | least, [])


def test_the_widget_and_the_summaries_follow_from_the_programme(open_shop):
    shop = open_shop(
        programName="Club",
        pointsName="Stars",
        scoreName="Beans",
        currency="EUR",
        botMainColor="#123456",
        cashback={"rewardWalletFactor": 2, "enabled": False},
        redemption={"redemptionFactor": 0.05},
    )
    widget = shop.get("/configurations/widget")
    names = ("programName", "walletPointsName", "rankPointsName", "currency", "cashbackEnabled")
    assert [widget[name] for name in names] == ["Club", "Stars", "Beans", "EUR", False]
    assert widget["colors"]["primary"] == widget["botMainColor"] == "#123456"
    cashback, redemption = (
        shop.get(f"/configurations/rewards/{each}") for each in ("cashback", "redemption")
    )
    assert (cashback["rate"], cashback["enabled"], cashback["maximumCashback"]) == (
        2 * 0.05 * 100,
        False,
        None,
    )
    assert (redemption["pointValue"], redemption["minimumPoints"]) == (0.05, 0)
