import gzip
import itertools
import json
import re
import sys
from decimal import Decimal
from pathlib import Path

import pytest

from mockserver.loyalty import orders, refunds
from mockserver.loyalty.basket import Basket, Line
from mockserver.loyalty.customers import Identity
from mockserver.loyalty.purchases import Purchase
from mockserver.loyalty.records import Source
from mockserver.sandbox.starts import new_world
from mockserver.scenario.model import Scenario
from tests.api.heavy_bodies import BODIES
from tests.support import WHEN, error, ok

JSON = {"content-type": "application/json"}


def order_with(text):
    """An order whose last field is spelled out, since no JSON writer would write most of these."""
    return f'{{"customerId": "ann", "orderId": "o", "orderDate": "{WHEN}", "totalPaid": 1, {text}}}'


@pytest.mark.parametrize(
    ("text", "refusal", "cause"),
    [
        ('"totalTax": 1e400', (422, 3003), "total tax must be at most"),
        ('"totalTax": "1e400"', (422, 3003), "total tax must be at most"),
        ('"totalTax": 1e99999999999999999999', (400, 3016), "too large"),
        ('"totalTax": NaN', (400, 3016), "not valid json"),
        ('"totalTax": "NaN"', (400, 3016), "total tax must be a number"),
        (f'"totalTax": {"9" * 1000}', (422, 3003), "total tax must be at most"),
        (f'"totalTax": {"9" * 5000}', (400, 3016), "too large"),
        (f'"totalTax": 0.{"1" * 65}', (422, 3003), "at most 64 digits"),
        ('"cashbackConfigurations": {"returnWindow": 1e400}', (422, 3003), "return window must be at most"),
        ('"extra": {"a": 1e400}', (422, 3003), "extra holds a number"),
        (f'"extra": {{"a": {"[" * 40}{"]" * 40}}}', (400, 3016), "nested more than 32"),
        (f'"extra": {"[" * 100_000}', (400, 3016), "nested more than 32"),
        (f'"lineItems": {json.dumps([{}] * 1001)}', (422, 3003), "at most 1000 entries"),
        (f'"cartId": "{"x" * 256}"', (422, 3003), "at most 255 characters"),
        ('"cartId": "\\ud800"', (400, 3016), "not valid json"),
        ('"orderDate": "0001-01-01T00:00:00+14:00"', (422, 3003), "calendar"),
        ('"orderDate": "9999-12-31T23:59:59Z"', (422, 3003), "years 1900 to 2999"),
        (f'"extra": {{"a": "{"x" * 2**21}"}}', (413, 3003), "larger than 2 mib"),
    ],
    ids=lambda value: str(value)[:40],
)
def test_what_is_beyond_a_limit_is_refused_with_its_cause(open_shop, text, refusal, cause):
    response = open_shop().api.post("/orders", content=order_with(text), headers=JSON)
    assert error(response) == refusal
    assert cause in response.json()["message"]


@pytest.mark.parametrize(
    "text",
    [
        f'"totalTax": 1.{"1" * 63}',
        f'"lineItems": [{{"price": -1.{"1" * 63}}}]',
        f'"extra": {{"list": {[0] * 1001}, "text": "{"x" * 4097}", "number": {"9" * 64}}}',
    ],
    ids=["64 digits", "64 digits and a sign", "extra"],
)
def test_what_is_within_the_limits_is_taken(open_shop, text):
    ok(open_shop().api.post("/orders", content=order_with(text), headers=JSON))


@pytest.mark.parametrize(
    ("paid", "points"),
    [("19.99", 19), ("20.00", 20), ("99.99999999999999", 100), ("1.5e2", 150), ("1e-400", 0), ("-0.0", 0)],
)
def test_an_amount_is_read_as_it_is_written_to_ten_places(open_shop, paid, points):
    response = open_shop().api.post("/orders", content=order_with(f'"totalPaid": {paid}'), headers=JSON)
    assert ok(response)["rewardedPoints"] == points


