"""The `explore` command: a whole command, run again under each failure."""

import contextlib
import dataclasses
import os
import shutil
import signal
import sys
import time
from collections.abc import Callable, Iterator
from pathlib import Path
from typing import Any
lazy import asyncio
lazy import tempfile

import click
from click.core import ParameterSource

from mockserver.cli import serving as commands
from mockserver.cli.options import RunOptions, add_run_options
from mockserver.cli.output import CommandError, complain, say
from mockserver.server.options import IN_MEMORY, Options
lazy from mockserver.cli.gates import Gates
lazy from mockserver.cli.process_tree import ProcessTree
lazy from mockserver.cli.run_reports import Reports
lazy from mockserver.formats.text import cannot_be_read
lazy from mockserver.judging import report
lazy from mockserver.judging.explorations import Exploration, Subject, patience_seconds
lazy from mockserver.judging.habits import Habits
lazy from mockserver.judging.strikes import Strike
lazy from mockserver.judging.trials import Trial
lazy from mockserver.server.running import serving

_POLL_SECONDS = 0.02
_NOT_REPEATED = ("command", "only", "show_output", "admin_token", "report")
_STOPPED = "Stopped before the end."
_SEE_OUTPUT = "--show-output shows what it printed."


class _Interrupted(Exception):
    def __init__(self, number: int) -> None:
        self.number = number


@dataclasses.dataclass(kw_only=True)
class _ExploreOptions(RunOptions):
    only: str | None
    show_output: bool
    timeout: int | None


@click.command()
@add_run_options
@click.option(
    "--only", metavar="FAILURE", help="Try one failure, or one on one route: 'lost-reply POST /orders'."
)
@click.option("--show-output", is_flag=True, help="Show what the command prints.")
@click.option(
    "--timeout",
    type=click.IntRange(1, 86_400),
    metavar="SECONDS",
    help="The time limit of a run under a failure. By default it follows from the plain run's duration.",
)
def explore(**values: Any) -> int:
    """Find bugs by running a command under failures.

    It runs the command as `exec` does, and then again for each route that it writes to and each failure
    that can meet it. The exit status is 1 if the app mishandles one, and 2 if nothing could be explored.
    """
    options = _ExploreOptions(**values)
    try:
        only = Strike.read(options.only) if options.only is not None else None
    except ValueError as error:
        raise CommandError(f"--only {error}", status=report.NOTHING_EXPLORED) from None
    gates = Gates(options)
    reports = Reports(options, gates)
    exploration = Exploration(only=only, allowed=frozenset(options.allow))
    try:
        commands.run_server(_Explorer(options, exploration, gates, reports).explore())
    except _Interrupted as interruption:
        complain(_STOPPED)
        for line in report.lines(exploration) if exploration.results else ():
            say(line)
        reports.write(_STOPPED, exploration if exploration.results else None)
        return commands.KILLED_BY + interruption.number
    except CommandError as error:  # 1 would pass for a failing verdict.
        reports.write("\n".join(error.lines))
        raise CommandError(*error.lines, status=report.NOTHING_EXPLORED) from None
    has_failures = gates.sum_up(say)
    for line in (lines := report.lines(exploration)):
        say(line)
    status = report.exit_status(exploration)
    failure = lines[-1] if status else None
    if has_failures:
        say("The plain run fails on its findings or loose ends, which are listed first.")
        status, failure = report.A_VERDICT_FAILS, commands.GATED
    return status if reports.write(failure, exploration) else status or report.NOTHING_EXPLORED


