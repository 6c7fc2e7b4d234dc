"""v3's errors, and the parts of the sandbox that cover both fronts."""

import json

import httpx
import pytest

from tests.support import WHEN, error, eventually, ok


def test_each_refusal_has_v3s_code_and_v2s_status(open_v3):
    shop = open_v3(scenario={"customers": [{"customerId": "ann"}, {"customerId": "off", "isActive": False}]})
    ok(shop.send_order(5, orderId="refunded"))
    ok(shop.refund("refunded"))
    ok(shop.manual(transactionId="by-hand", points=1))
    refusals = [
        (shop.send("/order", orderId="o", totalPaid=5), 400, 4),
        (shop.send_transaction("refund"), 400, 4),
        (shop.send_hold(0), 400, 7),
        (shop.send_order(5, playerUniqueId=None), 400, 5),
        (shop.send_order(-5), 400, 7),
        (shop.call("POST", "/order", {"content-type": "application/json"}, content="{"), 400, 7),
        (shop.send_transaction("redeem", redeemedAmount=0), 400, 4),
        (shop.send_hold(500), 402, 7),
        (shop.send_order(5, orderDate="2999-01-01"), 402, 7),
        (shop.send_order(5, playerUniqueId="off"), 402, 16),
        (shop.call("GET", "/player/nobody"), 402, 101),
        (shop.send_transaction("refund", reverseTransactionId="by-hand"), 402, 301),
        (shop.send_transaction("refund", reverseTransactionId="refunded"), 402, 302),
        (shop.send_order(5, orderId="refunded"), 402, 305),
        (shop.send_transaction("refund", reverseTransactionId="none"), 402, 306),
        (shop.call("DELETE", "/transaction/hold/none"), 402, 307),
        (open_v3(cashback={"enabled": False}).send_transaction("cashback", amount=5), 402, 51),
    ]
    assert [error(response) for response, *_ in refusals] == [(status, code) for _, status, code in refusals]
    assert all(response.json().keys() == {"code", "message"} for response, *_ in refusals)
    assert refusals[3][0].json()["message"] == "player unique id must not be null"


@pytest.mark.parametrize("header", ["apikey", "secretkey"])
@pytest.mark.parametrize(("value", "status"), [("", 403), ("wrong", 401)])
def test_a_missing_or_wrong_key_gets_an_empty_object(open_v3, header, value, status):
    response = open_v3().call("GET", "/player/ann/balance", {header: value})
    assert (response.status_code, response.json()) == (status, {})


def test_high_security_covers_v3_and_the_v1_reads_of_a_customer(open_v3):
    shop, no_secret = open_v3(highSecurity=True), {"secretkey": ""}
    assert shop.call("GET", "/player/ann", no_secret).status_code == 403

    def status(route, **headers):
        url = f"{shop.sandbox.base_url}/api/v1.0/bots/{route}?playerUniqueId=ann"
        return shop.api.get(url, headers=no_secret | headers).status_code

    assert [status(route) for route in ("Balance", "PlayerInfo", "BotSettings")] == [401, 401, 200]
    assert [status("Balance", **{"X-GB-TOKEN": shop.sandbox.token(name)}) for name in ("ann", "bo")] == [
        200,
        401,
    ]


def test_rubys_paths_and_any_case_of_the_key_headers(open_v3):
    sandbox = open_v3().sandbox
    order = {"playerUniqueId": "ann", "orderId": "o", "totalPrice": 5, "totalPaid": 5}
    headers = {"Apikey": sandbox.api_key, "secretKey": sandbox.secret_key}
    url = f"{sandbox.base_url}//api/v3/Integrations/order"
    assert ok(sandbox.api.post(url, json=order, headers=headers))["rewardedPoints"] == 5


def test_every_other_route_is_501_with_no_code(open_v3):
    shop = open_v3()
    unbuilt = """GET /transaction/hold/h, DELETE /player/ann, POST /order/cashback, POST /coupon/validate,
        POST /referral, GET /action?a=+&, POST /Player/Info, POST /transaction/balance"""
    for call in unbuilt.split(","):
        method, target = call.split()
        response = shop.call(method, target)
        route = f"{method} /api/v3.0/integrations{target.partition('?')[0]}"
        assert response.json() == {"message": f"{route} is not implemented by gameball-sandbox"}
        assert response.status_code == 501


@pytest.mark.parametrize(
    ("fault", "expected"),
    [
        ({"path": "/orders", "code": 9004}, (402, 305)),
        ({"path": "/order", "code": 9003}, (402, 304)),
        ({"path": "/orders", "status": 404}, (404, 3)),
        ({"path": "/orders", "status": 503}, (503, None)),
        ({"path": "/orders", "status": 429}, (429, None)),
        ({"path": "/orders/cashback", "status": 503}, (200, None)),
    ],
)
@pytest.mark.filterwarnings("ignore:.*strikes only v3 requests")
def test_a_fault_on_either_path_strikes_in_v3s_shape(open_v3, fault, expected):
    shop = open_v3(scenario={"faults": [fault]})
    assert error(shop.send_order(5)) == expected


def test_a_fault_on_a_v4_path_with_an_id_strikes_that_player_only(open_v3):
    shop = open_v3(scenario={"faults": [{"path": "/customers/ann/balance", "status": 503}]})
    statuses = [shop.call("GET", f"/player/{name}/balance").status_code for name in ("{bo}", "ann", "ann")]
    assert statuses == [402, 503, 200]


def test_a_lost_reply_has_taken_effect(open_v3):
    shop = open_v3(scenario={"faults": [{"path": "/transactions/cashback", "drop": "after"}]})
    with pytest.raises(httpx.TransportError):
        shop.send_transaction("cashback", amount=5)
    assert shop.ledger() == [5]


def test_both_fronts_share_a_rate_limit(open_v3):
    shop = open_v3(rateLimits=True)
    for _ in range(15):
        ok(shop.order(1))
        ok(shop.send_order(1))
    refused = shop.send_order(1)
    assert (refused.status_code, refused.headers["retry-after"], shop.order(1).status_code) == (429, "1", 429)


def test_the_journal_the_audit_and_strict_orders_cover_v3(open_v3):
    shop = open_v3(1000)
    ok(shop.send_order(60, orderId="o", redeemedAmount=10))
    [entry] = shop.sandbox.requests(path="/order", customer_id="ann")
    [finding] = entry["findings"]
    assert (finding["code"], finding["orderId"], finding["customerId"]) == (
        "points-not-discounted",
        "o",
        "ann",
    )
    assert ok(shop.sandbox.control.get("/requests/1"))["explanation"]["points"] == 60
    assert error(open_v3(strictOrders=True).send_order(60, totalDiscount=9)) == (400, 7)


def test_a_v3_orders_extra_gets_advice(open_v3):
    assert open_v3().send_order(5, extra={"gift": True}).headers["x-sandbox-findings"] == "vendor-may-refuse"


def test_a_v3_write_sends_a_webhook_and_outlasts_a_restart(start_server, receiver, tmp_path):
    flags, scenario = ("--db", tmp_path / "db"), {"program": {"webhookUrl": receiver.url}}
    server = start_server(*flags, scenario=scenario)
    cashback = {"playerUniqueId": "ann", "transactionId": "t", "transactionTime": WHEN, "amount": 40}
    ok(server.shop.api.post(f"{server.url}/api/v3.0/integrations/transaction/cashback", json=cashback))
    assert json.loads(eventually(lambda: receiver.received)[0][2])["data"]["total_points"] == 40
    server.stop()
    assert start_server(*flags, scenario=scenario).shop.ledger() == [40]
