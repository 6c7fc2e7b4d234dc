"""The leaderboard, notifications, the configuration, progress and the list of transactions."""

import pytest

from tests.support import error, ok

REVIEW = {"id": 7, "name": "Review", "event": "review", "points": 25, "times": 2, "maxAchievement": -1}
LEVELS = [
    {"name": "Basic", "minProgress": 0},
    {"name": "Gold", "minProgress": 500, "entryPoints": 40, "benefits": [{"description": "Lounge"}]},
]


def read(shop, target):
    response = shop.call("GET", target)
    assert "x-sandbox-findings" not in response.headers
    return ok(response)


def test_the_leaderboard_shows_20_and_at_most_50_and_ranks_one_who_is_not_shown(open_v3):
    players = [{"customerId": f"p{each}", "totals": {"spend": each}} for each in range(1, 61)]
    shop = open_v3(scenario={"customers": players}, tiers={"levels": LEVELS})
    board = read(shop, "/leaderboard?playerUniqueId=p1&")
    assert board["leaderboard"][0] == {
        "displayName": None,
        "playerUniqueId": "p60",
        "progress": 60,
        "rank": 1,
        "levelName": "Basic",
        "levelIcon": None,
    }
    assert (len(board["leaderboard"]), board["playerRank"]) == (20, {"rank": 60, "playersCount": 60})
    assert [len(read(shop, f"/leaderboard?limit={each}")["leaderboard"]) for each in (3, 51)] == [3, 50]


@pytest.mark.parametrize(
    ("query", "spend"),
    [
        ("from=2026-04-01 00:01", 20),
        ("to=2026-04-01 00:00", 10),
        ("to=2026-04-01 00:01", 30),
        ("to=2026-04-01", 30),
        ("to=2026-04-01 00:01:29", 10),
        ("to=2026-04-01 02:01:30 %2B0200", 30),
        ("to=2026-04-01T00:01:30.4Z", 10),
        ("from=2026-04-01 02:01:00+02:00", 20),
        ("from=2026-04-01 00:01:00 UTC", 20),
    ],
)
def test_a_period_is_read_as_each_sdk_writes_it(open_v3, query, spend):
    shop, query = open_v3(), query.replace(" ", "%20")
    ok(shop.order(10, orderDate="2026-04-01T00:00:00Z"))
    shop.sandbox.advance("90.5s")
    ok(shop.order(20, orderDate="2026-04-01T00:01:30.5Z"))
    assert read(shop, f"/leaderboard?{query}")["leaderboard"][0]["progress"] == spend
    assert sum(row["points"] for row in read(shop, f"/transaction/list?{query}")["transactions"]) == spend


def test_the_leaderboards_filters_have_v3s_names(open_v3):
    shop = open_v3(campaigns=[REVIEW | {"times": 1}])
    ok(shop.event("review"))
    ok(shop.send("/player", playerUniqueId="bo", playerAttributes={"tags": "vip"}))
    ok(shop.order(5, customerId="bo"))
    boards = [
        read(shop, f"/leaderboard?{each}") for each in ("challengeId=7", "playerTag=vip", "challengeTag=x")
    ]
    leaders = [[(each["playerUniqueId"], each["progress"]) for each in one["leaderboard"]] for one in boards]
    assert leaders == [[("ann", 25)], [("bo", 5)], []]


