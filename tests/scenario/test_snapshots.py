"""A snapshot as the scenario."""

import contextlib
import json

import pytest

from gameball_sandbox import Gameball
from mockserver import loading
from mockserver.scenario.loader import ScenarioError
from tests.support import SAMPLES, Shop, ok, run_cli

VERSION_1 = SAMPLES / "v1-snapshot.json"
ANNS_POINTS = (925, 835, 40)  # The samples' README tells how she came by them.


@pytest.fixture(params=[1, 2])
def snapshot_file(request, gameball, tmp_path):
    if request.param == 1:
        return VERSION_1
    gameball.restore(json.loads(VERSION_1.read_text()))
    (tmp_path / "saved.json").write_text(json.dumps(gameball.snapshot()), "utf-16")
    gameball.clear_faults()
    return tmp_path / "saved.json"


def test_a_reset_returns_to_it_and_new_sandboxes_copy_it(start_server, snapshot_file):
    server = start_server("--scenario", snapshot_file)
    start = server.shop.sandbox.snapshot()
    assert {name: rows for name, rows in start["tables"].items() if rows}.items() <= json.loads(
        VERSION_1.read_text()
    )["tables"].items()
    ok(server.shop.refund("order-1"))
    with contextlib.closing(Gameball.create(server.url)) as copy:
        assert Shop(copy).points() == ANNS_POINTS
    server.shop.sandbox.reset()
    assert server.shop.sandbox.snapshot() == start


def test_later_files_and_the_dialect_are_seeded_on_top(start_server):
    overlay = {
        "keys": {"secretKey": "sandbox-secret-key"},
        "program": {"pointsName": "Stars"},
        "customers": [{"customerId": "erin", "tier": "Gold", "history": [{"at": "-1d", "points": 5}]}],
    }
    shop = start_server("--dialect", "observed", "--scenario", VERSION_1, scenario=overlay).shop
    shop.sandbox.reset()
    assert (shop.points(), shop.points("erin")[0], shop.tier("erin")[0]) == (ANNS_POINTS, 5, "Gold")
    assert (shop.balance()["pointsName"], "availablePointsBalance" in shop.balance()) == ("Stars", False)


@pytest.mark.gameball(VERSION_1, {"customers": [{"customerId": "alice", "points": 1}]})
def test_in_a_marker(shop):
    shop.sandbox.reset()
    assert (shop.points(), shop.points("alice")[0]) == (ANNS_POINTS, 1)
    shop.sandbox.clear_faults()


def test_a_sandbox_made_from_one_can_be_reset_after_a_restart(start_server, tmp_path):
    server = start_server("--db", tmp_path / "state.db")
    with contextlib.closing(Gameball.create(server.url, json.loads(VERSION_1.read_text()))) as made:
        ok(Shop(made).refund("order-1"))
    server.stop()
    url = start_server("--db", tmp_path / "state.db").url
    with contextlib.closing(Gameball(url, made.api_key, made.secret_key)) as again:
        again.reset()
        assert Shop(again).points() == ANNS_POINTS


def test_check_reads_it_and_names_what_is_wrong_with_it(tmp_path):
    assert run_cli("check", "--strict", VERSION_1).stdout.endswith("ok, a snapshot\n")
    spoilt = tmp_path / "spoilt.json"
    for change, told in (({"version": 9}, "has version 9"), ({"tables": {}}, "lacks the table")):
        spoilt.write_text(json.dumps(json.loads(VERSION_1.read_text()) | change))
        with pytest.raises(ScenarioError, match=f"spoilt.json: {told}"):
            loading.load([spoilt])
    with pytest.raises(ScenarioError, match="so it must come first"):
        loading.load(["demo", VERSION_1])


def test_the_coupons_are_listed_in_the_same_order_after_a_restore(open_shop):
    sandbox = open_shop(scenario={"coupons": [{"code": code, "value": 1} for code in "bCa"]}).sandbox

    def listed():
        return [coupon["code"] for coupon in ok(sandbox.control.get("/coupons"))["items"]]

    before = listed()
    sandbox.restore(sandbox.snapshot())
    assert before == listed() == ["a", "b", "C"]
