import contextlib
import itertools
import shutil
import sqlite3
import sys
from concurrent.futures import ThreadPoolExecutor

import httpx
import pytest

from gameball_sandbox import Gameball
from tests.support import SAMPLES, Shop, error, eventually, kill, ok, run_cli


@pytest.fixture
def db(tmp_path):
    return tmp_path / "state.db"


def test_every_sandbox_survives_a_restart_and_no_id_is_reissued(start_server, db):
    server = start_server("--db", db)
    own, gone = (
        Gameball.create(server.url, {"customers": [{"customerId": "ann", "points": 9}]}) for _ in range(2)
    )
    gone.remove()
    ok(Shop(own).order(1, orderId="nul\0one"))
    ok(Shop(own).order(1, orderId="nul\0two"))
    first = server.shop.held(5, customerId="alice")
    server.shop.sandbox.advance("5m")
    server.shop.sandbox.add_fault("/events", code=2001)
    states = [server.shop.sandbox.snapshot(), own.snapshot()]
    own.close()
    kill(server)

    server = start_server("--db", db)
    with contextlib.closing(Gameball(server.url, own.api_key, own.secret_key)) as own:
        assert [server.shop.sandbox.snapshot(), own.snapshot()] == states
        assert len(own.control.get("/sandboxes").json()["sandboxes"]) == 2
        assert server.shop.held(5, customerId="alice") != first
        own.reset()
        assert Shop(own).points()[0] == 9


def test_every_acknowledged_write_survives_a_kill_under_load(start_server, db):
    server = start_server("--db", db, "--quiet")
    acknowledged = []

    def order_until_killed(worker):
        with contextlib.suppress(httpx.TransportError):
            for number in itertools.count():
                ok(server.shop.order(3, orderId=f"{worker}-{number}"))
                acknowledged.append(f"{worker}-{number}")

    with ThreadPoolExecutor(8) as pool:
        workers = [pool.submit(order_until_killed, worker) for worker in range(8)]
        eventually(lambda: len(acknowledged) > 300, seconds=30)
        kill(server)
    assert [worker.exception() for worker in workers] == [None] * 8

    shop = start_server("--db", db).shop
    stored = {each["id"] for each in shop.sandbox.snapshot()["tables"]["transactions"]}
    assert stored >= set(acknowledged)
    assert shop.points()[0] == 3 * len(stored)


@pytest.mark.skipif(sys.platform != "linux", reason="limits another process's file size")
def test_a_full_disk_is_503_and_leaves_no_trace(start_server, db):
    import resource

    server = start_server("--db", db, "--quiet")
    shop = server.shop
    resource.prlimit(server.process.pid, resource.RLIMIT_FSIZE, (300_000, resource.RLIM_INFINITY))
    with ThreadPoolExecutor(8) as pool:
        replies = list(pool.map(lambda number: shop.order(2, orderId=str(number)), range(150)))
    refused = [number for number, reply in enumerate(replies) if reply.status_code != 200]
    assert 0 < len(refused) < 150
    assert {error(replies[number]) for number in refused} == {(503, 5003)}
    assert (
        shop.sandbox.control.post(
            "/sandboxes", json={"customers": [{"customerId": str(n)} for n in range(999)]}
        ).status_code
        == 503
    )
    assert (shop.points()[0], len(shop.sandbox.control.get("/sandboxes").json()["sandboxes"])) == (
        2 * (150 - len(refused)),
        1,
    )

    resource.prlimit(server.process.pid, resource.RLIMIT_FSIZE, (resource.RLIM_INFINITY,) * 2)
    ok(shop.order(2, orderId=str(refused[0])))
    state = shop.sandbox.snapshot()
    kill(server)
    assert start_server("--db", db).shop.sandbox.snapshot() == state


def run_sql(path, script):
    with contextlib.closing(sqlite3.connect(path)) as connection:
        connection.executescript(script)


def from_sample(spoil):
    def make(path):
        shutil.copy(SAMPLES / "v1.db", path)
        spoil(path)

    return make


@pytest.mark.parametrize(
    ("make", "cause"),
    [
        (lambda path: path.write_text("my notes"), "is not a gameball-sandbox database"),
        (lambda path: run_sql(path, "CREATE TABLE theirs (x)"), "is not a gameball-sandbox database"),
        (from_sample(lambda path: run_sql(path, "PRAGMA user_version = 4")), "has format version 4"),
        (from_sample(lambda path: path.write_bytes(path.read_bytes()[:6000])), "is corrupt"),
        (from_sample(lambda path: run_sql(path, "DELETE FROM records WHERE kind = 'lots'")), "is corrupt"),
    ],
    ids=["text", "foreign", "newer", "cut short", "rows missing"],
)
def test_a_file_that_cannot_be_used_is_refused_and_left_untouched(db, make, cause):
    make(db)
    before = db.read_bytes()
    result = run_cli("--port", 0, "--db", db)
    assert (result.returncode, result.stderr.count("\n")) == (1, 1)
    assert result.stderr.startswith(f"{db}: {cause}")
    assert (db.read_bytes(), list(db.parent.iterdir())) == (before, [db])


