"""Loose ends under `exec`, and the `explore` command. tests/shops has whole shops."""

import os
import shlex
import signal
import subprocess
import sys
from pathlib import Path

import pytest

from tests.support import eventually, run_cli

APP = """
import http.client, json, os, subprocess, sys, time
from pathlib import Path

def call(path, key=None, **fields):
    connection = http.client.HTTPConnection(os.environ["GAMEBALL_BASE_URL"].removeprefix("http://"))
    headers = {"apikey": key or os.environ["GAMEBALL_API_KEY"], "secretkey": "sandbox-secret-key"}
    path = path if "_sandbox" in path else "/api/v4.0/integrations" + path
    try:
        connection.request("POST", path, json.dumps(fields), headers | {"content-type": "application/json"})
        return connection.getresponse().status
    except ConnectionError:
        return 0

def order(key=None, **fields):
    fields |= {"customerId": "alice", "orderId": "A", "orderDate": "2026-01-01", "totalPaid": 5}
    return call("/orders", key, **fields)

def hold():
    return call("/transactions/hold", customerId="alice", transactionTime="2026-01-01", pointsToHold=5)

def leave_a_child():
    child = subprocess.Popen([sys.executable, "-c", "import time; time.sleep(60)"], start_new_session=True)
    # This one has no marker in its environment, and ignores SIGTERM.
    unmarked = subprocess.Popen(["/bin/sh", "-c", "trap '' TERM; /bin/sleep 60"], env={})
    Path("pids.new").write_text(f"{os.getpid()} {child.pid} {unmarked.pid}")
    Path("pids.new").rename("pids")
"""


@pytest.fixture
def command(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)

    def write(code):
        Path("app.py").write_text(APP + code)
        return ["--", sys.executable, "-S", "app.py"]

    return write


def is_alive(pid):
    """One that nobody has reaped yet has no command line."""
    try:
        return bool(Path("/proc", pid, "cmdline").read_bytes())
    except OSError:
        return False


def test_exec_sums_up_loose_ends_through_a_reset_and_fails_only_if_asked(command):
    app = command('hold(); call("/_sandbox/reset")')
    listed = run_cli("exec", "--quiet", *app)
    assert (listed.returncode, "hold-left-open in sandbox sandbox-api-key" in listed.stderr) == (0, True)
    assert run_cli("exec", "--fail-on-loose-ends", *app).returncode == 1
    assert run_cli("exec", "--fail-on-loose-ends", "--allow", "hold-left-open", *app).returncode == 0
    misspelt = run_cli("exec", "--allow", "hold-open", *app)
    assert (misspelt.returncode, "did you mean hold-left-open?" in misspelt.stderr) == (2, True)


def test_a_test_may_allow_a_finding_after_it_was_found(command):
    app = command('order(totalPrice=9, totalDiscount=0); call("/_sandbox/allow", codes=["paid-mismatch"])')
    assert run_cli("exec", "--fail-on-findings", *app).returncode == 0


def test_a_run_whose_only_request_has_a_wrong_key_says_so(command):
    result = run_cli("exec", "--quiet", "--fail-on-loose-ends", *command('order("wrong")'))
    assert result.returncode == 1
    assert [text in result.stderr for text in ("write-refused", "refused for its keys")] == [True, True]


def test_the_first_call_is_struck_in_each_sandbox_and_after_each_reset(command):
    app = command(
        'seen = [order(), order(), call("/_sandbox/reset") and order(), order("another")]\n'
        'print(*seen, file=open("log", "a"))'
    )
    result = run_cli("explore", "--any-key", "--only", "unavailable", *app)
    assert Path("log").read_text().splitlines() == ["200 422 200 200", "503 200 503 503"]
    assert (result.returncode, result.stderr.splitlines()[-1]) == (
        1,
        "[1/1] unavailable POST /orders: write-lost",
    )


@pytest.mark.exploring
def test_a_verdict_has_the_command_that_repeats_it_and_shows_the_output(command):
    result = run_cli(
        "explore", "--scenario", "demo", *command('print("said by the app"); assert order() == 200')
    )
    assert (result.returncode, "said by the app" in result.stdout + result.stderr) == (1, False)
    repeat = [line for line in result.stdout.splitlines() if "To repeat it" in line][-1].partition(":")[2]
    again = run_cli(*shlex.split(repeat)[1:])
    assert again.stdout.count("said by the app") == 2
    assert "1 failing verdict in 1 run" in again.stdout


@pytest.mark.parametrize(
    ("code", "cause"),
    [
        ("order(); sys.exit(3)", "exits with 3 as it is"),
        ("pass", "the app made no write"),
        ('order() in (200, 422) or order(); open("once", "x")', "must be able to run twice"),
    ],
)
@pytest.mark.exploring
def test_a_command_that_cannot_be_explored_exits_2(command, code, cause):
    result = run_cli("explore", "--only", "lost-reply", *command(code))
    assert (result.returncode, cause in result.stdout + result.stderr) == (2, True)


@pytest.mark.exploring
def test_a_failed_command_is_not_blamed_on_a_write_when_another_test_has_cause_to_fail(command):
    app = command(
        "order() or order()\n"
        'call("/_sandbox/reset")\n'
        "if not order():\n"
        '    ids = {"refundTransactionId": "R", "reverseTransactionId": "A"}\n'
        '    sys.exit(call("/transactions/refund", customerId="alice", transactionTime="2026-01-01", **ids))'
    )
    result = run_cli("explore", "--only", "lost-reply", *app)
    assert (result.returncode, "gave-up" in result.stdout) == (0, True)


@pytest.mark.exploring
def test_a_test_that_is_expected_to_fail_is_not_blamed_on_a_failure(command):
    app = command(
        'for name, passed in [("sound", True), ("expected to fail", False)]:\n'
        '    call("/_sandbox/reset"), order() or order(), call("/_sandbox/finish", test=name, passed=passed)'
    )
    result = run_cli("explore", "--only", "lost-reply", *app)
    assert (result.returncode, "fails as it is:\n  expected to fail" in result.stdout) == (0, True)


@pytest.mark.exploring
def test_every_run_starts_from_the_database_and_leaves_it_alone(command):
    run_cli("exec", "--db", "shop.db", *command("hold()"))
    before = Path("shop.db").read_bytes()
    app = command("assert order() in (200, 0); assert order() == 422")
    assert run_cli("explore", "--db", "shop.db", "--only", "lost-reply", *app).returncode == 0
    assert Path("shop.db").read_bytes() == before


@pytest.mark.exploring
def test_a_command_that_hangs_is_stopped_with_its_children_and_reported(command):
    app = command("if order() != 200:\n    leave_a_child(); time.sleep(60)")
    result = run_cli("explore", "--only", "unavailable", "--timeout", "2", *app)
    assert (result.returncode, "FAILED hung: POST /orders, under unavailable" in result.stdout) == (1, True)
    assert list(map(is_alive, Path("pids").read_text().split())) == [False] * 3


@pytest.mark.parametrize("number", [signal.SIGINT, signal.SIGTERM])
@pytest.mark.exploring
def test_ctrl_c_leaves_no_process_behind(command, number):
    app = command("if order() != 200:\n    leave_a_child(); time.sleep(60)")
    with subprocess.Popen(
        [sys.executable, "-m", "mockserver", "explore", *app], start_new_session=True
    ) as explore:
        eventually(Path("pids").exists)
        os.killpg(explore.pid, number)
        assert explore.wait(10) == 128 + number
    assert list(map(is_alive, Path("pids").read_text().split())) == [False] * 3
