"""Summing up a test, with what its app left unfinished."""

from typing import Annotated

from pydantic import AfterValidator, Field

from mockserver.api.models import Reply
from mockserver.control.declaration import control
from mockserver.control.journal import FindingList, LoggedFindingView, list_findings
from mockserver.formats.fields import MANY, Name
from mockserver.formats.settings import Settings
from mockserver.formats.text import shorten
from mockserver.judging.codes import LooseEndCode, known_code
from mockserver.judging.loose_ends import LooseEnd
from mockserver.sandbox.faults import never_struck
from mockserver.sandbox.registry import Registry
from mockserver.sandbox.sandbox import Sandbox

Codes = Annotated[list[Annotated[Name, AfterValidator(known_code)]], MANY]


class Allowance(Settings):
    codes: Codes = Field(description="Of findings, advice, loose ends or verdicts.")


class LooseEndView(Reply):
    code: LooseEndCode
    message: str
    order_id: str | None
    customer_id: str | None
    request_id: int | None = Field(description="In the journal, unless that has been emptied since.")

    @classmethod
    def of(cls, loose_end: LooseEnd) -> LooseEndView:
        call = loose_end.call
        return cls(
            code=loose_end.code,
            message=loose_end.message,
            order_id=call.order_id,
            customer_id=call.customer_id,
            request_id=call.request_id,
        )


class LooseEndList(Reply):
    loose_ends: list[LooseEndView]


class Report(FindingList):
    stray_requests: int = Field(
        description="Since this sandbox was made, those whose key led to no test's own sandbox."
    )
    last_stray_key: str | None
    loose_ends: list[LooseEndView] = Field(default_factory=list)
    allowed: list[str] = Field(default_factory=list, description="A finding with one of these fails nothing.")


@control("GET", "/loose-ends")
def list_loose_ends(sandbox: Sandbox) -> LooseEndList:
    """List what the app has left unfinished so far, before any reset too."""
    return LooseEndList(loose_ends=list(map(LooseEndView.of, sandbox.watch.loose_ends(sandbox.world))))


@control("DELETE", "/loose-ends", status=204)
def clear_loose_ends(sandbox: Sandbox) -> None:
    """Forget the loose ends."""
    sandbox.watch.forget_loose_ends(sandbox.world)


@control("POST", "/allow", status=204, example={"codes": ["hold-left-open"]})
def allow(sandbox: Sandbox, body: Allowance) -> None:
    """Let these codes fail nothing, until the sandbox starts afresh."""
    sandbox.watch.allowed.update(body.codes)


@control("GET", "/report", reads_findings=True)
def get_report(registry: Registry, sandbox: Sandbox) -> Report:
    """Sum up a test: its findings and loose ends, faults that never struck, and requests that missed it."""
    if stretch := sandbox.watch.stretch:
        stretch.note_end_of_test()
    return report_on(registry, sandbox)


def report_on(registry: Registry, sandbox: Sandbox) -> Report:
    unstruck = [LoggedFindingView.of_logged(finding, None) for finding in never_struck(sandbox.world)]
    strays = registry.strays_during(sandbox)
    return Report(
        findings=list_findings(sandbox).findings + unstruck,
        stray_requests=strays,
        last_stray_key=shorten(registry.last_stray_key) if strays else None,
        loose_ends=list_loose_ends(sandbox).loose_ends,
        allowed=sorted(sandbox.watch.allowed),
    )
