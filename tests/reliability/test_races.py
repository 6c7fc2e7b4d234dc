"""200 requests, all on the wire before any reply is read."""

import contextlib
import json
from collections import Counter
from http.client import HTTPConnection
from urllib.parse import urlsplit

import pytest

from tests.support import WHEN

RUNNERS = 200
SCENARIO = {
    "customers": [{"customerId": "ann", "points": 1000}],
    "coupons": [{"code": "ONCE", "usageLimit": 1}],
}


def race(shop, path, body_for):
    """How many got each error code; None counts the winners."""
    url = urlsplit(shop.sandbox.api_url)
    headers = shop.sandbox.headers | {"content-type": "application/json"}
    with contextlib.ExitStack() as stack:
        runners = [
            stack.enter_context(contextlib.closing(HTTPConnection(url.netloc, timeout=30)))
            for _ in range(RUNNERS)
        ]
        for runner in runners:
            runner.connect()
        for number, runner in enumerate(runners):
            runner.request(
                "POST", url.path + path, json.dumps({"customerId": "ann", **body_for(number)}), headers
            )
        return Counter(json.loads(runner.getresponse().read()).get("code") for runner in runners)


def order(order_id, **redemption):
    return {"orderId": order_id, "orderDate": WHEN, "totalPaid": 1, "redemption": redemption}


@pytest.mark.parametrize("with_db", [False, True], ids=["memory", "db"])
def test_exactly_the_right_number_win(start_server, tmp_path, with_db):
    shop = start_server(
        "--quiet", *(["--db", tmp_path / "state.db"] if with_db else []), scenario=SCENARIO
    ).shop
    held = shop.held(100)
    redeem = {"transactionTime": WHEN, "points": 70}
    assert race(shop, "/transactions/redeem", lambda n: {"transactionId": f"r{n}", **redeem}) == {
        None: 900 // 70,
        9008: RUNNERS - 900 // 70,
    }
    assert race(shop, "/orders", lambda n: order(f"c{n}", couponCodes=["ONCE"])) == {
        None: 1,
        4000: RUNNERS - 1,
    }
    assert race(shop, "/orders", lambda n: order(f"h{n}", **held)) == {None: 1, 9006: RUNNERS - 1}
    assert race(shop, "/orders", lambda n: order("same")) == {None: 1, 9004: RUNNERS - 1}
    assert shop.points() == (900 % 70 + 3, 900 % 70 + 3, 0)
