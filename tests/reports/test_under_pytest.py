"""`--gameball-report`, and the journal in pytest's own JUnit XML."""

import pytest

from tests.reports.reading import cases_in, data_in, outcomes_in

pytestmark = pytest.mark.runners
MARKUP = "</script><img src=x onerror=document.title='ran'>"
SUITE = f"""
import unittest
import httpx, pytest
from gameball_sandbox import SandboxMixin

ORDER = {{"customerId": "alice", "orderId": "A", "orderDate": "2026-01-01", "totalPaid": 120}}

def post(gameball, path, body, **headers):
    return httpx.post(gameball.api_url + path, json=body, headers=gameball.headers | headers, verify=False)

def test_clean(gameball):
    post(gameball, "/orders", ORDER)

def test_failing(gameball):
    post(gameball, "/orders", ORDER, secretkey="the-real-accounts-secret")
    post(gameball, "/orders", ORDER | {{"lineItems": [{{"title": {MARKUP!r}, "price": 60, "quantity": 2}}]}})
    assert not f"\\x1b[31m\\0 {{gameball.secret_key}} the-real-accounts-secret " + {MARKUP!r}

def test_finding_before_a_reset(gameball):
    post(gameball, "/orders", ORDER | {{"totalPrice": 130, "totalDiscount": 0}})
    gameball.reset()

def test_loose_end(gameball):
    hold = {{"customerId": "alice", "transactionTime": "2026-01-01", "pointsToHold": 5}}
    post(gameball, "/transactions/hold", hold)

def test_allowed(gameball):
    gameball.allow("hold-left-open")
    test_loose_end(gameball)

def test_skipped(gameball):
    pytest.skip()

@pytest.mark.xfail
def test_expected_to_fail(gameball):
    assert False

class Mixed(SandboxMixin, unittest.TestCase):
    def test_mixin(self):
        self.assertEqual(post(self.gameball, "/orders", {{}}).status_code, 200)
"""
BOTH = ["--gameball-report", "out/run.html", "--gameball-report", "out/run.xml"]


@pytest.mark.parametrize("flags", [["-n", "2"], ["--gameball-env"]], ids=["xdist", "env"])
def test_the_report_has_the_tests_that_need_explaining_and_no_secret(pytester, flags):
    pytester.makepyfile(test_shop=SUITE)
    result = pytester.runpytest_subprocess(*BOTH, "--junitxml=own.xml", *flags)
    result.stdout.fnmatch_lines(["*Wrote the Gameball report*run.html*"])
    page, xml = pytester.path / "out/run.html", pytester.path / "out/run.xml"

    cases = cases_in(page)
    told = {
        name: (
            case["outcome"],
            [note["code"] for note in case["notes"]],
            [each["status"] for each in case["requests"]],
        )
        for name, case in cases.items()
    }
    assert told == {
        "test_failing": ("failed", [], [401, 200]),
        "test_finding_before_a_reset": ("passed", ["paid-mismatch"], [200]),
        "test_loose_end": ("passed", ["hold-left-open"], [200]),
        "test_mixin": ("failed", [], [400]),
    }
    assert data_in(page.read_text())["counts"] == {"passed": 4, "failed": 2, "skipped": 2}
    assert "AssertionError: 400 != 200" in cases["test_mixin"]["error"]
    assert "******** ********" in cases["test_failing"]["error"]
    assert ["the-real-accounts-secret" in each.read_text() for each in (page, xml)] == [False, False]

    outcomes = outcomes_in(xml)
    assert [list(outcomes[name]) for name in ("test_clean", "test_skipped", "test_loose_end")] == [
        [],
        ["skipped"],
        ["system-out"],
    ]
    line = "401 POST /api/v4.0/integrations/orders  secret key is wrong"
    assert line in outcomes["test_failing"]["failure"]
    assert line in outcomes_in(pytester.path / "own.xml")["test_failing"]["failure"]
    assert result.stdout.str().count(line) == 1


