"""Loose ends and exploring under pytest. tests/shops has whole shops."""

import shlex
import subprocess
import sys

import pytest

APP = """
import httpx

class App:
    def __init__(self, gameball):
        self.http = httpx.Client(headers=gameball.headers, verify=False, trust_env=False)
        self.http.base_url = gameball.api_url

    def post(self, path, **fields):
        return self.http.post(path, json={"customerId": "alice", **fields})

    def hold(self):
        response = self.post("/transactions/hold", transactionTime="2026-01-01", pointsToHold=5)
        return response.json()["holdReference"]

    def order(self, tries=2, **fields):
        for _ in range(tries):
            try:
                response = self.post("/orders", orderId="A", orderDate="2026-01-01", totalPaid=5, **fields)
            except httpx.TransportError:
                continue
            if response.status_code in (200, 422):
                return response.status_code
        raise RuntimeError("no luck")
"""
CONFTEST = """
import pytest
from shop_app import App

@pytest.fixture
def app(gameball):
    app = App(gameball)
    with app.http:
        yield app
"""


@pytest.fixture
def run(pytester):
    pytester.makeconftest(CONFTEST)

    def run(tests, *flags):
        pytester.makepyfile(shop_app=APP, test_shop=tests)
        return pytester.runpytest_subprocess(*flags)

    return run


LOOSE = """
import contextlib
import pytest
from shop_app import App

def test_leaves_a_hold(app):
    app.hold()

def test_allows_it(app, gameball):
    app.hold()
    app.order(totalPrice=9, totalDiscount=0)
    gameball.allow("hold-left-open", "paid-mismatch")

@pytest.fixture
def tidying():
    with contextlib.ExitStack() as stack:
        yield stack

def test_tidies_up_in_a_fixture_that_comes_first(tidying, gameball):
    app = App(gameball)
    tidying.enter_context(app.http)
    tidying.callback(app.http.delete, f"/transactions/hold/{app.hold()}")

@pytest.mark.xfail
def test_fails_half_way(app):
    assert not app.hold()
"""


def test_loose_ends_are_summed_up_from_workers_and_fail_nothing(run):
    result = run(LOOSE, "-n", "2")
    result.assert_outcomes(passed=3, xfailed=1, warnings=0)
    result.stdout.fnmatch_lines(
        ["The app left 1 loose end:", "  hold-left-open in test_shop.py::test_leaves_a_hold", "*5 points*"]
    )
    assert result.ret == 0


@pytest.mark.parametrize("mode", [[], ["--gameball-env"]])
def test_the_flag_fails_the_test_that_left_one(run, mode):
    result = run(LOOSE, "--gameball-fail-on-loose-ends", "--gameball-fail-on-findings", *mode)
    result.assert_outcomes(passed=3, xfailed=1, errors=1)
    result.stdout.fnmatch_lines(["ERROR test_shop.py::test_leaves_a_hold*"])


@pytest.mark.exploring
def test_a_run_may_allow_a_code_but_not_a_misspelt_one(run):
    assert run(LOOSE, "--gameball-fail-on-loose-ends", "--gameball-allow", "hold-left-open").ret == 0
    run(LOOSE, "--gameball-allow", "hold-open").stdout.fnmatch_lines(["*did you mean hold-left-open?"])


@pytest.mark.exploring
def test_a_write_that_no_test_can_be_blamed_for_fails_the_run(run):
    tests = """
        import httpx

        def test_it(gameball_url):
            httpx.post(f"{gameball_url}/api/v4.0/integrations/orders", trust_env=False)
        """
    result = run(tests, "--gameball-fail-on-loose-ends")
    result.stdout.fnmatch_lines(["  write-refused in a request that had no test's keys", "*401*"])
    assert result.ret == 1


FIXTURES = """
import pytest

@pytest.fixture(scope="module")
def wide(pytestconfig):
    with (pytestconfig.rootpath / "wide.log").open("a") as log:
        log.write("up ")
    yield
    raise RuntimeError("in the wide teardown")

@pytest.fixture
def narrow():
    return []

class TestShop:
    def test_fresh_each_time(self, app, wide, narrow, tmp_path, caplog):
        assert (narrow, vars(self), list(tmp_path.iterdir())) == ([], {}, [])
        narrow.append(1), (tmp_path / "f").touch()
        self.mark = 1
        app.order()

    def test_a_finding_in_a_rerun_is_nobodys(self, app, wide):
        for _ in range(2):
            try:
                return app.order(totalDiscount=0.5, redemption={"pointsHoldReference": app.hold()})
            except Exception:
                pass

    def test_last(self, gameball, wide):
        pass
"""


