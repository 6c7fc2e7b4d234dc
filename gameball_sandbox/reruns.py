"""Running one test several times: with fresh function fixtures, and the wider ones kept.

pytest has no public way to do that. This leans on the same insides as pytest-rerunfailures does.
"""

import contextlib
import signal
import threading
import warnings
from collections.abc import Callable, Iterator
from typing import Any, cast

import pytest
from _pytest.runner import runtestprotocol

from gameball_sandbox.runs import Run, fail_on

_SECONDS_FOR_TEARDOWN = 5


class _OutOfTime(BaseException):
    """Not an Exception, which the app's retry loop would swallow."""


def run(item: pytest.Item) -> list[pytest.TestReport]:
    """The reports are not logged. What the test's parent needs is not torn down."""
    return runtestprotocol(item, log=False, nextitem=cast("pytest.Item", item.parent))


def run_again(item: pytest.Item, seconds: float) -> tuple[list[pytest.TestReport], bool]:
    """The reports, and whether the test had to be stopped."""
    if item.getparent(pytest.Class):  # A method needs a new instance.
        vars(item).pop("_instance", None)
        vars(item).pop("_obj", None)
    kept = item._report_sections, item.user_properties
    item._report_sections, item.user_properties = [], []
    try:
        with warnings.catch_warnings(), _time_limit(seconds) as alarms:
            warnings.simplefilter("ignore")  # A socket that a failure leaves open is no reason to fail.
            return run(item), bool(alarms)
    finally:
        item._report_sections, item.user_properties = kept


@contextlib.contextmanager
def wider_fixtures(last: pytest.Item, report: pytest.TestReport) -> Iterator[Callable[[pytest.Item], None]]:
    """Yields a function that ends those that a test does not share. The rest end with the block.

    An error in one goes on the report of the last test's teardown.
    """
    capture = last.config.pluginmanager.get_plugin("capturemanager")

    def end_fixtures(item: pytest.Item | None) -> None:
        last.session._setupstate.teardown_exact(item)
        fail_on(Run.of(last.config).take_failures() if item is None else ())

    def prepare_for(item: pytest.Item | None) -> None:
        with capture.item_capture("teardown", last) if capture else contextlib.nullcontext():
            call = pytest.CallInfo.from_call(
                lambda: end_fixtures(item), "teardown", reraise=(KeyboardInterrupt, pytest.exit.Exception)
            )
        if call.excinfo and report.failed:
            report.sections.append(("Another error at teardown", str(last.repr_failure(call.excinfo))))
        elif call.excinfo:
            report.outcome, report.longrepr = "failed", last.repr_failure(call.excinfo)

    seen = len(last._report_sections)
    yield prepare_for
    prepare_for(None)
    report.sections += ((f"Captured {key} {when}", text) for when, key, text in last._report_sections[seen:])


def result_of(reports: list[pytest.TestReport]) -> dict[str, Any]:
    failed = next((report for report in reports if report.failed), None)
    outcome = "failed" if failed else "skipped" if any(report.skipped for report in reports) else "passed"
    crash = failed and getattr(failed.longrepr, "reprcrash", None)
    error = (crash.message if crash else failed.longreprtext if failed else "").partition("\n")[0]
    return {
        "outcome": outcome,
        "error": error.encode(errors="replace").decode() or None,
        "seconds": min(max(0, sum(report.duration for report in reports)), 10**6),
    }


def output_of(reports: list[pytest.TestReport]) -> list[str]:
    failures = [report.longreprtext for report in reports if report.failed] or ["The test passed."]
    return [*failures, *(f"{title}:\n{text}" for title, text in reports[-1].sections)]


@contextlib.contextmanager
def _time_limit(seconds: float) -> Iterator[list[int]]:
    alarms: list[int] = []

    def stop(number: int, frame: object) -> None:
        alarms.append(number)
        raise _OutOfTime(f"stopped after {seconds:.0f} seconds")

    if not hasattr(signal, "setitimer") or threading.current_thread() is not threading.main_thread():
        yield alarms
        return
    before = signal.signal(signal.SIGALRM, stop)
    signal.setitimer(signal.ITIMER_REAL, seconds, _SECONDS_FOR_TEARDOWN)
    try:
        yield alarms
    finally:
        signal.setitimer(signal.ITIMER_REAL, 0)
        signal.signal(signal.SIGALRM, before)
