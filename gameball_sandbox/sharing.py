"""One server for a whole test run, started only when a test first needs it.

Under pytest-xdist the controlling process owns the server but runs no tests, so workers ask it
for the address over a loopback socket.
"""

import contextlib
import socket
import threading
from collections.abc import Callable

from gameball_sandbox.process import ServerProcess
from gameball_sandbox.server_package import StartupError


class SharedServer:
    def __init__(self, start: Callable[[], ServerProcess]) -> None:
        self._start = start
        self._server: ServerProcess | None = None
        self._failure: StartupError | None = None
        self._listener: socket.socket | None = None

    @property
    def is_running(self) -> bool:
        return self._server is not None

    def url(self) -> str:
        if self._server is None and self._failure is None:
            try:
                self._server = self._start()
            except StartupError as error:
                self._failure = error
        if self._server is None:
            raise StartupError(str(self._failure))
        return self._server.url

    def port_for_workers(self) -> int:
        """The port at which workers can `ask`."""
        if self._listener is None:
            self._listener = socket.create_server(("127.0.0.1", 0))
            threading.Thread(target=self._answer_workers, args=[self._listener], daemon=True).start()
        return int(self._listener.getsockname()[1])

    def stop(self) -> None:
        if self._listener:
            self._listener.close()
        if self._server:
            self._server.stop()

    def _answer_workers(self, listener: socket.socket) -> None:
        with contextlib.suppress(OSError):  # The listener has closed.
            while True:
                with listener.accept()[0] as worker:
                    try:
                        worker.sendall(self.url().encode())
                    except StartupError as error:
                        worker.sendall(f"!{error}".encode())


def ask(port: int) -> str:
    with (
        socket.create_connection(("127.0.0.1", port)) as connection,
        connection.makefile(encoding="utf-8") as reader,
    ):
        answer = reader.read()
    if answer.startswith("!"):
        raise StartupError(answer[1:])
    return answer
