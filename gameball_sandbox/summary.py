"""The loose ends of a pytest run, summed up at its end."""

import contextlib
from collections.abc import Sequence
from typing import Any

import pytest

from gameball_sandbox.runs import Run
from gameball_sandbox.text import LooseEndLine, loose_ends_summary
lazy from gameball_sandbox.responses import LooseEnd

_NO_TEST = "a request that had no test's keys"


class Summary:
    """They travel on each test's last report, so that xdist brings them from its workers."""

    def __init__(self, config: pytest.Config) -> None:
        self._run = Run.of(config)
        self._loose_ends: list[LooseEndLine] = []

    def pytest_runtest_logreport(self, report: pytest.TestReport) -> None:
        for code, message in getattr(report, "gameball_loose_ends", ()):
            self._loose_ends.append(LooseEndLine(code, message, report.nodeid))

    def pytest_sessionfinish(self, session: pytest.Session, exitstatus: int) -> None:
        options = self._run.options
        strays: Sequence[LooseEnd] = ()
        if self._run.server.is_running:
            with contextlib.suppress(Exception):  # Sockets may be blocked, or Ctrl-C has stopped the server.
                strays = self._run.control(self._run.url()).report(None).loose_ends
        strays = [each for each in strays if each["code"] not in options.gameball_allow]
        self._loose_ends += (LooseEndLine(each["code"], each["message"], _NO_TEST) for each in strays)
        if strays and options.gameball_fail_on_loose_ends and exitstatus == pytest.ExitCode.OK:
            session.exitstatus = pytest.ExitCode.TESTS_FAILED

    def pytest_terminal_summary(self, terminalreporter: Any) -> None:
        is_gated = self._run.options.gameball_fail_on_loose_ends
        if lines := loose_ends_summary(self._loose_ends, "--gameball-", is_gated=is_gated):
            terminalreporter.section("Gameball: loose ends")
            for line in lines[:-1]:
                terminalreporter.line(line)
