"""Where a run's reports go. The commands and the plugin both write them."""

import argparse
from collections.abc import Callable, Sequence
from pathlib import Path

_UNFINISHED = "The run has not ended, or was killed before it could write this report."
_UNTIL_THE_END = {
    "html": f"<!doctype html>\n<title>Gameball sandbox</title>\n<p>{_UNFINISHED}</p>\n",
    "xml": '<testsuite name="gameball-sandbox" tests="1" failures="1">'
    f'<testcase classname="gameball-sandbox" name="the run"><failure message="{_UNFINISHED}"/></testcase>'
    "</testsuite>\n",
}


class NotWritten(Exception):
    """The message names the file and the cause."""


class InvalidReportPathError(argparse.ArgumentTypeError, ValueError):
    """Has both bases, so that argparse (under pytest) and click each print the message."""


def report_path(text: str) -> Path:
    """As the type of a flag."""
    if _kind_of(path := Path(text)) not in _UNTIL_THE_END:
        raise InvalidReportPathError("must end in .html, or in .xml for JUnit XML")
    return path


def make_room_for(paths: Sequence[Path]) -> None:
    """Before the run, so that a bad path costs no time, and an old report cannot pass for this one's."""
    for path in paths:
        _write(path, _UNTIL_THE_END[_kind_of(path)])


def write_all(paths: Sequence[Path], content_of: Callable[[str], str], tell: Callable[[str], None]) -> bool:
    """Whether all are written."""
    written = 0
    for path in paths:
        try:
            _write(path, content_of(_kind_of(path)))
        except NotWritten as error:
            tell(str(error))
        else:
            written += 1
            tell(f"Wrote the Gameball report {path}")
    return written == len(paths)


def _kind_of(path: Path) -> str:
    return path.suffix.lower().removeprefix(".")


def _write(path: Path, content: str) -> None:
    try:
        path.parent.mkdir(parents=True, exist_ok=True)
        path.write_bytes(content.encode(errors="replace"))
    except OSError as error:
        raise NotWritten(f"{path} cannot be written: {error.strerror}") from None
