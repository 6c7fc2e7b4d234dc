"""Reading the journal and its findings."""

import re
from typing import Annotated, Any

from pydantic import Field

from mockserver.api.models import Reply, UtcTime
from mockserver.audit.findings import Code, Finding
from mockserver.control.declaration import NotThere, control
from mockserver.control.explanation import Explanation
from mockserver.control.explanation.movements import Effects, Forecast
from mockserver.control.explanation.near_misses import NearMiss, near_misses
from mockserver.control.explanation.refund import RefundExplanation
from mockserver.control.views.mentions import mentions_in
from mockserver.formats import jsonio
from mockserver.formats.fields import Name, plain_json
from mockserver.formats.settings import Settings
from mockserver.formats.text import Unreadable
from mockserver.sandbox.faults import path_matches
from mockserver.sandbox.journal import Entry, Headers
from mockserver.sandbox.registry import Registry
from mockserver.sandbox.sandbox import Sandbox

MASK = "********"
_SECRET_NAME = r"(?:secret|transaction)[-_]?key"
_SECRET_HEADER = re.compile(f".*{_SECRET_NAME}|(proxy-)?authorization|cookie")
_SECRET_VALUE = re.compile(rf'({_SECRET_NAME}(?:=|"\s*:\s*"))[^&"]+', re.IGNORECASE)
SHORTEST_SECRET_TO_SEEK = 8  # A shorter one would be found in innocent text.
_MOST_MENTIONS_SHOWN = 20


class RequestFilter(Settings):
    path: Name | None = Field(None, description="With or without the prefix; * matches anything.")
    method: Name | None = None
    status: int | None = None
    customer_id: Name | None = None
    search: Name | None = Field(None, description="Part of any id in the request, in any case.")
    after: int = Field(0, description="Only requests with a higher id.")
    limit: Annotated[int, Field(ge=1)] | None = Field(None, description="Only the newest so many.")
    bodies: bool = Field(True, description="false leaves out request and response, for a quick overview.")

    def admits(self, entry: Entry) -> bool:
        return (
            entry.id > self.after
            and self.status in (None, entry.status)
            and self.customer_id in (None, entry.notes.customer_id)
            and (not self.method or self.method.upper() == entry.method)
            and (
                not self.path
                or path_matches(self.path, entry.local_path)
                or path_matches(self.path, entry.path)
            )
            and (not self.search or _mentions(entry, self.search.casefold()))
        )


class FindingView(Reply):
    code: Code
    message: str
    advice: bool
    order_id: str | None
    customer_id: str | None

    @classmethod
    def of(cls, finding: Finding) -> FindingView:
        return cls(**finding._asdict(), advice=finding.code.is_advice)


class Message(Reply):
    headers: dict[str, str]
    body: Any = Field(description="JSON where it is JSON, otherwise text; null if empty.")


class RequestView(Reply):
    id: int
    time: UtcTime
    method: str
    path: str
    query: str
    status: int | None = Field(description="null if the connection was dropped.")
    customer_id: str | None
    reason: str | None
    findings: list[FindingView]
    request: Message | None
    response: Message | None
    order_id: str | None = Field(None, description="Of the order or payment that it places or refunds.")
    transaction_id: str | None = None


class Mention(Reply):
    kind: str
    id: str


class RequestDetail(RequestView):
    request_text: str = Field(description="The request's body as it was sent.")
    explanation: Explanation | None = Field(description="Of a purchase's cashback, line by line.")
    effects: Effects | None = None
    forecasts: list[Forecast] = Field(default_factory=list)
    refund: RefundExplanation | None = None
    near_misses: list[NearMiss] = Field(default_factory=list)
    mentions: list[Mention] = Field(default_factory=list)


class RequestList(Reply):
    requests: list[RequestView]
    dropped: int


class LoggedFindingView(FindingView):
    request_id: int | None

    @classmethod
    def of_logged(cls, finding: Finding, request_id: int | None) -> LoggedFindingView:
        return cls(**dict(FindingView.of(finding)), request_id=request_id)


class FindingList(Reply):
    findings: list[LoggedFindingView]


@control("GET", "/requests")
def list_requests(sandbox: Sandbox, query: RequestFilter) -> RequestList:
    """List the journal, oldest first."""
    if stretch := sandbox.watch.stretch:
        stretch.note_reading_of_journal()
    return requests_in(sandbox, query)


