"""500 tests that share five flows, of a shop that retries at once. `measures.exploring` runs them."""

import contextlib
import os

import httpx
import pytest

HTTP = httpx.Client(
    base_url=os.environ["GAMEBALL_BASE_URL"] + "/api/v4.0/integrations",
    headers={"apikey": os.environ["GAMEBALL_API_KEY"], "secretkey": os.environ["GAMEBALL_SECRET_KEY"]},
    trust_env=False,
)
ALICE = {"customerId": "alice"}
NOW = {**ALICE, "transactionTime": "2026-03-25"}


def send(method, path, body=None):
    with contextlib.suppress(httpx.TransportError):
        if (response := HTTP.request(method, path, json=body)).is_success:
            return response.json()
    return HTTP.request(method, path, json=body).json()


def order(paid, **fields):
    send("POST", "/orders", {**ALICE, "orderId": "A", "orderDate": "2026-03-25", "totalPaid": paid, **fields})
    return paid


def hold():
    return send("POST", "/transactions/hold", {**NOW, "pointsToHold": 100})["holdReference"]


def with_points(paid):
    return order(paid, redemption={"pointsHoldReference": hold()}) - 100


def declined(paid):
    send("DELETE", f"/transactions/hold/{hold()}")
    return 0


def refunded(paid):
    order(paid)
    ids = {"refundTransactionId": "R", "reverseTransactionId": "A"}
    send("POST", "/transactions/refund", {**NOW, **ids, "refundAmount": 10})
    return paid - 10


def redeemed(paid):
    send("POST", "/transactions/redeem", {**NOW, "transactionId": "S", "points": 100})
    return order(paid) - 100


@pytest.mark.parametrize("flow", [order, with_points, declined, refunded, redeemed])
@pytest.mark.parametrize("paid", range(100, 200))
def test_flow(flow, paid):
    change = flow(paid)
    assert send("GET", "/customers/alice/balance")["totalPointsBalance"] == 1000 + change
