"""One pytest run: its server, and the sandboxes that it gives to tests."""

import contextlib
import os
from collections.abc import Callable, Iterator, Sequence
from pathlib import Path
from typing import Any

import pytest

from gameball_sandbox import environment, reporting, sharing
from gameball_sandbox.errors import warn
from gameball_sandbox.process import ServerProcess
from gameball_sandbox.server_package import StartupError
lazy from gameball_sandbox.client import Gameball
lazy from gameball_sandbox.control_connection import FAILURES, ControlConnection, Keys, Report
lazy from gameball_sandbox.responses import Finding, LooseEnd
lazy from gameball_sandbox.servers import body_for

PORT_FOR_WORKERS = "gameball_port_for_workers"
# An xdist worker imports conftest.py before it is told anything, so it learns the address from here.
_INHERITED_URL = "GAMEBALL_SANDBOX_RUN_URL"
_RUNS: dict[pytest.Config, Run] = {}  # Not a stash, because `SandboxMixin` has no `Config` to look in.


class NoSandbox(Exception):
    """A test cannot have its sandbox. The message is all that the user needs."""


class Run:
    def __init__(self, config: pytest.Config) -> None:
        self._config = config
        self.options = config.known_args_namespace  # All that there is until conftest.py is imported.
        self._cleanup = contextlib.ExitStack()
        self._connections: dict[str, ControlConnection] = {}
        self.server = sharing.SharedServer(lambda: ServerProcess(["--quiet"], cwd=config.rootpath))
        self._cleanup.callback(self.server.stop)
        self.exported: tuple[str, Keys] | None = None  # The address and keys that are in the environment.
        self.passed: set[pytest.Item] = set()  # Until their teardown is over.
        self.loose_ends: dict[pytest.Item, Sequence[LooseEnd]] = {}
        self.outcomes: dict[pytest.Item, dict[str, Any]] = {}  # Of tests that have not passed, for /finish.
        self.sandbox_listeners: list[Callable[[Gameball], None]] = []
        self.exploration_id: str | None = None
        self.is_rerunning = False  # A test that is being explored fails only by its own assertions.
        self._allowed_by_last_test: Sequence[str] = ()

    @classmethod
    def of(cls, config: pytest.Config) -> Run:
        if config not in _RUNS:
            _RUNS[config] = cls(config)
            config.add_cleanup(lambda: _RUNS.pop(config)._cleanup.close())
        return _RUNS[config]

    @staticmethod
    def current() -> Run | None:
        return next(reversed(_RUNS.values()), None)

    @property
    def folder(self) -> Path:
        return self._config.rootpath

    def url(self) -> str:
        if url := self.exported[0] if self.exported else self.options.gameball_url:
            return str(url).rstrip("/")
        port = getattr(self._config, "workerinput", {}).get(PORT_FOR_WORKERS)
        try:
            return sharing.ask(port) if port else self.server.url()
        except StartupError as error:
            raise NoSandbox(f"The Gameball sandbox did not start:\n{error}") from None

    def control(self, url: str) -> ControlConnection:
        if url not in self._connections:
            connection = ControlConnection(url, self.options.gameball_admin_token)
            self._connections[url] = self._cleanup.enter_context(contextlib.closing(connection))
        return self._connections[url]

    @property
    def is_gated(self) -> bool:
        return bool(self.options.gameball_fail_on_findings or self.options.gameball_fail_on_advice)

    def failures_among(self, findings: list[Finding], allowed: Sequence[str] = ()) -> list[Finding]:
        if not self.is_gated or self.is_rerunning:
            return []
        with_advice, allowed = self.options.gameball_fail_on_advice, [*allowed, *self.options.gameball_allow]
        return [
            each for each in findings if (with_advice or not each["advice"]) and each["code"] not in allowed
        ]

    def take_failures(self) -> list[Finding]:
        """Those in the sandbox whose keys are exported, which then forgets them."""
        if not self.exported or not self.is_gated:
            return []
        url, keys = self.exported
        return self.failures_among(self.control(url).take_findings(keys.api_key), self._allowed_by_last_test)

    def export_keys(self, templates: dict[str, str]) -> None:
        """Make a sandbox that lasts for the run, and put its address and keys in the environment."""
        is_worker = "PYTEST_XDIST_WORKER" in os.environ and not self.options.gameball_url
        url = (is_worker and os.environ.get(_INHERITED_URL)) or self.url()
        keys, _ = self._load(url, self.options.gameball_scenario, self._config.rootpath)
        self.exported = url, keys
        self._cleanup.enter_context(contextlib.suppress(*FAILURES))  # A running server may have gone first.
        self._cleanup.callback(self.control(url).remove, keys.api_key)
        patch = self._cleanup.enter_context(pytest.MonkeyPatch.context())
        sandbox = Gameball(url, *keys)
        environment.note_export(sandbox, self.options.gameball_admin_token)
        self._cleanup.callback(environment.EXPORTED.pop)
        variables = environment.variables_for(templates, sandbox) | {_INHERITED_URL: url}
        for name, value in variables.items():
            patch.setenv(name, value)

    @contextlib.contextmanager
    def sandbox_for(self, item: pytest.Item, url: str) -> Iterator[Gameball]:
        marker = item.get_closest_marker("gameball")
        if marker and marker.kwargs.keys() - {"scenario"}:
            raise NoSandbox("the gameball marker takes scenarios, and no other keyword than scenario")
        sources = [*marker.args, *marker.kwargs.values()] if marker else self.options.gameball_scenario
        url = self.exported[0] if self.exported else url
        keys, warnings = self._load(url, sources, item.path.parent)
        for warning in warnings:
            warn(warning, place_of(item))
        with contextlib.closing(Gameball(url, *keys, self.options.gameball_admin_token)) as sandbox:
            self._prepare(sandbox)
            yield sandbox
        self._finish(item, sandbox)

    def on_sandbox(self, sandbox: Gameball) -> None:
        for listener in self.sandbox_listeners:
            listener(sandbox)

    def _prepare(self, sandbox: Gameball) -> None:
        control = self.control(sandbox.base_url)
        try:
            if codes := self.options.gameball_allow:
                control.call("POST", "/allow", {"codes": codes}, sandbox.api_key)
            self.on_sandbox(sandbox)
        except FAILURES as error:
            if not self.exported:
                control.remove(sandbox.api_key)
            raise NoSandbox(f"The Gameball sandbox did not take this run's options:\n{error}") from None

    def _finish(self, item: pytest.Item, sandbox: Gameball) -> None:
        """The test's own fixtures have ended, so an app that tidies up in one has had its chance."""
        is_gated = self.options.gameball_fail_on_loose_ends
        try:
            report = self._last_report(item, sandbox)
        except Exception:
            if is_gated or not self.exported:
                raise
            return  # A mock may still be blocking sockets, and a warning is not worth a failure.
        self._allowed_by_last_test = report.allowed
        if item in self.passed and not self.is_rerunning:
            for warning in reporting.warnings_in(report, has_env=bool(self.exported)):
                warn(warning, place_of(item))
            self.loose_ends[item] = report.loose_ends
            fail_on(report.loose_ends if is_gated else ())

    def _last_report(self, item: pytest.Item, sandbox: Gameball) -> Report:
        control, key = self.control(sandbox.base_url), sandbox.api_key
        ending = {
            "test": item.nodeid.encode(errors="replace").decode(),
            "passed": item in self.passed,
            "error": None if item in self.passed else "The test was stopped before its end.",
            "remove": not self.exported,
            "failOn": ["loose-ends"] if self.options.gameball_fail_on_loose_ends else [],
        }
        # A test of SandboxMixin's has already told how it ended, under the same keys.
        is_told = self.exported and hasattr(getattr(item, "cls", None), "gameball_env_vars")
        return control.finish(key, {} if is_told else ending | self.outcomes.get(item, {}))

    def _load(self, url: str, sources: Sequence[Any], directory: Path) -> tuple[Keys, list[str]]:
        """Fresh state from a test's scenario: in a new sandbox, or under the keys that are exported."""
        dialect = self.options.gameball_dialect
        try:
            body = body_for(sources, [directory, self._config.rootpath, Path()])
            if self.exported is None:
                return self.control(url).create(body, dialect)
            keys = self.exported[1]
            return keys, self.control(url).start_afresh(keys.api_key, body, dialect)
        except FAILURES as error:
            raise NoSandbox(f"No Gameball sandbox could be made at {url}:\n{error}") from None


def fail_on(findings: Sequence[Finding | LooseEnd]) -> None:
    if findings:
        pytest.fail(reporting.failure_text(findings), pytrace=False)


def place_of(item: pytest.Item) -> tuple[str, int]:
    return str(item.path), (item.location[1] or 0) + 1
