import pytest

from tests.support import ok

NO_SECRET = {"secretkey": ""}
TIERS = {
    "levels": [{"name": "Basic", "minProgress": 0}, {"name": "Gold", "minProgress": 100, "entryPoints": 7}]
}


def test_a_player_is_a_v4_customer_and_nulls_erase_nothing(shop):
    attributes = {"displayName": "Bo", "email": "bo@example.com", "tags": "vip, new", "custom": {"size": 42}}
    attributes |= {"dateOfBirth": "1990-01-02", "community": "north"}
    created = ok(
        shop.send("/player", NO_SECRET, playerUniqueId="bo", playerAttributes=attributes, levelOrder=3)
    )
    unset = {"playerAttributes": dict.fromkeys(attributes), "referrerCode": None, "levelOrder": None}
    assert ok(shop.send("/player", playerUniqueId="bo", **unset)) == created

    details = shop.get("/customers/bo/details")
    stored = details["customerAttributes"]
    assert created == {"gameballId": details["gameballId"]}
    assert (stored["displayName"], stored["email"], stored["tags"]) == (
        "Bo",
        "bo@example.com",
        ["vip", "new"],
    )
    read = ok(shop.call("GET", "/player/bo", NO_SECRET))["playerAttributes"]
    assert read.items() >= (attributes | {"tags": "vip,new"}).items()
    assert shop.sandbox.findings() == []


def test_segments_custom_attributes_are_merged_and_its_other_fields_ignored(shop):
    attributes = {"custom": {"a": 1}, "playerCustomAttributes": {"b": 2}, "devices": [{}], "source": 1}
    ok(shop.send("/player", playerAttributes=attributes, playerCustomAttributes={"c": 3}, merchantId="m"))
    assert shop.get("/customers/ann")["customerAttributes"]["custom"] == {"a": 1, "b": 2, "c": 3}
    assert shop.sandbox.findings() == []


def test_the_mobile_sdks_fields_get_no_advice(open_v3):
    shop = open_v3()
    ok(shop.send("/player", isGuest=False, pushServiceProvider="Firebase", levelOrder=None))
    assert shop.sandbox.findings() == []


def test_a_player_shows_the_level_and_balance_that_v4_made(open_v3):
    shop = open_v3(tiers=TIERS, currency="EGP", pointsName="Stars")
    ok(shop.order(120, cashbackConfigurations={"returnWindow": 7}))
    balance = {"pointsBalance": 127, "pointsValue": 12.7, "pendingPoints": 120, "pendingPointsValue": 12}
    balance |= {"currency": "EGP", "pointsName": "Stars"}
    assert ok(shop.call("GET", "/player/ann/balance", {"content-type": "application/json"})) == balance
    player = ok(shop.call("GET", "/player/ann"))
    assert (player["playerUniqueId"], player["balance"]) == ("ann", balance)
    assert player["referralCode"] == shop.get("/customers/ann")["referralCode"]
    level = player["level"]
    assert (level["name"], level["levelOrder"], level["benefits"]["pointsEntryReward"]) == ("Gold", 2, 7)


@pytest.mark.parametrize(("key", "name"), [("email", "ann@example.com"), ("mobile", "+15550100")])
def test_the_merging_key_names_a_player_only_if_merging_is_on(open_v3, key, name):
    scenario = {"customers": [{"customerId": "ann", key: name, "points": 5}]}
    assert open_v3(scenario=scenario).call("GET", f"/player/{name}/balance").json()["code"] == 101
    shop = open_v3(scenario=scenario, channelMerging=key)
    before = shop.sandbox.snapshot()
    assert ok(shop.call("GET", f"/player/{name}/balance"))["pointsBalance"] == 5
    assert shop.sandbox.snapshot() == before


def test_tags_need_no_secret(shop):
    assert ok(shop.call("POST", "/player/ann/tags", NO_SECRET, json={"tags": "vip,new"})) == {}
    assert ok(shop.call("DELETE", "/player/ann/tags", NO_SECRET, json={"tags": "new"})) == {}
    assert shop.get("/customers/ann")["customerAttributes"]["tags"] == ["vip"]


def test_an_event_creates_its_player_and_is_rewarded(shop):
    campaign = {"id": 1, "name": "Review", "event": "Product Reviewed", "where": {"stars": 5}, "points": 30}
    shop.sandbox.seed(program={"campaigns": [campaign]})
    events = {"Product Reviewed": {"stars": 5, "verified": True, "photo": {"width": 9}}, "login": {}}
    response = shop.send("/event", NO_SECRET, playerUniqueId="bo", events=events, email=None, mobile=None)
    assert (response.status_code, response.json(), shop.ledger("bo")) == (200, {}, [30])


def test_the_widgets_v1_reads(open_v3):
    shop = open_v3(250, tiers=TIERS)
    ok(shop.order(10, cashbackConfigurations={"returnWindow": 7}))

    def read(target):
        return ok(shop.api.get(f"{shop.sandbox.base_url}/api/v1.0/{target}", headers=NO_SECRET))

    assert read("bots/Balance?playerUniqueId=ann&") == {
        "response": {
            "balance": {"pointsBalance": 260, "pendingPoints": 10, "pointsValue": 26, "currency": "USD"},
            "defaultRedemptionRule": {"redemptionFactor": 0.1},
        },
        "success": True,
        "errorMsg": None,
        "errorCode": 0,
        "liveMode": False,
    }
    level = read("Bots/playerinfo?PlayerUniqueID=ann")["response"]["playerInfo"]["level"]
    assert level == {"name": "Basic", "levelOrder": 1, "iconPath": None}
    for route in ("Balance", "PlayerInfo"):
        unknown = read(f"bots/{route}?playerUniqueId=nobody")
        assert (unknown["success"], unknown["errorCode"], unknown["response"]) == (False, 101, None)
    assert shop.sandbox.findings() == []


def test_what_segment_adds_to_a_player_and_an_order_gets_no_advice(open_shop):
    shop = open_shop()
    v3 = f"{shop.sandbox.base_url}/api/v3.0/integrations"
    gus = {"playerUniqueId": "gus", "referrerCode": "none", "levelOrder": 1, "deviceToken": "t"}
    ok(shop.api.post(f"{v3}/player", json=gus | {"playerAttributes": gus | {"guest": True}}))
    places = {"merchantId": "m", "merchantName": "M", "branchId": "b", "branchName": "B"}
    order = {"playerUniqueId": "ann", "orderId": "A", "totalPrice": 10, "totalPaid": 10}
    ok(shop.api.post(f"{v3}/order", json=order | places))
    assert shop.sandbox.findings() == []
    assert ok(shop.sandbox.control.get("/customers?search=gus"))["items"][0]["guest"] is True
