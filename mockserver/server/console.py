"""The server's output, written by a thread so that a full pipe never holds up a request."""

import contextlib
import logging
import os
import threading
from collections import deque
from collections.abc import Iterator
from typing import TextIO

from mockserver.audit.findings import Finding
from mockserver.formats.text import printable, shorten
from mockserver.sandbox.journal import Entry

_BACKLOG_LINES = 10_000
_BATCH_SECONDS = 0.02


class Console:
    def __init__(self, stream: TextIO, *, quiet: bool) -> None:
        self._descriptor = stream.fileno()
        self._encoding = stream.encoding
        self._quiet = quiet
        self._lines: deque[str] = deque(maxlen=_BACKLOG_LINES)
        self._has_lines = threading.Event()
        self._closing = threading.Event()
        self._thread = threading.Thread(target=self._write_until_closed, daemon=True)
        self._thread.start()

    def say(self, line: str) -> None:
        self._lines.append(printable(line))
        if not self._has_lines.is_set():
            self._has_lines.set()

    def warn(self, message: str) -> None:
        self.say(f"Warning: {message}")

    def request(self, entry: Entry) -> None:
        if not self._quiet:
            reason = f"  {shorten(entry.notes.reason, 300)}" if entry.notes.reason else ""
            self.say(f"{entry.status or '---'} {entry.method} {shorten(entry.path, 200)}{reason}")

    def finding(self, finding: Finding) -> None:
        if not self._quiet:
            self.say(f"    {finding}")

    def close(self) -> None:
        self._closing.set()
        self._has_lines.set()
        self._thread.join(timeout=0.3)

    def _write_until_closed(self) -> None:
        while not self._closing.is_set():
            self._has_lines.wait()
            self._has_lines.clear()
            self._write_backlog()
            self._closing.wait(_BATCH_SECONDS)
        self._write_backlog()

    def _write_backlog(self) -> None:
        text = "".join(self._lines.popleft() + "\n" for _ in range(len(self._lines)))
        data = text.encode(self._encoding, "backslashreplace")
        with contextlib.suppress(OSError):  # Nobody is reading any more.
            while data:
                data = data[os.write(self._descriptor, data) :]


class _LogHandler(logging.Handler):
    def __init__(self, console: Console) -> None:
        super().__init__(logging.WARNING)
        self._console = console

    def emit(self, record: logging.LogRecord) -> None:
        for line in self.format(record).splitlines():
            self._console.say(line)


@contextlib.contextmanager
def for_problems(stream: TextIO) -> Iterator[Console]:
    """A console that also takes what is logged. Python's own handler would block on a full pipe."""
    with contextlib.closing(Console(stream, quiet=True)) as console:
        handler = _LogHandler(console)
        logging.root.addHandler(handler)
        try:
            yield console
        finally:
            logging.root.removeHandler(handler)
