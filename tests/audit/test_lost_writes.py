"""The double spend: what a shop sends after a reply that it never got."""

import contextlib
import json
import socket
from urllib.parse import urlsplit

import httpx
import pytest

from tests.support import WHEN, error, eventually, line, ok

REPEATED = "repeated-after-lost-reply"
RULES = {"rules": [{"id": 1, "pointsToRedeem": 50, "coupon": {"value": 5}}]}
WRITES = {
    "/orders": lambda shop: shop.order(40),
    "/payments": lambda shop: shop.post(
        "/payments", paymentId=next(shop._ids), paymentDate=WHEN, totalPaid=40
    ),
    "/transactions/cashback": lambda shop: shop.transact("cashback", amount=40),
    "/transactions/redeem": lambda shop: shop.transact("redeem", points=40),
    "/transactions/manual": lambda shop: shop.manual(points=-40),
    "/transactions/refund": lambda shop: shop.refund("first", lineItems=[{"sku": "mug", "quantity": 1}]),
    "/transactions/hold": lambda shop: shop.hold(pointsToHold=40),
    "/coupons/predefined": lambda shop: shop.post("/coupons/predefined", ruleId=1),
}


@pytest.fixture
def shop(open_shop):
    shop = open_shop(1000, redemption=RULES)
    ok(shop.order(90, orderId="first", lineItems=[line(30, 3, sku="mug")]))
    return shop


def lose(shop, path, send, **fault):
    shop.sandbox.add_fault(path, **(fault or {"drop": "after"}))
    with contextlib.suppress(httpx.TransportError):
        send(shop)


def repeats(shop):
    return [each["message"] for each in shop.sandbox.findings() if each["code"] == REPEATED]


@pytest.mark.parametrize("path", WRITES)
@pytest.mark.parametrize("fault", [{"drop": "after"}, {"when": "after", "status": 504}])
def test_the_next_like_write_is_the_finding_and_later_ones_are_not(shop, path, fault):
    lose(shop, path, WRITES[path], **fault)
    again, later = WRITES[path](shop), WRITES[path](shop)
    assert (again.status_code, again.headers["x-sandbox-findings"]) == (200, REPEATED)
    assert (later.status_code, len(repeats(shop))) == (200, 1)


def test_the_finding_names_both_ids_and_is_no_mere_advice(shop):
    lose(shop, "/transactions/redeem", lambda shop: shop.transact("redeem", transactionId="T-1", points=100))
    ok(shop.transact("redeem", transactionId="T-2", amount=10))
    [finding] = shop.sandbox.findings()
    assert (finding["advice"], finding["customerId"]) == (False, "ann")
    assert "redemption T-1 of 100 points" in finding["message"]
    assert "followed as T-2. Both take effect" in finding["message"]


def test_a_retry_under_the_same_id_closes_the_matter(shop):
    lose(shop, "/orders", lambda shop: shop.order(40, orderId="A"))
    assert error(shop.order(40, orderId="A")) == (422, 9004)
    ok(shop.order(40, orderId="B"))
    assert repeats(shop) == []


def test_a_retry_whose_reply_is_lost_too_closes_nothing(shop):
    for _ in range(2):
        lose(shop, "/orders", lambda shop: shop.order(40, orderId="A"))
    assert repeats(shop) == []
    ok(shop.order(40, orderId="B"))
    assert len(repeats(shop)) == 1


@pytest.mark.parametrize(
    "learn", [lambda shop: shop.get("/orders/A/transactions"), lambda shop: shop.refund("A")]
)
def test_looking_the_order_up_or_refunding_it_closes_the_matter(shop, learn):
    lose(shop, "/orders", lambda shop: shop.order(40, orderId="A"))
    learn(shop)
    ok(shop.order(40))
    assert repeats(shop) == []


def test_another_customer_size_or_kind_or_an_old_id_is_no_repeat(shop):
    lose(shop, "/orders", lambda shop: shop.order(90))
    ok(shop.order(90, customerId="bo"))
    ok(shop.order(91))
    ok(shop.transact("cashback", amount=90))
    assert error(shop.order(90, orderId="first")) == (422, 9004)
    assert repeats(shop) == []
    ok(shop.order(90.00))
    assert len(repeats(shop)) == 1


