"""The errors whose text the vendor's pages quote, and a manual transaction's expiryDate."""

import httpx
import pytest

from tests.support import error, ok

SOCIAL = "/customers/social-challenges"


def refusal(response):
    return *error(response), response.json()["message"]


@pytest.mark.parametrize(
    ("fields", "message"),
    [
        ({"points": 5, "expiryAfter": -1}, "Expiry cannot be negative"),
        ({"amount": -5, "expiryAfter": 1}, "Deduction cannot have expiry"),
        ({"points": 5, "amount": 5}, "Only one rewarding method may be specified"),
        ({}, "A rewarding criteria is required"),
    ],
)
def test_a_manual_transaction_is_refused_in_the_vendors_words(open_shop, fields, message):
    response = open_shop(100).manual(**fields)
    assert (response.status_code, response.json()["message"]) == (400, message)


def test_a_social_action_is_refused_in_the_vendors_words(open_shop):
    shop = open_shop()
    ok(shop.post(SOCIAL, challengeId=1))
    responses = [
        shop.api.post(SOCIAL, json={"challengeId": 1}),
        shop.post(SOCIAL),
        shop.post(SOCIAL, challengeId=1),
        shop.post(SOCIAL, challengeId=1, customerId="nobody"),
        *(shop.api.post(SOCIAL, json={}, headers={"secretkey": secret}) for secret in ("", "wrong")),
    ]
    assert list(map(refusal, responses)) == [
        (400, 3000, "customer id is missing"),
        (400, 3000, "rewards campaign handle is missing"),
        (400, 4000, "can't send this action multiple times"),
        (404, 4004, "customer does not exist"),
        *[(401, 1006, "your request is missing the secret key.")] * 2,
    ]
    assert "challenge id is missing" in responses[1].headers["x-sandbox-reason"]
    assert "secret key is wrong" in responses[-1].headers["x-sandbox-reason"]


@pytest.mark.parametrize("headers", [{}, {"apikey": "unknown"}])
@pytest.mark.parametrize(
    "path",
    ["integrations/nothing", "nothing", "integrations/orders", "integrations/configurations/rewards/coupons"],
)
def test_v4_checks_the_key_before_the_path(gameball_url, path, headers):
    assert error(httpx.get(f"{gameball_url}/api/v4.0/{path}", headers=headers, trust_env=False)) == (
        401,
        1000,
    )


def test_points_added_with_an_expiry_date_expire_then(open_shop):
    shop = open_shop(pointsExpiryDays=365)
    ok(shop.manual(points=50, expiryDate="2026-04-10T12:00:00+02:00"))
    assert shop.balance()["nextExpiringPointsDate"] == "2026-04-10T10:00:00"
    shop.sandbox.set_time("2026-04-10T09:59:59Z")
    assert shop.ledger() == [50]
    shop.sandbox.advance("1s")
    assert (shop.ledger(), shop.sandbox.findings()) == ([50, -50], [])


@pytest.mark.parametrize(
    ("fields", "why", "expiry"),
    [
        ({"expiryDate": "10/04/2026"}, "must be a date such as", None),
        ({"expiryDate": 1775815200}, "must be a date such as", None),
        ({"expiryDate": "2026-03-01"}, "is not after the clock's time", None),
        ({"expiryDate": "2026-05-01", "expiryAfter": 2}, "stands beside expiryAfter", "2026-04-03T00:00:00"),
        ({"expiryDate": "2026-05-01", "points": -5}, "is on a deduction", None),
    ],
)
def test_an_expiry_date_that_cannot_be_used_gets_advice_and_no_refusal(open_shop, fields, why, expiry):
    shop = open_shop(100)
    ok(shop.manual(**{"points": 50} | fields))
    [advice] = shop.sandbox.findings()
    assert (advice["code"], shop.balance()["nextExpiringPointsDate"]) == ("vendor-may-refuse", expiry)
    assert f"expiryDate is ignored: it {why}" in advice["message"]
