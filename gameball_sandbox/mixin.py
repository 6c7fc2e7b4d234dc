"""A sandbox for each test, under unittest and Django."""

import contextlib
import inspect
import os
import traceback
import unittest
from collections.abc import Callable, Mapping, Sequence
from pathlib import Path
from typing import TYPE_CHECKING, Any, ClassVar
from unittest import mock

lazy from django.test import override_settings

from gameball_sandbox import environment, reporting, supply
from gameball_sandbox.client import Gameball
from gameball_sandbox.control_connection import FAILURES, ControlConnection
from gameball_sandbox.errors import warn
from gameball_sandbox.server_package import StartupError
from gameball_sandbox.servers import Dialect, Scenario, add_journal, body_for

__unittest = True  # unittest leaves this module out of a failure's traceback.

_KEYS_OF_A_PARENT = (
    "export_keys() ran before this worker was forked, so what the app read then leads to no test's sandbox. "
    "Set gameball_settings, or run the tests in one process."
)

if TYPE_CHECKING:
    _Base = unittest.TestCase
else:
    _Base = object


class SandboxMixin(_Base):
    """Gives each test `self.gameball`, from before `setUp` until after the last cleanup."""

    gameball: Gameball
    gameball_scenario: ClassVar[Scenario | Sequence[Scenario]] = ()
    gameball_dialect: ClassVar[Dialect | None] = None
    gameball_fail_on_findings: ClassVar[bool] = False
    gameball_fail_on_advice: ClassVar[bool] = False
    gameball_fail_on_loose_ends: ClassVar[bool] = False
    gameball_allow: ClassVar[Sequence[str]] = ()
    gameball_env_vars: ClassVar[Mapping[str, str]] = {}  # Such as {"LOYALTY_URL": "{api_url}"}.
    gameball_settings: ClassVar[Mapping[str, str]] = {}  # The same, for Django's settings.

    def __init_subclass__(cls, **options: Any) -> None:
        super().__init_subclass__(**options)
        if unittest.TestCase in cls.__mro__[: cls.__mro__.index(SandboxMixin)]:
            raise TypeError(f"SandboxMixin must come before TestCase among the bases of {cls.__name__}")
        known = SandboxMixin.__annotations__
        for name in vars(cls).keys() - known.keys():
            if name.startswith(("gameball_fail", "gameball_scenario", "gameball_env", "gameball_setting")):
                warn(f"{cls.__name__}.{name} has no effect. SandboxMixin reads {', '.join(list(known)[1:])}")

    def run(self, result: Any = None) -> Any:
        # Not by overriding setUp, since a test's own may not call that of its bases.
        listener = _Listener(self.defaultTestResult() if result is None else result)
        with mock.patch.object(self, "setUp", _after(lambda: _begin(self, listener), self.setUp)):
            super().run(listener)  # type: ignore[arg-type]
        return listener.result


class _Listener:
    """Stands in for the runner's result, to learn how a test ends and to add the journal to its errors."""

    def __init__(self, result: Any) -> None:
        self.result = result
        self.gameball: Gameball | None = None
        self.has_passed = True
        self.error: str | None = None

    def __getattr__(self, name: str) -> Any:
        report = getattr(self.result, name)
        if name in ("addError", "addFailure", "addSubTest", "addSkip"):
            return _after(self._note_outcome, report)
        return report

    def _note_outcome(self, *arguments: Any) -> None:
        match arguments[-1]:
            case (_, BaseException() as error, _):
                if self.gameball and self.has_passed:
                    self.error = reporting.error_text("".join(traceback.format_exception(error)))
                    add_journal(error, self.gameball)
                self.has_passed = False
            case str() if isinstance(arguments[0], SandboxMixin):  # The test is skipped, and not a subtest.
                self.has_passed = False


def _after(first: Callable[..., None], then: Callable[..., Any]) -> Callable[..., Any]:
    def both(*arguments: Any, **keywords: Any) -> Any:
        first(*arguments)
        return then(*arguments, **keywords)

    return both


