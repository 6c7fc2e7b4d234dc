"""Each method of the vendor's Python SDK, over a socket, with its effect read back through v4."""

import inspect
import json

import gameball as sdk
import pytest
from gameball.exceptions.gameball_exception import APIError

# The SDK calls datetime.utcnow() to timestamp its requests.
pytestmark = pytest.mark.filterwarnings(
    r"ignore:datetime\.datetime\.utcnow\(\) is deprecated:DeprecationWarning:gameball\."
)

# The SDK's own couponObject lacks fields that its method reads.
COUPON = type("Coupon", (), {"player_unique_id": "ann", "__getattr__": lambda self, name: None})()
LEFT_OVER_FROM_V2 = {
    "create_referral": lambda: sdk.create_referral(sdk.referralObject("ANN", "bo")),
    "create_discount_coupon": lambda: sdk.create_discount_coupon(COUPON),
    "validate_discount_coupon": lambda: sdk.validate_discount_coupon("ann", "CODE"),
    "redeem_discount_coupon": lambda: sdk.redeem_discount_coupon("ann", "CODE"),
}
REVIEW = {"id": 7, "name": "Review", "event": "review", "points": 25, "maxAchievement": -1}


@pytest.fixture(params=["reference", "observed"])
def shop(request, open_shop, monkeypatch):
    """Ann has 1,000 points, each worth 0.10, and earns one for each 1 that she pays."""
    shop = open_shop(
        1000,
        dialect=request.param,
        currency="EGP",
        campaigns=[REVIEW],
        notifications={"cashback": {"title": "Earned", "body": "{points}"}},
        batches={"queueSeconds": 10},
    )
    monkeypatch.setenv("no_proxy", "127.0.0.1")
    monkeypatch.setattr(sdk.constants, "api_base", f"{shop.sandbox.base_url}/api/v3.0/")
    monkeypatch.setattr(sdk, "api_key", shop.sandbox.api_key)
    monkeypatch.setattr(sdk, "transaction_key", shop.sandbox.secret_key)
    yield shop
    sdk.default_http_client.close()
    assert shop.sandbox.findings() == []


def done(reply):
    """The SDK returns a refusal, and does not raise it."""
    assert not isinstance(reply, Exception), reply
    return reply


def earn(points, transaction_id):
    return done(sdk.reward_points(sdk.rewardObject("ann", points, transaction_id)))


def test_every_method_is_called_here():
    methods = {
        name
        for name, each in vars(sdk).items()
        if inspect.isfunction(each) and each.__module__.startswith("gameball.api_resources")
    }
    source = inspect.getsource(inspect.getmodule(done))
    assert [name for name in methods if f"sdk.{name}(" not in source] == []
    assert len(methods - LEFT_OVER_FROM_V2.keys()) == 23


def test_players_and_tags(shop):
    done(sdk.initialize_player(sdk.playerObject("bo", sdk.playerAttributes(display_name="Bo", tags="new"))))
    assert shop.get("/customers/bo/details")["customerAttributes"]["displayName"] == "Bo"
    done(sdk.attach_tags("bo", "vip,gold"))
    done(sdk.detach_tags("bo", "new"))
    assert done(sdk.get_player_info("bo"))["playerAttributes"]["tags"] == "vip,gold"
    assert done(sdk.get_player_balance("ann"))["pointsValue"] == 1000 * 0.1


def test_events_and_progress(shop):
    done(sdk.send_event(sdk.eventObject("ann", {"review": {"stars": 5}})))
    [challenge] = done(sdk.get_player_progress("ann"))["challengesProgress"]
    assert (challenge["id"], challenge["achievedCount"], shop.ledger()) == ("7", 1, [25])


def test_holds_orders_and_refunds(shop):
    abandoned = done(sdk.hold_points("ann", 30))["holdReference"]
    assert shop.points() == (1000, 1000 - 300, 0)
    done(sdk.reverse_hold(abandoned))
    assert shop.points() == (1000, 1000, 0)
    hold = done(sdk.hold_points("ann", 10))["holdReference"]
    done(
        sdk.send_order(sdk.orderObject("ann", "A-1", None, 120, 110, total_discount=10, hold_reference=hold))
    )
    done(sdk.refund("ann", "R-1", "A-1", amount=30))
    assert shop.ledger() == [-100, 110, -30]


def test_transactions_and_their_list(shop):
    earn(25, "C-1")
    done(sdk.redeem_points("ann", "S-1", 2, done(sdk.hold_points("ann", 2))["holdReference"]))
    done(sdk.manual_transaction("ann", "M-1", "support", "Goodwill", points=5))
    assert shop.ledger() == [25, -20, 5]
    listed = done(sdk.list_transactions(page=2, limit=2, direction="+", from_date="2026-04-01 00:00"))
    assert [(row["transactionId"], row["points"]) for row in listed["transactions"]] == [("M-1", 5)]


def test_the_leaderboard_and_the_configuration(shop):
    earn(25, "C-1")
    board = done(sdk.leaderboard(5, "2026-04-01 00:00", "2026-04-02 00:00", "ann"))
    assert (board["leaderboard"][0]["progress"], board["playerRank"]) == (25, {"rank": 1, "playersCount": 1})
    config = done(sdk.get_configurations("en"))
    assert (config["currency"], config["challenges"][0]["name"]) == ("EGP", "Review")


def test_notifications(shop):
    earn(1, "C-1")
    earn(2, "C-2")
    newest, _ = done(sdk.get_notifications("ann"))["notifications"]
    done(sdk.mark_notifications([newest["notificationId"]]))
    assert [each["body"] for each in done(sdk.get_notifications("ann", is_read=True))["notifications"]] == [
        "2"
    ]
    assert shop.get("/customers/ann/notifications/count", isRead="false")["count"] == 1


def test_batches(shop):
    def start(amount):
        items = [{"playerUniqueId": "ann", "amount": amount, "transactionId": f"C-{amount}"}]
        return done(sdk.start_batch(sdk.batchObject("POST", "cashback", body=items)))

    kept, stopped = start(10), start(20)
    done(sdk.delete_batch(stopped))
    shop.sandbox.advance("10s")
    assert [done(sdk.get_batch(each))["status"] for each in (kept, stopped)] == ["Completed", "Stopped"]
    assert (done(sdk.get_batch(kept))["successful"][0]["points"], shop.ledger()) == ("10", [10])


def test_an_action(shop):
    action = sdk.actionObject("ann", {"displayName": "Ann"}, {"review": {}})
    action.add_points_transaction("T-1", 40, done(sdk.hold_points("ann", 10))["holdReference"])
    assert done(sdk.send_action(action))["rewardResponse"]["amount"] == "40"
    assert shop.ledger() == [25, -100, 40]
    assert shop.get("/customers/ann/details")["customerAttributes"]["displayName"] == "Ann"


def test_the_methods_that_are_left_over_from_v2_raise(shop):
    for call in LEFT_OVER_FROM_V2.values():
        with pytest.raises(APIError) as raised:
            call()
        assert "is not implemented" in json.loads(raised.value.http_body)["message"]