@pytest.mark.parametrize(
    ("spoil", "cause"),
    [
        ("PRAGMA user_version = 99", "has format version 99"),
        ("DELETE FROM records WHERE kind = 'lots'", "is corrupt"),
    ],
)
def test_a_refusal_after_a_kill_leaves_the_file_and_its_log_untouched(db, tmp_path_factory, spoil, cause):
    live = shutil.copy(SAMPLES / "v1.db", tmp_path_factory.mktemp("live") / db.name)
    with contextlib.closing(sqlite3.connect(live)) as connection:
        connection.executescript(spoil)
        for suffix in ("", "-wal"):  # What a kill would leave.
            shutil.copy(f"{live}{suffix}", db.parent)
    before = {path: path.read_bytes() for path in db.parent.iterdir()}
    assert run_cli("--port", 0, "--db", db).stderr.startswith(f"{db}: {cause}")
    assert {path: path.read_bytes() for path in db.parent.iterdir()} == before


def test_a_clock_that_has_run_past_the_calendar_is_kept(start_server, db):
    server = start_server("--db", db)
    server.shop.sandbox.set_time("2999-12-31T23:59:59.999Z")
    server.stop()
    sandbox = start_server("--db", db).shop.sandbox
    assert sandbox.freeze().year == 3000
    sandbox.restore(sandbox.snapshot())


def test_memory_names_no_file_unless_it_is_written_as_a_path(tmp_path):
    for name, files in ((":memory:", []), ("./:memory:", [":memory:"])):
        assert run_cli("exec", "--db", name, "--", sys.executable, "-V", cwd=tmp_path).returncode == 0
        assert [path.name for path in tmp_path.iterdir()] == files


def test_a_name_with_the_punctuation_of_an_address_is_a_plain_name(start_server, tmp_path):
    start_server("--db", tmp_path / "a%41?mode=ro#é.db").stop()
    assert [path.name for path in tmp_path.iterdir()] == ["a%41?mode=ro#é.db"]


def test_a_file_in_use_is_refused(start_server, db):
    server = start_server("--db", db)
    assert run_cli("--port", 0, "--db", db).stderr == f"{db}: is in use by another server\n"
    ok(server.shop.order(1))


def test_stored_data_outlives_a_changed_scenario_until_a_reset(start_server, db):
    def with_points(points):
        return start_server("--db", db, scenario={"customers": [{"customerId": "ann", "points": points}]})

    with_points(1).stop()
    server = with_points(2)
    assert server.shop.points()[0] == 1
    server.shop.sandbox.reset()
    assert server.shop.points()[0] == 2
    assert "the scenario has changed" in server.stop()
    assert "Warning" not in with_points(2).stop()


def version_of(db):
    with contextlib.closing(sqlite3.connect(db)) as connection:
        return connection.execute("PRAGMA user_version").fetchone()[0]


def test_a_version_1_file_is_migrated_once_with_a_warning_and_takes_the_new_features(start_server, db):
    shutil.copy(SAMPLES / "v1.db", db)
    server = start_server("--db", db)
    birthday = {"id": 9, "name": "Birthday", "anniversaryOf": "joinDate", "points": 7}
    server.shop.sandbox.seed(program={"campaigns": [birthday], "tiers": {"expiryMonths": 3}})
    server.process.kill()
    assert (
        "now has version 3. All of its data carries on, but an older release can no longer" in server.stop()
    )

    server = start_server("--db", db)
    server.shop.sandbox.advance("366d")
    assert server.shop.points()[0] == 925 + 7
    assert server.shop.get("/customers/bob/tier-progress")["current"]["name"] == "Basic"
    assert "format version" not in server.stop()
    assert version_of(db) == 3


def test_a_version_1_file_is_not_migrated_by_a_server_that_cannot_start(start_server, db):
    shutil.copy(SAMPLES / "v1.db", db)
    taken = start_server().url.rpartition(":")[2]
    assert run_cli("--port", taken, "--db", db).returncode == 1
    assert db.read_bytes() == (SAMPLES / "v1.db").read_bytes()
