"""The options that several commands share, and their environment variables."""

import re
import textwrap
from collections.abc import Callable, Sequence
from dataclasses import dataclass
from functools import reduce
from pathlib import Path
from typing import Any

import click

from mockserver.server.options import DEFAULT_HOST, DEFAULT_MAX_SANDBOXES, IN_MEMORY, Options
lazy from gameball_sandbox import report_files

type Decorator = Callable[[Callable[..., int]], Callable[..., int]]

PORT = click.IntRange(0, 65_535)
DIALECT = click.Choice(["reference", "observed"], case_sensitive=False)
# Kubernetes and Docker's links set NAME_PORT to such an address for each service, and one may have our name.
_SERVICE_LINK = re.compile(r"(tcp|udp|sctp)://")


@dataclass(kw_only=True)
class RunOptions(Options):
    """The options of a server that runs for the duration of `command`."""

    command: Sequence[str]
    fail_on_findings: bool
    fail_on_advice: bool
    fail_on_loose_ends: bool
    allow: Sequence[str]
    report: Sequence[Path]


class EnvironmentOption(click.Option):
    """An option whose variable may be padded, blank, an indented YAML block or a comma-separated list."""

    def value_from_envvar(self, ctx: click.Context) -> str | list[str] | None:
        text = textwrap.dedent(self.resolve_envvar_value(ctx) or "").strip()
        if not text or (self.name == "port" and _SERVICE_LINK.match(text)):
            return None
        return [item.strip() for item in text.split(",") if item.strip()] if self.multiple else text


def add_environment_option(flag: str, **attributes: Any) -> Decorator:
    """Declare `flag` with a variable, which for `--any-key` defaults to GAMEBALL_SANDBOX_ANY_KEY."""
    attributes.setdefault("envvar", "GAMEBALL_SANDBOX_" + flag.removeprefix("--").replace("-", "_").upper())
    return click.option(flag, cls=EnvironmentOption, show_envvar=True, show_default=True, **attributes)


def combine_decorators(*decorators: Decorator) -> Decorator:
    return lambda function: reduce(lambda inner, decorate: decorate(inner), reversed(decorators), function)


def require_text(text: str) -> str:
    if not text.strip():
        raise ValueError("must not be empty")
    return text


def _parse_database_path(text: str) -> Path:
    path = Path(text)
    # Path would turn ./:memory:, which names a file, into the name that means none.
    return path.absolute() if path == IN_MEMORY and text != str(IN_MEMORY) else path


def add_server_options(default_port: int) -> Decorator:
    """Declare an option for each field of `Options`."""
    option = add_environment_option
    return combine_decorators(
        option(
            "--scenario",
            multiple=True,
            metavar="NAME|FILE",
            help="A bundled scenario (demo by default), a YAML or JSON file, a sheet (CSV or .xlsx) or a "
            "snapshot. Several merge in order.",
        ),
        option(
            "--scenario-text",
            type=require_text,
            metavar="TEXT",
            help="A scenario in YAML or JSON, merged over any others.",
        ),
        option(
            "--host",
            default=DEFAULT_HOST,
            type=require_text,
            metavar="HOST",
            help="The address to listen on.",
        ),
        option(
            "--port",
            default=default_port,
            type=PORT,
            metavar="PORT",
            help="The port to listen on; 0 picks a free one.",
        ),
        option("--db", type=_parse_database_path, metavar="FILE", help="Store the sandboxes in SQLite."),
        option(
            "--dialect",
            type=DIALECT,
            help="Follow the vendor's reference, or what integrators have observed. Overrides the scenario.",
        ),
        option("--any-key", is_flag=True, help="Give each unknown API key a sandbox of its own."),
        option(
            "--max-sandboxes",
            default=DEFAULT_MAX_SANDBOXES,
            type=click.IntRange(1, 1_000_000),
            metavar="N",
            help="The maximum number of sandboxes.",
        ),
        option("--admin-token", type=require_text, metavar="TOKEN", help="The control API's bearer token."),
        option("--quiet", is_flag=True, help="Print no line for each request."),
        option("--tls-cert", type=Path, metavar="FILE", help="Serve HTTPS with this PEM certificate."),
        option("--tls-key", type=Path, metavar="FILE", help="The certificate's private key."),
        option(
            "--webhook-host",
            multiple=True,
            metavar="HOST",
            help="A host that the control API may point webhooks or a coupon engine at. May be repeated.",
        ),
    )


add_advice_option: Decorator = click.option(
    "--fail-on-advice", is_flag=True, help="Exit 1 on advice too, such as a misspelt field."
)
add_json_option: Decorator = click.option("--json", "as_json", is_flag=True, help="Print the report as JSON.")
add_run_options = combine_decorators(
    add_server_options(default_port=0),
    click.option(
        "--fail-on-findings",
        is_flag=True,
        help="Exit 1 if an order does not add up, or a retry spends twice.",
    ),
    add_advice_option,
    click.option(
        "--fail-on-loose-ends",
        is_flag=True,
        help="Exit 1 if the app leaves something unfinished, such as a hold.",
    ),
    click.option(
        "--allow", multiple=True, metavar="CODE", help="Let this code fail nothing. May be repeated."
    ),
    click.option(
        "--report",
        multiple=True,
        type=lambda text: report_files.report_path(text),  # Defers the import.
        metavar="FILE",
        help="Explain the run in a page (.html) or in JUnit XML (.xml). May be repeated.",
    ),
    click.argument("command", nargs=-1, required=True, metavar="-- COMMAND..."),
)
