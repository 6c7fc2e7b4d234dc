"""The files that `--report` asks `exec` and `explore` for."""

from gameball_sandbox import report_files
from mockserver.cli.gates import Gates
from mockserver.cli.options import RunOptions
from mockserver.cli.output import CommandError, complain
from mockserver.sandbox.registry import Registry
lazy from mockserver.control.run_report.recorder import RunRecorder
lazy from mockserver.control.run_report.writers import WRITERS
lazy from mockserver.judging.explorations import Exploration

_BAD_USAGE = 2


class Reports:
    """With no --report, it does nothing."""

    def __init__(self, options: RunOptions, gates: Gates) -> None:
        self._paths, self._recorder = options.report, None
        if self._paths:
            self._recorder = RunRecorder(gates.fail_on, gates.allowed, options.admin_token)
        try:
            report_files.make_room_for(self._paths)
        except report_files.NotWritten as error:
            raise CommandError(str(error), status=_BAD_USAGE) from None

    def listen_to(self, registry: Registry) -> None:
        if self._recorder:
            self._recorder.listen_to(registry)

    def note_end_of_command(self, *, has_passed: bool) -> None:
        if self._recorder:
            self._recorder.has_failed = not has_passed

    def write(self, failure: str | None, exploration: Exploration | None = None) -> bool:
        """Whether all are written."""
        if self._recorder is None:
            return True
        run = self._recorder.run(failure, exploration)
        return report_files.write_all(self._paths, lambda kind: WRITERS[kind](run), complain)
