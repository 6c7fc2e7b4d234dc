"""A server in a child process, which stops when its parent does."""

import os
import subprocess
import sys
import threading
import weakref
from collections.abc import Sequence

from gameball_sandbox.server_package import READY, StartupError

_KEPT_VARIABLES = (
    "GAMEBALL_SANDBOX_SCENARIO",
    "GAMEBALL_SANDBOX_SCENARIO_TEXT",
    "GAMEBALL_SANDBOX_DIALECT",
    "GAMEBALL_SANDBOX_WEBHOOK_HOST",
)
_TERMINATE_AFTER_SECONDS = 1
_KILL_AFTER_SECONDS = 4


class ServerProcess:
    def __init__(self, flags: Sequence[str] = (), cwd: os.PathLike[str] | None = None) -> None:
        # Variables meant for a developer's own server, such as its --db file, must not reach this one.
        variables = {
            name: value
            for name, value in os.environ.items()
            if not name.startswith("GAMEBALL_SANDBOX_") or name in _KEPT_VARIABLES
        }
        # -P keeps the project's directory off the server's import path.
        command = [sys.executable, "-P", "-m", __package__, "--port", "0", "--stop-with-stdin", *flags]
        pipe = subprocess.PIPE
        self.process = subprocess.Popen(
            command,
            stdin=pipe,
            stdout=pipe,
            stderr=subprocess.STDOUT,
            env=variables,
            cwd=cwd,
            text=True,
            errors="replace",
            start_new_session=True,  # Ctrl-C is for the parent, which needs the server while it tidies up.
        )
        _STARTED.add(self)
        self.output = ""
        for line in self.process.stdout or ():
            self.output += line
            if line.startswith(READY):
                self.url = line.removeprefix(READY).strip()
                return
        raise StartupError(self.stop().strip())

    def stop(self) -> str:
        """Stop the server, and return all that it printed."""
        with self.process as process:
            if process.stdin and process.stdout and not process.stdin.closed:
                process.stdin.close()
                deadlines = [
                    threading.Timer(_TERMINATE_AFTER_SECONDS, process.terminate),
                    threading.Timer(_KILL_AFTER_SECONDS, process.kill),
                ]
                for deadline in deadlines:
                    deadline.start()
                self.output += process.stdout.read()
                for deadline in deadlines:
                    deadline.cancel()
        return self.output


_STARTED: weakref.WeakSet[ServerProcess] = weakref.WeakSet()


def _let_go_after_fork() -> None:
    """A forked child must not hold a server's standard input open, nor stop a server of its parent's."""
    for server in _STARTED:
        if server.process.stdin:
            server.process.stdin.close()


if hasattr(os, "register_at_fork"):
    os.register_at_fork(after_in_child=_let_go_after_fork)
