import json

from tests.support import ok


def test_requests_are_recorded_oldest_first_and_can_be_filtered(open_shop):
    shop = open_shop()
    ok(shop.order(5, orderId="o"))
    shop.hold(customerId="ben", pointsToHold=1)
    shop.balance()
    order, refused, _ = shop.sandbox.requests()
    assert (order["id"], order["time"], order["path"]) == (
        1,
        "2026-04-01T00:00:00Z",
        "/api/v4.0/integrations/orders",
    )
    assert (order["request"]["body"]["orderId"], order["response"]["body"]["rewardedPoints"]) == ("o", 5)
    assert (refused["status"], refused["reason"]) == (404, "customer does not exist")

    def ids(**filters):
        return [entry["id"] for entry in shop.sandbox.requests(**filters)]

    assert [ids(path="/orders"), ids(path="/api/*/hold"), ids(method="get")] == [[1], [2], [3]]
    assert [ids(status=404), ids(customer_id="ann")] == [[2], [1, 3]]
    shop.sandbox.clear_requests()
    assert ids() == []


def test_secret_keys_are_masked_wherever_they_are_sent(shop):
    secret = shop.sandbox.secret_key
    shop.api.post(
        f"/orders?secretKey=another-secret&x={secret}", json={"SecretKey": "third-secret", "note": secret}
    )
    shop.api.get("/transactions", headers={"secretkey": "wrong-secret"})
    journal = json.dumps([shop.sandbox.requests(), shop.sandbox.control.get("/requests/1").json()])
    assert shop.sandbox.api_key in journal
    assert not [
        each for each in (secret, "another-secret", "third-secret", "wrong-secret") if each in journal
    ]


def test_the_journal_is_bounded_in_entries_and_bytes_and_counts_what_it_drops(shop):
    def kept_and_dropped():
        journal = shop.sandbox.control.get("/requests?bodies=false").json()
        return len(journal["requests"]), journal["dropped"]

    for _ in range(1005):
        shop.api.get("/transactions/count")
    assert kept_and_dropped() == (1000, 5)
    for _ in range(40):
        shop.api.post("/orders", content=b"x" * 2**18)
    assert kept_and_dropped() == (31, 1045 - 31)  # 8 MiB holds 32 such bodies, less their headers.


def test_a_request_with_no_route_or_key_is_recorded_with_the_cause(start_server):
    server = start_server()
    server.shop.api.post("/order")
    server.shop.api.post("/orders", headers={"apikey": "typo"})
    reasons = [entry["reason"] for entry in server.shop.sandbox.requests()]
    assert reasons[0] == "no such route; the nearest is POST /api/v4.0/integrations/orders"
    assert "no sandbox has this apikey" in reasons[1]
    assert f"401 POST /api/v4.0/integrations/orders  {reasons[1]}\n" in server.stop()