def requests_in(sandbox: Sandbox, query: RequestFilter) -> RequestList:
    entries = [entry for entry in sandbox.journal.entries if query.admits(entry)][-(query.limit or 0) :]
    views = [RequestView(**_fields(sandbox, entry, query.bodies)) for entry in entries]
    return RequestList(requests=views, dropped=sandbox.journal.dropped)


@control("GET", "/requests/{requestId:int}")
def get_request(sandbox: Sandbox, request_id: int) -> RequestDetail:
    """Read one request, with how its points came about."""
    entry = next((entry for entry in sandbox.journal.entries if entry.id == request_id), None)
    if entry is None:
        raise NotThere(f"the journal has no request with the id {request_id}")
    return detail_of(sandbox, entry)


def detail_of(sandbox: Sandbox, entry: Entry) -> RequestDetail:
    earning, is_gone = entry.notes.earning, entry.id <= sandbox.journal.last_before_restore
    return RequestDetail(
        **_fields(sandbox, entry, with_bodies=True),
        request_text=_masked(sandbox, entry.request_body),
        explanation=earning and Explanation.of(earning),
        effects=Effects.of(None if is_gone else sandbox.world, entry.notes.changes),
        forecasts=[Forecast.of(outcome) for outcome in entry.notes.previewed if outcome.matched],
        refund=RefundExplanation.of(entry.notes.changes),
        near_misses=near_misses(earning, entry.notes.misses, entry.notes.changes, entry.time),
        mentions=[Mention(kind=kind, id=each) for kind, each in mentions_in(entry)[:_MOST_MENTIONS_SHOWN]],
    )


@control("DELETE", "/requests", status=204)
def clear_requests(sandbox: Sandbox, registry: Registry | None = None) -> None:
    """Empty the journal and its findings."""
    if registry:
        registry.prepare_to_empty_journal(sandbox)
    sandbox.journal.clear()


@control("GET", "/findings", reads_findings=True)
def list_findings(sandbox: Sandbox) -> FindingList:
    """List what the audit found, and its advice."""
    return FindingList(findings=[LoggedFindingView.of_logged(*each) for each in sandbox.journal.findings()])


def _fields(sandbox: Sandbox, entry: Entry, with_bodies: bool) -> dict[str, Any]:
    return {
        "id": entry.id,
        "time": entry.time,
        "method": entry.method,
        "path": entry.path,
        "query": _masked(sandbox, entry.query),
        "status": entry.status,
        "customer_id": entry.notes.customer_id,
        "order_id": _first_id(entry, "order"),
        "transaction_id": _first_id(entry, "transaction"),
        "reason": entry.notes.reason,
        "findings": [FindingView.of(finding) for finding in entry.notes.findings],
        "request": _message(sandbox, entry.request_headers, entry.request_body) if with_bodies else None,
        "response": _message(sandbox, entry.response_headers, entry.response_body) if with_bodies else None,
    }


def _mentions(entry: Entry, wanted: str) -> bool:
    return any(wanted in each.casefold() for _, each in mentions_in(entry))


def _first_id(entry: Entry, kind: str) -> str | None:
    """A batch, or the reply to a read, may list many, and none of them is the request's own."""
    if entry.method == "GET" or entry.local_path.startswith("/batch"):
        return None
    return next((each for its_kind, each in mentions_in(entry) if its_kind == kind), None)


def _message(sandbox: Sandbox, headers: Headers, body: bytes) -> Message:
    shown = {
        (text := name.decode("latin-1")): MASK if _SECRET_HEADER.fullmatch(text) else _masked(sandbox, value)
        for name, value in headers
    }
    text = _masked(sandbox, body)
    try:
        return Message(headers=shown, body=plain_json(jsonio.loads(text.encode())))
    except Unreadable, ValueError:
        return Message(headers=shown, body=text or None)


def _masked(sandbox: Sandbox, data: bytes) -> str:
    text = _SECRET_VALUE.sub(rf"\g<1>{MASK}", data.decode("utf-8-sig", "replace"))
    return (
        text.replace(sandbox.signing_key, MASK)
        if len(sandbox.signing_key) >= SHORTEST_SECRET_TO_SEEK
        else text
    )
