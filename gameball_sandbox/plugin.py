"""The pytest plugin: one real server for the run, and a fresh sandbox for each test.

pytest reads every attribute of this module, which resolves a `lazy from` import at once. A lazy import of
a submodule by its dotted name stays unresolved.
"""

import argparse
import contextlib
import os
from collections.abc import Generator, Iterator
from typing import TYPE_CHECKING, Any

import pytest

from gameball_sandbox import environment, every_test, proxies, reporting
from gameball_sandbox.report_files import report_path
from gameball_sandbox.runs import PORT_FOR_WORKERS, NoSandbox, Run, fail_on
from gameball_sandbox.summary import Summary
lazy import gameball_sandbox.exploring
lazy import gameball_sandbox.reporter

if TYPE_CHECKING:
    from gameball_sandbox.client import Gameball

_SANDBOX: pytest.StashKey[Gameball] = pytest.StashKey()
_EXIT_STACK = pytest.StashKey[contextlib.ExitStack]()


def pytest_addoption(parser: pytest.Parser) -> None:
    option = parser.getgroup("gameball", "Gameball sandbox").addoption
    option("--gameball-url", default=os.environ.get("GAMEBALL_SANDBOX_URL"), help="use this running server")
    option(
        "--gameball-admin-token",
        default=os.environ.get("GAMEBALL_SANDBOX_ADMIN_TOKEN"),
        help="that server's token",
    )
    option(
        "--gameball-scenario", action="append", default=[], help="the scenario of tests that have no marker"
    )
    option("--gameball-dialect", choices=["reference", "observed"], help="for scenarios that name none")
    option(
        "--gameball-fail-on-findings",
        action="store_true",
        help="fail a test whose order does not add up, or whose retry spends twice",
    )
    option("--gameball-fail-on-advice", action="store_true", help="fail it on advice too")
    option(
        "--gameball-fail-on-loose-ends",
        action="store_true",
        help="fail a test whose app leaves something unfinished, such as a hold",
    )
    option("--gameball-allow", action="append", default=[], metavar="CODE", help="let this code fail nothing")
    option(
        "--gameball-explore", action="store_true", help="run tests again under failures, and judge the app"
    )
    option("--gameball-explore-all", action="store_true", help="explore every test, not a few of each flow")
    option("--gameball-only", metavar="FAILURE", help="explore one failure, as in 'lost-reply POST /orders'")
    option(
        "--gameball-explore-timeout",
        type=_seconds,
        metavar="SECONDS",
        help="stop a run under a failure after so long",
    )
    option(
        "--gameball-report",
        action="append",
        default=[],
        type=report_path,
        metavar="FILE",
        help="explain the run in a page (.html) or in JUnit XML (.xml); may be repeated",
    )
    with_env = "set the address and keys in the environment for the whole run"
    option("--gameball-env", action="store_true", help=with_env)
    parser.addini("gameball_env", with_env, type="bool", default=False)
    parser.addini("gameball_env_vars", "also set these, such as SHOP_KEY={api_key}", type="linelist")


@pytest.hookimpl(tryfirst=True)
def pytest_load_initial_conftests(early_config: pytest.Config) -> None:
    _export_keys_if_asked(Run.of(early_config), early_config)


def pytest_configure(config: pytest.Config) -> None:
    config.addinivalue_line(
        "markers",
        "gameball(*scenarios): bundled names, files or dicts, merged in order into this test's sandbox",
    )
    run = Run.of(config)
    run.options = config.option
    _export_keys_if_asked(run, config)  # Not yet done if a conftest.py is what loads this plugin.
    if run.exported:
        config.pluginmanager.register(every_test)
    config.pluginmanager.register(Summary(config))
    options = config.option
    is_asked = options.gameball_explore or options.gameball_explore_all or options.gameball_only is not None
    runs_tests = not (options.help or options.collectonly or getattr(options, "setuponly", False))
    if options.gameball_report and runs_tests:
        config.pluginmanager.register(gameball_sandbox.reporter.Reporter(config))
    if is_asked and runs_tests:
        config.pluginmanager.register(gameball_sandbox.exploring.Explorer(config))


@pytest.hookimpl(optionalhook=True)
def pytest_configure_node(node: Any) -> None:
    with contextlib.suppress(OSError):  # A run that may open no socket does not use the fixture either.
        node.workerinput[PORT_FOR_WORKERS] = Run.of(node.config).server.port_for_workers()


@pytest.fixture(scope="session")
def gameball_url(pytestconfig: pytest.Config) -> str:
    """The address of the run's server."""
    try:
        return Run.of(pytestconfig).url()
    except NoSandbox as cause:
        problem = str(cause)
    pytest.fail(problem, pytrace=False)


