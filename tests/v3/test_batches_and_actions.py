"""The two calls that do several things: a batch, and an action."""

import httpx
import pytest

from tests.support import WHEN, as_the_app, error, ok
from tests.v3.conftest import V3Shop


def start(shop, operation, body):
    return shop.call(
        "POST", "/batch", json={"method": "POST", "operation": operation, "params": {}, "body": body}
    )


def report(shop, operation, body):
    return ok(shop.call("GET", f"/batch/{ok(start(shop, operation, body))}"))


def cashback(transaction_id, amount=20, player="ann"):
    """As the PHP SDK sends an item."""
    nulls = dict.fromkeys(("transactionTime", "email", "mobile", "merchant"))
    return {"playerUniqueId": player, "transactionId": transaction_id, "amount": amount, **nulls}


def test_the_whole_reply_to_a_start_is_the_id(shop):
    assert start(shop, "cashback", [cashback("a")]).text == "1"


def test_a_cashback_batch_gives_text_and_a_bad_item_fails_alone(shop):
    done = report(shop, "Cashback", [cashback("a", "20.5"), cashback("a"), 7])
    [row] = shop.rows()[1:]
    assert (done["status"], done["operation"]) == ("Completed", "cashback")
    assert done["successful"] == [
        {
            "playerUniqueId": "ann",
            "amount": "20.5",
            "points": "20",
            "gameballTransactionId": row["gameballTransactionId"],
        }
    ]
    assert [(each["playerUniqueId"], list(each)) for each in done["failed"]] == [
        (player, ["playerUniqueId", "message"]) for player in ("ann", None)
    ]
    assert shop.sandbox.findings() == []


def test_a_redeem_batch_spends_holds_and_amounts(shop):
    hold = ok(shop.send_hold(10))["holdReference"]
    items = [
        {"playerUniqueId": "ann", "transactionId": "a", "holdReference": hold, "redeemedAmount": 10},
        {"playerUniqueId": "ann", "transactionId": "b", "redeemedAmount": 3, "transactionTime": WHEN},
    ]
    results = report(shop, "redeem", items)["successful"]
    assert [list(each) for each in results] == [
        ["playerUniqueId", "GameballTransactionId", "RedeemedPoints"]
    ] * 2
    assert ([each["RedeemedPoints"] for each in results], shop.ledger()) == (["100", "30"], [-100, -30])


def test_a_balance_batch_is_completed_even_if_every_item_fails(shop):
    done = report(shop, "balance", {"playerUniqueIds": ["ann", "nobody"]})
    assert done["successful"] == [
        {
            "playerUniqueId": "ann",
            "pointsBalance": 1000,
            "pointsValue": 100,
            "currency": "USD",
            "pointsName": "Points",
        }
    ]
    assert done["failed"] == [{"playerUniqueId": "nobody", "message": "customer does not exist"}]
    assert report(shop, "balance", {"playerUniqueIds": ["nobody"]})["status"] == "Completed"


def test_a_batch_waits_runs_and_stops_across_a_snapshot(open_v3):
    shop = open_v3(batches={"queueSeconds": 10, "itemsPerSecond": 1})
    path = f"/batch/{ok(start(shop, 'cashback', [cashback(each) for each in 'abc']))}"
    states = [ok(shop.call("GET", path))["status"]]
    shop.sandbox.restore(shop.sandbox.snapshot())
    shop.sandbox.advance("11s")
    states.append(ok(shop.call("GET", path))["status"])
    ok(shop.call("DELETE", path))
    shop.sandbox.advance("1m")
    assert ([*states, ok(shop.call("GET", path))["status"]], shop.ledger()) == (
        ["Queued", "Running", "Stopped"],
        [20],
    )


def test_what_refuses_a_batch(shop):
    refusals = [
        start(shop, "cashback", {}),
        start(shop, "refund", [cashback("a")]),
        start(shop, "cashback", "text"),
        start(shop, "balance", {"playerUniqueIds": ["ann"] * 1001}),
        shop.call("GET", "/batch/9"),
    ]
    assert list(map(error, refusals)) == [(400, 4), (400, 7), (400, 7), (402, 7), (402, 3)]


