"""A command, and every process that it starts."""

import contextlib
import os
import secrets
import subprocess
import time
from collections.abc import Sequence

import psutil

from mockserver.cli.serving import start_command

_MARKER_VARIABLE = "GAMEBALL_EXPLORE_RUN"
_GRACE_SECONDS = 3


class ProcessTree:
    def __init__(self, command: Sequence[str], variables: dict[str, str], *, shows_output: bool) -> None:
        self._marker = secrets.token_hex(16)
        output = None if shows_output else subprocess.DEVNULL
        self._child = start_command(
            command,
            variables | {_MARKER_VARIABLE: self._marker},
            stdin=subprocess.DEVNULL,
            stdout=output,
            stderr=output,
            start_new_session=True,
        )

    def poll(self) -> int | None:
        return self._child.poll()

    def stop(self) -> None:
        """Terminate every process, so that a runner can clean up, and kill those that outlast the grace."""
        deadline = time.monotonic() + _GRACE_SECONDS
        for process in self._find_processes():
            with contextlib.suppress(psutil.Error):
                process.terminate()
        # Not `psutil.wait_procs`, which waits for zombies, and a container's init may never reap them.
        while (survivors := self._find_processes()) and time.monotonic() < deadline:
            time.sleep(0.02)
        for process in survivors:
            with contextlib.suppress(psutil.Error):
                process.kill()
        self._child.wait()

    def _find_processes(self) -> list[psutil.Process]:
        return list(filter(self._is_member, psutil.process_iter()))

    def _is_member(self, process: psutil.Process) -> bool:
        """The marker finds orphans that left the session, and the session those that lost the marker."""
        try:
            session_id = os.getsid(process.pid) if psutil.POSIX else process.pid
            if session_id == self._child.pid:
                return process.status() != psutil.STATUS_ZOMBIE
            return process.environ().get(_MARKER_VARIABLE) == self._marker
        except psutil.Error, OSError:
            return False