class _Explorer:
    def __init__(
        self, options: _ExploreOptions, exploration: Exploration, gates: Gates, reports: Reports
    ) -> None:
        self._options, self._exploration = options, exploration
        self._gates, self._reports = gates, reports
        self._signal: int | None = None
        self._plain: Trial | None = None

    async def explore(self) -> int:
        commands.on_signals(self._interrupt, *filter(None, [getattr(signal, "SIGHUP", None)]))
        exploration = self._exploration
        complain("Running the command as it is.")
        plain = self._plain = await self._run(None)
        if plain.outcome != "passed":
            self._gates.sum_up(complain)
            raise CommandError(f"The command {plain.error} as it is, so nothing was explored. {_SEE_OUTPUT}")

        subject, habits = _build_subject(click.get_current_context()), Habits(plain)
        strikes = exploration.strikes_on_a_command(plain)
        for position, strike in enumerate(strikes, 1):
            found = exploration.judge(subject, await self._run(strike), habits)
            exploration.results += found
            complain(f"[{position}/{len(strikes)}] {strike}: {report.gist(found)}")

        if any(each.verdict.fails and each.verdict.rests_on_a_failed_test for each in exploration.results):
            complain("Running it as it is again, to be sure that the failures were the cause.")
            if (again := await self._run(None)).outcome != "passed":
                raise CommandError(
                    f"The command passed the first time, and now {again.error} with no failure. It must be "
                    f"able to run twice, from fresh state of its own. {_SEE_OUTPUT}"
                )
        return 0

    def _interrupt(self, number: int) -> None:
        self._signal = number

    async def _run(self, strike: Strike | None) -> Trial:
        """Each run has a server of its own, so that nothing of the run before can reach it."""
        options, trial = self._options, Trial(strike, is_of_one_test=False)
        is_first, started = self._plain is None, time.monotonic()
        with (
            _copy_of_database(options) as server_options,
            Path(os.devnull).open("w") as nowhere,
        ):
            output = sys.stderr if options.show_output else nowhere
            async with serving(
                server_options, output, warnings=sys.stderr if is_first else nowhere
            ) as running:
                registry = running.registry
                registry.begin_trial(trial)
                if is_first:
                    self._gates.listen_to(registry)
                if is_first or strike:
                    self._reports.listen_to(registry)
                variables = commands.variables_for(running, options.admin_token)
                tree = ProcessTree(options.command, variables, shows_output=options.show_output)
                status = None
                try:
                    status = await self._wait(tree, lambda: self._limit_seconds(trial))
                finally:
                    await asyncio.to_thread(tree.stop)
                    self._reports.note_end_of_command(has_passed=status == 0)
                    self._gates.close(registry)
        trial.seconds = time.monotonic() - started
        trial.outcome = "hung" if status is None else "failed" if status else "passed"
        if status != 0 and not strike:
            trial.error = "did not end in time" if status is None else f"exits with {status}"
        return trial

    def _limit_seconds(self, trial: Trial) -> float:
        if self._plain is None:
            return float("inf")
        return self._options.timeout or patience_seconds(self._plain, trial)

    async def _wait(self, tree: ProcessTree, limit_seconds: Callable[[], float]) -> int | None:
        """The exit status, or None if the time ran out."""
        started, limit = time.monotonic(), 0.0
        while self._signal is None:
            if (status := tree.poll()) is not None:
                return status
            if (waited := time.monotonic() - started) > limit and waited > (limit := limit_seconds()):
                return None
            await asyncio.sleep(_POLL_SECONDS)
        raise _Interrupted(self._signal)


def _build_subject(context: click.Context) -> Subject:
    """Rebuild the command line that repeats one run, around the value of `--only`."""
    flags = []
    for option in context.command.params:
        source = context.get_parameter_source(option.name)
        if source is ParameterSource.COMMANDLINE and option.name not in _NOT_REPEATED:
            given = context.params[option.name]
            for value in given if option.multiple else [given]:
                flags += [option.opts[0]] if value is True else [option.opts[0], str(value)]
    prefix = ["gameball-sandbox", "explore", *flags, "--show-output", "--only"]
    return Subject(None, prefix, ["--", *context.params["command"]])


@contextlib.contextmanager
def _copy_of_database(options: Options) -> Iterator[Options]:
    """Every run must start from the same state, and none should leave its failures in the user's file."""
    if options.db is None or options.db == IN_MEMORY:
        yield options
        return
    with tempfile.TemporaryDirectory() as directory:
        for source in (options.db, Path(f"{options.db}-wal")):
            try:
                with contextlib.suppress(FileNotFoundError):
                    shutil.copyfile(source, Path(directory, source.name))
            except OSError as error:
                raise CommandError(cannot_be_read(error).in_file(source)) from None
        yield dataclasses.replace(options, db=Path(directory, options.db.name))
