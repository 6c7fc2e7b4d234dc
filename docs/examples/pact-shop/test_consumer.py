"""Writes pacts/shop-gameball.json, from calls to Pact's own mock."""

import httpx
import pytest
from pact import Pact, match

KEYS = {"apikey": "our-test-key", "secretkey": "our-test-secret"}
ALICE, COUPON = {"alice has 500 points": {}}, {"SAVE20 exists": {}}
RICHER_ALICE = {"alice has 500 points": {"customers": [{"customerId": "alice", "points": 900}]}}
BALANCE = "GET /customers/alice/balance", None
HOLD = (
    "POST /transactions/hold",
    {"customerId": "alice", "transactionTime": "2026-03-25", "pointsToHold": 400},
)
VALIDATION = "POST /coupons/SAVE20/validate", {"customerId": "alice"}

INTERACTIONS = {
    "a hold": (ALICE, *HOLD, 200, {"holdReference": match.like("H-1"), "holdEquivalentPoints": 400}),
    "the balance": (ALICE, *BALANCE, 200, {"availablePointsBalance": 500}),
    "the balance, with params": (RICHER_ALICE, *BALANCE, 200, {"availablePointsBalance": 900}),
    "the coupon": (ALICE | COUPON, *VALIDATION, 200, {"valid": True}),
    "the stranger": ({}, *BALANCE, 404, {"code": 7000}),
    "the wrong key": ({"the API key has been revoked": {}}, *BALANCE, 401, {"code": 1000}),
}


@pytest.mark.parametrize("name", INTERACTIONS)
def test_the_shop_calls_gameball(name):
    states, route, body, status, reply = INTERACTIONS[name]
    method, path = route.replace(" ", " /api/v4.0/integrations").split()
    pact = Pact("shop", "gameball")
    interaction = pact.upon_receiving(name).with_request(method, path).with_headers(KEYS)
    for state, params in states.items():
        interaction.given(state, params)
    if body:
        interaction.with_body(body)
    interaction.will_respond_with(status).with_body(reply)

    with pact.serve() as mock:
        assert httpx.request(method, f"{mock.url}{path}", json=body, headers=KEYS).status_code == status
    pact.write_file("pacts")
