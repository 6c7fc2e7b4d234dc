"""The `verify` command."""

import re
from collections.abc import Iterator, Sequence
from pathlib import Path
from typing import Any

import click

from mockserver.cli.options import DIALECT, add_advice_option, add_json_option, require_text
from mockserver.cli.output import complain, say, say_json
lazy from mockserver.formats import jsonio
lazy from mockserver.formats.text import Unreadable, counted, printable
lazy from mockserver.loyalty.dialect import DIALECTS, DialectName
lazy from mockserver.verifying.samples import Skipped
lazy from mockserver.verifying.verification import Found, Verification

_UNREADABLE = 2
_HOSTS_SHOWN = 5


def _parse_base_url(text: str) -> str:
    if not re.fullmatch(r"(https?://[\w.-]+(:\d+)?)?(/[^?#]*)?", require_text(text)):
        raise ValueError("must be an address such as https://proxy.example/loyalty, or a path")
    return text


@click.command()
@click.argument("paths", nargs=-1, required=True, metavar="PATH...")
@add_json_option
@click.option("--dialect", type=DIALECT, help="Require this dialect's responses. By default either passes.")
@click.option(
    "--base-url",
    multiple=True,
    type=_parse_base_url,
    metavar="URL",
    help="Calls under this address, or this path of a stub server, are Gameball's too. May be repeated.",
)
@add_advice_option
def verify(
    paths: Sequence[str],
    as_json: bool,
    dialect: DialectName | None,
    base_url: Sequence[str],
    fail_on_advice: bool,
) -> int:
    """Check stubs and recordings against the API.

    PATH is a HAR file, a WireMock mapping, a vcrpy cassette, or a directory to search recursively. It needs
    no server and sends nothing. The exit status is 1 if a file is not true to the API, and 2 if one cannot
    be read or has nothing to check.
    """
    dialects = [DIALECTS[dialect]] if dialect else list(DIALECTS.values())
    verification = Verification(dialects, base_url)
    for name in paths:
        verification.check(Path(name))
    if as_json:
        say_json(jsonio.pretty(_as_json(verification)))
    else:
        for text in _lines(verification):
            say(text)
    for file, line, cause in verification.unread:
        complain(Unreadable(verification.without_keys(cause), line).in_file(file))
    if verification.unread:
        return _UNREADABLE
    return int(any(fail_on_advice or not each.problem.is_advice for each in verification.found))


def _lines(verification: Verification) -> Iterator[str]:
    """A recording repeats itself, so what many of a file's calls share is told once."""
    alike: dict[Found, list[str]] = {}
    for each in verification.found:
        alike.setdefault(each._replace(label=""), []).append(each.label)
    for (file, _, route, problem), (label, *others) in alike.items():
        more = f" and {len(others):,} more" if others else ""
        code = f"{problem.code} (advice)" if problem.is_advice else problem.code
        yield f"{file}: {label}{more}: " + verification.without_keys(f"{route}: {code}: {problem.message}")
    hosts = [host for host, _ in verification.other_hosts.most_common()]
    named = ", ".join(hosts[:_HOSTS_SHOWN]) + (" and others" if hosts[_HOSTS_SHOWN:] else "")
    for reason, count in (+verification.skipped).items():
        yield f"Skipped {reason}: {count:,}" + (f" ({named})" if reason is Skipped.OTHER_HOST else "")
    advice = sum(each.problem.is_advice for each in verification.found)
    unread = f", {counted(len(verification.unread), 'error')}" if verification.unread else ""
    problems = counted(len(verification.found) - advice, "problem")
    yield f"{counted(verification.checked, 'call')} checked: {problems}, {advice:,} advice{unread}"


def _as_json(verification: Verification) -> dict[str, Any]:
    def safe(text: str) -> str:
        return printable(verification.without_keys(text))

    return {
        "checked": verification.checked,
        "problems": [
            {
                "file": printable(file),
                "place": label,
                "route": safe(route),
                "code": problem.code,
                "message": safe(problem.message),
                "advice": problem.is_advice,
            }
            for file, label, route, problem in verification.found
        ],
        "skipped": {reason.code: count for reason, count in (+verification.skipped).items()},
        "skippedStubs": [
            {"file": printable(file), "place": label, "reason": reason.code}
            for file, label, reason in verification.skipped_stubs
        ],
        "otherHosts": {safe(host): count for host, count in verification.other_hosts.items()},
        "errors": [
            {"file": printable(file), "line": line, "message": safe(cause)}
            for file, line, cause in verification.unread
        ],
    }
