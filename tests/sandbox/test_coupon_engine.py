"""Calling the shop's own endpoint for each coupon that the rules make."""

import json
import time
from urllib.parse import parse_qsl, unquote, urlsplit

import pytest

from gameball_sandbox import ControlError
from tests.support import error, eventually, kill, ok

ELSEWHERE = "https://shop.example/coupons"
RULES = {
    "rules": [
        {"id": 1, "pointsToRedeem": 100, "coupon": {"value": 12.5}},
        {"id": 2, "pointsToRedeem": 100, "coupon": {"type": "shipping", "codePrefix": "É/"}},
    ]
}
TUTORIAL = {
    "method": "POST",
    "contentType": "application/json",
    "headers": [{"key": "Authorization", "value": "Bearer 123456"}],
    "payload": {"code": "{{code}}", "value": "{{amount}}", "couponType": "{{discount_type}}"},
    "couponMapping": {"percentage": True, "fixed": True, "freeShipping": False},
    "platforms": ["web", "mobile"],
}
AWKWARD = 'a"\\ &=/?#é{{code}}<'


@pytest.fixture
def open_engine(open_shop, receiver):
    receiver.reply = lambda body: body

    def make(engine=None, scenario=None, **program):
        engine = {"url": receiver.url, "payload": '{"code": "{{code}}"}'} | (engine or {})
        return open_shop(1000, scenario, **{"redemption": RULES, "couponEngine": engine} | program)

    return make


def buy(shop, rule=1, **fields):
    return ok(shop.post("/coupons/predefined", ruleId=rule, **fields))["code"]


def calls(shop):
    return [each for each in shop.sandbox.wait_for_webhooks() if each["kind"] == "coupon"]


def advice(shop):
    shop.sandbox.wait_for_webhooks()
    return [(each["code"], each["message"]) for each in shop.sandbox.findings()]


def test_the_vendors_tutorial_from_settings_to_checkout(open_engine, receiver):
    shop = open_engine({"url": "http://127.0.0.1:9/replaced"})
    ok(shop.api.put("/configurations/coupon", json=TUTORIAL | {"url": receiver.url}))
    bought = ok(shop.transact("redeem", ruleId=1, transactionId="txn_001"))
    code = bought["couponCode"]
    assert [call["state"] for call in calls(shop)] == ["delivered"]
    [(path, headers, body)] = receiver.received
    assert json.loads(body) == {"code": code, "value": "12.5", "couponType": "fixed"}
    assert (path, headers["Authorization"], headers["Content-Type"]) == (
        "/hook",
        "Bearer 123456",
        "application/json",
    )
    assert "X-GB-Signature" not in headers
    assert (bought["redeemEquivalentPoints"], shop.points()[0], advice(shop)) == (100, 900, [])

    buy(shop, 2)  # Its type is switched off.
    ok(shop.order(50, totalDiscount=12.5, redemption={"couponCodes": [code]}))
    settings = shop.get("/configurations/coupon")
    assert (len(calls(shop)), settings["enableFreeShipping"], settings["enableFreeProduct"]) == (
        1,
        False,
        True,
    )
    assert json.loads(settings["payload"]) == TUTORIAL["payload"]
    ok(shop.api.put("/configurations/coupon", json=settings))
    assert shop.get("/configurations/coupon") == settings


def test_a_value_stays_text_in_json_a_path_a_query_and_a_header(open_engine, receiver):
    engine = {
        "url": receiver.url + "/{{playerUniqueId}}?first={{playerUniqueId}}",
        "method": "put",
        "queryParams": [{"key": "a b", "value": "{{discount_type}}:{{playerUniqueId}}"}],
        "headers": [{"key": "X-Player", "value": "{{playerUniqueId}}"}],
        "payload": '{"a": "\\"{{playerUniqueId}}", "b": {{playerUniqueId}}, "c": {{value}}, "d": "{{code}}"}',
        "couponMapping": {"fixed": "money off"},
    }
    shop = open_engine(engine, {"customers": [{"customerId": AWKWARD, "points": 100}]})
    code = buy(shop, customerId=AWKWARD)
    assert [(call["method"], call["state"]) for call in calls(shop)] == [("PUT", "delivered")]
    [(target, headers, body)] = receiver.received
    assert json.loads(body) == {"a": f'"{AWKWARD}', "b": AWKWARD, "c": 12.5, "d": code}
    assert list(map(unquote, urlsplit(target).path.split("/"))) == ["", "hook", AWKWARD]
    assert parse_qsl(urlsplit(target).query) == [("first", AWKWARD), ("a b", f"money off:{AWKWARD}")]
    assert unquote(headers["X-Player"]) == AWKWARD


