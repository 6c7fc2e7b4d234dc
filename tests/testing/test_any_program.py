"""A server and sandboxes from plain Python, and from unittest."""

import os
import sys
import unittest
from concurrent.futures import ThreadPoolExecutor
from datetime import UTC, date, datetime, timedelta
from decimal import Decimal

import httpx
import pytest

from gameball_sandbox import ControlError, Gameball, GameballWarning, SandboxMixin, StartupError, start_server
from gameball_sandbox.encoding import as_json
from gameball_sandbox.proxies import exemptions_for
from tests.support import Shop, as_the_app, ok, run_cli

ANN = {"customers": [{"customerId": "ann", "points": 40}]}
APP = """
import os, urllib.request

def test_it():
    assert b"ok" in urllib.request.urlopen(os.environ["GAMEBALL_BASE_URL"] + "/_sandbox/health").read()
"""


def test_a_server_takes_scenarios_and_each_sandbox_ends_with_its_block(tmp_path):
    (tmp_path / "more.csv").write_text("customerId,points\nbea,7\n")
    with start_server("demo", ANN, flags=["--admin-token", "t"]) as server:
        with server.sandbox() as copy, server.sandbox("demo", tmp_path / "more.csv") as own:
            assert [Shop(copy).points(name)[0] for name in ("alice", "ann")] == [1000, 40]
            assert (Shop(own).points("bea")[0], own.api.get("/customers/ann").status_code) == (7, 404)
        with pytest.raises(AssertionError) as failure, server.sandbox() as last:
            Shop(last).points("nobody")
        assert "404 GET /api/v4.0/integrations/customers/nobody" in failure.value.__notes__[0]
        with pytest.raises(ControlError, match="no sandbox has the apikey"):
            last.now()
        last.close()
    with pytest.raises(httpx.ConnectError):
        Gameball.create(server.url)


def test_a_server_that_cannot_start_says_why():
    with pytest.raises(StartupError, match=r"customers\[0\]\.points"):
        start_server({"customers": [{"customerId": "ann", "points": "many"}]})


@pytest.mark.parametrize(
    ("base", "arguments", "expected"),
    [
        (str, ["é"], '"é"'),
        (int, [3], "3"),
        (float, [1.5], "1.5"),
        (Decimal, ["0.10"], "0.10"),
        (date, [2026, 1, 2], '"2026-01-02"'),
        (datetime, [2026, 1, 2, 3, 4, 5, 0, UTC], '"2026-01-02T03:04:05+00:00"'),
    ],
)
def test_a_subclass_is_sent_as_its_base(base, arguments, expected):
    assert as_json([type("Own", (base,), {})(*arguments)]).decode() == f"[{expected}]"


def test_threads_may_share_the_controls(gameball):
    before = gameball.freeze()
    with ThreadPoolExecutor(8) as threads:
        list(threads.map(gameball.advance, ["1m"] * 40))
    assert gameball.now() - before == timedelta(minutes=40)


def test_a_control_client_that_the_user_has_changed_still_carries_the_controls(gameball):
    sent = []
    gameball.control.event_hooks["request"].append(sent.append)
    gameball.now()
    assert [request.url.path for request in sent] == ["/_sandbox/clock"]


@pytest.mark.parametrize(
    ("given", "expected"),
    [
        ({}, None),
        ({"HTTP_PROXY": "p"}, "127.0.0.1,localhost,sandbox"),
        ({"all_proxy": "p", "no_proxy": ".corp, localhost"}, ".corp, localhost,127.0.0.1,sandbox"),
        ({"http_proxy": "p", "NO_PROXY": "*"}, None),
    ],
)
def test_the_sandbox_joins_what_goes_round_a_proxy(monkeypatch, given, expected):
    monkeypatch.setattr("os.environ", given)
    both = {"NO_PROXY": expected, "no_proxy": expected} if expected else {}
    assert exemptions_for("http://sandbox:8400") == both


def test_exec_and_the_plugin_keep_the_apps_calls_from_a_proxy(pytester, monkeypatch, receiver):
    for name, value in {"http_proxy": receiver.url, "no_proxy": "", "NO_PROXY": ""}.items():
        monkeypatch.setenv(name, value)
    assert run_cli("exec", "--", sys.executable, "-c", APP + "test_it()").returncode == 0
    pytester.makepyfile(APP)
    pytester.runpytest_subprocess("--gameball-env").assert_outcomes(passed=1)


@pytest.fixture
def run_case(monkeypatch, gameball_url):
    """Run a class of tests. Gives the text of each failure, by the test's name."""
    monkeypatch.setenv("GAMEBALL_SANDBOX_URL", gameball_url)
    monkeypatch.setattr("gameball_sandbox.supply.pytest_run", lambda: None)

    def run(case):
        result = unittest.TestResult()
        unittest.defaultTestLoader.loadTestsFromTestCase(case).run(result)
        failures = [*result.failures, *result.errors]
        return {test.id().split()[0].rpartition(".")[2]: text for test, text in failures}, result

    return run


