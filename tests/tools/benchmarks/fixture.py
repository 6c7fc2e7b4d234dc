"""Print the seconds that a test of each kind takes, from set-up to teardown, as JSON."""

import json
import time
from collections import defaultdict
from statistics import median

import pytest

ROUNDS = 300
ORDER = {"customerId": "alice", "orderDate": "2026-03-25", "totalPaid": 90}
SAMPLES = defaultdict(list)


def kinds():
    """They take turns. Each marker has a dict of its own, so that no cache can serve it."""
    for number in range(ROUNDS):
        marker = pytest.mark.gameball("demo", {"customers": [{"customerId": "erin", "points": number}]})
        yield from (pytest.param(kind, id=kind) for kind in ("bare", "fixture", "request"))
        yield pytest.param("marker", marks=marker, id="marker")


@pytest.mark.parametrize("kind", list(kinds()))
def test_timed(request, kind):
    if kind == "bare":
        return
    api = request.getfixturevalue("gameball").api
    for number in range(3 if kind == "request" else 0):
        started = time.perf_counter()
        api.post("/orders", json={**ORDER, "orderId": str(number)}).raise_for_status()
        SAMPLES["one request"].append(time.perf_counter() - started)


class Timer:
    @pytest.hookimpl(wrapper=True)
    def pytest_runtest_protocol(self, item):
        started = time.perf_counter()
        result = yield
        item.module.SAMPLES[item.callspec.params["kind"]].append(time.perf_counter() - started)
        self.samples = item.module.SAMPLES
        return result


if __name__ == "__main__":
    timer = Timer()
    assert pytest.main([__file__, "-p", "no:terminal", "-o", "addopts="], plugins=[timer]) == 0
    print(json.dumps({kind: median(seconds) for kind, seconds in timer.samples.items()}))
