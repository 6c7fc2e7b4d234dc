"""A programme that is switched off in the dashboard."""

import pytest

from mockserver.api.catalogue import all_operations
from mockserver.api.routing import full_path
from mockserver.api.switched_off import STOPPED
from mockserver.judging import kinds
from tests.support import WHEN, as_the_app, error, ok

NOTICE = {"gameballStatus", "message", "learnMore"}


def switch(shop, is_on):
    shop.sandbox.seed(program={"isEnabled": is_on})


def test_an_order_succeeds_with_no_points_and_the_balance_is_null(open_shop):
    shop = open_shop(100, isEnabled=False)
    order, balance = ok(shop.order(50, orderId="o")), shop.balance()
    assert {name: order[name] for name in order.keys() - NOTICE} == {
        "customerId": "ann",
        "redeemedPoints": 0,
        "rewardedPoints": 0,
        "lineItems": [],
    }
    assert {name for name, value in balance.items() if value is not None} == {
        "currency",
        "pointsName",
        *NOTICE,
    }
    assert error(shop.order(None)) == (422, 3001)

    switch(shop, True)
    assert ok(shop.order(50, orderId="o")).keys().isdisjoint(NOTICE)
    assert shop.points()[0] == 100 + 50


@pytest.mark.gameball("showcase")
def test_every_call_that_would_move_points_or_coupons_succeeds_and_changes_nothing(shop):
    switch(shop, False)
    before, stopped = shop.sandbox.snapshot(), [each for each in all_operations() if each.name in STOPPED]
    for operation in stopped:
        url = shop.sandbox.base_url + full_path(operation).format_map(
            dict.fromkeys(operation.path_parameters, "x")
        )
        reply = ok(shop.api.request(operation.method, url, json=operation.example))
        assert reply.keys() >= NOTICE
        assert [name for name, value in reply.items() if "oints" in name and value] == []
    assert (len(stopped), shop.sandbox.snapshot()) == (len(STOPPED), before)


def test_each_other_single_write_is_of_a_profile_or_a_setting():
    others = {name for name, kind in kinds.WRITES.items() if not kind.is_batch} - STOPPED
    words = ("customer", "tag", "notifications", "otp", "stop_batch", "configuration")
    assert [name for name in others if not any(word in name for word in words)] == []


def test_profiles_are_kept_and_nothing_pays_but_the_past_stands(open_shop):
    campaigns = [
        {"id": 1, "name": "Welcome", "event": "create_account", "points": 50},
        {"id": 2, "name": "Later", "at": "+1d", "points": 9},
    ]
    steps = [
        {"event": "create_account", "customerReward": {"points": 5}, "friendReward": {"coupon": {"value": 5}}}
    ]
    ann = {
        "customerId": "ann",
        "referralCode": "ANN",
        "history": [{"at": "-2d", "order": {"orderId": "p", "totalPaid": 30}}],
    }
    shop = open_shop(
        0, {"customers": [ann]}, isEnabled=False, campaigns=campaigns, referrals={"steps": steps}
    )
    assert ok(shop.post("/customers", customerId="bo", referrerCode="ANN")).keys() == {"gameballId", *NOTICE}
    shop.sandbox.advance("2d")
    switch(shop, True)
    assert (shop.ledger(), shop.ledger("bo")) == ([30], [])


def test_the_configurations_and_batches_and_v3_say_that_it_is_off(open_shop):
    shop = open_shop(isEnabled=False)
    root, cashback = shop.sandbox.base_url, {"transactionId": "t", "transactionTime": WHEN, "amount": 5}
    settings = shop.get(f"{root}/api/v1.0/Bots/BotSettings")["response"]
    config = shop.get(f"{root}/api/v3/integrations/config")["controlConfig"]
    widget = shop.get("/configurations/widget")
    switches = [
        settings["gbEnabled"],
        settings["rewardEnabled"],
        config["gameballEnabled"],
        widget["gameballEnabled"],
    ]
    assert (switches, shop.get("/configurations/tiers")) == ([False] * 4, [])

    job = ok(shop.api.post("/batch/cashback", json={"body": [cashback | {"customerId": "ann"}]}))["jobId"]
    assert shop.get(f"/batch/{job}")["response"]["failed"][0]["error"] == "gameball is switched off"
    v3 = shop.api.post(
        f"{root}/api/v3/integrations/transaction/cashback", json=cashback | {"playerUniqueId": "ann"}
    )
    assert (error(v3), shop.ledger()) == ((402, 50), [])


def test_a_checkout_that_meets_the_switch_raises_no_alarm(open_shop):
    app = as_the_app(open_shop(100, {"coupons": [{"code": "SAVE", "value": 5}]}))
    with app.api:
        held = app.held(50)
        switch(app, False)
        app.sandbox.add_fault("/orders", when="after", status=504)
        assert [app.order(45, redemption=held).status_code for _ in "ab"] == [504, 200]
        ok(app.hold(pointsToHold=10))
        ok(app.post("/coupons/burn", coupons=["SAVE"]))
        for _ in "ab":
            ok(app.refund("none"))
    app.sandbox.advance("1h")
    assert (app.sandbox.loose_ends(), app.sandbox.findings()) == ([], [])
