"""The measurements. Where things are compared they take turns, and each figure is a median."""

import contextlib
import itertools
import json
import os
import re
import subprocess
import sys
import time
from functools import partial
from pathlib import Path
from statistics import median

from tests.tools.benchmarks import checkout, contenders
from tests.tools.benchmarks.contenders import HEADERS, PREFIX, order, running

CONTENDERS = {
    "sandbox": contenders.sandbox,
    "sandbox --db": contenders.sandbox_with_db,
    "WireMock": contenders.wiremock,
    "Prism": contenders.prism,
    "empty handler": contenders.empty_handler,
}
WARM_UP_SECONDS = {"WireMock": 60}  # The JVM keeps compiling for a long time.
TESTS_IN_A_RUN = 500

_serials = itertools.count()


def orders_per_second(server, seconds):
    headers = [part for name, value in HEADERS.items() for part in ("-H", f"{name}: {value}")]
    command = [
        "wrk",
        "-t1",
        "-c16",
        f"-d{seconds}s",
        "--timeout",
        "10s",
        "-s",
        Path(__file__).with_name("orders.lua"),
        *headers,
    ]
    command += [
        f"http://127.0.0.1:{server.port}{PREFIX}/orders",
        "--",
        order("%s", "%s"),
        f"run{next(_serials)}-",
    ]
    report = subprocess.check_output(command, text=True)
    if "Non-2xx" in report or "Socket errors" in report:
        raise RuntimeError(f"not every reply was a 200:\n{report}")
    return float(re.search(r"Requests/sec: +([\d.]+)", report)[1])


def throughput(rounds, seconds):
    """Each contender's rate in each round."""
    with contextlib.ExitStack() as stack:
        servers = {name: stack.enter_context(running(command)) for name, command in CONTENDERS.items()}
        for name, server in servers.items():
            orders_per_second(server, WARM_UP_SECONDS.get(name, seconds))
        rates = {name: [] for name in servers}
        for _, (name, server) in itertools.product(range(rounds), servers.items()):
            rates[name].append(orders_per_second(server, seconds))
    return rates


def launches(rounds, commands):
    """Seconds to the first answered order, and bytes in memory a second later."""
    samples = {name: [] for name in commands}
    for _, name in itertools.product(range(rounds), samples):
        with running(commands[name]) as server:
            time.sleep(1)
            samples[name].append((server.launch_seconds, server.resident_bytes()))
    return {name: tuple(map(median, zip(*pairs, strict=True))) for name, pairs in samples.items()}


def test_runs(rounds, commands):
    """Seconds from launch to the end of a suite, in each round."""
    samples = {name: [] for name in commands}
    for _, (name, command) in itertools.product(range(rounds), commands.items()):
        started = time.perf_counter()
        with running(command) as server:
            for _ in range(TESTS_IN_A_RUN):
                checkout.run(server)
            samples[name].append(time.perf_counter() - started)
    return samples


def latencies(calls, rounds=500):
    samples = {name: [] for name in calls}
    for _, (name, call) in itertools.product(range(rounds), calls.items()):
        started = time.perf_counter()
        call()
        samples[name].append(time.perf_counter() - started)
    return {name: median(seconds) for name, seconds in samples.items()}


def place_order(server, customer="c0"):
    server.call("POST", f"{PREFIX}/orders", order(f"INV-{next(_serials)}", customer))


def sandbox_costs():
    with running(contenders.sandbox) as server:
        return latencies(
            {
                "order": lambda: place_order(server),
                "new sandbox": lambda: server.call("POST", "/_sandbox/sandboxes"),
                "reset": lambda: server.call("POST", "/_sandbox/reset"),
            }
        )


def fixture_costs():
    """What the fixture adds to a test, and one request through its client."""
    seconds = json.loads(subprocess.check_output([sys.executable, "-m", "tests.tools.benchmarks.fixture"]))
    return {kind: seconds[kind] - seconds["bare"] for kind in ("fixture", "marker")}, seconds["one request"]


def exploring(rounds):
    """Seconds for pytest to run 500 tests, from launch to end: explored, and plain."""
    suite = Path(__file__).with_name("flows.py")
    plain = [sys.executable, "-m", "pytest", "-c", os.devnull, "--noconftest", "--gameball-env", suite]
    plain += [
        f"-pno:{plugin}" for plugin in ("cacheprovider", "schemathesis", "hypothesispytest", "anyio", "xdist")
    ]
    commands = {"explored": [*plain, "--gameball-explore"], "plain": plain}
    calls = {name: partial(subprocess.check_output, command) for name, command in commands.items()}
    return latencies(calls, rounds)


def growth():
    """Latencies with 10,000 and with 100,000 orders stored, and the bytes that an order takes."""
    with running(contenders.sandbox) as small, running(contenders.sandbox) as large:
        servers = {10_000: small, 100_000: large}
        for size, server in servers.items():
            for number in range(size):
                place_order(server, "c0" if number % 2 else f"c{number // 2 % 1000}")
            for path in ("/customers/c0/activities", "/leaderboard"):  # So that their views are weighed too.
                server.call("GET", PREFIX + path)
        bytes_per_order = (large.resident_bytes() - small.resident_bytes()) / 90_000
        calls = {}
        for size, server in servers.items():
            page = f"{PREFIX}/transactions?customerId=c0&startAfter={10_000_000 + size // 2}"
            calls["order", size] = lambda server=server: place_order(server)
            calls["balance", size] = lambda server=server: server.call(
                "GET", f"{PREFIX}/customers/c0/balance"
            )
            calls["ledger page", size] = lambda server=server, page=page: server.call("GET", page)
            page = f"{PREFIX}/customers/c0/activities?startAfter={10_000_000 + size // 2}"
            calls["activities page", size] = lambda server=server, page=page: server.call("GET", page)
            calls["leaderboard", size] = lambda server=server: server.call(
                "GET", f"{PREFIX}/leaderboard?customerId=c7"
            )
        return latencies(calls), bytes_per_order
