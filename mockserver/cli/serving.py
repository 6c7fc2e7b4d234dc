"""The commands that run a server: `serve` and `exec`."""

import contextlib
import os
import shutil
import signal
import sys
import threading
from collections.abc import Callable, Coroutine, Iterator, Sequence
from pathlib import Path
from typing import Any
lazy import asyncio
lazy import subprocess

import click

from gameball_sandbox.server_package import DISPOSABLE_KEY
from mockserver.cli.options import RunOptions, add_environment_option, add_run_options, add_server_options
from mockserver.cli.output import CommandError, complain
from mockserver.server.options import DEFAULT_PORT, Options, StartupError
lazy from gameball_sandbox import proxies
lazy from mockserver.cli.gates import Gates
lazy from mockserver.cli.run_reports import Reports
lazy from mockserver.scenario.loader import ScenarioError
lazy from mockserver.server.edits import Edits
lazy from mockserver.server.running import Running, run, serving

_CANNOT_RUN, _NOT_FOUND, KILLED_BY = 126, 127, 128  # As a shell exits.
GATED = "The command passed, and the run fails on its findings or loose ends."


@click.command()
@add_server_options(DEFAULT_PORT)
@add_environment_option(
    "--watch", is_flag=True, help="Reset the default sandbox when a scenario file changes."
)
@add_environment_option(
    "--url-file", type=Path, metavar="FILE", help="Keep the address in this file while serving."
)
@click.option("--stop-with-stdin", is_flag=True, help="Stop when standard input closes.")
def serve(watch: bool, url_file: Path | None, stop_with_stdin: bool, **values: Any) -> int:
    """Run the server.

    It serves the Gameball API, the control API and the inspector, until Ctrl-C or SIGTERM.
    """

    async def until_stopped() -> int:
        stop = asyncio.Event()
        options = Options(**values)
        edits = Edits(options, reloads=watch)
        async with serving(options, sys.stdout) as running:
            on_signals(lambda number: stop.set())
            if stop_with_stdin:
                _on_end_of_input(stop.set)
            follower = asyncio.create_task(edits.follow(running))
            with _address_in(url_file, running):
                await stop.wait()
            follower.cancel()
        return 0

    return run_server(until_stopped())


@contextlib.contextmanager
def _address_in(path: Path | None, running: Running) -> Iterator[None]:
    try:
        if path:
            path.write_text(f"{running.url}\n")
    except OSError as error:  # The image always asks for it, and may be run with a read-only disk.
        running.registry.on_warning(
            f"{path} cannot be written, so `health` needs variables: {error.strerror}"
        )
    yield
    with contextlib.suppress(OSError):
        if path and path.is_file():
            path.unlink()


@click.command("exec")
@add_run_options
def execute(**values: Any) -> int:
    """Run a command beside a server of its own.

    The command gets GAMEBALL_BASE_URL, GAMEBALL_API_KEY and GAMEBALL_SECRET_KEY, and its exit status is
    passed on.
    """
    options = RunOptions(**values)
    gates = Gates(options)
    reports = Reports(options, gates)

    async def around_command() -> int:
        # The command's output is its own, so the server's goes to standard error.
        async with serving(options, sys.stderr) as running:
            gates.listen_to(running.registry)
            reports.listen_to(running.registry)
            variables = variables_for(running, options.admin_token, has_db=bool(options.db))
            child = start_command(options.command, variables)
            on_signals(lambda number: forward_signal(child, number))
            status = await asyncio.to_thread(child.wait)
            reports.note_end_of_command(has_passed=status == 0)
            gates.close(running.registry)
            return KILLED_BY - status if status < 0 else status

    try:
        status = run_server(around_command())
    except CommandError as error:
        reports.write("\n".join(error.lines))
        raise
    has_failures = gates.sum_up(complain)
    is_written = reports.write(
        f"The command exited with {status}." if status else GATED if has_failures else None
    )
    return status or int(has_failures or not is_written)


def variables_for(running: Running, admin_token: str | None, *, has_db: bool = False) -> dict[str, str]:
    return {
        "GAMEBALL_BASE_URL": running.url,
        "GAMEBALL_SANDBOX_URL": running.url,  # So that the pytest plugin uses this server too.
        "GAMEBALL_API_KEY": running.registry.first.api_key,
        "GAMEBALL_SECRET_KEY": running.registry.first.secret_key or "",
        **({"GAMEBALL_SANDBOX_ADMIN_TOKEN": admin_token} if admin_token else {}),
        DISPOSABLE_KEY: "" if has_db else running.registry.first.api_key,
        **proxies.exemptions_for(running.url),
    }


def start_command(
    command: Sequence[str], variables: dict[str, str], **options: Any
) -> subprocess.Popen[bytes]:
    try:
        # `which` finds npm.cmd and its like on Windows.
        return subprocess.Popen(
            [shutil.which(command[0]) or command[0], *command[1:]], env=os.environ | variables, **options
        )
    except OSError as error:
        status = _NOT_FOUND if isinstance(error, FileNotFoundError) else _CANNOT_RUN
        raise CommandError(f"{command[0]}: {error.strerror}", status=status) from None


def forward_signal(child: subprocess.Popen[bytes], number: int) -> None:
    # A terminal sends Ctrl-C to the command itself. On Windows nothing else can, and SIGINT cannot be sent.
    if number != signal.SIGINT or not (sys.platform == "win32" or sys.stdin.isatty()):
        child.send_signal(number)


def run_server(main: Coroutine[Any, Any, int]) -> int:
    try:
        return run(main)
    except ScenarioError as error:
        raise CommandError(*error.lines) from None
    except StartupError as error:
        raise CommandError(str(error)) from None


def on_signals(handle: Callable[[int], None], *others: int) -> None:
    loop = asyncio.get_running_loop()
    for number in (signal.SIGINT, signal.SIGTERM, *others):
        try:
            loop.add_signal_handler(number, handle, number)
        except NotImplementedError:  # Windows
            signal.signal(number, lambda received, frame: loop.call_soon_threadsafe(handle, received))


def _on_end_of_input(handle: Callable[[], None]) -> None:
    """A parent that holds our standard input takes us with it, however it dies."""
    loop = asyncio.get_running_loop()

    def watch() -> None:
        while os.read(sys.stdin.fileno(), 1024):
            pass
        with contextlib.suppress(RuntimeError):  # The loop has already stopped.
            loop.call_soon_threadsafe(handle)

    threading.Thread(target=watch, daemon=True).start()