@pytest.mark.parametrize("fault", [{"drop": "before"}, {"status": 504}, {"when": "after", "delay_ms": 50}])
def test_nothing_is_lost_if_the_write_took_no_effect_or_its_reply_came(shop, fault):
    lose(shop, "/orders", WRITES["/orders"], **fault)
    ok(shop.order(40))
    assert repeats(shop) == []


def send_order(shop, *, hangs_up):
    """Over a bare socket, so that the client leaves by closing it, and not by a timeout."""
    body = json.dumps({"customerId": "new", "orderId": "A", "orderDate": WHEN, "totalPaid": 40})
    headers = {**shop.sandbox.headers, "content-type": "application/json", "content-length": len(body)}
    head = "".join(f"{name}: {value}\r\n" for name, value in headers.items())
    address = urlsplit(shop.sandbox.api_url)
    client = socket.create_connection((address.hostname, address.port))
    together = getattr(socket, "MSG_MORE", 0) if hangs_up else 0  # The request then travels with the close.
    client.sendall(f"POST {address.path}/orders HTTP/1.1\r\nHost: x\r\n{head}\r\n{body}".encode(), together)
    if hangs_up:
        client.shutdown(socket.SHUT_WR)
    return client


@pytest.mark.parametrize("when", ["before", "after"])
def test_a_reply_that_the_client_did_not_wait_for_is_lost(shop, when):
    shop.sandbox.add_fault("/orders", when=when, delay_ms=200)
    with send_order(shop, hangs_up=True) as client:
        client.recv(1)  # The delay is over.
    assert shop.ledger("new") == [40]
    ok(shop.order(40, customerId="new"))
    assert len(repeats(shop)) == 1


@pytest.mark.parametrize(("hangs_up", "count"), [(True, 1), (False, 0)])
@pytest.mark.parametrize("when", ["before", "after"])
def test_a_like_write_during_a_delay_is_a_repeat_only_if_the_first_client_has_left(
    shop, when, hangs_up, count
):
    shop.sandbox.add_fault("/orders", when=when, delay_ms=600_000)
    with send_order(shop, hangs_up=hangs_up):
        eventually(lambda: not shop.sandbox.faults())
        ok(shop.order(40, customerId="new"))
        assert len(repeats(shop)) == count


def test_an_order_of_other_goods_is_no_repeat(shop):
    lose(shop, "/orders", lambda shop: shop.order(40, lineItems=[line(40, sku="mug")]))
    for sku, count in (("pot", 0), ("mug", 1)):
        ok(shop.order(40, lineItems=[line(40, sku=sku)]))
        assert len(repeats(shop)) == count


def test_a_hold_may_be_placed_again_once_the_lost_one_has_expired(shop):
    lose(shop, "/transactions/hold", WRITES["/transactions/hold"])
    shop.sandbox.advance("10m")
    ok(shop.hold(pointsToHold=40))
    assert repeats(shop) == []


def test_a_repeat_that_is_refused_is_still_the_shops_mistake(shop):
    redemption = shop.held(100)
    lose(shop, "/orders", lambda shop: shop.order(40, redemption=redemption))
    assert error(shop.order(40, redemption=redemption)) == (404, 9006)
    assert "Only a refusal kept" in repeats(shop)[0]


def test_v3_and_v4_writes_are_alike_and_strict_orders_refuses_neither(open_shop):
    shop = open_shop(1000, strictOrders=True)
    v3 = f"{shop.sandbox.base_url}/api/v3.0/integrations"
    player = {"playerUniqueId": "ann", "transactionTime": WHEN}
    twins = {
        "/orders": ("/order", {"playerUniqueId": "ann", "orderId": "v3", "totalPrice": 40, "totalPaid": 40}),
        "/transactions/redeem": (
            "/transaction/redeem",
            {**player, "transactionId": "r", "redeemedAmount": 4},
        ),
        "/transactions/hold": ("/transaction/hold", {**player, "amount": 4}),
    }
    for path, (twin, body) in twins.items():
        lose(shop, path, WRITES[path])
        ok(shop.api.post(v3 + twin, json=body))
    assert len(repeats(shop)) == 3
