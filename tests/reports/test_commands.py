"""`--report`, under `exec` and `explore`."""

import signal
import subprocess
import sys
from pathlib import Path

import pytest

from tests.cli.test_explore import command  # noqa: F401
from tests.reports.reading import cases_in, data_in, outcomes_in
from tests.support import eventually, run_cli

pytestmark = pytest.mark.runners
BOTH = ["--report", "run.html", "--report", "run.xml"]
PAGE, XML, SANDBOX = Path("run.html"), Path("run.xml"), "sandbox sandbox-api-key"


@pytest.fixture
def app(command):  # noqa: F811
    return command


def test_a_red_command_that_names_no_test_gets_its_sandboxes_requests(app):
    assert run_cli("exec", *BOTH, *app("order(); sys.exit(3)")).returncode == 3
    assert [each["path"] for each in cases_in(PAGE)[SANDBOX]["requests"]] == ["/api/v4.0/integrations/orders"]
    assert outcomes_in(XML)["the run"] == {"failure": "The command exited with 3."}
    assert "sandbox-secret-key" not in PAGE.read_text()


def test_a_green_run_replaces_the_report_of_a_red_one(app):
    run_cli("exec", *BOTH, *app("order(); sys.exit(3)"))
    assert run_cli("exec", *BOTH, *app("order()")).returncode == 0
    assert (cases_in(PAGE), data_in(PAGE.read_text())["failure"], outcomes_in(XML)) == ({}, None, {})


@pytest.mark.parametrize(
    ("flags", "outcomes"),
    [
        ([], ["passed", "passed"]),
        (["--fail-on-findings"], ["failed", "passed"]),
        (["--fail-on-loose-ends", "--allow", "paid-mismatch"], ["failed"]),
    ],
)
def test_the_gates_fail_the_test_that_is_to_blame(app, flags, outcomes):
    code = """
order(totalPrice=9, totalDiscount=0); call("/_sandbox/finish", test="one", passed=True)
call("/_sandbox/reset"); hold(); call("/_sandbox/finish", test="two", passed=True)
"""
    run_cli("exec", *BOTH, *flags, *app(code))
    assert [case["outcome"] for case in cases_in(PAGE).values()] == outcomes


@pytest.mark.parametrize(("status", "outcome"), [(0, "skipped"), (1, "failed")])
def test_a_try_that_a_retry_has_mended_fails_no_green_run(app, status, outcome):
    code = (
        f"[call('/_sandbox/finish', test='flaky', passed=each) for each in (False, True)]; sys.exit({status})"
    )
    run_cli("exec", *BOTH, *app(code))
    case = cases_in(PAGE)["flaky"]
    assert (case["outcome"], case["notes"][0]["code"]) == (outcome, "retried")


def test_a_command_that_cannot_start_is_explained(app):
    assert run_cli("exec", *BOTH, "--", "no-such-program").returncode == 127
    assert "no-such-program" in outcomes_in(XML)["the run"]["failure"]


@pytest.mark.parametrize("name", ["exec", "explore"])
def test_it_is_written_on_ctrl_c(app, name):
    words = app("order(); Path('sent').touch(); time.sleep(60)")
    line = [sys.executable, "-m", "mockserver", name, *BOTH, *words]
    with subprocess.Popen(line, stdin=subprocess.DEVNULL, stderr=subprocess.DEVNULL) as process:
        eventually(Path("sent").exists)
        process.send_signal(signal.SIGINT)
    assert (process.returncode, len(cases_in(PAGE)[SANDBOX]["requests"])) == (130, 1)


def test_explore_reports_its_verdicts_and_not_what_the_failures_left(app):
    flags = ["--only", "lost-reply", "--admin-token", "a-long-admin-token"]
    code = "order() or call('/orders', customerId='alice', orderId='B', orderDate='2026-01-01', totalPaid=5)"
    assert run_cli("explore", *BOTH, *flags, *app(code)).returncode == 1
    [case] = cases_in(PAGE).values()
    assert (case["kind"], [each["status"] for each in case["requests"]]) == ("verdict", [None, 200])
    assert "1 failing verdict" in data_in(PAGE.read_text())["exploration"]
    assert ["a-long-admin-token" in PAGE.read_text(), "--report" in case["error"]] == [False, False]


def test_a_report_is_written_with_utf8_mode_off_in_an_ascii_locale(tmp_path):
    variables = {"LC_ALL": "C", "PYTHONUTF8": "0", "PYTHONCOERCECLOCALE": "0"}
    result = run_cli("exec", "--report", tmp_path / "ascii.html", "--", "true", variables=variables)
    assert (result.returncode, "Wrote the Gameball report" in result.stderr) == (0, True)