def _begin(test: SandboxMixin, listener: _Listener) -> None:
    variables, settings = (
        supply.templates_in(test.gameball_env_vars),
        supply.templates_in(test.gameball_settings),
    )
    test.gameball, is_lasting = _sandbox_for(test)
    listener.gameball = gameball = test.gameball
    # Cleanups run last to first, so the test's own may still tidy up in the sandbox.
    # With the test as an argument, Django's workers would never finish pickling it.
    test.addCleanup(lambda: _finish(test, listener, removes=not is_lasting))
    for name, value in environment.variables_for(variables, gameball).items():
        test.addCleanup(_restore_variable, name, os.environ.get(name))
        os.environ[name] = value
    if test.gameball_settings:
        own = {name: settings[name] for name in test.gameball_settings}
        test.enterContext(override_settings(**environment.filled(own, gameball)))
    elif environment.EXPORTED and not is_lasting:
        warn(_KEYS_OF_A_PARENT, _place_of(test))
    if codes := [*_as_a_list(test.gameball_allow), *_pytests("allow", [])]:
        gameball.allow(*codes)
    if run := supply.pytest_run():
        run.on_sandbox(gameball)


def _sandbox_for(test: SandboxMixin) -> tuple[Gameball, bool]:
    """Also whether its keys outlast the test."""
    run = supply.pytest_run()
    folders = [Path(_place_of(test)[0]).parent, *([run.folder] if run else []), Path()]
    dialect = test.gameball_dialect or _pytests("dialect", None)
    try:
        body = body_for(_as_a_list(test.gameball_scenario) or _pytests("scenario", []), folders)
        if exported := supply.lasting_keys():
            return supply.afresh(exported, body, dialect), True
        return supply.server().create(body, dialect), False
    except (StartupError, *FAILURES) as error:
        raise test.failureException(f"No Gameball sandbox could be made:\n{error}") from None


def _finish(test: SandboxMixin, listener: _Listener, *, removes: bool) -> None:
    gameball, listener.gameball = listener.gameball, None
    assert gameball
    is_meant_to_fail = any(
        getattr(each, "__unittest_expecting_failure__", False) for each in (test, _method_of(test))
    )
    has_passed = listener.has_passed and not is_meant_to_fail
    ending: dict[str, Any] = {
        "test": _name_of(test),
        "passed": has_passed,
        "remove": removes,
        "failOn": _gates_of(test),
    }
    ending |= {"error": listener.error, "skipped": is_meant_to_fail or not (has_passed or listener.error)}
    connection = ControlConnection(gameball.base_url, gameball._admin_token)
    with contextlib.closing(gameball), contextlib.closing(connection):
        report = connection.call("POST", "/finish", ending, gameball.api_key)
    if (run := supply.pytest_run()) and run.is_rerunning:
        return  # A test that is being explored fails only by its own assertions.
    for warning in report["warnings"]:
        warn(f"{test.id()}: {warning}", _place_of(test))
    if has_passed and report["failure"]:
        raise test.failureException(f"{report['failure']}\n{report['journal']}")


def _name_of(test: SandboxMixin) -> str:
    """As its runner names it."""
    current = os.environ.get("PYTEST_CURRENT_TEST", "").rpartition(" (")[0]
    return current if supply.pytest_run() and current.endswith(test._testMethodName) else test.id()


def _gates_of(test: SandboxMixin) -> list[str]:
    return [
        name.replace("_", "-")
        for name in ("findings", "advice", "loose_ends")
        if getattr(test, f"gameball_fail_on_{name}") or _pytests(f"fail_on_{name}", False)
    ]


def _pytests(option: str, default: Any) -> Any:
    run = supply.pytest_run()
    return getattr(run.options, f"gameball_{option}") if run else default


def _as_a_list(given: Any) -> list[Any]:
    return [given] if isinstance(given, str | os.PathLike | dict) else list(given or ())


def _restore_variable(name: str, value: str | None) -> None:
    if value is None:
        os.environ.pop(name, None)
    else:
        os.environ[name] = value


def _method_of(test: SandboxMixin) -> Any:
    return getattr(type(test), test._testMethodName)


def _place_of(test: SandboxMixin) -> tuple[str, int]:
    code = inspect.unwrap(_method_of(test)).__code__
    return code.co_filename, code.co_firstlineno
