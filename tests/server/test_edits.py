"""A scenario file that changes while the server runs."""

import contextlib
import json
import queue
import threading

import pytest

from gameball_sandbox import Gameball
from tests.support import KEYS, Shop, ok


def with_points(points, **more):
    return {"customers": [{"customerId": "ann", "points": points}], **more}


@pytest.fixture
def serve(start_server, tmp_path):
    """A server on a file. Its `edit` saves that file, and gives what is printed up to some words."""

    def start(*flags):
        server, lines = start_server("--quiet", *flags, scenario=with_points(1)), queue.Queue()

        def read_until(words):
            while words not in (line := server.process.stdout.readline()) and line:
                lines.put(line)
            lines.put(line)

        def edit(document, words):
            saved = tmp_path / "saved"
            saved.write_text(document if isinstance(document, str) else json.dumps(document))
            saved.replace(tmp_path / "scenario.json")
            reader = threading.Thread(target=read_until, args=[words], daemon=True)
            reader.start()
            reader.join(10)
            assert not reader.is_alive()
            return "".join(lines.queue)

        server.edit = edit
        return server

    return start


def test_watch_starts_the_default_sandbox_afresh_but_not_from_a_file_with_a_mistake(serve):
    server = serve("--watch")
    with contextlib.closing(Gameball.create(server.url)) as other:
        ok(server.shop.order(10))
        printed = server.edit(
            '{\n"customers": [{"customerId": "ann", "points": "many"}]}', "old state carries on"
        )
        assert "scenario.json:2: customers[0].points" in printed
        assert server.shop.points()[0] == 1 + 10

        server.edit(with_points(50), "has started afresh")
        assert (server.shop.points()[0], Shop(other).points()[0]) == (50, 1)
        other.reset()
        assert Shop(other).points()[0] == 50


def test_new_keys_replace_the_old_and_the_database_knows_the_new_scenario(serve, start_server, tmp_path):
    database, edited = ("--db", tmp_path / "state.db"), with_points(7, keys={"apiKey": "new"})
    server = serve("--watch", *database)
    server.edit(edited, "apikey:    new")
    assert server.shop.api.get("/customers/ann").status_code == 401
    server.stop()

    again = start_server(*database, scenario=edited)
    with contextlib.closing(Gameball(again.url, "new", KEYS[1])) as sandbox:
        assert (Shop(sandbox).points()[0], len(ok(sandbox.control.get("/sandboxes"))["sandboxes"])) == (7, 1)
    assert "has changed" not in again.stop()


def test_without_watch_an_edit_is_not_ignored_in_silence(serve):
    server = serve()
    server.edit(with_points(50), "Restart it, or use --watch")
    assert server.shop.points()[0] == 1
