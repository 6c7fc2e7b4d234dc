import json

import pytest

from gameball_sandbox import GameballWarning
from tests.support import error, eventually, is_signed, ok

CAUSES = """welcome cashback cashbackCancelled pointsAdded pointsDeducted redemption refund tier
    campaignProgress campaignAchieved referral referralReward""".split()
THANKS = {"cashback": {"title": "Thanks, {name}", "body": "{points} more make {balance}."}}


def inbox(shop, customer="ann", limit=200, **query):
    return shop.pages(f"/customers/{customer}/notifications", "notifications", "id", limit, **query)


def mark(shop, **ids):
    return shop.api.put("/customers/ann/notifications/read", json=ids)


def test_a_first_order_over_500_achieves_two_campaigns_and_gives_two_notifications(open_shop):
    first = {"id": 1, "name": "First", "event": "place_order", "points": 10}
    large = first | {"id": 2, "name": "Large", "where": {"total_paid": {"greaterThan": 500}}}
    wording = {"campaignAchieved": {"title": "Well done", "body": "{reward}"}}
    shop = open_shop(campaigns=[first, large], notifications=wording)
    ok(shop.order(501))
    assert [(each["body"], each["isRead"], each["lang"]) for each in inbox(shop)] == [
        ("Large", False, "en"),
        ("First", False, "en"),
    ]


def test_every_cause_sends_its_own_text(open_shop):
    shop = open_shop(
        100,
        notifications={cause: {"title": cause, "body": "{points}"} for cause in CAUSES},
        campaigns=[{"id": 1, "name": "Critic", "event": "review", "times": 2, "points": 5}],
        tiers={"levels": [{"name": "Gold", "minProgress": 40, "entryPoints": 6}]},
        referrals={"steps": [{"event": "create_account", "customerReward": {"points": 7}}]},
    )
    ok(shop.order(40, orderId="A", redemption=shop.held(30)))
    ok(shop.refund("A"))
    for points in (1, -2):
        ok(shop.manual(points=points))
        ok(shop.event("review"))
    ok(shop.post("/customers", customerId="bob", referrerCode=shop.get("/customers/ann")["referralCode"]))
    assert sorted((each["title"], int(each["body"])) for each in inbox(shop)) == [
        ("campaignAchieved", 5),
        ("campaignProgress", 0),
        ("cashback", 40),
        ("cashbackCancelled", 40),
        ("pointsAdded", 1),
        ("pointsDeducted", 2),
        ("redemption", 30),
        ("referral", 0),
        ("referralReward", 7),
        ("refund", 30),
        ("tier", 6),
    ]
    assert [each["title"] for each in inbox(shop, "bob")] == ["welcome"]


def test_a_customers_name_stays_text(open_shop):
    shop = open_shop(5, notifications=THANKS)
    ok(shop.post("/customers", customerAttributes={"displayName": r"{balance} \1"}))
    ok(shop.order(10))
    assert [(each["title"], each["body"]) for each in inbox(shop)] == [
        (r"Thanks, {balance} \1", "10 more make 15.")
    ]


def test_they_page_newest_first_and_are_marked_under_either_name(open_shop):
    shop = open_shop(notifications=THANKS)
    for paid in range(1, 6):
        for customer in ("ann", "bob"):
            ok(shop.order(paid, customerId=customer))
    listed, [bobs, *_] = inbox(shop, limit=2), inbox(shop, "bob")
    assert [each["body"][0] for each in listed] == list("54321")
    cursors = [shop.get("/customers/ann/notifications", limit=limit)["nextCursor"] for limit in (2, 5)]
    assert cursors == [listed[1]["id"], None]

    ok(mark(shop, notificationIds=[listed[0]["id"], bobs["id"], "unknown"]))
    ok(mark(shop, notificationsIds=[int(listed[3]["notificationId"]), 999]))
    assert [each["body"][0] for each in inbox(shop, limit=1, isRead="true")] == ["5", "2"]
    assert [
        shop.get(f"/customers/{customer}/notifications/count", isRead="false")["count"]
        for customer in ("ann", "bob")
    ] == [3, 5]
    assert error(mark(shop)) == (400, 3000)
    assert error(shop.api.get("/customers/ann/notifications?isRead=maybe")) == (422, 3003)


def test_each_is_pushed_as_a_signed_webhook_and_a_preview_sends_none(open_shop, receiver):
    shop = open_shop(notifications=THANKS, webhookUrl=receiver.url)
    ok(shop.post("/orders/reward-preview", totalPaid=5))
    ok(shop.order(10))
    ok(mark(shop, notificationIds=[inbox(shop)[0]["id"]]))
    eventually(lambda: len(receiver.received) == 2)
    assert len(shop.sandbox.webhooks()) == 2
    [(headers, body)] = [(headers, body) for _, headers, body in receiver.received if b"push" in body]
    pushed = json.loads(body)
    assert is_signed(headers, body, shop.sandbox.secret_key)
    assert (pushed["event"], pushed["customer_id"], pushed["data"]) == (
        "customer.notification.push",
        "ann",
        [{"local": "en", "icon": None, "body": "10 more make 10.", "title": "Thanks, ann"}],
    )


def test_deleting_a_customer_erases_theirs(open_shop):
    shop = open_shop(notifications=THANKS)
    ok(shop.order(10))
    ok(shop.api.delete("/customers/ann"))
    assert "Thanks, ann" not in json.dumps(shop.sandbox.snapshot())


def test_an_unknown_placeholder_is_warned_of(open_shop):
    with pytest.warns(GameballWarning, match="{nmae}, which is sent as it is"):
        open_shop(notifications={"welcome": {"title": "{nmae}", "body": "Hello"}})
