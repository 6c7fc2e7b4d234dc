"""The commands for order files: `audit` and `convert`."""

import sys
from collections.abc import Sequence
from pathlib import Path
from typing import Any, Literal, NamedTuple

import click

from mockserver.cli.options import add_advice_option, add_json_option
from mockserver.cli.output import CommandError, complain, say, say_json
lazy from mockserver.api import order_files
lazy from mockserver.audit import converter
lazy from mockserver.audit.findings import Finding
lazy from mockserver.formats import documents, jsonio
lazy from mockserver.formats.mistakes import Invalid
lazy from mockserver.formats.progress import progress_bar
lazy from mockserver.formats.text import Unreadable, counted, decode, read_bytes
lazy from mockserver.loyalty.errors import Refusal

_UNREADABLE = 2

type _Findings = tuple[Finding, ...]  # An alias, because NamedTuple would resolve the lazy import.


class Report(NamedTuple):
    file: str
    line: int | None
    order_id: str | None = None
    findings: _Findings = ()
    error: str | None = None
    item: int | None = None  # Its position in a batch.

    @property
    def place(self) -> str:
        return (
            self.file
            + (f":{self.line}" if self.line else "")
            + (f": body[{self.item}]" if self.item is not None and not self.order_id else "")
            + (f": order {self.order_id}" if self.order_id else "")
        )


@click.command()
@click.argument("files", nargs=-1, required=True, metavar="FILE...")
@add_json_option
@add_advice_option
def audit(files: Sequence[str], as_json: bool, fail_on_advice: bool) -> int:
    """Check the arithmetic of order files.

    FILE holds one JSON order, a batch, an array or JSON Lines, and - is standard input. It needs no server.
    The exit status is 1 if an order does not add up, and 2 if one cannot be read.
    """
    reports = [report for name in files for report in _audit_file(name)]
    findings = [finding for report in reports for finding in report.findings]
    advice = sum(finding.code.is_advice for finding in findings)
    errors = [report for report in reports if report.error]
    orders = len(reports) - len(errors)
    if as_json:
        say_json(jsonio.pretty(_as_json(reports, orders)))
    else:
        for report in reports:
            for finding in report.findings:
                say(f"{report.place}: {finding._replace(order_id=None)}")
        unread = f", {len(errors):,} unreadable" if errors else ""
        found = counted(len(findings) - advice, "finding")
        say(f"{counted(orders, 'order')}: {found}, {advice:,} advice{unread}")
    for report in errors:
        complain(f"{report.place}: {report.error}")
    return _UNREADABLE if errors else int(len(findings) > (0 if fail_on_advice else advice))


@click.command()
@click.argument("file")
@click.option(
    "--units", type=click.Choice(["major", "micro"]), help="Whether 219.00 is written 219.00 or 219000000."
)
def convert(file: str, units: Literal["major", "micro"] | None) -> int:
    """Turn a tax-inclusive order into a Gameball order.

    FILE holds one order in JSON or YAML, whose prices are per unit and include tax, and - is standard input.
    """
    is_yaml = file.lower().endswith((".yaml", ".yml"))
    try:
        document = documents.parse(decode(_read(file)), should_be_json=not is_yaml)
        conversion = converter.convert(document, units)
    except Unreadable as error:
        raise CommandError(error.in_file(file)) from None
    except Invalid as invalid:
        raise CommandError(*(f"{file}: {mistake}" for mistake in invalid.mistakes)) from None
    for warning in conversion.warnings:
        complain(f"Warning: {file}: {warning}")
    say_json(conversion.model_dump_json(indent=2))
    return 0


def _read(name: str) -> bytes:
    return sys.stdin.buffer.read() if name == "-" else read_bytes(Path(name))


def _audit_file(name: str) -> list[Report]:
    try:
        payloads = order_files.payloads_in(name, _read(name))
    except Unreadable as error:
        return [Report(name, error.line, error=str(error))]
    reports = []
    with progress_bar(f"Auditing {name}", len(payloads), "orders") as progress:
        for done, (line, payload) in enumerate(payloads):
            reports += _audit_payload(name, line, payload)
            progress(done)
    return reports or [Report(name, None, error="holds no order")]


def _audit_payload(name: str, line: int, payload: str) -> list[Report]:
    try:
        document = jsonio.loads(payload.encode())
    except Unreadable as error:
        return [Report(name, line, error=str(error))]
    orders = order_files.orders_in(document)
    is_a_batch = isinstance(document, dict) and orders is document.get("body")
    return [
        _audit_order(Report(name, line, item=position if is_a_batch else None), order)
        for position, order in enumerate(orders)
    ]


def _audit_order(report: Report, order: Any) -> Report:
    try:
        findings = tuple(order_files.audit_any(order))
    except (Unreadable, Refusal) as error:
        return report._replace(error=str(error))
    return report._replace(order_id=order.get("orderId"), findings=findings)


def _as_json(reports: list[Report], orders: int) -> dict[str, Any]:
    return {
        "orders": orders,
        "findings": [
            {
                "file": each.file,
                "line": each.line,
                "orderId": each.order_id,
                "customerId": finding.customer_id,
                "code": finding.code,
                "message": finding.message,
                "advice": finding.code.is_advice,
            }
            for each in reports
            for finding in each.findings
        ],
        "errors": [
            {"file": each.file, "line": each.line, "message": each.error} for each in reports if each.error
        ],
    }
