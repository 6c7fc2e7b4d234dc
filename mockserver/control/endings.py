"""Ending a test: what fails it, in words that any runner can print."""

from typing import Annotated, Any, Literal

from pydantic import Field

from gameball_sandbox import reporting
from mockserver.audit.findings import Code
from mockserver.control.declaration import control
from mockserver.control.journal import FindingView, RequestFilter, requests_in
from mockserver.control.reports import Codes, Report, get_report, report_on
from mockserver.formats.fields import MANY, Name
from mockserver.formats.mistakes import Invalid, Mistake
from mockserver.formats.settings import Settings
from mockserver.formats.text import shorten
from mockserver.sandbox.endings import Outcome, is_gated
from mockserver.sandbox.registry import Registry
from mockserver.sandbox.sandbox import Sandbox

_NO_REQUESTS = "No request reached this test's sandbox. Does the code use its address and keys?"
_NONE_FOR_ITS_CUSTOMERS = "No request named this test's customers."
_REMEDY_FOR_STRAYS = "Does the app read its keys only once, before the test has made its sandbox?"


class Ending(Settings):
    test: str | None = Field(None, description="Its name, for the summary of `exec` or `explore`.")
    passed: bool | None = None
    skipped: bool = Field(False, description="It has not passed, and has not failed either.")
    error: str | None = Field(None, description="The runner's words for its failure, for a run's report.")
    remove: bool = Field(False, description="Remove the sandbox too.")
    fail_on: Annotated[list[Literal["findings", "advice", "loose-ends"]], MANY] = Field(
        default_factory=list, description="What goes into `failure`. Advice includes findings."
    )
    allow: Codes = Field(default_factory=list, description="Codes that fail nothing in this test.")
    customers: Annotated[list[Name], MANY] | None = Field(
        None, description="In a sandbox that tests share, the ids of this test's own. Others' are left alone."
    )

    def concerns(self, customer_id: str | None) -> bool:
        return self.customers is None or customer_id in self.customers

    def fails_on(self, finding: FindingView) -> bool:
        return is_gated(finding.code, self.fail_on)


class LastReport(Report):
    failure: str | None = Field(description="The message with which to fail the test, if there is cause.")
    journal: str | None = Field(description="The requests as text, if the test has failed or must fail.")
    warnings: list[str] = Field(
        description="Loose ends that fail nothing, and signs that nothing was tested."
    )


@control(
    "POST", "/finish", example={"test": "a checkout", "passed": True}, needs_body=False, reads_findings=True
)
def finish_test(registry: Registry, sandbox: Sandbox, body: Ending) -> LastReport:
    """End a test: give its report, and forget its loose ends."""
    whole = get_report(registry, sandbox) if body.customers is None else report_on(registry, sandbox)
    report = _judged(sandbox, _narrowed(whole, body), body)
    name = body.test and shorten(body.test, 1_000)
    outcome = Outcome(name, body.passed, body.skipped, body.error, body.allow, body.fail_on)
    if body.customers is None:
        end = registry.remove if body.remove else registry.finish_test
        end(sandbox, outcome)
    elif body.remove:
        raise Invalid([Mistake(("remove",), "cannot go with customers, as other tests share the sandbox")])
    else:
        registry.finish_for_customers(sandbox, frozenset(body.customers), outcome)
    return report


def _narrowed(report: Report, ending: Ending) -> Report:
    allowed = {*report.allowed, *ending.allow}
    loose_ends = (each for each in report.loose_ends if each.code not in allowed)
    own = {
        "findings": [each for each in report.findings if ending.concerns(each.customer_id)],
        "loose_ends": [each for each in loose_ends if ending.concerns(each.customer_id)],
        "allowed": sorted(allowed),
    }
    return report.model_copy(update=own)


def _judged(sandbox: Sandbox, report: Report, ending: Ending) -> LastReport:
    has_failed = ending.passed is False
    cleared = [FindingView.of(each) for each in sandbox.watch.cleared_findings]
    findings = [
        each
        for each in (*cleared, *report.findings)
        if each.code not in report.allowed and ending.concerns(each.customer_id)
    ]
    loose_ends = [] if has_failed else report.loose_ends  # A test that fails stops half-way.
    failures = [*filter(ending.fails_on, findings), *(loose_ends if "loose-ends" in ending.fail_on else ())]
    told = [*(each for each in findings if each.code is Code.FAULT_NEVER_STRUCK), *loose_ends]
    warnings = [reporting.finding_text(_plain(each)) for each in told if each not in failures]
    if report.stray_requests:
        warnings.append(
            reporting.strays_text(report.stray_requests, report.last_stray_key, _REMEDY_FOR_STRAYS)
        )
    return LastReport(
        **dict(report),
        failure=reporting.failure_text(list(map(_plain, failures))) if failures else None,
        journal=_journal_text(sandbox, ending) if failures or has_failed else None,
        warnings=warnings,
    )


def _journal_text(sandbox: Sandbox, ending: Ending) -> str:
    requests = requests_in(sandbox, RequestFilter(bodies=False)).requests
    own = [_plain(each) for each in requests if ending.concerns(each.customer_id)]
    if_empty = _NO_REQUESTS if ending.customers is None else _NONE_FOR_ITS_CUSTOMERS
    return reporting.with_heading(reporting.journal_text(own, [], if_empty))


def _plain(view: Any) -> Any:
    return view.model_dump(mode="json")