@pytest.mark.parametrize("mode", [[], ["--gameball-env"]])
def test_reruns_get_fresh_function_fixtures_and_keep_the_wider_ones(run, pytester, mode):
    result = run(FIXTURES, "--gameball-explore", "--gameball-fail-on-findings", *mode)
    result.assert_outcomes(passed=3, errors=1)
    assert (pytester.path / "wide.log").read_text() == "up "
    result.stdout.fnmatch_lines(
        [
            "explored *test_fresh_each_time in 5 runs: survived",
            "*teardown of TestShop.test_last*",
            "*in the wide teardown",
            "No failing verdict in 13 runs under a failure.",
        ]
    )


ONE_TRY = """
import pytest

@pytest.mark.parametrize("name", ["it's", "b", "c", "d", "e"])
def test_order(app, name):
    print("said by the test")
    app.order(tries=1)
"""


@pytest.mark.exploring
def test_workers_share_the_flows_and_a_verdict_has_the_command_that_repeats_it(run, pytester):
    result = run(ONE_TRY, "-k", "test_shop.py", "test_shop.py", "--gameball-explore", "-n", "2")
    result.assert_outcomes(passed=5)
    result.stdout.fnmatch_lines(
        [
            "FAILED write-lost: POST /orders, under unavailable and rate-limited",
            "  Seen in: *, and 2 other tests",
            "  It failed with: RuntimeError: no luck",
            "Gameball: 2 failing verdicts in 24 runs under a failure.",
        ]
    )
    assert (result.ret, "said by the test" in result.stdout.str()) == (1, False)

    command = [line for line in result.outlines if "To repeat it" in line][-1].partition(":")[2]
    again = pytester.runpytest_subprocess(*shlex.split(command)[3:])
    again.assert_outcomes(passed=1)
    assert shlex.split(command)[:3] == ["python", "-m", "pytest"]
    assert again.errlines.count("said by the test") == 1
    again.stdout.fnmatch_lines(["FAILED write-lost*", "*1 failing verdict in 2 runs *"])


@pytest.mark.exploring
def test_a_test_that_hangs_under_a_failure_is_stopped(run):
    tests = """
        def test_it(app):
            while True:
                try:
                    if app.order(tries=1) == 200:
                        return
                except Exception:
                    pass
        """
    result = run(tests, "--gameball-only=lost-reply", "--gameball-explore-timeout=1")
    result.stdout.fnmatch_lines(["FAILED hung: POST /orders, under lost-reply"])
    assert result.ret == 1


@pytest.mark.exploring
def test_a_queue_that_a_fixture_drains_after_the_test_raises_no_alarm(run):
    tests = """
        import pytest

        @pytest.fixture
        def queue(app):
            yield (queue := [])
            for _ in queue:
                app.order()

        def test_it(app, queue):
            queue.append("A")
            app.order(tries=1)
            queue.clear()
        """
    result = run(tests, "--gameball-explore")
    result.stdout.fnmatch_lines(["POST /orders  gave-up * gave-up * gave-up * gave-up"])
    assert result.ret == 0


@pytest.mark.exploring
def test_a_suite_with_no_write_and_a_bad_failure_are_not_passes(run):
    assert run("def test_it(gameball): pass", "--gameball-explore").ret == 2
    result = run(ONE_TRY, "--gameball-only", "lost reply")
    result.stderr.fnmatch_lines(["*must be a failure*The failures are lost-reply, *"])
    assert result.ret == pytest.ExitCode.USAGE_ERROR


@pytest.mark.exploring
def test_reruns_come_after_every_test_so_they_cannot_change_a_result(run, pytester):
    pytester.makepyfile(test_total="import test_shop\ndef test_last(): assert len(test_shop.SOLD) == 1")
    result = run("SOLD = []\ndef test_first(app): SOLD.append(app.order())", "--gameball-explore")
    result.assert_outcomes(passed=2)
    result.stdout.fnmatch_lines(["No failing verdict in 4 runs under a failure."])


@pytest.mark.exploring
def test_ctrl_c_ends_cleanly_with_the_verdicts_so_far(pytester, run):
    tests = """
        import os, signal

        def test_first(app):
            app.order(tries=1)

        def test_interrupted(app):
            if app.post("/customers").is_error:
                os.killpg(0, signal.SIGINT)
        """
    pytester.makepyfile(shop_app=APP, test_shop=tests)
    command = [sys.executable, "-m", "pytest", "--gameball-only", "unavailable"]
    result = subprocess.run(command, capture_output=True, text=True, start_new_session=True)
    assert (result.returncode, result.stderr) == (pytest.ExitCode.INTERRUPTED, "")
    assert "FAILED write-lost" in result.stdout