@pytest.mark.parametrize(
    ("media_type", "body"),
    [("application/x-www-form-urlencoded", "to=a%26%3Cb"), ("text/xml", "to=a&amp;&lt;b")],
)
def test_another_content_type_has_its_own_escapes(open_engine, media_type, body):
    engine = {"contentType": media_type, "payload": "to={{playerUniqueId}}"}
    shop = open_engine(engine, {"customers": [{"customerId": "a&<b", "points": 100}]}, captureWebhooks=True)
    buy(shop, customerId="a&<b")
    assert [(call["headers"], call["body"]) for call in calls(shop)] == [({"Content-Type": media_type}, body)]


@pytest.mark.parametrize(
    ("status", "reply", "cause"),
    [(201, None, "it answered 201"), (302, None, "it answered 302"), (200, b"{}", "did not have the code")],
)
def test_any_other_reply_gets_advice_and_no_retry_and_the_coupon_stands(
    open_engine, receiver, status, reply, cause
):
    shop = open_engine()
    receiver.status, receiver.reply = status, lambda body: reply or body
    code = buy(shop)
    [(advice_code, message)] = advice(shop)
    shop.sandbox.advance("1d")
    assert (advice_code, cause in message, code in message) == ("coupon-engine-failed", True, True)
    assert ([call["state"] for call in calls(shop)], len(receiver.received)) == (["failed"], 1)
    assert ok(shop.validate(code))["valid"]


def test_a_code_that_comes_back_with_escapes_is_no_failure(open_engine, receiver):
    shop = open_engine()
    receiver.reply = lambda body: json.dumps(json.loads(body)).replace("/", "\\/").encode()  # As PHP does.
    buy(shop, 2)
    assert (advice(shop), [call["state"] for call in calls(shop)]) == ([], ["delivered"])


def test_the_advice_says_when_the_settings_never_send_the_code(open_engine):
    shop = open_engine({"payload": {"value": "{{value}}"}})
    buy(shop)
    assert "put {{code}} in them" in advice(shop)[0][1]


def test_every_coupon_of_the_rules_is_captured_once_and_no_other(open_engine, receiver):
    def coupon(value):
        return {"type": "percentage", "value": value}

    level = {"name": "Gold", "minProgress": 50, "entryCoupon": coupon(3), "lifetimeCoupon": coupon(4)}
    campaigns = [
        {"id": 1, "name": "Review", "event": "review", "coupon": coupon(2)},
        {"id": 2, "name": "Later", "at": "+1d", "coupon": coupon(5)},
    ]
    engine = {
        "url": ELSEWHERE,
        "method": "GET",
        "payload": None,
        "queryParams": [{"key": "v", "value": "{{value}}"}],
    }
    shop = open_engine(engine, captureWebhooks=True, campaigns=campaigns, tiers={"levels": [level]})
    shop.sandbox.seed(coupons=[{"code": "SEEDED", "value": 9, "customerId": "ann"}])
    shop.sandbox.seed(customers=[{"customerId": "bo", "tier": "Gold", "isActive": False}])
    ok(shop.post("/events/reward-preview", events={"review": {}}))
    ok(shop.event("review"))
    ok(shop.order(50))
    shop.sandbox.advance("2d")
    assert sorted((call["state"], call["url"], call["body"]) for call in calls(shop)) == [
        ("captured", f"{ELSEWHERE}?v={value}", "") for value in (2, 3, 4, 5)
    ]


