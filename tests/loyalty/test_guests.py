"""What the vendor's pages keep from guests, even where they are rewarded, and from excluded customers."""

import pytest

from tests.support import ok

STEPS = {"steps": [{"event": "create_account", "customerReward": {"points": 100}}]}
BORN = {"dateOfBirth": "1990-04-02"}


def test_a_guests_code_is_ignored_until_they_register(open_shop):
    shop = open_shop(rewardGuests=True, referrals=STEPS)
    ok(shop.post("/customers", customerId="gus", guest=True))
    profile = shop.get("/customers/gus")
    code = profile["referralCode"]
    assert profile["referralLink"].endswith(f"?referralCode={code}")

    def refer(friend):
        ok(shop.post("/customers", customerId=friend, referrerCode=code))
        is_valid = shop.get("/referrals/validate", referrerCode=code)["isValid"]
        return is_valid, shop.get(f"/customers/{friend}")["isReferred"], shop.points("gus")[0]

    assert refer("bo") == (False, False, 0)
    ok(shop.post("/customers", customerId="gus"))
    assert refer("cy") == (True, True, 100)


@pytest.mark.parametrize(
    ("campaign", "guest_gets"),
    [
        ({"anniversaryOf": "dateOfBirth", "points": 5}, 0),
        ({"event": "login", "streak": {"rewards": [{"fromDay": 1, "points": 5}]}}, 0),
        ({"social": True, "points": 5}, 0),
        ({"event": "create_account", "points": 5}, 0),
        ({"event": "login", "points": 5}, 5),
        ({"at": "+1d", "points": 5}, 5),
    ],
    ids=str,
)
def test_a_guest_achieves_only_event_and_scheduled_campaigns(open_shop, campaign, guest_gets):
    shop = open_shop(rewardGuests=True, campaigns=[{"id": 1, "name": "a", **campaign}])
    for customer in ("ann", "gus"):
        ok(shop.post("/customers", customerId=customer, guest=customer == "gus", customerAttributes=BORN))
        ok(shop.post("/events", customerId=customer, events={"login": {}, "create_account": {}}))
        ok(shop.post("/customers/social-challenges", customerId=customer, challengeId=1))
    shop.sandbox.advance("2d")
    assert (shop.points("ann")[0], shop.points("gus")[0]) == (5, guest_gets)


def test_an_excluded_customer_is_refunded_and_not_notified(open_shop):
    text = {"title": "t", "body": "b"}
    shop = open_shop(100, notifications={"cashbackCancelled": text, "refund": text})
    ok(shop.order(50, orderId="A", redemption=shop.held(100)))
    ok(shop.api.put("/customers/ann/activate", json={"isActive": False}))
    ok(shop.refund("A"))
    assert (shop.ledger(), shop.get("/customers/ann/notifications/count")) == (
        [-100, 50, -50, 100],
        {"count": 0},
    )
