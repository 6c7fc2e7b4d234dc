"""What the client and the plugin raise, and warn of."""

import sys
import warnings

from gameball_sandbox.text import printable


class ControlError(Exception):
    """The control API refused a call. The message says why."""

    status = 0

    @classmethod
    def of(cls, verb: str, path: str, status: int, cause: str) -> ControlError:
        error = cls(f"{verb} {path} answered {status}: {cause}")
        error.status = status
        return error


class GameballWarning(UserWarning):
    """A test that may pass without testing what it was meant to."""


def warn(message: str, place: tuple[str, int] | None = None) -> None:
    """Show a warning at a file and line, or else where the user's code called ours.

    A filter can hide it, but not raise it: a suite that runs with `-W error` must not start to fail
    when a release learns a new warning.
    """
    frame = sys._getframe()
    while frame.f_back and frame.f_globals.get("__package__") == __package__:
        frame = frame.f_back
    filename, line = place or (frame.f_code.co_filename, frame.f_lineno)
    try:
        warnings.warn_explicit(printable(message), GameballWarning, filename, line)
    except GameballWarning as warning:
        warnings.showwarning(warning, GameballWarning, filename, line)
