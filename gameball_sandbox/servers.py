"""A server that any Python program can start, and sandboxes on it."""

import base64
import contextlib
import os
import sys
import tempfile
from collections.abc import Iterator, Sequence
from pathlib import Path
from typing import Any, Literal, Self

from gameball_sandbox import proxies, reporting
from gameball_sandbox.client import Gameball
from gameball_sandbox.control_connection import ControlConnection
from gameball_sandbox.encoding import as_json
from gameball_sandbox.errors import warn
from gameball_sandbox.process import ServerProcess
from gameball_sandbox.server_package import FROM_PACT

Scenario = str | os.PathLike[str] | dict[str, Any]
Dialect = Literal["reference", "observed"]


class Server:
    """A running server. Only one from `start_server` can be stopped."""

    def __init__(self, url: str, admin_token: str | None = None) -> None:
        self.url = url.rstrip("/")
        self.admin_token = admin_token
        self._process: ServerProcess | None = None

    def __enter__(self) -> Self:
        return self

    def __exit__(self, *error: object) -> None:
        self.stop()

    def stop(self) -> None:
        process, self._process = self._process, None
        for line in process.stop().splitlines() if process else ():
            if FROM_PACT in line:  # No client of ours has had the reply that says so.
                print(line, file=sys.stderr)

    @contextlib.contextmanager
    def sandbox(self, *scenarios: Scenario, dialect: Dialect | None = None) -> Iterator[Gameball]:
        """A fresh sandbox, or with no scenario a copy of the server's. An error carries its journal."""
        gameball = self.create(body_for(scenarios, [Path()]), dialect)
        try:
            yield gameball
        except Exception as error:
            add_journal(error, gameball)
            raise
        finally:
            with contextlib.suppress(Exception):  # The block may have removed it, or stopped the server.
                gameball.remove()

    def create(self, body: dict[str, Any] | None, dialect: Dialect | None) -> Gameball:
        with contextlib.closing(ControlConnection(self.url, self.admin_token)) as connection:
            keys, warnings = connection.create(body, dialect)
        for warning in warnings:
            warn(warning)
        return Gameball(self.url, *keys, self.admin_token)


def start_server(*scenarios: Scenario, flags: Sequence[str] = ()) -> Server:
    """Start a server on a free port. It stops with this process, if not before.

    Scenarios are bundled names, files and dicts, merged in order. `flags` are the command line's.
    """
    with tempfile.TemporaryDirectory(prefix="gameball-") as folder:
        names = [_as_a_file(each, Path(folder, f"scenario-{n}.json")) for n, each in enumerate(scenarios, 1)]
        process = ServerProcess(["--quiet", *(f"--scenario={name}" for name in names), *flags])
    server = Server(process.url, _admin_token_in(flags))
    server._process = process
    return server


def body_for(scenarios: Sequence[Scenario], folders: Sequence[Path]) -> dict[str, Any] | None:
    """Layers, which the server reads and merges. A file is looked for in each folder in turn."""
    return {"layers": [_layer_of(each, folders) for each in scenarios]} if scenarios else None


def add_journal(error: BaseException, gameball: Gameball) -> None:
    try:
        entries = gameball.requests()
        text = reporting.journal_text(entries, [] if entries else proxies.hint_for(gameball.base_url))
    except Exception as cause:  # The error itself matters more.
        text = f"It could not be read: {cause}"
    error.add_note(reporting.with_heading(text))


def _layer_of(scenario: Scenario, folders: Sequence[Path]) -> dict[str, Any]:
    if isinstance(scenario, dict):
        return {"name": "the test's scenario", "document": scenario}
    name = os.fspath(scenario)
    for folder in folders:
        # Not `is_file`, which is also False for a file in a directory that the user may not read.
        with contextlib.suppress(FileNotFoundError, NotADirectoryError):
            if not (path := folder / name).is_dir():
                return {"name": name, "file": base64.b64encode(path.read_bytes()).decode()}
    return {"name": name}


def _as_a_file(scenario: Scenario, path: Path) -> str:
    if not isinstance(scenario, dict):
        return os.fspath(scenario)
    path.write_bytes(as_json(scenario))
    return str(path)


def _admin_token_in(flags: Sequence[str]) -> str | None:
    words = [word for flag in flags for word in (flag.split("=", 1) if flag.startswith("--") else [flag])]
    return words[words.index("--admin-token") + 1] if "--admin-token" in words else None
