"""Following a run's tests, and keeping what explains those that went wrong."""

from collections import defaultdict, deque
from collections.abc import Collection, Iterable, Iterator
from dataclasses import dataclass, field
from weakref import WeakSet

from msgspec.structs import replace

from gameball_sandbox import reporting
from gameball_sandbox.text import describe_finding
from mockserver.audit.findings import Code, Finding
from mockserver.control.run_report.casebook import Casebook
from mockserver.control.run_report.cases import Case, Note, Run
from mockserver.control.run_report.evidence import NOTHING, Evidence, Secrets, evidence_in
from mockserver.control.run_report.verdicts import Verdicts
from mockserver.formats.text import printable, shorten
from mockserver.judging import report
from mockserver.judging.explorations import Exploration
from mockserver.judging.loose_ends import LooseEnd
from mockserver.sandbox import faults
from mockserver.sandbox.endings import FinishedTest, is_gated
from mockserver.sandbox.registry import Registry
from mockserver.sandbox.sandbox import Sandbox

_MAX_NOTES = 50
_LATEST_KEPT = 4
_MAX_NOTE_LENGTH = 1_000
_REMEDY_FOR_STRAYS = "Does the app use this test's keys?"


@dataclass
class _UnderWay:
    """A sandbox's test so far. Advice is kept apart, so that a flood of it cannot push out a finding."""

    findings: dict[bool, dict[Finding, None]] = field(default_factory=lambda: {False: {}, True: {}})
    before_resets: Evidence = NOTHING


