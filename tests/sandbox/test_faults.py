import time
from concurrent.futures import ThreadPoolExecutor

import httpx
import pytest

from gameball_sandbox import ControlError, GameballWarning
from tests.support import error, eventually, ok

STATUSES = {
    400: [3000, 3004, 3016, 4000, 4500],
    401: [1000, 1001],
    403: [1002, 6003, 8000],
    404: [3017, 4004, 7000, 7003, 9002, 9005, 9006],
    412: [2000],
    415: [3002, 3013],
    422: [
        2001,
        3001,
        3003,
        *range(3005, 3013),
        6000,
        6001,
        6002,
        7001,
        7002,
        7004,
        7005,
        7006,
        9000,
        9001,
        9003,
        9004,
        9007,
        9008,
    ],
    423: [3014, 3015],
    500: [5000],
    503: [5003],
}
TYPES = [
    "AUTHENTICATION",
    "REQUEST",
    "PAYLOAD",
    "GENERAL",
    "SERVER",
    "CONFIGURATIONS",
    "CUSTOMER",
    "SUBSCRIPTION",
    "TRANSACTIONS",
]


def test_every_vendor_error_can_be_injected(open_shop):
    shop = open_shop()
    for status, codes in STATUSES.items():
        for code in codes:
            shop.sandbox.add_fault("/orders", code=code)
            response = shop.order(1)
            assert (error(response), response.json()["type"]) == (
                (status, code),
                f"{TYPES[code // 1000 - 1]}_ERROR",
            )
    assert shop.ledger() == []


def test_a_fault_matches_by_path_and_method_so_many_times(open_shop):
    shop = open_shop()
    shop.sandbox.add_fault("/Customers/*/balance", method="get", status=502, times=2)
    with pytest.warns(GameballWarning, match="that route takes POST"):
        shop.sandbox.add_fault("/orders", method="GET", status=500, times=None)
    shop.sandbox.add_fault("/transactions/count", status=204, times=None)
    ok(shop.order(1))
    assert [shop.api.get("/customers/ann/balance").status_code for _ in range(3)] == [502, 502, 200]
    assert [shop.api.get("/transactions/count").status_code for _ in range(3)] == [204] * 3
    shop.sandbox.clear_faults()
    assert (shop.sandbox.faults(), shop.get("/transactions/count")) == ([], {"count": 1})


@pytest.mark.parametrize(("drop", "retry"), [("before", 200), ("after", 422)])
def test_a_dropped_connection_spends_the_points_once(open_shop, drop, retry):
    shop = open_shop(100, scenario={"faults": [{"path": "/transactions/redeem", "drop": drop}]})
    with pytest.raises(httpx.TransportError):
        shop.transact("redeem", transactionId="r", points=30)
    assert shop.transact("redeem", transactionId="r", points=30).status_code == retry
    assert shop.ledger() == [-30]
    first = shop.sandbox.requests()[0]
    assert (first["status"], first["reason"]) == (
        None,
        f"a fault dropped the connection {drop} the operation",
    )


def test_a_delay_blocks_no_other_request_and_meets_the_sandbox_as_it_then_is(open_shop):
    shop = open_shop()
    shop.sandbox.add_fault("/orders", delay_ms=1000)
    started = time.monotonic()
    with ThreadPoolExecutor() as pool:
        slow = pool.submit(shop.order, 5)
        eventually(lambda: not shop.sandbox.faults())
        ok(shop.order(1))
        shop.sandbox.reset()
        assert not slow.done()
        ok(slow.result())
    assert time.monotonic() - started >= 1
    assert shop.ledger() == [5]


@pytest.mark.parametrize(
    ("path", "fault", "cause"),
    [
        ("/orders", {}, "needs code, status, delayMs or drop"),
        ("/orders", {"code": 9099}, "code is not one of"),
        ("/orders", {"status": 99}, "status must be at least 200"),
        ("/orders", {"status": 500, "drop": "after"}, "cannot both"),
        ("/api/v4/integrations/orders", {"status": 500}, "path must be the path after the prefix"),
    ],
)
def test_a_bad_fault_names_its_field(gameball, path, fault, cause):
    with pytest.raises(ControlError, match=cause):
        gameball.add_fault(path, **fault)


@pytest.mark.parametrize(("path", "per_second"), [("/transactions/count", 30), ("/customers/ann", 100)])
def test_rate_limits_count_each_second_on_the_sandbox_clock(open_shop, path, per_second):
    shop = open_shop(rateLimits=True)
    assert {shop.api.get(path).status_code for _ in range(per_second)} == {200}
    limited = shop.api.get(path)
    assert (limited.status_code, limited.headers["retry-after"]) == (429, "1")
    ok(shop.order(1))
    shop.sandbox.advance("1s")
    ok(shop.api.get(path))


def test_rate_limits_count_each_30_seconds_too(open_shop):
    shop = open_shop(rateLimits=True)
    for _ in range(12):
        assert {shop.api.get("/transactions/count").status_code for _ in range(30)} == {200}
        shop.sandbox.advance("1s")
    assert shop.api.get("/transactions/count").headers["retry-after"] == "18"


def test_an_injected_429_is_like_a_real_one_and_a_path_may_be_spelled_as_in_the_docs(shop):
    shop.sandbox.add_fault("/customers/{customerId}/balance", status=429)
    response = shop.api.get("/customers/alice/balance")
    assert (response.status_code, response.headers["retry-after"]) == (429, "1")


def test_reading_transactions_has_a_rate_limit_apart_from_writing_them(open_shop):
    shop = open_shop(rateLimits=True)
    assert [shop.api.get("/transactions").status_code for _ in range(31)] == [200] * 30 + [429]
    assert shop.transact("cashback", amount=5).status_code == 200
