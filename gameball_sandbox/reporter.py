"""What `--gameball-report` adds to the plugin. The server keeps the tests, and writes the report."""

import contextlib
from typing import Any

import pytest

from gameball_sandbox import report_files, reporting
from gameball_sandbox.control_connection import FAILURES
from gameball_sandbox.runs import NoSandbox, Run
lazy from gameball_sandbox.client import Gameball

_ID_FOR_WORKERS = "gameball_run"
_STOPPED = "pytest was stopped before the end."


class Reporter:
    def __init__(self, config: pytest.Config) -> None:
        self._run, self._worker = Run.of(config), getattr(config, "workerinput", {})
        self._paths = [config.invocation_params.dir / each for each in config.option.gameball_report]
        self._lines: list[str] = []
        self._errors: dict[str, str] = {}  # Of the tests that are running.
        try:
            report_files.make_room_for([] if self._worker else self._paths)
            self._url = self._run.url()
            self._id: str = self._worker.get(_ID_FOR_WORKERS) or self._call("POST", "/runs")["id"]
        except (report_files.NotWritten, NoSandbox, *FAILURES) as error:
            raise pytest.UsageError(f"--gameball-report cannot start: {error}") from None
        self._run.sandbox_listeners.append(self._join)

    @pytest.hookimpl(optionalhook=True)
    def pytest_configure_node(self, node: Any) -> None:
        node.workerinput[_ID_FOR_WORKERS] = self._id

    def pytest_runtest_logreport(self, report: pytest.TestReport) -> None:
        """A test's sandbox cannot tell of a failure that comes before it is made, or after it is gone."""
        if report.failed:
            self._errors.setdefault(report.nodeid, reporting.error_text(report.longreprtext))
        if (
            report.when not in ("setup", "call")
            and (error := self._errors.pop(report.nodeid, None)) is not None
        ):
            failure = {"test": reporting.error_text(report.nodeid), "error": error}
            with contextlib.suppress(Exception):  # A mock may be blocking sockets.
                self._call("POST", f"/runs/{self._id}/failures", failure)

    @pytest.hookimpl(trylast=True)
    def pytest_sessionfinish(self, session: pytest.Session) -> None:
        """Last, when a test that Ctrl-C has stopped is torn down, and the verdicts have set the status."""
        if self._worker:
            return
        status = int(session.exitstatus)
        failure = _STOPPED if status == pytest.ExitCode.INTERRUPTED else f"pytest exited with {status}."
        order = {"failure": failure if status else None, "exploration": self._run.exploration_id}

        def content_of(kind: str) -> str:
            return str(self._call("POST", f"/runs/{self._id}/files", order | {"format": kind})["content"])

        try:
            is_written = report_files.write_all(self._paths, content_of, self._lines.append)
            self._call("DELETE", f"/runs/{self._id}")
        except FAILURES as error:
            is_written = False
            self._lines.append(f"The Gameball report could not be made: {error}")
        if not is_written and not status:
            session.exitstatus = pytest.ExitCode.INTERNAL_ERROR

    def pytest_terminal_summary(self, terminalreporter: Any) -> None:
        for line in self._lines:
            terminalreporter.write_sep("-", line)

    def _join(self, sandbox: Gameball) -> None:
        self._call("POST", f"/runs/{self._id}/sandboxes", api_key=sandbox.api_key)

    def _call(self, verb: str, route: str, body: Any = None, api_key: str | None = None) -> Any:
        return self._run.control(self._url).call(verb, route, body, api_key)
