"""docs/reference/limits.md, for a server that may use 2 GB."""

import base64
import json
import sys

import pytest

from tests.size.large import customers
from tests.support import ok

pytestmark = pytest.mark.skipif(sys.platform != "linux", reason="limits another process's memory")


@pytest.fixture
def capped(start_server):
    import resource

    def start(gigabytes=2):
        server = start_server("--quiet")
        resource.prlimit(server.process.pid, resource.RLIMIT_AS, (gigabytes * 2**30,) * 2)
        server.shop.sandbox.control.timeout = 300
        return server.shop.sandbox.control

    return start


def as_json(document):
    return json.dumps(document, separators=(",", ":"))


def as_a_sheet(rows, columns):
    lines = ["Customer ID" + ",x" * (columns - 1), *(f"{row}" + ",1" * (columns - 1) for row in range(rows))]
    return as_json(
        {"layers": [{"name": "c.csv", "file": base64.b64encode("\n".join(lines).encode()).decode()}]}
    )


def with_histories(count):
    steps = [{"at": f"-{day}d", "order": {"totalPaid": 12.5}} for day in range(1, 30)]
    return [{"customerId": f"c{number}", "history": steps} for number in range(count)]


BEYOND = {
    "bytes": (lambda: "{" + " " * 64 * 2**20 + "}", 413, "64 MiB"),
    "customers": (lambda: as_json({"customers": customers(300_001)}), 413, "300,000 records"),
    "steps": (lambda: as_json({"customers": with_histories(10_001)}), 413, "300,000 records"),
    "values": (lambda: as_json({"x": [1] * 9_000_001}), 413, "9,000,000 values"),
    "snapshot": (lambda: '{"format":"gameball-sandbox-snapshot"' + " " * 192 * 2**20 + "}", 413, "192 MiB"),
    "rows": (lambda: as_a_sheet(301_000, 1), 422, "300,000 records"),
    "cells": (lambda: as_a_sheet(50_000, 100), 422, "4,500,000 cells"),
}


@pytest.mark.parametrize("what", BEYOND)
def test_beyond_a_limit_is_refused_by_name(capped, what):
    make, status, limit = BEYOND[what]
    reply = (control := capped()).post("/sandboxes", content=make())
    assert (reply.status_code, f"has more than {limit}" in reply.json()["error"]) == (status, True)
    ok(control.post("/sandboxes"))


def test_more_memory_raises_the_limits(capped):
    ok(capped(3).post("/sandboxes", content=BEYOND["bytes"][0]()))


@pytest.mark.parametrize(
    "make", [lambda: customers(300_000), lambda: with_histories(10_000)], ids=["flat", "past"]
)
def test_a_scenario_at_the_limit_loads_and_many_sandboxes_share_it(capped, make):
    control, body = capped(), as_json({"customers": make()})
    keys = [ok(control.post("/sandboxes", content=body))["apiKey"] for _ in range(10)]
    assert len(set(keys)) == 10


def test_a_mistake_in_every_entry_is_told_from_the_first_few(capped):
    entries = [{"customerId": f"c{number}", "emial": "a"} for number in range(100_000)]
    mistakes = capped().post("/sandboxes", json={"customers": entries}).json()["mistakes"]
    assert mistakes[:2] == [
        "customers were checked no further than the first 200",
        "customers[0].emial is not a known key; did you mean email?",
    ]