class Gated(SandboxMixin):
    gameball_scenario = ANN
    gameball_fail_on_findings = gameball_fail_on_loose_ends = True

    def setUp(self):  # It does not call its bases'.
        self.app = as_the_app(Shop(self.gameball))
        self.addCleanup(self.app.api.close)


def test_the_mixin_judges_a_test_after_its_cleanups_and_only_if_it_has_passed(run_case):
    class Tests(Gated, unittest.TestCase):
        def test_tidies_up(self):
            self.addCleanup(
                self.app.api.delete, f"/transactions/hold/{self.app.held(1)['pointsHoldReference']}"
            )

        def test_resets_after_a_finding(self):
            ok(self.app.order(90, totalPrice=100, totalDiscount=0))
            self.gameball.reset()

        def test_fails_in_a_subtest(self):
            with self.subTest(part=1):
                self.fail(self.app.held(2) and "its own failure")

        def test_skips(self):
            self.skipTest(str(self.app.held(3)))

        @unittest.expectedFailure
        def test_is_meant_to_fail(self):
            self.fail(self.app.held(4))

    failures, result = run_case(Tests)
    assert sorted(failures) == ["test_fails_in_a_subtest", "test_resets_after_a_finding"]
    assert "paid-mismatch" in failures["test_resets_after_a_finding"]
    assert "its own failure\nGameball journal:\n  200 POST" in failures["test_fails_in_a_subtest"]
    assert (len(result.failures), len(result.skipped), len(result.expectedFailures)) == (2, 1, 1)


def test_an_async_test_gets_its_keys_in_the_environment_and_is_warned_of_a_loose_end(run_case, monkeypatch):
    monkeypatch.setenv("SHOP_KEY", "as it was")
    seen = []

    class Tests(Gated, unittest.IsolatedAsyncioTestCase):
        gameball_fail_on_loose_ends = False
        gameball_env_vars = {"SHOP_KEY": "{api_key}"}  # noqa: RUF012

        async def test_holds(self):
            self.app.held(1)
            seen.append(os.environ["SHOP_KEY"] == os.environ["GAMEBALL_API_KEY"] == self.gameball.api_key)

    with pytest.warns(GameballWarning, match="test_holds: hold-left-open"):
        assert run_case(Tests)[0] == {}
    assert (seen, os.environ["SHOP_KEY"]) == ([True], "as it was")


def test_a_mixin_that_would_do_nothing_says_so(run_case):
    with pytest.raises(TypeError, match="must come before TestCase"):
        type("Tests", (unittest.TestCase, SandboxMixin), {})
    with pytest.warns(GameballWarning, match="gameball_fail_on_finding has no effect"):
        type("Tests", (SandboxMixin, unittest.TestCase), {"gameball_fail_on_finding": True})
    mistaken = type(
        "Tests", (SandboxMixin, unittest.TestCase), {"gameball_scenario": "dmeo", "test": lambda self: 0}
    )
    assert "did you mean demo" in run_case(mistaken)[0]["test"]


UNDER_PYTEST = """
import os, unittest, httpx
from gameball_sandbox import SandboxMixin

def send(path, **body):
    keys = {"apikey": os.environ["GAMEBALL_API_KEY"], "secretkey": os.environ["GAMEBALL_SECRET_KEY"]}
    url = os.environ["GAMEBALL_BASE_URL"] + "/api/v4.0/integrations" + path
    return httpx.post(url, headers=keys, json={"customerId": "ann", **body}, trust_env=False)

class Tests(SandboxMixin, unittest.TestCase):
    def test_order(self):
        send("/orders", orderId="1", orderDate="2026-01-01", totalPrice=9, totalDiscount=0, totalPaid=8)

    def test_hold(self):
        send("/transactions/hold", transactionTime="2026-01-01", pointsToHold=40).raise_for_status()
"""


@pytest.mark.parametrize("env", [[], ["--gameball-env"]])
def test_pytests_options_apply_to_the_mixin(pytester, env):
    pytester.makepyfile(UNDER_PYTEST)
    pytester.makefile(".json", ann=as_json(ANN).decode())
    flags = ["--gameball-scenario=ann.json", "--gameball-fail-on-findings", "--gameball-fail-on-loose-ends"]
    result = pytester.runpytest_subprocess(*flags, *env)
    result.assert_outcomes(failed=2)
    result.stdout.fnmatch_lines(["*hold-left-open*", "*paid-mismatch*"])


def test_pytest_explores_the_mixins_tests(pytester):
    pytester.makepyfile(UNDER_PYTEST)
    result = pytester.runpytest_subprocess("-k", "order", "--gameball-only", "unavailable")
    result.stdout.fnmatch_lines(["FAILED write-lost: POST /orders*", "*Seen in:*Tests::test_order"])