def test_a_fault_on_a_v4_path_strikes_only_the_batch_or_action_that_does_the_same(open_v3):
    paths = ("/batch/cashback", "/transactions/cashback")
    shop = open_v3(scenario={"faults": [{"path": path, "status": 503} for path in paths]})
    calls = [
        start(shop, "balance", {"playerUniqueIds": ["ann"]}),
        start(shop, "cashback", [cashback("a")]),
        shop.send("/action", events={"visit": {}}),
        shop.send("/action", pointsTransaction={"transactionId": "a", "rewardAmount": 5}),
    ]
    assert [each.status_code for each in calls] == [200, 503, 200, 503]


def test_a_refused_batch_is_a_loose_end_only_if_it_would_write(shop):
    app = V3Shop(shop.sandbox)
    with as_the_app(shop).api as app.api:
        start(app, "balance", {})
        assert shop.sandbox.loose_ends() == []
        start(app, "redeem", {})
    [loose] = shop.sandbox.loose_ends()
    assert "batch of redemptions never took effect" in loose["message"]


@pytest.mark.parametrize("form", ["python", "php"])
def test_an_action_spends_a_hold_earns_and_reports_events(open_v3, form):
    shop = open_v3(1000, campaigns=[{"id": 1, "name": "Review", "event": "review", "points": 7}])
    parts = {"rewardAmount": "40.50", "holdReference": ok(shop.send_hold(10))["holdReference"]}
    fields = {"pointsTransaction": parts | {"transactionId": "t", "transactionTime": WHEN, "hash": "x"}}
    if form == "php":
        fields = parts | {"actionId": "t", "actionDate": WHEN}
    reply = ok(shop.send("/action", {"secretkey": ""}, events={"review": {}}, **fields))
    spent, earned = (int(row["gameballTransactionId"]) for row in shop.rows()[-2:])
    shared = {"playerUniqueId": "ann", "transactionId": "t", "transactionTime": WHEN}
    assert reply == {
        "redeemResponse": shared | {"gameballTransactionId": spent, "holdReference": parts["holdReference"]},
        "rewardResponse": shared | {"gameballTransactionId": earned, "amount": "40.5"},
        "eventResponse": {},
    }
    assert error(shop.send("/action", events={"review": {}}, **fields)) == (402, 305)
    assert (shop.ledger(), shop.sandbox.findings()) == ([7, -100, 40], [])


def test_a_refused_action_leaves_nothing_behind(shop):
    transaction = {"transactionId": "t", "holdReference": "none"}
    refused = shop.send("/action", playerUniqueId="bo", events={"visit": {}}, pointsTransaction=transaction)
    assert (error(refused), error(shop.call("GET", "/player/bo"))) == ((402, 307), (402, 101))
    assert error(shop.send("/action", rewardAmount=5)) == (400, 4)
    assert error(shop.send("/action", rewardAmount=5, pointsTransaction=transaction)) == (400, 7)


@pytest.mark.parametrize("events", [{}, {"create_account": {}}])
@pytest.mark.parametrize("attributes", [{}, {"displayName": "Bo", "tags": "new"}])
def test_an_action_signs_a_new_player_up_once(open_v3, events, attributes):
    welcome = {"id": 1, "name": "Welcome", "event": "create_account", "points": 50, "maxAchievement": -1}
    shop = open_v3(campaigns=[welcome], notifications={"welcome": {"title": "Hello", "body": "{name}"}})
    reply = ok(shop.send("/action", playerUniqueId="bo", playerAttributes=attributes, events=events))
    assert (reply["rewardResponse"], reply["redeemResponse"], shop.ledger("bo")) == (None, None, [50])
    notifications = ok(shop.call("GET", "/notifications/bo"))["notifications"]
    assert [each["body"] for each in notifications] == [attributes.get("displayName", "bo")]


def test_an_action_that_is_repeated_under_a_new_id_after_a_lost_reply_is_found(open_v3):
    shop = open_v3(scenario={"faults": [{"path": "/transactions/cashback", "drop": "after"}]})
    with pytest.raises(httpx.TransportError):
        shop.send("/action", actionId="a", rewardAmount=5)
    ok(shop.send("/action", actionId="b", rewardAmount=5))
    assert [each["code"] for each in shop.sandbox.findings()] == ["repeated-after-lost-reply"]


def test_a_redemption_with_a_hold_and_an_amount_spends_the_hold_alone(shop):
    hold = ok(shop.send_hold(10))["holdReference"]
    assert ok(shop.send_transaction("redeem", holdReference=hold, redeemedAmount=3))["redeemedPoints"] == 100
    assert shop.points() == (900, 900, 0)
