import itertools
import json
from datetime import timedelta

import pytest

from gameball_sandbox import ControlError, Gameball
from mockserver.sandbox.registry import Registry
from mockserver.scenario.validation import Blueprint
from tests.support import eventually, is_signed, ok


def attempts(shop):
    return [(each["time"][11:16], each["status"]) for each in shop.sandbox.webhooks()[0]["attempts"]]


def test_a_change_is_announced_signed_and_written_as_javascript_would(open_shop, receiver):
    shop = open_shop(webhookUrl=receiver.url, tiers={"levels": [{"name": "ذهبي", "minProgress": 50}]})
    ok(shop.order(90, mobile="+15550100", cashbackConfigurations={"returnWindow": 1}))
    [(_, headers, body)] = eventually(lambda: receiver.received)
    assert (headers["X-GB-Webhook-Version"], is_signed(headers, body, shop.sandbox.secret_key)) == (
        "v4",
        True,
    )
    payload = json.loads(body)
    assert body == json.dumps(payload, separators=(",", ":"), ensure_ascii=False).encode()
    assert list(payload) == ["event", "client_id", "customer_id", "gb_customer_id", "created_at", "data"]
    assert (payload["event"], payload["created_at"]) == (
        "customer.profile.updated",
        "2026-04-01T00:00:00.000Z",
    )
    assert (
        payload["data"].items()
        >= {"mobile_number": "+15550100", "tier_name": "ذهبي", "tier_order": 1}.items()
    )
    assert body.endswith(b'"activated_points":0,"pending_points":90,"total_points":90}}')


def test_only_changes_to_points_tier_or_profile_are_announced(open_shop, receiver):
    shop = open_shop(10, webhookUrl=receiver.url, pointsExpiryDays=1)
    shop.held(5)
    shop.transact("redeem", points=99)
    ok(shop.post("/orders/reward-preview", totalPaid=5))
    ok(shop.post("/customers"))
    assert shop.sandbox.webhooks() == []
    ok(shop.post("/customers", email="a@example.com"))
    shop.sandbox.advance("1d")
    eventually(lambda: len(receiver.received) == 2)
    assert [json.loads(body)["data"]["total_points"] for _, _, body in receiver.received] == [10, 0]


def test_a_slow_receiver_does_not_hold_up_the_reply(open_shop, receiver):
    shop = open_shop(webhookUrl=receiver.url)
    receiver.may_answer.clear()
    ok(shop.order(1))
    eventually(lambda: receiver.received)
    assert attempts(shop) == []
    receiver.may_answer.set()
    assert eventually(lambda: attempts(shop)) == [("00:00", 200)]


def test_a_failure_is_retried_on_the_sandbox_clock_and_no_redirect_is_followed(open_shop, receiver):
    shop = open_shop(webhookUrl=receiver.url)
    receiver.status = 307
    ok(shop.order(1))
    shop.sandbox.advance("4m")
    assert eventually(lambda: attempts(shop)) == [("00:00", 307)]
    shop.sandbox.advance("1d")
    assert attempts(shop) == [("00:00", 307), ("00:05", 307), ("00:25", 307), ("01:25", 307)]
    assert (shop.sandbox.webhooks()[0]["state"], {path for path, _, _ in receiver.received}) == (
        "failed",
        {"/hook"},
    )


def test_the_delivery_log_is_bounded(open_shop, receiver):
    shop = open_shop(webhookUrl=receiver.url)
    receiver.may_answer.clear()
    shop.sandbox.seed(customers=[{"customerId": str(number)} for number in range(1010)])
    assert [each["id"] for each in shop.sandbox.webhooks()] == list(range(11, 1011))


def test_webhooks_that_the_outbox_has_no_room_for_are_counted_and_reported(start_server, receiver):
    customers = [{"customerId": str(number), "points": 1} for number in range(1500)]
    program = {"webhookUrl": receiver.url, "pointsExpiryDays": 1}
    server = start_server("--quiet", scenario={"program": program, "customers": customers})
    sandbox = server.shop.sandbox
    receiver.may_answer.clear()
    sandbox.seed(clock={"start": (sandbox.now() + timedelta(days=2)).isoformat()})
    outbox = ok(sandbox.control.get("/webhooks"))
    assert (len(outbox["deliveries"]), outbox["dropped"]) == (1000, 500)
    ok(server.shop.order(1))
    assert ok(sandbox.control.get("/webhooks"))["dropped"] == 501
    assert "dropped 500 of its webhooks" in server.stop()


