"""A run's report, for a runner that does not start the server itself."""

import secrets
from typing import Literal

from pydantic import Field

from mockserver.api.models import Reply
from mockserver.control import explorations
from mockserver.control.declaration import NotThere, control
from mockserver.formats.fields import Name, Text
from mockserver.formats.settings import Settings
from mockserver.formats.text import shorten
from mockserver.sandbox.registry import Registry
from mockserver.sandbox.sandbox import Sandbox
lazy from mockserver.control.run_report.recorder import RunRecorder
lazy from mockserver.control.run_report.writers import WRITERS

MAX_RUNS = 20


class FileOrder(Settings):
    format: Literal["html", "xml"]
    failure: Text | None = Field(None, description="Why the run as a whole is red, if it is.")
    exploration: Name | None = Field(None, description="The id of one whose verdicts belong in the file.")


class LateFailure(Settings):
    test: str
    error: str | None = None


class File(Reply):
    content: str


@control("POST", "/runs", status=201)
def start_run(registry: Registry) -> explorations.Started:
    """Begin to keep what a run's report needs."""
    opened = [name for name in registry.recorders if name]  # That of `exec` has no name.
    if len(opened) >= MAX_RUNS:
        del registry.recorders[opened[0]]
    recorder, name = RunRecorder(), secrets.token_hex(8)
    recorder.api_keys = set()
    recorder.listen_to(registry, name)
    return explorations.Started(id=name)


@control("POST", "/runs/{runId}/sandboxes", status=204)
def add_to_run(registry: Registry, sandbox: Sandbox, run_id: str) -> None:
    """Put this sandbox's tests into the run's report, as each of them finishes."""
    api_keys = _find(registry, run_id).api_keys
    assert api_keys is not None
    api_keys.add(sandbox.api_key)


@control("POST", "/runs/{runId}/failures", status=204)
def add_failure(registry: Registry, run_id: str, body: LateFailure) -> None:
    """Tell of a test that has failed after POST /finish, or that had no sandbox."""
    _find(registry, run_id).note_failure(shorten(body.test, 1_000), body.error)


@control("POST", "/runs/{runId}/files")
def write_report(registry: Registry, run_id: str, body: FileOrder) -> File:
    """Write the run's report so far, as an HTML page or as JUnit XML."""
    exploration = explorations.find(registry, body.exploration) if body.exploration else None
    run = _find(registry, run_id).run(body.failure, exploration)
    return File(content=WRITERS[body.format](run))


@control("DELETE", "/runs/{runId}", status=204)
def forget_run(registry: Registry, run_id: str) -> None:
    """Forget a run."""
    _find(registry, run_id)
    del registry.recorders[run_id]


def _find(registry: Registry, run_id: str) -> RunRecorder:
    if not isinstance(recorder := registry.recorders.get(run_id), RunRecorder):
        raise NotThere(f"no run has the id {shorten(run_id)}")
    return recorder
