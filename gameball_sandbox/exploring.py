"""What `--gameball-explore` adds to the plugin. The server chooses each run and judges it."""

import contextlib
import sys
from collections.abc import Callable, Generator
from functools import cached_property
from typing import Any

import pytest

from gameball_sandbox import reruns
from gameball_sandbox.client import Gameball
from gameball_sandbox.control_connection import FAILURES
from gameball_sandbox.repeating import Repeater
from gameball_sandbox.runs import NoSandbox, Run

_ID_FOR_WORKERS = "gameball_exploration"
_PHASES = ("setup", "call", "teardown")


class Explorer:
    def __init__(self, config: pytest.Config) -> None:
        self._config, self._run = config, Run.of(config)
        self._worker: dict[str, Any] = getattr(config, "workerinput", {})
        self._runner = {"runner": self._worker.get("workerid", "")}
        self._strike: str | None = None  # Of the run that is under way.
        self._sandbox: Gameball | None = None
        self._items: dict[str, pytest.Item] = {}  # Those that have had a sandbox.
        self._reports: list[pytest.TestReport] = []  # Of the test that is running as usual.
        self._has_begun_a_line = True
        self._lines: list[str] = []
        self._has_failed = False
        self._repeater = Repeater(config)
        self._run.sandbox_listeners.append(self._join)

    @cached_property
    def _id(self) -> str:
        if self._worker:
            return str(self._worker[_ID_FOR_WORKERS])
        options = self._config.option
        plan = {
            "all": options.gameball_explore_all,
            "only": options.gameball_only,
            "allow": options.gameball_allow,
        }
        try:
            return str(self._call("POST", "/explorations", plan)["id"])
        except (NoSandbox, *FAILURES) as error:
            raise pytest.UsageError(f"--gameball-explore cannot start: {error}") from None

    @pytest.hookimpl(tryfirst=True)
    def pytest_sessionstart(self) -> None:
        self._route = f"/explorations/{self._id}"
        self._run.exploration_id = self._id

    @pytest.hookimpl(optionalhook=True)
    def pytest_configure_node(self, node: Any) -> None:
        node.workerinput[_ID_FOR_WORKERS] = self._id

    @pytest.hookimpl(tryfirst=True)
    def pytest_runtest_protocol(self, item: pytest.Item, nextitem: pytest.Item | None) -> bool | None:
        """The reruns come before the last test's wider fixtures end, so the session's are set up once."""
        self._item, self._sandbox, self._reports = item, None, []
        if nextitem is not None:
            return None
        item.ihook.pytest_runtest_logstart(nodeid=item.nodeid, location=item.location)
        *reports, teardown = reruns.run(item)
        for report in reports:
            item.ihook.pytest_runtest_logreport(report=report)
        self.pytest_runtest_logreport(teardown)
        if cancel_timer := getattr(item.config.hook, "pytest_timeout_cancel_timer", None):
            cancel_timer(item=item)
        with reruns.wider_fixtures(item, teardown) as prepare_for:
            if not (item.session.shouldfail or item.session.shouldstop):
                self._explore(prepare_for)
        item.ihook.pytest_runtest_logreport(report=teardown)
        item.ihook.pytest_runtest_logfinish(nodeid=item.nodeid, location=item.location)
        return True

    @pytest.hookimpl(wrapper=True)
    def pytest_runtest_call(self) -> Generator[None, Any]:
        try:
            yield
        finally:
            # The app's server may stop with a fixture, and it must have answered by then.
            if self._sandbox and self._strike == "forged-webhook":
                with contextlib.suppress(*FAILURES):
                    self._call("GET", "/webhooks?wait=3s", api_key=self._sandbox.api_key)

    @pytest.hookimpl(optionalhook=True, tryfirst=True)
    def pytest_timeout_set_timer(self) -> bool | None:
        """pytest-timeout's limit is meant for a run with no failure to wait out. True leaves it unset."""
        return self._run.is_rerunning or None

    def pytest_runtest_logreport(self, report: pytest.TestReport) -> None:
        if self._sandbox is None or self._run.is_rerunning:
            return
        self._reports.append(report)
        if report.when == "teardown":
            item, self._sandbox = self._item, None
            self._items[item.nodeid] = item
            # Subtests report for themselves, and would do so on every run.
            test = {
                "command": self._repeater.command_for(item),
                "canRepeat": len(self._reports) <= len(_PHASES),
            }
            self._tell(item, reruns.result_of(self._reports) | test)

    def pytest_sessionfinish(self, session: pytest.Session, exitstatus: int) -> None:
        if self._worker:
            return
        try:
            report = self._call("GET", self._route)
        except FAILURES as error:
            report = {"lines": [f"The verdicts could not be read: {error}"], "exitStatus": 2}
        has_run_to_its_end = exitstatus in (pytest.ExitCode.OK, pytest.ExitCode.TESTS_FAILED)
        if not has_run_to_its_end and not report.get("verdicts"):
            return  # pytest has said why.
        self._lines, self._has_failed = report["lines"], bool(report["exitStatus"])
        if exitstatus == pytest.ExitCode.OK:
            session.exitstatus = report["exitStatus"]

    def pytest_terminal_summary(self, terminalreporter: Any) -> None:
        if self._lines:
            terminalreporter.section("Gameball: the tests under failures")
        for line in self._lines:
            terminalreporter.line(line, red=line.startswith("FAILED"), bold=line.startswith("FAILED"))

    def pytest_unconfigure(self) -> None:
        if self._run.exploration_id and not self._worker:
            with contextlib.suppress(*FAILURES):
                self._call("DELETE", self._route)
        # Or else a run that fails would end with pytest's green line.
        if self._has_failed and (terminal := self._config.pluginmanager.get_plugin("terminalreporter")):
            terminal.line(f"Gameball: {self._lines[-1]}", red=True, bold=True)

    def _explore(self, prepare_for: Callable[[pytest.Item], None]) -> None:
        options, self._run.is_rerunning = self._config.option, True
        shown = set()
        while True:
            order = self._call("POST", f"{self._route}/next", self._runner)
            self._show(order["progress"])
            if order["test"] is None:
                break
            item, self._strike = self._items[order["test"]], order["strike"]
            prepare_for(item)
            reports, has_hung = reruns.run_again(
                item, options.gameball_explore_timeout or order["timeoutSeconds"]
            )
            self._tell(
                item, reruns.result_of(reports) | ({"outcome": "hung", "error": None} if has_hung else {})
            )
            if order["strike"] and options.gameball_only and (item, order["strike"]) not in shown:
                shown.add((item, order["strike"]))
                self._show([f"Under {order['strike']}:", *reruns.output_of(reports)])
        self._run.is_rerunning, self._sandbox = False, None

    def _tell(self, item: pytest.Item, result: dict[str, Any]) -> None:
        self._call("POST", f"{self._route}/runs", self._runner | {"test": item.nodeid} | result)

    def _show(self, lines: list[str]) -> None:
        if not lines:
            return
        text = "\n".join(lines)
        if self._worker:  # Its standard error is the terminal's.
            print(f"\n{text}", end="", file=sys.stderr, flush=True)
        elif terminal := self._config.pluginmanager.get_plugin("terminalreporter"):
            terminal.write("\n" * self._has_begun_a_line + text + "\n", flush=True)
            self._has_begun_a_line = False

    def _join(self, sandbox: Gameball) -> None:
        self._call("POST", f"{self._route}/sandboxes", self._runner, sandbox.api_key)
        self._sandbox = sandbox

    def _call(self, verb: str, route: str, body: Any = None, api_key: str | None = None) -> Any:
        return self._run.control(self._url).call(verb, route, body, api_key)

    @cached_property
    def _url(self) -> str:
        return self._run.url()