def test_notifications_come_by_pages_and_are_marked_with_no_player(open_v3):
    shop = open_v3(notifications={"cashback": {"title": "Earned", "body": "{points}"}})
    for paid, player in ((1, "ann"), (2, "ann"), (3, "ann"), (4, "bo")):
        ok(shop.order(paid, customerId=player))

    def bodies(query, player="ann"):
        page = read(shop, f"/notifications/{player}?{query}")
        return [each["body"] for each in page["notifications"]], page["count"], page["total"]

    assert [bodies(f"limit=2&page={page}&") for page in (1, 2, 3)] == [
        (["3", "2"], 2, 3),
        (["1"], 1, 3),
        ([], 0, 3),
    ]
    ok(shop.call("PUT", "/notifications", {"secretkey": ""}, json={"notificationIds": ["2", 4, "none"]}))
    assert [bodies("isRead=True", player) for player in ("ann", "bo")] == [(["2"], 1, 1), (["4"], 1, 1)]
    assert bodies("isRead=false&lang=ar") == (["3", "1"], 2, 2)
    assert error(shop.call("GET", "/notifications/nobody")) == (402, 101)
    assert error(shop.call("PUT", "/notifications", json={"notificationIds": {}})) == (400, 4)


def test_a_fault_on_a_twin_whose_path_has_an_id_that_v3_lacks(open_v3):
    shop = open_v3(scenario={"faults": [{"path": "/customers/*/notifications/read", "status": 503}]})
    statuses = [shop.call("PUT", "/notifications", json={"notificationIds": ["1"]}).status_code for _ in "ab"]
    assert statuses == [503, 200]


def test_the_configuration_holds_the_whole_programme(open_v3):
    cashback = {"enabled": False, "amountRewardThreshold": 5}
    shop = open_v3(currency="EGP", cashback=cashback, tiers={"levels": LEVELS}, campaigns=[REVIEW])
    config = read(shop, "/config?lang=ar")
    assert (config["currency"], config["walletPointsName"]) == ("EGP", "Points")
    assert [name for name, is_on in config["controlConfig"].items() if not is_on] == [
        "cashbackEnabled",
        "referralEnabled",
    ]
    assert config["levels"][1] == {
        "minProgress": 500,
        "order": 2,
        "icon": None,
        "name": "Gold",
        "benefits": {
            "amountRewardThreshold": 5,
            "rankReward": 0,
            "walletReward": 40,
            "levelDiscount": 0,
            "discountCapping": 0,
            "others": ["Lounge"],
        },
    }
    assert [(each["id"], each["name"]) for each in config["challenges"]] == [(7, "Review")]
    assert config["redemption"]["redemptionFactor"] == 0.1


@pytest.mark.parametrize("dialect", ["reference", "observed"])
def test_progress_in_challenges_and_levels(open_v3, dialect):
    shop = open_v3(dialect=dialect, tiers={"levels": LEVELS}, campaigns=[REVIEW])
    for _ in range(3):
        ok(shop.event("review"))
    ok(shop.order(100))
    progress = ok(shop.call("GET", "/player/ann/progress", {"secretkey": ""}))
    assert progress["challengesProgress"] == [
        {
            "id": "7",
            "name": "Review",
            "description": None,
            "isUnlocked": True,
            "highScoreAmount": None,
            "completionPercentage": 50,
            "isRepeatable": True,
            "achievedCount": 1,
            "icon": None,
        }
    ]
    level = progress["levelProgress"]
    assert (level["progress"], level["next"]["minProgress"]) == (100, 500)
    assert progress["balance"]["pointsBalance"] == 25 + 100


def test_the_list_of_transactions_is_filtered_and_then_paged(open_v3):
    shop = open_v3()
    for paid in (10, 20, 30):
        ok(shop.order(paid, orderId=f"o{paid}"))
    ok(shop.transact("redeem", points=5))
    ok(shop.order(40, customerId="bo"))

    def points(query):
        page = read(shop, f"/transaction/list?{query}")
        return [row["points"] for row in page["transactions"]], page["total"]

    assert points("page=2&limit=3&direction=+&") == ([40], 4)
    assert points("direction=-") == ([5], 1)
    assert points("transactionId=o20") == ([20], 1)
    [row] = read(shop, "/transaction/list?playerUniqueId=bo")["transactions"]
    assert (row["playerUniqueId"], type(row["gameballTransactionId"])) == ("bo", int)
    assert points("status=expired") == ([], 0)
    assert error(shop.call("GET", "/transaction/list?page=0")) == (400, 7)
