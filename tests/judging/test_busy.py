import time
from concurrent.futures import ThreadPoolExecutor
from contextlib import contextmanager

import pytest

from tests.support import WHEN, error, eventually, ok


@contextmanager
def meanwhile(shop, write):
    """The write has taken effect, and its reply is still waiting."""
    seen = len(shop.sandbox.requests())
    with ThreadPoolExecutor(1) as pool:
        reply = pool.submit(write)
        eventually(lambda: len(shop.sandbox.requests()) > seen)
        yield
        assert not reply.done(), "the machine was too slow for this test"
    ok(reply.result())


def test_a_second_write_for_a_busy_customer_gets_2001_and_changes_nothing(open_shop):
    shop = open_shop(1000, {"coupons": [{"code": "SAVE", "value": 5}]}, channelMerging="email")
    ok(shop.post("/customers", email="ann@example.com"))
    hold = shop.held(100)["pointsHoldReference"]
    shop.sandbox.seed(program={"busyMs": 1000})
    v3_order = {"playerUniqueId": "ann", "orderId": "B", "totalPrice": 5, "totalPaid": 5}

    with meanwhile(shop, lambda: shop.order(50)):
        refused = [
            shop.transact("redeem", points=100),
            shop.order(5, customerId="ann-at-the-till", email="ann@example.com"),
            shop.api.delete(f"/transactions/hold/{hold}"),
            shop.validate("SAVE", lock=True),
        ]
        assert list(map(error, refused)) == [(422, 2001)] * 4
        assert shop.api.post(f"{shop.sandbox.base_url}/api/v3.0/integrations/order", json=v3_order).is_error
        assert ok(shop.validate("SAVE"))["valid"]
        assert shop.points() == (1000 + 50, 1000 + 50 - 100, 0)


def test_other_customers_are_served_meanwhile(open_shop):
    shop = open_shop(busyMs=200)
    with ThreadPoolExecutor() as pool:
        replies = list(pool.map(lambda name: shop.order(5, customerId=name, orderId=name), "abc"))
    assert [reply.status_code for reply in replies] == [200] * 3


def test_a_reply_waits_and_then_frees_the_customer_even_after_a_refusal(open_shop):
    shop, started = open_shop(busyMs=30), time.monotonic()
    replies = [shop.order(5), shop.hold(pointsToHold=10**6), shop.order(5)]
    assert [error(reply)[1] for reply in replies] == [None, 9008, None]
    assert time.monotonic() - started > 3 * 0.029


def test_a_client_that_gives_up_waiting_and_sends_it_anew_is_caught(open_shop):
    shop = open_shop(busyMs=300)
    order = {"customerId": "ann", "orderId": "A", "orderDate": WHEN, "totalPaid": 5}
    with pytest.raises(Exception, match="timed out"):
        shop.api.post("/orders", json=order, timeout=0.1)
    eventually(lambda: shop.order(5).is_success)
    assert [each["code"] for each in shop.sandbox.findings()] == ["repeated-after-lost-reply"]