def test_a_broken_engine_fails_a_test_that_does_not_wait_for_it(open_engine, receiver):
    shop, receiver.status = open_engine(), 500
    receiver.reply = lambda body: time.sleep(0.2) or body
    buy(shop)
    ending = ok(shop.sandbox.control.post("/finish", json={"failOn": ["advice"]}))
    assert "coupon-engine-failed" in ending["failure"]


def test_a_type_is_off_if_either_its_switch_or_its_mapping_says_so(open_engine):
    shop = open_engine({"couponMapping": {"fixed": False}}, captureWebhooks=True)
    counts = []
    for change in (
        {},
        {"couponMapping": {"fixed": "money"}},
        {"couponMapping": {"fixed": True}, "enableFixedRate": False},
    ):
        shop.sandbox.seed(program={"couponEngine": change})
        buy(shop)
        counts.append((len(calls(shop)), shop.get("/configurations/coupon")["enableFixedRate"]))
    assert counts == [(0, False), (1, True), (1, False)]


def test_a_long_jump_loses_no_call(open_engine):
    customers = [{"customerId": f"c{each}"} for each in range(700)]
    campaigns = [{"id": 1, "name": "All", "at": "+1d", "coupon": {"value": 5}}]
    shop = open_engine(None, {"customers": customers}, campaigns=campaigns, captureWebhooks=True)
    shop.sandbox.advance("2d")
    assert len({call["couponCode"] for call in calls(shop)}) == len(calls(shop)) == 700


def test_the_host_guard_holds_for_scenarios_seeds_and_puts(open_engine):
    with pytest.raises(ControlError, match=r"couponEngine\.url.*--webhook-host"):
        open_engine({"url": ELSEWHERE})
    shop = open_engine()
    with pytest.raises(ControlError, match=r"couponEngine\.url.*--webhook-host"):
        shop.sandbox.seed(program={"couponEngine": {"url": ELSEWHERE}})
    ok(shop.api.put("/configurations/coupon", json={"url": ELSEWHERE, "method": "POST"}))
    shop.sandbox.restore(shop.sandbox.snapshot())
    buy(shop)
    assert "the host is not allowed; see --webhook-host" in advice(shop)[0][1]


def test_a_snapshot_does_not_vouch_for_the_host_that_an_app_put_in_it(open_engine, start_server):
    shop = open_engine()
    ok(shop.api.put("/configurations/coupon", json={"url": "http://shop.invalid/", "method": "POST"}))
    started = start_server(scenario=shop.sandbox.snapshot()).shop
    buy(started)
    assert "the host is not allowed" in advice(started)[0][1]


def test_settings_that_cannot_be_called_are_refused_and_doubtful_ones_are_named(open_engine, receiver):
    shop, least = open_engine(), {"url": receiver.url, "method": "POST"}
    for slip in ({"url": "coupons"}, {"headers": [{"key": "a", "value": "b\r\nc: d"}]}):
        assert error(shop.api.put("/configurations/coupon", json=least | slip)) == (422, 3003)
    ok(shop.api.put("/configurations/coupon", json=least | {"payload": '{"to": "{{customerId}}"'}))
    assert [message[:31] for _, message in advice(shop)] == [
        "The body has {{customerId}}, wh",
        "The body has a payload that is ",
    ]
    with pytest.warns(match=r"couponEngine has {{ code }}, which is sent as it is"):
        open_engine({"payload": {"code": "{{ code }}"}})
    with pytest.warns(match="payload in JSON and the contentType of a form"):
        open_engine({"contentType": "application/x-www-form-urlencoded"})


def test_a_call_that_was_under_way_is_made_after_a_kill(start_server, receiver, tmp_path):
    program = {"redemption": RULES, "couponEngine": {"url": receiver.url, "payload": {"code": "{{code}}"}}}
    scenario = {"program": program, "customers": [{"customerId": "ann", "points": 100}]}
    server = start_server("--db", tmp_path / "db", scenario=scenario)
    receiver.may_answer.clear()
    buy(server.shop)
    eventually(lambda: receiver.received)
    kill(server)
    receiver.reply = lambda body: body
    receiver.may_answer.set()
    assert [
        call["state"] for call in calls(start_server("--db", tmp_path / "db", scenario=scenario).shop)
    ] == ["delivered"]
