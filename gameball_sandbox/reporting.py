"""What is told of a test."""

from collections.abc import Sequence

from gameball_sandbox.text import describe_finding, printable
lazy from gameball_sandbox.control_connection import Report
lazy from gameball_sandbox.responses import Finding, JournalEntry, LooseEnd

_MAX_REQUESTS_SHOWN = 50
_MAX_ERROR_LENGTH = 100_000
_NO_REQUESTS = (
    "No request reached this test's sandbox. Does the code use gameball.base_url and gameball.api_key?"
)


def finding_text(finding: Finding | LooseEnd) -> str:
    order_id, customer_id = finding["orderId"], finding["customerId"]
    return printable(describe_finding(finding["code"], finding["message"], order_id, customer_id))


def failure_text(findings: Sequence[Finding | LooseEnd]) -> str:
    return "\n  ".join(["The Gameball sandbox reported:", *map(finding_text, findings)])


def warnings_in(report: Report, *, has_env: bool) -> list[str]:
    """The signs that a test did not test what it was meant to."""
    unstruck = (each for each in report.findings if each["code"] == "fault-never-struck")
    warnings = [finding_text(each) for each in unstruck if each["code"] not in report.allowed]
    if report.stray_requests:
        remedy = (
            "Are the app's variables in gameball_env_vars, and does nothing else overwrite them?"
            if has_env
            else "If the app is configured at import or runs for the whole session, use --gameball-env."
        )
        warnings.append(strays_text(report.stray_requests, report.last_stray_key, remedy))
    return warnings


def strays_text(count: int, last_key: str | None, remedy: str) -> str:
    key = f"the apikey {last_key}" if last_key else "no apikey"
    return (
        f"While this test ran, {count} {'request' if count == 1 else 'requests'} went to another sandbox "
        f"or to none, the last with {key}. This test's state, faults and checks did not apply there. {remedy}"
    )


def journal_text(entries: list[JournalEntry], warnings: list[str], if_empty: str = _NO_REQUESTS) -> str:
    hidden = len(entries) - _MAX_REQUESTS_SHOWN
    lines = [f"({hidden} earlier requests not shown)"] if hidden > 0 else []
    for entry in entries[-_MAX_REQUESTS_SHOWN:]:
        lines.append(
            f"{entry['status'] or '---'} {entry['method']} {entry['path']}  {entry['reason'] or ''}".rstrip()
        )
        lines += [f"    {finding_text(each)}" for each in entry["findings"]]
    return "\n".join(map(printable, [*(lines or [if_empty]), *warnings]))


def error_text(text: str) -> str:
    """A failure's words, as the server takes them for a run's report."""
    return text[-_MAX_ERROR_LENGTH:].encode(errors="replace").decode()


def with_heading(journal: str) -> str:
    return "\n  ".join(["Gameball journal:", *journal.splitlines()])