def costs_of_heavy_bodies(start_server):
    """Each one's name, the processor's seconds on it, and the most kilobytes that the server has held."""
    if sys.platform != "linux":
        pytest.skip("reads another process's use of memory and time")
    listener = {"id": 1, "name": "Tea", "event": "place_order", "where": {"collection": "tea"}, "points": 1}
    server = start_server("--quiet", scenario={"program": {"campaigns": [listener]}})
    process = Path(f"/proc/{server.process.pid}")

    def processor_seconds():
        return int((process / "schedstat").read_text().split()[0]) / 1e9

    for name, (make, status) in BODIES.items():
        (path, body), before = make(), processor_seconds()
        assert server.shop.api.post(path, content=body, headers=JSON).status_code == status, name
        kilobytes = int(re.search(r"VmHWM:\s+(\d+) kB", (process / "status").read_text())[1])
        yield name, processor_seconds() - before, kilobytes
        server.shop.sandbox.reset()


def test_no_body_costs_more_than_200_mb(start_server):
    assert [name for name, _, kilobytes in costs_of_heavy_bodies(start_server) if kilobytes >= 200_000] == []


@pytest.mark.soak  # Its result depends on the machine.
def test_no_body_costs_much_more_than_a_second(start_server):
    assert [name for name, seconds, _ in costs_of_heavy_bodies(start_server) if seconds >= 4] == []


def steps_to_refund(count):
    """The lines of Python that it takes to refund all but one of so many lines of one product."""
    world, lines = new_world(Scenario()), (Line("same", price=Decimal(2)),) * count
    customer = orders.place(
        world, Purchase("o", Identity("ann"), Source("o"), Basket(Decimal(2 * count), lines))
    ).customer
    returned, steps = [refunds.ReturnedLine("same", None, Decimal(1))] * (count - 1), itertools.count()

    def trace(frame, event, argument):
        next(steps)
        return trace

    earlier = sys.gettrace()
    sys.settrace(trace)
    try:
        done = refunds.refund(world, customer, "r", "o", Source("r"), None, returned)
    finally:
        sys.settrace(earlier)
    assert done.points_taken == 2 * (count - 1)
    return next(steps)


def test_ten_times_the_lines_of_one_product_take_ten_times_the_work_to_refund():
    assert steps_to_refund(1000) < 11 * steps_to_refund(100)


def test_the_largest_order_is_taken_and_can_be_refunded(open_shop):
    shop = open_shop()
    lines = [{"productId": str(number), "price": 10**12, "quantity": 10**12} for number in range(1000)]
    ok(shop.order(10**12, orderId="o", lineItems=lines))
    ok(shop.refund("o", lineItems=lines))
    assert shop.ledger() == [10**12, -(10**12)]


def test_a_body_is_bounded_when_inflated_or_chunked(shop):
    bomb = gzip.compress(b" " * 50_000_000)
    assert error(shop.api.post("/orders", content=bomb, headers={**JSON, "content-encoding": "gzip"})) == (
        413,
        3003,
    )
    assert error(shop.api.post("/orders", content=iter([b" " * 2**20] * 3), headers=JSON)) == (413, 3003)
    assert error(
        shop.api.post("/orders", content=bomb[:50], headers={**JSON, "content-encoding": "gzip"})
    ) == (400, 3016)


def test_a_long_id_in_a_path_is_refused(shop):
    assert error(shop.api.get(f"/customers/{'x' * 256}/balance")) == (422, 3003)


def test_users_text_stays_text_in_headers_and_on_the_console(start_server):
    server = start_server()
    response = server.shop.post("/coupons/validate", customerId="alice", coupons=["a\r\nX-Evil: 1\x1b[2Jé\0"])
    assert "x-evil" not in response.headers
    assert response.headers["x-sandbox-reason"] == "coupon a%0D%0AX-Evil: 1%1B[2J%C3%A9%00 does not exist"
    assert r"/coupons/validate  coupon a\r\nX-Evil: 1\x1b[2J" in server.stop()
