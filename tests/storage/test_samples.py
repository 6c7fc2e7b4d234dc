"""Each stored format still opens whole. samples/README.md tells what the samples hold."""

import contextlib
import json
import lzma
import shutil

import pytest

from gameball_sandbox import Gameball
from tests.support import SAMPLES, Shop, line, ok


@pytest.fixture(params=["database", "snapshot"])
def open_sample(request, start_server, tmp_path):
    """Give a shop on the sample of a version, having checked that every stored record is there."""

    def open_version(version):
        snapshot = json.loads((SAMPLES / f"v{version}-snapshot.json").read_text())
        if request.param == "database":
            shutil.copy(SAMPLES / f"v{version}.db", tmp_path / "state.db")
        shop = start_server("--db", tmp_path / "state.db").shop
        if request.param == "snapshot":
            shop.sandbox.restore(snapshot)
        now = shop.sandbox.snapshot()
        assert now["version"] == 3
        stored = snapshot["tables"]
        assert {name: rows for name, rows in now["tables"].items() if rows or name in stored} == stored
        return shop

    return open_version


def test_version_1_opens_whole(open_sample):
    shop = open_sample(1)
    assert shop.points() == (1000 - 100 + 90 - 30 - 100 + 25 + 40, 885 - 50, 40)
    assert shop.get("/customers/ann/activities/count")["count"] == len(shop.rows())
    ok(shop.refund("order-1"))
    shop.sandbox.advance("8d")
    assert shop.points() == (925 - 60 + 100, 965, 0)


@pytest.mark.parametrize("version", [1, 2])
def test_a_stored_multiplier_gains_no_limit(open_sample, version):
    shop = open_sample(version)
    orders = [ok(shop.order(10, lineItems=[line(10, collection=["coffee"])])) for _ in range(2)]
    assert [order["rewardedPoints"] for order in orders] == [3 * 10] * 2


def test_version_3_opens_whole(open_sample):
    shop = open_sample(3)
    assert shop.points()[0] == 1000 + 2 * 100 + 100 - (50 + 50) + 50
    assert ok(shop.order(100))["rewardedPoints"] == 100
    ok(shop.refund("order-1"))
    shop.sandbox.advance("10d")
    assert shop.points()[0] == 1000 + 100


def test_version_3_keeps_a_coupon_engine_a_v3_batch_and_the_switch(open_sample):
    shop = open_sample("3-engine")
    assert shop.points() == (None, None, None)
    shop.sandbox.seed(program={"isEnabled": True})
    shop.sandbox.advance("1m")
    ok(shop.transact("redeem", ruleId=1))
    calls = [each for each in shop.sandbox.webhooks() if each["kind"] == "coupon"]
    assert [(json.loads(each["body"])["type"], each["headers"]["X-Shop"]) for each in calls] == [
        ("money", "one")
    ] * 2
    assert shop.ledger() == [-100, 20, -100]


def test_a_version_3_database_with_a_base_opens_whole(start_server, tmp_path):
    (db := tmp_path / "state.db").write_bytes(lzma.decompress((SAMPLES / "v3-base.db.xz").read_bytes()))
    shop = start_server("--db", db).shop
    assert (shop.points()[0], shop.points("c1999")[0]) == (100 + 10, 7)
    assert shop.api.get("/customers/c1/balance").status_code == 404
    shop.sandbox.reset()
    assert (shop.points()[0], shop.points("c1")[0]) == (100, 7)


def test_version_2_opens_whole_and_finishes_what_was_waiting(open_sample):
    shop = open_sample(2)
    total = 1000 + 100 + 120 + 40 + 10
    assert shop.points() == (total, total - 40 - 50, 40)
    shop.sandbox.advance("8d")
    total += 20 + 30  # The rest of the batch, and the social claim.
    assert shop.points() == (total, total, 0)
    assert [fault["path"] for fault in shop.sandbox.faults()] == ["/payments"]


def test_a_version_2_database_keeps_its_second_sandbox_and_that_ones_scenario(start_server, tmp_path):
    server = start_server("--db", shutil.copy(SAMPLES / "v2.db", tmp_path))
    with contextlib.closing(Gameball(server.url, "second", "second-secret")) as second:
        ok(Shop(second).order(5))
        assert Shop(second).points()[0] == 7 + 5
        second.reset()
        assert Shop(second).points()[0] == 7