@pytest.fixture
def gameball(request: pytest.FixtureRequest, gameball_url: str) -> Iterator[Gameball]:
    """A sandbox of this test's own: its base URL, keys, an API client and the controls."""
    item, ending = request.node, _ending_of(request.node)
    try:
        item.stash[_SANDBOX] = ending.enter_context(Run.of(request.config).sandbox_for(item, gameball_url))
    except NoSandbox as cause:
        problem = str(cause)
    else:
        ending.callback(item.stash.__delitem__, _SANDBOX)
        yield item.stash[_SANDBOX]
        if getattr(item, "has_own_gameball_url", False):  # That fixture is about to stop its server.
            ending.close()
        return
    pytest.fail(problem, pytrace=False)


@pytest.hookimpl(tryfirst=True)
def pytest_fixture_setup(request: pytest.FixtureRequest) -> None:
    """What is registered first ends last, so any of a test's fixtures may still tidy up in its sandbox."""
    if request.scope == "function" and request.fixturename == "gameball_url":
        request.node.has_own_gameball_url = True
    elif request.scope == "function" and "gameball" in request.node.fixturenames:
        _ending_of(request.node)


@pytest.hookimpl(trylast=True)
def pytest_runtest_call(item: pytest.Item) -> None:
    """Runs after the test itself, and only if that has passed."""
    run = Run.of(item.config)
    if run.is_gated and (sandbox := item.stash.get(_SANDBOX, None)):
        report = run.control(sandbox.base_url).report(sandbox.api_key)
        fail_on(run.failures_among(sandbox.cleared_findings + report.findings, report.allowed))


@pytest.hookimpl(wrapper=True)
def pytest_runtest_makereport(item: pytest.Item) -> Generator[None, Any, Any]:
    run, report = Run.of(item.config), (yield)
    if not report.passed and (sandbox := item.stash.get(_SANDBOX, None)):
        error = reporting.error_text(report.longreprtext) if report.failed else None
        run.outcomes.setdefault(item, {"passed": False, "skipped": report.skipped, "error": error})
        if report.failed:
            _add_journal(item.config, report, _journal_text(run, sandbox))
    if report.when == "call" and report.passed:
        run.passed.add(item)
    elif report.when == "teardown":
        run.passed.discard(item)
        run.outcomes.pop(item, None)
        if loose_ends := run.loose_ends.pop(item, None):
            report.gameball_loose_ends = [[each["code"], each["message"]] for each in loose_ends]
    return report


def _ending_of(item: pytest.Item) -> contextlib.ExitStack:
    if _EXIT_STACK not in item.stash:
        stack = item.stash[_EXIT_STACK] = contextlib.ExitStack()
        stack.callback(item.stash.__delitem__, _EXIT_STACK)  # A rerun needs a new finalizer.
        item.addfinalizer(stack.close)
    return item.stash[_EXIT_STACK]


def _seconds(text: str) -> float:
    with contextlib.suppress(ValueError):
        if 0 < float(text) <= 86_400:
            return float(text)
    raise argparse.ArgumentTypeError("must be a number of seconds, above 0 and up to 86400")


def _export_keys_if_asked(run: Run, config: pytest.Config) -> None:
    if run.exported or run.options.help or run.options.version:
        return
    try:
        lines = config.getini("gameball_env_vars")
        templates = environment.templates_in(lines)
        is_asked = lines or run.options.gameball_env or config.getini("gameball_env")
    except (ValueError, TypeError, pytest.UsageError) as error:
        rule = "gameball_env is true or false, and gameball_env_vars has a line for each variable"
        raise pytest.UsageError(f"{error} ({rule})") from None
    try:
        if is_asked:
            run.export_keys(templates)
    except NoSandbox as cause:
        raise pytest.UsageError(str(cause)) from None


def _add_journal(config: pytest.Config, report: Any, text: str) -> None:
    # --junitxml writes a failure's own text, and none of the report's sections.
    if getattr(config.option, "xmlpath", None) and hasattr(report.longrepr, "addsection"):
        report.longrepr.addsection("Gameball journal", text)
    else:
        report.sections.append(("Gameball journal", text))


def _journal_text(run: Run, sandbox: Gameball) -> str:
    try:
        report = run.control(sandbox.base_url).report(sandbox.api_key)
        entries, warnings = sandbox.requests(), reporting.warnings_in(report, has_env=bool(run.exported))
        return reporting.journal_text(
            entries, warnings + ([] if entries else proxies.hint_for(sandbox.base_url))
        )
    except Exception as error:  # The test's own failure matters more.
        return f"The journal could not be read: {error}"
