import contextlib
import shutil
import sqlite3
import subprocess
import sys
from concurrent.futures import ThreadPoolExecutor

import pytest

from gameball_sandbox import ControlError, Gameball
from tests.size.large import BIRTHDAY, customers
from tests.support import FROZEN, SAMPLES, Shop, eventually, kill, ok

LARGE = {"clock": FROZEN, "customers": customers(5_000)}


@pytest.fixture
def db(tmp_path):
    return tmp_path / "state.db"


def query(db, sql):
    with contextlib.closing(sqlite3.connect(db)) as connection:
        return connection.execute(sql).fetchall()


def log_size(db):
    return log.stat().st_size if (log := db.with_name("state.db-wal")).exists() else 0


def change(shop):
    """Adds records, changes some of the start's, and removes others."""
    ok(shop.order(10, redemption=shop.held(100)))
    ok(shop.api.delete("/customers/c1"))


@pytest.mark.parametrize("way", ["scenario", "seed", "restore", "reset"])
def test_a_large_state_and_what_came_after_survive_two_kills(start_server, open_shop, db, way):
    server = start_server("--db", db)
    sandbox = server.shop.sandbox
    sandbox.freeze()
    if way == "seed":
        sandbox.seed(customers=LARGE["customers"])
    elif way == "restore":
        sandbox.restore(open_shop(scenario=LARGE).sandbox.snapshot())
    else:
        ok(sandbox.control.put("/scenario", json=LARGE))
    if way == "reset":
        ok(server.shop.api.delete("/customers/c2"))
        sandbox.reset()
    change(server.shop)
    for leaver in ("c3", "c4"):
        ok(server.shop.api.delete(f"/customers/{leaver}"))
        state = server.shop.sandbox.snapshot()
        kill(server)
        server = start_server("--db", db)
        assert server.shop.sandbox.snapshot() == state
    assert (server.shop.points()[0], server.shop.points("c2")[0]) == (10, 7)


def test_sandboxes_store_a_large_start_once_and_one_that_is_unused_is_cleared_away(start_server, db):
    server = start_server("--db", db)
    made = [Gameball.create(server.url, LARGE) for _ in range(3)]
    for sandbox in made:
        change(Shop(sandbox))
        sandbox.close()
    server.stop()
    lots = "SELECT count(*) FROM records WHERE kind = 'lots'"
    assert 5_000 < query(db, lots)[0][0] < 5_050

    server = start_server("--db", db)
    with contextlib.closing(Gameball(server.url, made[0].api_key, made[0].secret_key)) as first:
        first.reset()
        assert Shop(first).points()[0] == 100
    for sandbox in made:
        ok(server.shop.sandbox.control.delete(f"/sandboxes/{sandbox.api_key}"))
    server.stop()
    server = start_server("--db", db)
    server.shop.sandbox.seed(customers=customers(4_000))
    server.stop()
    assert 4_000 <= query(db, lots)[0][0] < 4_050


def test_a_kill_while_a_large_state_is_written_leaves_the_old_one(start_server, db):
    server = start_server("--db", db)
    ok(server.shop.order(10))
    state = server.shop.sandbox.snapshot()
    with ThreadPoolExecutor(1) as pool:
        seeding = pool.submit(server.shop.sandbox.seed, customers=customers(40_000))
        eventually(lambda: log_size(db) > 2_000_000, seconds=60)
        kill(server)
    assert seeding.exception()
    assert start_server("--db", db).shop.sandbox.snapshot() == state


@pytest.mark.skipif(sys.platform != "linux", reason="limits another process's file size")
def test_a_large_seed_on_a_full_disk_is_503_and_leaves_no_trace(start_server, db):
    import resource

    server = start_server("--db", db)
    state = server.shop.sandbox.snapshot()
    resource.prlimit(server.process.pid, resource.RLIMIT_FSIZE, (2_000_000, resource.RLIM_INFINITY))
    with pytest.raises(ControlError, match="could not be written"):
        server.shop.sandbox.seed(customers=LARGE["customers"])
    assert server.shop.sandbox.snapshot() == state
    kill(server)
    assert start_server("--db", db).shop.sandbox.snapshot() == state


@pytest.mark.skipif(sys.platform != "linux", reason="limits another process's file size")
@pytest.mark.parametrize(("room", "has_moved"), [(0, False), (1_000_000, True)])
def test_a_jump_that_cannot_be_stored_says_whether_it_stands_and_announces_only_then(
    start_server, db, room, has_moved
):
    import resource

    program = {"pointsExpiryDays": 30, "captureWebhooks": True, "campaigns": [BIRTHDAY]}
    scenario = {"clock": FROZEN, "program": program, "customers": customers(1_000)}
    start_server("--db", db, scenario=scenario).stop()
    server = start_server("--db", db, scenario=scenario)
    resource.prlimit(server.process.pid, resource.RLIMIT_FSIZE, (max(room, 1), resource.RLIM_INFINITY))
    with pytest.raises(ControlError, match="could not be written") as refused:
        server.shop.sandbox.advance("3700d")
    assert ("a move of the clock stands" in str(refused.value)) == has_moved
    resource.prlimit(server.process.pid, resource.RLIMIT_FSIZE, (resource.RLIM_INFINITY,) * 2)
    if has_moved:
        kill(server)
        server = start_server("--db", db, scenario=scenario)
    shop = server.shop
    tables = shop.sandbox.snapshot()["tables"]
    assert (shop.points()[0], len(tables["deliveries"]), tables["news"]) == (
        (0, 1_000, []) if has_moved else (100, 0, [])
    )


@pytest.mark.parametrize("is_killed", [False, True])
def test_an_old_file_gains_row_ids_and_stays_whole_through_a_kill(start_server, db, is_killed):
    shutil.copy(SAMPLES / "v2.db", db)
    with contextlib.closing(sqlite3.connect(db)) as connection, connection:
        long_rows = (
            (f'"{number}"', f'{{"name":"{number}{"x" * 4000}","value":1}}') for number in range(20_000)
        )
        connection.executemany("INSERT INTO records VALUES ('second', 'counters', ?, ?)", long_rows)
    everything = "SELECT * FROM records ORDER BY 1, 2, 3"
    rows, layout = (
        query(db, everything),
        "SELECT sql LIKE '%WITHOUT ROWID' FROM sqlite_master WHERE type = 'table'",
    )
    if is_killed:
        with subprocess.Popen([sys.executable, "-m", "mockserver", "--port=0", "--db", db]) as migrating:
            eventually(lambda: log_size(db) > 1_000_000, seconds=60)
            migrating.kill()
    else:
        assert query(db, layout) == [(1,)]
    start_server("--db", db).stop()
    assert (query(db, layout), query(db, everything) == rows) == ([(0,)], True)
