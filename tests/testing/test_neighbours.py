"""The plugin and the command in a project that has habits and names of its own."""

import os
import signal
import subprocess
import sys

import pytest

from gameball_sandbox.process import ServerProcess

OWN_MODULE = """
import pytest
import mockserver
from gameball_sandbox import ControlError

def test_the_name_is_the_projects():
    assert mockserver.OWNER == "the shop"

@pytest.mark.gameball("otp", "rate.yaml", {"customers": [{"customerId": "alice", "points": 7}]})
def test_a_marker(gameball):
    assert gameball.api.get("/customers/alice/balance").json()["totalPointsValue"] == 3.5
    with pytest.raises(ControlError):
        gameball.advance("soon")

@pytest.mark.gameball("dmeo")
def test_a_mistake(gameball):
    pass
"""

FORKING = """
import multiprocessing
from concurrent.futures import ProcessPoolExecutor

POOL = ProcessPoolExecutor(1, multiprocessing.get_context("fork"))

def test_forks(gameball):
    assert POOL.submit(abs, -1).result() == 1
"""


def test_a_project_with_its_own_mockserver_module_keeps_it_and_gets_the_fixture(pytester):
    pytester.makepyfile(OWN_MODULE, mockserver='OWNER = "the shop"')
    pytester.makefile(".yaml", rate="program: {redemption: {redemptionFactor: 0.5}}")
    result = pytester.runpytest_subprocess()
    result.assert_outcomes(passed=2, errors=1)
    result.stdout.fnmatch_lines(["* dmeo: no such file or bundled scenario; did you mean demo?"])


@pytest.mark.skipif(not hasattr(os, "fork"), reason="forks")
def test_a_forked_child_that_is_still_alive_does_not_hold_up_the_exit(pytester):
    pytester.makepyfile(FORKING)
    pytester.runpytest_subprocess(timeout=30).assert_outcomes(passed=1)


def test_a_server_is_stopped_though_another_process_holds_its_input():
    server = ServerProcess()
    wait = [sys.executable, "-c", "input()"]
    with subprocess.Popen(wait, stdin=subprocess.PIPE, stdout=server.process.stdin) as holder:
        server.stop()
        holder.communicate(b"\n")
    assert server.process.returncode == 0


@pytest.mark.skipif(not hasattr(signal, "SIGSTOP"), reason="suspends a process")
def test_a_server_that_does_not_respond_is_killed():
    server = ServerProcess()
    server.process.send_signal(signal.SIGSTOP)
    server.stop()
    assert server.process.returncode == -signal.SIGKILL
