"""The `gameball-sandbox` command. Each command imports its dependencies lazily, so `health` starts fast."""

import os
import sys
from collections.abc import Sequence

import click

from gameball_sandbox.version import __version__
from mockserver.cli import accounts, exploring, health, orders, scenarios, serving, verifying
from mockserver.cli.output import CommandError, complain

_INTERRUPTED = 130
_EPILOG = """\b
Examples:
  gameball-sandbox                                   serve the demo shop
  gameball-sandbox --scenario shop.yaml --port 9000  serve your own
  gameball-sandbox exec -- npm test                  run tests beside a server
  gameball-sandbox explore -- npm test               run them again under failures

With no command it serves. `gameball-sandbox serve --help` lists the server's
flags, and each other command has a --help of its own."""


@click.group(
    commands=[
        serving.serve,
        serving.execute,
        exploring.explore,
        scenarios.init,
        scenarios.check,
        orders.audit,
        orders.convert,
        verifying.verify,
        accounts.mirror,
        accounts.parity,
        health.check_health,
    ],
    epilog=_EPILOG,
    context_settings={"help_option_names": ["-h", "--help"], "max_content_width": 110},
)
@click.version_option(__version__, message="%(prog)s %(version)s")
def command_group() -> None:
    """An unofficial, stateful, local emulator of the Gameball loyalty API."""


def main(argv: Sequence[str] | None = None) -> int:
    """Run the command in `argv`, `serve` by default, and return its exit status."""
    _fill_closed_streams()
    arguments = list(sys.argv[1:] if argv is None else argv)
    if not arguments or (arguments[0].startswith("-") and arguments[0] not in ("-h", "--help", "--version")):
        arguments.insert(0, "serve")
    try:
        # Not `command_group.main`, which exits with 1 on Ctrl-C and prints user input unescaped.
        with command_group.make_context("gameball-sandbox", arguments) as context:
            return int(command_group.invoke(context))
    except click.exceptions.Exit as error:
        return error.exit_code
    except click.UsageError as error:
        complain(error.format_message())
        return error.exit_code
    except CommandError as error:
        for line in error.lines:
            complain(line)
        return error.status
    except KeyboardInterrupt:
        return _INTERRUPTED
    except BrokenPipeError:
        sys.stdout = None  # Or Python would fail again flushing it at exit.
        return 1


def _fill_closed_streams() -> None:
    """A closed stream's number would go to the next socket, and uvloop aborts when it closes 0, 1 or 2."""
    for name, mode in (("stdin", "r"), ("stdout", "w"), ("stderr", "w")):
        if getattr(sys, name) is None:
            descriptor = os.open(os.devnull, os.O_RDWR)
            os.set_inheritable(descriptor, True)
            setattr(sys, name, os.fdopen(descriptor, mode, closefd=False))
