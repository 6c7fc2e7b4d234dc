"""What goes back to a client of the vendor's routes."""

import hashlib
from typing import NamedTuple
from urllib.parse import quote

from mockserver.api.models import Error, Reply
from mockserver.api.v3 import errors as v3_errors
from mockserver.formats import jsonio
from mockserver.formats.text import Unreadable, shorten
from mockserver.loyalty.errors import Refusal
from mockserver.loyalty.ids import as_uuid
from mockserver.sandbox.journal import Headers, Notes
from mockserver.sandbox.rate_limits import RateLimited
from mockserver.scenario.model import BODILESS_STATUSES, FaultRule

_ANY_ORIGIN = (b"access-control-allow-origin", b"*")
_EXPOSED = (b"access-control-expose-headers", b"X-Sandbox-Reason, X-Sandbox-Findings, Retry-After")
_JSON = b"application/json; charset=utf-8"
_SAFE_IN_A_HEADER = "".join(map(chr, range(0x20, 0x7F))).replace("%", "")
_INJECTED = "injected by a fault"
_CODE_FOR_STATUS = {401: 1000, 403: 1002, 404: 4004, 412: 2000, 415: 3013, 422: 3003, 423: 3014, 503: 5003}


class Answer(NamedTuple):
    status: int
    body: bytes = b""
    extra_headers: tuple[tuple[bytes, bytes], ...] = ()
    content_type: bytes = _JSON

    def headers(self, notes: Notes) -> Headers:
        headers = [_ANY_ORIGIN, *self.extra_headers]
        if notes.reason or notes.findings:
            headers.append(_EXPOSED)
        if self.body:
            headers.append((b"content-type", self.content_type))
        if self.status not in (204, 304):
            headers.append((b"content-length", b"%d" % len(self.body)))
        if notes.reason:
            headers.append(
                (b"x-sandbox-reason", quote(shorten(notes.reason, 500).strip(), _SAFE_IN_A_HEADER).encode())
            )
        if notes.findings:
            codes = dict.fromkeys(finding.code for finding in notes.findings)
            headers.append((b"x-sandbox-findings", ",".join(codes).encode()))
        return headers


def is_success(answer: Answer | None) -> bool:
    return answer is not None and answer.status < 300


class Injected(Refusal):
    def __init__(self, code: int, status: int | None) -> None:
        self.code = code
        self.status = status or 0
        super().__init__(hint=_INJECTED)


def refused(refusal: Refusal, circumstances: bytes) -> Answer:
    """The request id follows from the circumstances, so a refusal moves no counter and replays alike."""
    request_id = as_uuid(hashlib.sha256(circumstances).digest())
    error = Error(code=refusal.code, type=refusal.type, message=str(refusal), request_id=request_id)
    return _refusal_answer(refusal, refusal.status, error)


def refused_in_v3(refusal: Refusal) -> Answer:
    return _refusal_answer(refusal, *v3_errors.translate(refusal))


def _refusal_answer(refusal: Refusal, status: int, error: Reply) -> Answer:
    retry = (
        ((b"retry-after", b"%d" % refusal.retry_after_seconds),) if isinstance(refusal, RateLimited) else ()
    )
    return Answer(status, b"" if status in BODILESS_STATUSES else error.model_dump_json().encode(), retry)


def injected(fault: FaultRule, notes: Notes) -> Answer | None:
    """The answer that a fault gives in place of the operation's, raised if it is an error."""
    if fault.code:
        raise Injected(fault.code, fault.status)
    if fault.body is not None:
        notes.reason = _INJECTED
        retry = ((b"retry-after", b"1"),) if fault.status == RateLimited.status else ()
        body = fault.body.encode()
        content_type = fault.content_type.encode() if fault.content_type else _type_of(body)
        return Answer(fault.status or 200, body, retry, content_type)
    if fault.status is None:
        return None
    if fault.status == RateLimited.status:
        raise RateLimited("rate limit exceeded", retry_after_seconds=1, hint=_INJECTED)
    if fault.status >= 400:
        raise Injected(
            _CODE_FOR_STATUS.get(fault.status, 5000 if fault.status >= 500 else 4000), fault.status
        )
    notes.reason = _INJECTED
    return Answer(fault.status)


def _type_of(body: bytes) -> bytes:
    try:
        jsonio.loads(body)
    except Unreadable:
        return b"text/plain; charset=utf-8"
    return _JSON


def preflight(requested_headers: bytes) -> Answer:
    return Answer(
        204,
        extra_headers=(
            (b"access-control-allow-methods", b"GET, POST, PUT, PATCH, DELETE"),
            (b"access-control-allow-headers", requested_headers or b"*"),
            (b"access-control-allow-private-network", b"true"),
            (b"access-control-max-age", b"600"),
        ),
    )
