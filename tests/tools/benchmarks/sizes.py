"""What a large scenario costs, and how long it keeps other sandboxes waiting."""

import http.client
import itertools
import json
import subprocess
import sys
import time
from concurrent.futures import ThreadPoolExecutor
from pathlib import Path
from statistics import median

from tests.size.large import BIRTHDAY, customers
from tests.tools.benchmarks import contenders, measures
from tests.tools.benchmarks.contenders import WORK, running


def loading(checkouts, rounds=9):
    """For each checkout, the seconds and the peak bytes to load 100,000 rows of CSV."""
    command = [
        sys.executable,
        Path(__file__).with_name("loading.py"),
        _customers_file(100_000),
    ]
    samples = {checkout: [] for checkout in checkouts}
    for _, checkout in itertools.product(range(rounds), checkouts):
        printed = subprocess.check_output(
            ["env", f"PYTHONPATH={checkout}", *command], stderr=subprocess.DEVNULL
        )
        samples[checkout].append(map(float, printed.split()))
    return [tuple(map(median, zip(*samples[checkout], strict=True))) for checkout in checkouts]


def _customers_file(size):
    rows = (f"c{number},c{number}@example.com,{number},17/05/1990" for number in range(1, size + 1))
    WORK.mkdir(parents=True, exist_ok=True)
    path = WORK / "customers.csv"
    path.write_text("\n".join(["Customer ID,Customer Email,Customer Points,Birthday", *rows]))
    return path


def control(server, route, body=None, key=None):
    """On a connection of its own. It gives the seconds taken, and the reply."""
    connection, (method, path) = http.client.HTTPConnection("127.0.0.1", server.port), route.split()
    started = time.perf_counter()
    connection.request(method, f"/_sandbox{path}", body, {"apikey": key} if key else {})
    reply = connection.getresponse()
    content, seconds = reply.read(), time.perf_counter() - started
    connection.close()
    if reply.status >= 300:
        raise RuntimeError(f"{route} answered {reply.status}: {content}")
    return seconds, json.loads(content)


def fresh_sandboxes(command, count, rounds=7):
    """Seconds for the first sandbox of so many customers, for each later one, and for a reset."""
    body = json.dumps({"customers": customers(count)})
    with running(command) as server:
        first, made = control(server, "POST /sandboxes", body)
        later = median(control(server, "POST /sandboxes", body)[0] for _ in range(rounds))
        reset = median(control(server, "POST /reset", key=made["apiKey"])[0] for _ in range(rounds))
    return first, later, reset


def waits(command):
    """For a load and a jump, its seconds, and the longest that another sandbox's order took meanwhile."""
    birthdays = {
        "program": {"campaigns": [BIRTHDAY], "pointsExpiryDays": 365},
        "customers": customers(10_000),
    }
    with running(command) as server:
        key = control(server, "POST /sandboxes", json.dumps(birthdays))[1]["apiKey"]
        return {
            "Loading 100,000 customers": _while_ordering(
                server, "POST /sandboxes", json.dumps({"customers": customers(100_000)})
            ),
            "Ten years over 10,000 customers": _while_ordering(
                server, "POST /clock", '{"advance": "3650d"}', key
            ),
        }


def _while_ordering(server, *request):
    longest = 0
    with ThreadPoolExecutor(1) as pool:
        work = pool.submit(control, server, *request)
        while not work.done():
            started = time.perf_counter()
            measures.place_order(server)
            longest = max(longest, time.perf_counter() - started)
            time.sleep(0.02)
    return work.result()[0], longest


SERVERS = {"": contenders.sandbox, ", with `--db`": contenders.sandbox_with_db}
