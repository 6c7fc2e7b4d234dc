"""Where the tests of a unittest run get their sandboxes."""

import atexit
import contextlib
import multiprocessing
import os
import sys
from collections.abc import Mapping
from functools import cache
from typing import Any

from gameball_sandbox import environment
from gameball_sandbox.client import Gameball
from gameball_sandbox.control_connection import ControlConnection
from gameball_sandbox.environment import Exported
from gameball_sandbox.errors import warn
from gameball_sandbox.server_package import DISPOSABLE_KEY
from gameball_sandbox.servers import Dialect, Server, start_server
lazy from gameball_sandbox.runs import Run


def export_keys(variables: Mapping[str, str] | None = None) -> None:
    """For an app that is configured at import: put an address and keys in the environment for good.

    Each test of a `SandboxMixin` then gets fresh state under them. `variables` adds the app's own names, as
    in `{"LOYALTY_URL": "{api_url}"}`.
    """
    templates = templates_in(variables or {})
    if exported := lasting_keys():
        gameball = Gameball(exported.url, exported.api_key, exported.secret_key)
    else:
        gameball = server().create(None, None)
        environment.note_export(gameball, server().admin_token)
        atexit.register(_remove, gameball, os.getpid())
    os.environ.update(environment.variables_for(templates, gameball))


def templates_in(variables: Mapping[str, str]) -> dict[str, str]:
    return environment.templates_in(f"{name}={template}" for name, template in variables.items())


def pytest_run() -> Run | None:
    """When pytest runs the tests, its server and options are theirs too."""
    runs = sys.modules.get("gameball_sandbox.runs")
    return runs.Run.current() if runs else None


def server() -> Server:
    if run := pytest_run():
        return Server(run.url(), run.options.gameball_admin_token)
    if url := os.environ.get("GAMEBALL_SANDBOX_URL"):
        return Server(url, os.environ.get("GAMEBALL_SANDBOX_ADMIN_TOKEN"))
    return _own_server()


def lasting_keys() -> Exported | None:
    """Those that this process has exported, or else those of `exec`. Parallel workers cannot share any."""
    if environment.EXPORTED and environment.EXPORTED[-1].process_id == os.getpid():
        return environment.EXPORTED[-1]
    given = os.environ.get
    is_worker = multiprocessing.parent_process() or given("PYTEST_XDIST_WORKER")
    if is_worker or not (key := given(DISPOSABLE_KEY)) or key != given("GAMEBALL_API_KEY"):
        return None
    return Exported(server().url, key, given("GAMEBALL_SECRET_KEY", ""), server().admin_token, os.getpid())


def afresh(exported: Exported, body: dict[str, Any] | None, dialect: Dialect | None) -> Gameball:
    with contextlib.closing(ControlConnection(exported.url, exported.admin_token)) as connection:
        for warning in connection.start_afresh(exported.api_key, body, dialect):
            warn(warning)
    return Gameball(exported.url, exported.api_key, exported.secret_key, exported.admin_token)


@cache
def _own_server() -> Server:
    atexit.register((started := start_server()).stop)
    return started


def _remove(gameball: Gameball, process_id: int) -> None:
    if os.getpid() == process_id:
        with contextlib.suppress(Exception):  # A running server may have gone first.
            gameball.remove()