def test_under_any_key_the_last_secret_signs_after_a_reset_restore_or_restart(
    start_server, receiver, tmp_path
):
    def start():
        scenario = {"program": {"webhookUrl": receiver.url}}
        server = start_server("--any-key", "--db", tmp_path / "state.db", scenario=scenario)
        server.shop.sandbox.control.headers["apikey"] = "mine"
        return server, server.shop.sandbox

    def is_next_webhook_signed(sandbox):
        receiver.received.clear()
        customer = f"new-{next(numbers)}"
        sandbox.seed(customers=[{"customerId": customer}])
        [(_, headers, body)] = eventually(
            lambda: [each for each in receiver.received if customer.encode() in each[2]]
        )
        return is_signed(headers, body, "my-secret")

    numbers = itertools.count()
    server, sandbox = start()
    ok(sandbox.api.get("/transactions", headers={"apikey": "mine", "secretkey": "my-secret"}))
    server.stop()
    server, sandbox = start()
    assert is_next_webhook_signed(sandbox)
    sandbox.reset()
    assert is_next_webhook_signed(sandbox)
    sandbox.restore(sandbox.snapshot())
    assert is_next_webhook_signed(sandbox)
    server.stop()
    assert is_next_webhook_signed(start()[1])


def test_a_waiting_webhook_is_signed_by_the_sandbox_that_it_is_restored_into(open_shop, receiver):
    first, second = open_shop(webhookUrl=receiver.url), open_shop()
    receiver.status = 500
    ok(first.order(1))
    eventually(lambda: attempts(first))
    second.sandbox.restore(first.sandbox.snapshot())
    second.sandbox.advance("5m")
    _, headers, body = eventually(lambda: receiver.received[1:])[0]
    assert is_signed(headers, body, second.sandbox.secret_key)


def test_the_control_api_cannot_point_webhooks_elsewhere(gameball):
    # No customer changes here, so nothing would be sent even if a guard failed.
    program = {"webhookUrl": "http://receiver.invalid/hook"}
    snapshot = gameball.snapshot()
    snapshot["tables"]["setup"][0]["programme"] |= program
    for attempt in (
        lambda: gameball.seed(program=program),
        lambda: gameball.restore(snapshot),
        lambda: Gameball.create(gameball.base_url, {"program": program}),
    ):
        with pytest.raises(ControlError, match=r"program\.webhookUrl points at receiver\.invalid"):
            attempt()


@pytest.mark.parametrize(
    ("url", "is_allowed"),
    [
        ("http://localhost:3000/", True),
        ("http://[::1]/", True),
        ("https://SHOP.invalid:8443/other", True),
        ("http://flagged.invalid/", True),
        ("http://localhost.invalid/", False),
        ("http://127.0.0.1@other.invalid/", False),
        ("http://shop.invalid.other.invalid/", False),
    ],
)
def test_which_hosts_are_allowed(url, is_allowed):
    blueprint = Blueprint.of({"program": {"webhookUrl": "http://shop.invalid/hook"}})
    registry = Registry(blueprint, max_sandboxes=1, webhook_hosts=["flagged.invalid"])
    assert registry.allows_webhooks_to(url) is is_allowed


@pytest.mark.filterwarnings("ignore:.*captureWebhooks has no effect")
def test_captured_webhooks_have_the_headers_and_body_that_a_receiver_gets(open_shop, receiver):
    capturing, sending = (
        open_shop(captureWebhooks=True),
        open_shop(webhookUrl=receiver.url, captureWebhooks=True),
    )
    for shop in (capturing, sending):
        ok(shop.order(40))
    [captured], [sent] = capturing.sandbox.wait_for_webhooks(), sending.sandbox.wait_for_webhooks()
    [(_, headers, body)] = receiver.received
    assert (captured["state"], captured["url"], captured["attempts"], sent["state"]) == (
        "captured",
        None,
        [],
        "delivered",
    )
    assert captured["body"].encode() == body
    assert sent["headers"] == {name: headers[name] for name in captured["headers"]}
    assert is_signed(captured["headers"], body, capturing.sandbox.secret_key)


def test_a_captured_webhook_is_signed_for_the_sandbox_that_it_is_restored_into(open_shop):
    first, second = open_shop(captureWebhooks=True), open_shop()
    ok(first.order(40))
    second.sandbox.restore(first.sandbox.snapshot())
    [delivery] = second.sandbox.webhooks()
    assert is_signed(delivery["headers"], delivery["body"].encode(), second.sandbox.secret_key)


def test_waiting_for_webhooks_ends_at_its_time_or_when_none_is_due(open_shop, receiver):
    shop = open_shop(webhookUrl=receiver.url)
    receiver.may_answer.clear()
    receiver.status = 500
    ok(shop.order(40))
    with pytest.raises(TimeoutError, match="still being sent after 100ms"):
        shop.sandbox.wait_for_webhooks("100ms")
    receiver.may_answer.set()
    [delivery] = shop.sandbox.wait_for_webhooks()
    assert (delivery["state"], len(delivery["attempts"])) == ("pending", 1)
    assert shop.sandbox.control.get("/webhooks?wait=11m").status_code == 422