def test_a_browser_opens_it_from_disk_and_users_text_stays_text(pytester, page):
    pytester.makepyfile(test_shop=SUITE)
    pytester.runpytest_subprocess(*BOTH, "--gameball-fail-on-loose-ends")
    requested, problems = [], []
    page.on("request", lambda request: requested.append(request.url))
    page.on("pageerror", lambda error: problems.append(error))
    page.on("console", lambda message: problems.append(message.text))
    page.goto(address := (pytester.path / "out/run.html").as_uri())

    page.get_by_text("pytest exited with 1.").wait_for()
    explanation = page.locator("section.card", has_text="Why these points")
    assert "+120 points in all" in explanation.inner_text()
    assert MARKUP in explanation.inner_text()
    page.get_by_role("link", name="test_loose_end failed").click()
    page.locator(".detail .note", has_text="hold-left-open").wait_for()
    assert (requested, problems, page.locator("img").count()) == ([address], [], 0)


LATE_AND_EARLY = """
import os

@pytest.fixture
def untidy(gameball):
    yield
    post(gameball, "/orders", {}).raise_for_status()

def test_late(untidy):
    pass

@pytest.mark.gameball("no-such-scenario")
def test_early(gameball):
    pass

def test_shortened(gameball):
    assert [gameball.secret_key] == ["x" * 32]

def test_crash():
    os._exit(1)
"""


def test_a_failure_outside_the_sandboxs_life_is_in_it_too(pytester):
    pytester.makepyfile(test_shop=SUITE + LATE_AND_EARLY)
    pytester.runpytest_subprocess(*BOTH, "-n", "1", "-k", "late or early or shortened or crash")
    cases = cases_in(pytester.path / "out/run.html")
    assert {name: (case["outcome"], len(case["requests"])) for name, case in cases.items()} == {
        "test_late": ("failed", 1),
        "test_early": ("failed", 0),
        "test_shortened": ("failed", 0),
        "test_crash": ("failed", 0),
    }
    assert "['********...********']" in cases["test_shortened"]["error"]


def test_a_run_that_is_killed_leaves_a_report_that_says_so(pytester):
    pytester.makepyfile(test_shop=SUITE + LATE_AND_EARLY)
    pytester.runpytest_subprocess(*BOTH, "-k", "crash")
    assert list(outcomes_in(pytester.path / "out/run.xml")["the run"]) == ["failure"]


def test_it_is_written_on_ctrl_c_with_the_test_that_was_running(pytester):
    stop = "def test_stopped(gameball):\n    test_clean(gameball)\n    raise KeyboardInterrupt\n"
    pytester.makepyfile(test_shop=SUITE + stop)
    pytester.runpytest_subprocess(*BOTH, "-k", "stopped")
    page = pytester.path / "out/run.html"
    assert data_in(page.read_text())["failure"] == "pytest was stopped before the end."
    assert len(cases_in(page)["test_stopped"]["requests"]) == 1


def test_a_verdict_has_the_requests_of_the_run_that_earned_it(pytester):
    careless = 'def test_careless(gameball):\n    post(gameball, "/orders", ORDER)\n'
    pytester.makepyfile(test_shop=SUITE + careless)
    result = pytester.runpytest_subprocess(*BOTH, "-k", "careless", "--gameball-only", "unavailable")
    [(name, case)] = cases_in(pytester.path / "out/run.html").items()
    assert (result.ret, name) == (1, "write-lost: POST /orders, under unavailable")
    assert [each["status"] for each in case["requests"]] == [503]
    outcomes = outcomes_in(pytester.path / "out/run.xml")
    assert (outcomes["test_careless"], "What to do" in outcomes[name]["failure"]) == ({}, True)


@pytest.mark.parametrize(
    ("name", "cause"), [("run.txt", "must end in .html"), ("test_shop.py/a.xml", "cannot be")]
)
def test_a_bad_path_is_refused_before_any_test(pytester, name, cause):
    pytester.makepyfile(test_shop=SUITE)
    result = pytester.runpytest_subprocess("--gameball-report", name)
    assert (result.ret, cause in result.stderr.str()) == (pytest.ExitCode.USAGE_ERROR, True)
