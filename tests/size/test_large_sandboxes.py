"""A large scenario is seeded once, and holds no other sandbox up. The benchmark has the times."""

import json
import time
from concurrent.futures import ThreadPoolExecutor
from datetime import UTC, datetime, timedelta

import pytest

from gameball_sandbox import ControlError
from tests.size.large import BIRTHDAY, customers, orders_served_during
from tests.support import eventually, ok

MANY_ORDERS = 30  # A server that is held up takes a few, while the work's request is on its way.


def joined(shop):
    return shop.get("/customers/c1/details")["customerAttributes"]["joinDate"]


@pytest.mark.parametrize(("count", "is_built_once"), [(1_999, False), (2_000, True)])
def test_the_clock_starts_at_the_real_time_and_only_a_large_scenario_keeps_its_first_dates(
    open_shop, count, is_built_once
):
    shop = open_shop(scenario={"clock": {}, "customers": customers(count)})
    first = joined(shop)
    ok(shop.order(50))
    shop.sandbox.advance("30d")
    time.sleep(0.05)
    before = datetime.now(UTC) - timedelta(milliseconds=1)
    shop.sandbox.reset()
    assert before <= shop.sandbox.now() <= datetime.now(UTC)
    assert (shop.points()[0], joined(shop) == first) == (100, is_built_once)


def test_relative_coupons_and_campaigns_count_from_each_start(open_shop):
    coupons = [{"code": "C", "value": 1, "expiryDate": "+10s"}]
    scenario = {"clock": {"frozen": True}, "customers": customers(), "coupons": coupons}
    shop = open_shop(scenario=scenario, campaigns=[{"id": 1, "name": "All", "at": "+10s", "points": 3}])
    time.sleep(0.05)
    shop.sandbox.reset()
    shop.sandbox.advance("9999ms")
    assert (ok(shop.validate("C"))["valid"], shop.points()[0]) == (True, 100)
    shop.sandbox.advance("2ms")
    assert not shop.validate("C").json().get("valid")
    assert [shop.points(who)[0] for who in ("ann", "c499", "c500", "c1999")] == [103, 10, 10, 10]


def test_a_campaign_whose_time_has_passed_since_the_first_build_pays_nobody(open_shop):
    soon = datetime.now(UTC) + timedelta(seconds=2)
    campaign = {"id": 1, "name": "All", "at": soon.isoformat(), "points": 3}
    shop = open_shop(scenario={"clock": {"frozen": True}, "customers": customers()}, campaigns=[campaign])
    eventually(lambda: datetime.now(UTC) > soon + timedelta(milliseconds=5))
    shop.sandbox.reset()
    assert shop.points()[0] == 100


def test_sandboxes_of_one_large_scenario_share_its_seeding_and_nothing_else(open_shop):
    one, other = (open_shop(scenario={"clock": {}, "customers": customers(4_000)}) for _ in range(2))
    untouched = other.sandbox.snapshot()
    ok(one.order(10, redemption=one.held(100)))
    ok(one.api.delete("/customers/c1"))
    ok(one.order(10, customerId="new"))
    assert (one.points()[0], one.api.get("/customers/c1/balance").status_code) == (10, 404)
    assert other.sandbox.snapshot() == untouched
    one.sandbox.reset()
    assert joined(one) == joined(other)


def test_a_long_jump_lets_others_in_and_pays_and_announces_as_a_short_one_does(open_shop):
    shop = open_shop(scenario={"customers": customers(901)}, campaigns=[BIRTHDAY], captureWebhooks=True)
    assert orders_served_during(lambda: shop.sandbox.advance(f"{30 * 365}d"), open_shop()) > MANY_ORDERS
    sent = shop.sandbox.snapshot()["tables"]["deliveries"]
    assert [json.loads(each["body"])["data"]["total_points"] for each in sent] == [7 + 30 * 5] * 900


@pytest.mark.parametrize("route", ["POST /sandboxes", "PUT /scenario", "POST /seed", "PUT /state"])
@pytest.mark.parametrize("has_db", [False, True])
def test_a_large_load_lets_others_in(start_server, tmp_path, route, has_db):
    server = start_server("--quiet", *(["--db", tmp_path / "db"] if has_db else []))
    control, body = server.shop.sandbox.control, json.dumps({"customers": customers(30_000)})
    key = {"apikey": ok(control.post("/sandboxes", content=body if "state" in route else "{}"))["apiKey"]}
    if "state" in route:
        body = control.get("/state", headers=key).content
    served = orders_served_during(
        lambda: ok(control.request(*route.split(), content=body, headers=key)), server.shop
    )
    assert served > MANY_ORDERS


def test_a_large_seed_is_all_or_nothing_even_to_a_request_that_comes_meanwhile(open_shop):
    shop = open_shop(points=1)
    holds = [{"holdReference": "H", "customerId": "ann", "points": 101}]
    seen = set()
    with ThreadPoolExecutor(1) as pool:
        refused = pool.submit(shop.sandbox.seed, customers=customers(20_000), holds=holds)
        while not refused.done():
            seen.add(shop.points()[0])
    assert isinstance(refused.exception(), ControlError)
    assert seen | {shop.points()[0]} == {1}


def test_a_marker_with_a_large_file_seeds_it_once_until_it_changes(pytester, gameball_url):
    rows = "".join(f"c{number},c{number}@example.com,7\n" for number in range(8_000))
    pytester.makefile(".csv", big=f"Customer ID,Email,Points\n{rows}")
    pytester.makepyfile(
        """
        import pathlib, pytest

        pytestmark = pytest.mark.gameball("big.csv")
        joined = set()

        @pytest.mark.parametrize(("points", "builds", "edits"), [(7, 1, 0), (7, 1, 1), (8, 2, 0)])
        def test_it(gameball, points, builds, edits):
            joined.add(gameball.api.get("/customers/c1/details").json()["customerAttributes"]["joinDate"])
            assert gameball.api.get("/customers/c1/balance").json()["totalPointsBalance"] == points
            assert len(joined) == builds
            if edits:
                path = pathlib.Path("big.csv")
                path.write_text(path.read_text().replace(",7", ",8"))
        """
    )
    pytester.runpytest_subprocess(f"--gameball-url={gameball_url}", "-p", "no:schemathesis").assert_outcomes(
        passed=3
    )
