"""What `exec` and `explore` tell of a run when it ends, and which of that fails it."""

from collections import defaultdict
from collections.abc import Callable
from dataclasses import dataclass

from gameball_sandbox.text import LooseEndLine, loose_ends_summary, printable
from mockserver.audit.findings import Code, Finding
from mockserver.cli.options import RunOptions
from mockserver.cli.output import CommandError, complain
from mockserver.formats.text import counted
from mockserver.judging.codes import known_code
from mockserver.sandbox.endings import FinishedTest, is_gated
from mockserver.sandbox.registry import Registry

_MAX_FINDINGS_SHOWN = 50
_BAD_USAGE = 2
_GATES = ("findings", "advice", "loose-ends")
_NO_REQUESTS = "no request reached the sandbox, so nothing was checked. Does the code use GAMEBALL_BASE_URL?"
_ONLY_BAD_KEYS = (
    "every request was refused for its keys. Does the code use GAMEBALL_API_KEY and GAMEBALL_SECRET_KEY?"
)


@dataclass
class _Noted:
    finding: Finding
    allowed: set[str]  # By its test, which may still add to them.
    place: str
    is_unclaimed: bool = False  # In a sandbox that tests share, by any of them.

    def __str__(self) -> str:
        return f"{self.place}: {self.finding}"


class Gates:
    def __init__(self, options: RunOptions) -> None:
        try:
            self.allowed = set(map(known_code, options.allow))
        except ValueError as error:
            raise CommandError(f"--allow {error}", status=_BAD_USAGE) from None
        self.fail_on = [each for each in _GATES if getattr(options, f"fail_on_{each}".replace("-", "_"))]
        self._findings: list[_Noted] = []
        self._of_running_tests: dict[str | None, list[_Noted]] = defaultdict(list)  # By API key.
        self._shared_keys: set[str] = set()
        self._loose_ends: list[LooseEndLine] = []
        self._warnings: list[str] = []
        self._registry: Registry | None = None

    def listen_to(self, registry: Registry) -> None:
        self._registry = registry
        registry.finding_listeners.append(self._note_finding)
        registry.on_finished_test = self._note_test

    def close(self, registry: Registry) -> None:
        """The command has ended, and with it every test."""
        for sandbox in registry:
            registry.settle(sandbox)
            while sandbox.has_timers_due and not sandbox.is_occupied:
                registry.settle(sandbox)
            registry.finish_test(sandbox)
            # The first sandbox has the scenario's faults even if every test used a copy of it.
            if sandbox.journal.entries or sandbox is not registry.first or not registry.requests:
                registry.report_unstruck_faults(sandbox)
        if registry is not self._registry:
            return
        if not registry.requests and self.fail_on:
            self._warnings.append(_NO_REQUESTS)
        if 0 < registry.requests == registry.requests_with_bad_keys:
            self._warnings.append(_ONLY_BAD_KEYS)

    def sum_up(self, write: Callable[[str], None]) -> bool:
        """Whether the run fails."""
        found = [each for each in self._findings if each.finding.code not in each.allowed | self.allowed]
        failures = [each for each in found if self._fails(each.finding)]
        warnings = [
            each
            for each in found
            if not self._fails(each.finding) and (each.is_unclaimed or each.finding.code.is_advice)
        ]
        for warning in [*warnings[:_MAX_FINDINGS_SHOWN], *self._warnings]:
            complain(f"Warning: {warning}")
        if failures:
            write(f"The sandbox reported {counted(len(failures), 'finding')}:")
            for failure in failures[:_MAX_FINDINGS_SHOWN]:
                write(f"  {failure}")
        fail_the_run = "loose-ends" in self.fail_on
        for line in loose_ends_summary(self._loose_ends, "--", is_gated=fail_the_run):
            write(line)
        return bool(failures or (fail_the_run and self._loose_ends))

    def _fails(self, finding: Finding) -> bool:
        return is_gated(finding.code, self.fail_on)

    def _note_finding(self, finding: Finding) -> None:
        if self._fails(finding) or not finding.code.is_advice or finding.code is Code.FAULT_NEVER_STRUCK:
            sandbox = self._registry and self._registry.get(finding.sandbox or "")
            if not (sandbox and sandbox.watch.is_rerun):
                allowed = sandbox.watch.allowed if sandbox else set()
                self._findings.append(noted := _Noted(finding, allowed, f"sandbox {finding.sandbox}"))
                self._of_running_tests[finding.sandbox].append(noted)

    def _note_test(self, test: FinishedTest) -> None:
        api_key, outcome = test.sandbox.api_key, test.outcome
        place = outcome.name or f"sandbox {api_key}"
        if test.customer_ids is not None:
            self._shared_keys.add(api_key)
        for noted in self._of_running_tests.pop(api_key, []):
            if test.customer_ids is None or noted.finding.customer_id in test.customer_ids:
                noted.place, noted.allowed = printable(place), {*noted.allowed, *outcome.allowed}
                noted.is_unclaimed = test.customer_ids is None and api_key in self._shared_keys
            else:
                self._of_running_tests[api_key].append(noted)
        if outcome.has_passed is not False:  # A test that fails stops half-way, and has been reported.
            self._loose_ends += (
                LooseEndLine(each.code, each.message, place)
                for each in test.loose_ends
                if each.code not in self.allowed and each.code not in outcome.allowed
            )
