"""What the commands print and write, with users' text kept harmless."""

import os
import shutil
import sys
from collections.abc import Callable, Iterator
from contextlib import contextmanager
from pathlib import Path
from typing import TextIO

from gameball_sandbox.text import printable


class CommandError(Exception):
    """A command cannot go on. The lines are all that the user needs."""

    def __init__(self, *lines: str, status: int = 1) -> None:
        super().__init__(*lines)
        self.lines = lines
        self.status = status


def say(line: str) -> None:
    _write(sys.stdout, line)


def complain(line: str) -> None:
    _write(sys.stderr, line)


def say_json(text: str) -> None:
    say_utf8(text + "\n")


def say_utf8(text: str) -> None:
    """JSON and YAML are UTF-8, whatever the terminal's code page."""
    sys.stdout.flush()
    sys.stdout.buffer.write(text.encode())


@contextmanager
def replacing(path: Path | None) -> Iterator[Callable[[str], None] | None]:
    """Yield a function that replaces the file whole. A path that cannot be written fails before any work."""
    if path is None:
        yield None
        return
    with _writing(path):
        target = Path(os.path.realpath(path))
        if path.exists() and not (path.is_file() and os.access(path, os.W_OK)):
            raise CommandError(f"{path} cannot be written: it is read-only, or not a plain file")
        spare = target.with_name(f".gameball-sandbox-{os.getpid()}")
        spare.touch(exist_ok=False)

    def write(text: str) -> None:
        with _writing(path):
            spare.write_bytes(text.encode())
            if target.exists():
                shutil.copymode(target, spare)
            spare.replace(target)

    try:
        yield write
    finally:
        spare.unlink(missing_ok=True)


@contextmanager
def _writing(path: Path) -> Iterator[None]:
    try:
        yield
    except OSError as error:
        raise CommandError(f"{path} cannot be written: {error.strerror}") from None


def _write(stream: TextIO, line: str) -> None:
    print(printable(line).encode(stream.encoding, "backslashreplace").decode(stream.encoding), file=stream)