class RunRecorder:
    def __init__(
        self, fail_on: Collection[str] = (), allowed: Collection[str] = (), secret: str | None = None
    ) -> None:
        self.api_keys: set[str] | None = None  # Of the sandboxes that it follows. None for all.
        self.has_failed = False  # The run as a whole, once that is known.
        self._fail_on, self._allowed = fail_on, allowed
        self._registry: Registry
        self._secrets = Secrets([secret])
        self._casebook = Casebook()
        self._under_way: dict[str, _UnderWay] = defaultdict(_UnderWay)
        self._claimed: WeakSet[Sandbox] = WeakSet()
        self._verdicts = Verdicts()
        self._latest: deque[FinishedTest] = deque(maxlen=_LATEST_KEPT)  # Each may yet fail in its teardown.

    def listen_to(self, registry: Registry, name: str = "") -> None:
        self._registry = registry
        self._secrets = Secrets([*self._secrets, registry.blueprint.scenario.keys.secret_key])
        registry.recorders[name] = self

    def note_finding(self, finding: Finding) -> None:
        sandbox = self._registry.get(finding.sandbox or "")
        is_told = finding.code is Code.FAULT_NEVER_STRUCK and sandbox in self._claimed
        if sandbox and self._follows(sandbox) and not is_told:
            kept = self._under_way[sandbox.api_key].findings[finding.code.is_advice]
            if len(kept) < 20 * _MAX_NOTES:  # A shared sandbox has several tests' at once.
                kept[finding._replace(sandbox=None)] = None

    def note_emptying(self, sandbox: Sandbox) -> None:
        if not self._follows(sandbox):
            return
        if _is_in_a_trial(sandbox):
            self._put_by_for_a_verdict(sandbox)
            return
        entries = list(sandbox.journal.entries)
        marked = {each.call.request_id for each in sandbox.watch.loose_ends(sandbox.world)} - {None}
        if marked or any(each.notes.findings for each in entries):
            under_way = self._under_way[sandbox.api_key]
            evidence = evidence_in(sandbox, entries, marked, self._secrets_of(sandbox))
            under_way.before_resets = under_way.before_resets.then(evidence)

    def note_test(self, test: FinishedTest) -> None:
        sandbox = test.sandbox
        if not self._follows(sandbox):
            return
        if _is_in_a_trial(sandbox):
            self._put_by_for_a_verdict(sandbox)
        elif case := self._case_of(test):
            self._casebook.add(case)
        if test.customer_ids is None:
            self._under_way.pop(sandbox.api_key, None)
        if test.outcome.name:
            self._claimed.add(sandbox)
            self._latest.append(test)

    def note_failure(self, name: str, error: str | None) -> None:
        """Of a test that had no sandbox, or has failed since its sandbox ended."""
        test = next((each for each in reversed(self._latest) if each.outcome.name == name), None)
        secrets = self._secrets_of(test.sandbox) if test else self._secrets
        if case := self._casebook.withdraw(secrets.name(name)):
            case = replace(case, outcome="failed", error=error and secrets.text(error))
            if test and not case.requests:
                case.requests, case.requests_left_out = evidence_in(
                    test.sandbox, test.sandbox.journal.entries, (), secrets
                )
            case.has_no_journal = not (test or case.requests)
            self._casebook.add(case)

    def run(self, failure: str | None, exploration: Exploration | None = None) -> Run:
        secrets, verdicts, overview = self._secrets, Casebook(), None
        if exploration:
            overview = secrets.text("\n".join(report.overview(exploration)))
            for case in self._verdicts.cases_of(exploration, secrets):
                verdicts.add(case)
        cases = self._casebook.with_retries_marked(is_green=failure is None) + verdicts.cases
        left_out = self._casebook.left_out + verdicts.left_out
        return Run(failure and secrets.text(failure), cases, left_out, overview)

    def _follows(self, sandbox: Sandbox) -> bool:
        return self.api_keys is None or sandbox.api_key in self.api_keys

    def _put_by_for_a_verdict(self, sandbox: Sandbox) -> None:
        stretch = sandbox.watch.stretch
        if stretch and stretch.trial.strike and stretch.calls:
            self._verdicts.put_by(sandbox, stretch, self._secrets_of(sandbox))

    def _case_of(self, test: FinishedTest) -> Case | None:
        sandbox, outcome, secrets = test.sandbox, test.outcome, self._secrets_of(test.sandbox)
        allowed = {*self._allowed, *outcome.allowed, *sandbox.watch.allowed}
        fail_on = {*self._fail_on, *outcome.fail_on}
        findings = [each for each in self._take_findings(test) if each.code not in allowed]
        # A test that does not pass stops half-way.
        loose_ends = [
            each for each in test.loose_ends if each.code not in allowed and outcome.has_passed is not False
        ]
        has_failed = (
            (outcome.has_passed is False and not outcome.is_skipped)
            or any(is_gated(each.code, fail_on) for each in findings)
            or bool(loose_ends and "loose-ends" in fail_on)
        )
        entries = [
            each
            for each in sandbox.journal.entries
            if test.customer_ids is None or each.notes.customer_id in test.customer_ids
        ]
        case = Case(
            secrets.name(outcome.name or f"sandbox {sandbox.api_key}"),
            "failed" if has_failed else "skipped" if outcome.is_skipped else "passed",
            kind="test" if outcome.name else "sandbox",
        )
        if not (has_failed or findings or loose_ends or (not outcome.name and self._is_suspect(sandbox))):
            return case if outcome.name else None
        case.notes = _notes_on(findings, loose_ends, self._warnings_about(test), secrets)
        case.error = outcome.error and secrets.text(outcome.error)
        if self._casebook.has_room(case.outcome):
            evidence = evidence_in(sandbox, entries, {each.call.request_id for each in loose_ends}, secrets)
            earlier = self._under_way[sandbox.api_key].before_resets if test.customer_ids is None else NOTHING
            case.requests, case.requests_left_out = earlier.then(evidence)
        return case

    def _is_suspect(self, sandbox: Sandbox) -> bool:
        """When a red run ends, a sandbox that is still open may be that of a test which was cut short."""
        is_unexplained = sandbox is not self._registry.first or not self._casebook.has_a_failure
        return (
            self.has_failed
            and bool(sandbox.journal.entries)
            and sandbox not in self._claimed
            and is_unexplained
        )

    def _take_findings(self, test: FinishedTest) -> list[Finding]:
        sandbox, own = test.sandbox, test.customer_ids
        kept = self._under_way[sandbox.api_key].findings
        if test.outcome.name and own is None:
            kept[True] |= dict.fromkeys(faults.never_struck(sandbox.world))
        found = [each for each in [*kept[False], *kept[True]] if own is None or each.customer_id in own]
        for finding in found:
            del kept[finding.code.is_advice][finding]
        return found

    def _warnings_about(self, test: FinishedTest) -> Iterator[Note]:
        if strays := self._registry.strays_during(test.sandbox):
            text = reporting.strays_text(strays, shorten(self._registry.last_stray_key), _REMEDY_FOR_STRAYS)
            yield Note("warning", "stray-requests", text)

    def _secrets_of(self, sandbox: Sandbox) -> Secrets:
        return Secrets([*self._secrets, sandbox.secret_key, sandbox.signing_key], sandbox.journal.entries)


def _is_in_a_trial(sandbox: Sandbox) -> bool:
    """Then its findings are not the suite's."""
    stretch = sandbox.watch.stretch
    return sandbox.watch.is_rerun or bool(stretch and stretch.trial.strike)


def _notes_on(
    findings: list[Finding], loose_ends: list[LooseEnd], warnings: Iterable[Note], secrets: Secrets
) -> list[Note]:
    notes = [Note("advice" if each.code.is_advice else "finding", each.code, str(each)) for each in findings]
    notes += (
        Note("loose end", each.code, describe_finding(each.code, each.message, None, None))
        for each in loose_ends
    )
    notes += warnings
    notes.sort(key=lambda note: note.kind == "advice")
    return [
        replace(note, text=shorten(printable(secrets.masked(note.text)), _MAX_NOTE_LENGTH))
        for note in notes[:_MAX_NOTES]
    ]
