"""In the demo scenario Alice has 1,000 points, each worth 0.10, and earns one for each 1 that she pays."""

import loyalty
import pytest
import shop
from starlette.testclient import TestClient


def points():
    return shop.wallet("alice")["points"]


def test_a_checkout():
    assert shop.pay("alice", "A-1", 120, shop.reserve("alice", 100)) == 110
    assert points() == 1000 - 100 + 110


def test_a_hold_that_expires_asks_for_the_points_again(gameball):
    hold = shop.reserve("alice", 100)
    gameball.advance("11m")

    with pytest.raises(shop.PointsLapsed):
        shop.pay("alice", "A-1", 120, hold)
    assert points() == 1000


def test_a_lost_reply_is_retried_and_earns_once(gameball):
    gameball.add_fault("/orders", drop="after")

    shop.pay("alice", "A-1", 120)

    assert [entry["status"] for entry in gameball.requests(path="/orders")] == [None, 422]
    assert points() == 1000 + 120


def test_a_gateways_504_after_the_commit_spends_the_points_once(gameball):
    gameball.add_fault("/orders", when="after", status=504, body="<h1>Timeout</h1>", content_type="text/html")

    shop.pay("alice", "A-1", 120, shop.reserve("alice", 100))

    assert [entry["status"] for entry in gameball.requests(path="/orders")] == [504, 422]
    assert points() == 1000 - 100 + 110


def test_a_partial_refund_takes_back_its_share():
    shop.pay("alice", "A-1", 120)
    shop.refund("alice", "A-1", "R-1", 30)
    assert points() == 1000 + 120 - 30


@pytest.mark.gameball({"program": {"pointsExpiryDays": 30}})
def test_points_expire(gameball):
    shop.pay("erin", "A-1", 120)
    gameball.advance("29d")
    assert shop.wallet("erin") == {"points": 120, "expiring": 120}

    gameball.advance("1d")
    assert shop.wallet("erin") == {"points": 0, "expiring": 0}


@pytest.mark.gameball("otp")
def test_spending_needs_the_code_that_was_sent(gameball):
    shop.send_code("alice", 100)
    with pytest.raises(loyalty.Refused):
        shop.reserve("alice", 100, "000000")

    hold = shop.reserve("alice", 100, gameball.otps("alice")[0]["code"])
    assert shop.pay("alice", "A-1", 120, hold) == 110


@pytest.mark.gameball("demo", {"program": {"captureWebhooks": True}})
def test_only_a_signed_webhook_updates_the_balance(gameball):
    shop.pay("alice", "A-1", 120)
    [webhook] = gameball.wait_for_webhooks()

    def deliver(body):
        return TestClient(shop.app).post("/webhooks/gameball", content=body, headers=webhook["headers"])

    assert deliver(webhook["body"]).status_code == 204
    assert deliver(webhook["body"].replace("1120", "9999")).status_code == 401
    assert shop.balances["alice"] == 1000 + 120
