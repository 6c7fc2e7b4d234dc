"""The commands for a user's own account: `mirror` and `parity`."""

import contextlib
import signal
from collections.abc import Iterator
from pathlib import Path
from typing import Any

import click

from mockserver.cli.options import Decorator, add_environment_option, combine_decorators, require_text
from mockserver.cli.output import CommandError, complain, replacing, say, say_json, say_utf8
lazy from mockserver.formats import jsonio
lazy from mockserver.formats.progress import progress_bar
lazy from mockserver.formats.text import counted
lazy from mockserver.remote import mirror as mirroring
lazy from mockserver.remote.connection import AccountError, Connection
lazy from mockserver.remote.parity import examine, shapes
lazy from mockserver.remote.parity.probes import PROBES
lazy from mockserver.remote.parity.report import Report
lazy from mockserver.remote.parity.visit import Visit
lazy from mockserver.remote.parity.wire import EVENT

_NOT_CONFIRMED = 2
_PLAN = """parity WRITES to the account at {url}. Use test-mode keys, not live ones.
In at most 60 requests it will:
  - make one customer, {customer};
  - as that customer, send three orders, a cashback call and the event {event};
  - give them points, hold some, and buy, lock and burn one coupon;
  - refund those purchases, release the hold, take the points back and delete the customer.
The account's webhooks and integrations will see all of it.
Its ledger will keep the rows, and any coupons that your campaigns or tiers give that customer."""


def _add_account_options(output_help: str, *, requires_secret: bool) -> Decorator:
    """Declare `--output`, and an option for each parameter of `_connected`."""

    def add_setting(flag: str, variable: str, summary: str, *, required: bool = True) -> Decorator:
        return add_environment_option(
            flag,
            envvar=variable,
            required=required,
            type=lambda text: require_text(text).strip(),
            metavar="TEXT",
            help=summary,
        )

    return combine_decorators(
        add_setting("--url", "GAMEBALL_BASE_URL", "The API's address, which has no default."),
        add_setting("--api-key", "GAMEBALL_API_KEY", "The API key."),
        add_setting("--secret-key", "GAMEBALL_SECRET_KEY", "The secret key.", required=requires_secret),
        click.option("-o", "--output", type=Path, metavar="FILE", help=output_help),
        click.option(
            "--timeout",
            type=click.IntRange(1, 600),
            default=20,
            show_default=True,
            metavar="SECONDS",
            help="The deadline for each request, from connecting to its response's last byte.",
        ),
    )


@click.command()
@_add_account_options("Write the scenario to this file, in place of printing it.", requires_secret=False)
def mirror(output: Path | None, **account: Any) -> int:
    """Copy your account's programme into a scenario.

    It only reads your Gameball account, and needs the secret key only if every call to the account does.
    """
    with _connected(**account) as connection, replacing(output) as write:
        draft = mirroring.mirror(connection)
        (write or say_utf8)(draft.text())
    written = f"Wrote {output}. " if output else ""
    complain(
        f"{written}The API does not reveal everything: read the {counted(draft.note_count, 'TO DO comment')}."
    )
    return 0


@click.command()
@_add_account_options(
    "Write a scenario that makes the sandbox behave as the account does.", requires_secret=True
)
@click.option("--yes", is_flag=True, help="Send the requests. Without it, only print the plan.")
@click.option("--json", "as_json", is_flag=True, help="Print a JSON report, with no keys or personal data.")
def parity(output: Path | None, yes: bool, as_json: bool, **account: Any) -> int:
    """Compare your account with the vendor's reference.

    It WRITES to your Gameball account, as one temporary customer, so use test-mode keys.
    """
    with _connected(**account) as connection, replacing(output) as write:
        visit = Visit(connection)
        customer = visit.customer_id if yes else "with an id of its own"
        for line in _PLAN.format(url=connection.url, customer=customer, event=EVENT).splitlines():
            complain(line)
        if not yes:
            raise CommandError("Nothing was sent. Add --yes to go ahead.", status=_NOT_CONFIRMED)
        try:
            with _stopping_gently(visit), progress_bar("Trying", len(PROBES), "quirks", least=0) as progress:
                verdicts = examine(visit, progress)
        finally:
            for error in visit.undo_errors[:1] if visit.left_behind else ():
                complain(f"While undoing: {error}")
            for leftover in visit.left_behind:
                complain(f"Could not undo: {leftover}")
        report = Report(
            verdicts, shapes.differences(visit.answers), connection.requests_sent, visit.left_behind
        )
        if as_json:
            say_json(jsonio.pretty(report.as_json()))
        else:
            for line in report.lines():
                say(line)
        if write and not visit.left_behind:
            write(report.overlay())
            complain(f"Wrote {output}.")
    return int(bool(visit.left_behind))


@contextlib.contextmanager
def _connected(url: str, api_key: str, secret_key: str | None, timeout: int) -> Iterator[Connection]:
    try:
        with contextlib.closing(Connection(url, api_key, secret_key, timeout)) as connection:
            yield connection
    except AccountError as error:
        raise CommandError(str(error)) from None


@contextlib.contextmanager
def _stopping_gently(visit: Visit) -> Iterator[None]:
    """The first signal lets the request in flight end, since its reply may be needed to undo it."""

    def stop(*_: object) -> None:
        if visit.is_interrupted:
            raise KeyboardInterrupt
        visit.is_interrupted = True
        complain("")  # To leave the progress bar's line.
        complain("Stopping, and undoing what was done. Press Ctrl-C again if that hangs.")

    numbers = [getattr(signal, name) for name in ("SIGINT", "SIGTERM", "SIGHUP") if hasattr(signal, name)]
    handlers = {number: signal.signal(number, stop) for number in numbers}
    try:
        yield
    finally:
        for number, handler in handlers.items():
            signal.signal(number, handler)
