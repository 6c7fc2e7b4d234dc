"""Whether an operation can give a reply."""

from collections.abc import Collection, Iterator, Sequence
from typing import Any

from mockserver.api.declaration import Operation
from mockserver.api.models import Error
from mockserver.api.v3 import errors as v3_errors
from mockserver.api.v3.declaration import V3Operation
from mockserver.formats.text import Unreadable
from mockserver.loyalty.dialect import Dialect
from mockserver.loyalty.errors import CATALOGUE
from mockserver.verifying import doubts, refusals, shapes
from mockserver.verifying.bodies import inflated, json_in
from mockserver.verifying.samples import TEMPLATED, Problem, Review, Sample, Skipped, Untruth

_OF_ANY_GATEWAY = (408, 429, 500, 502, 503, 504)  # Their bodies need not be the vendor's.
_REDIRECTS = (301, 302, 307, 308)
_V3_REFUSALS = (400, 401, 402, 403, 413)
_DOCUMENTED_FOR_ALL = 200  # In the vendor's file, beside the one 202.
_NOTHING = sentinel("_NOTHING")


def check(sample: Sample, operation: Operation, dialects: Sequence[Dialect], review: Review) -> Any:
    """Gives the reply's error code, if it has one."""
    status = sample.status
    if status is None or (status in _REDIRECTS and sample.url.startswith("http://")):  # To https.
        review.skipped[Skipped.REPLY] += 1
        return None
    try:
        document, found = _document_in(sample, review), []
    except Unreadable as error:
        document, found = _NOTHING, [Problem(Untruth.WRONG_TYPE, f"The reply {error}.")]
    if status in _OF_ANY_GATEWAY:
        found = []
    elif status < 400:
        found += _in_success(status, document, operation, dialects)
        if sample.reply.body == b"" and status == operation.status and operation.reply_type and not found:
            found.append(Problem(Untruth.WRONG_TYPE, "The reply is empty, expected JSON.", is_advice=True))
    else:
        found += _in_refusal(status, document, operation)
    is_certain = not doubts.is_our_guess(operation, status)
    review.problems += (each if is_certain else each._replace(is_advice=True) for each in found)
    return document.get("code") if isinstance(document, dict) else None


def _document_in(sample: Sample, review: Review) -> Any:
    body = inflated(sample.reply)
    if not (body and body.strip()):
        review.skipped[Skipped.REPLY] += body is None and sample.status not in (202, 204)
        return _NOTHING
    review.skipped[Skipped.TEMPLATED] += body.count(f'"{TEMPLATED}"'.encode())
    return _NOTHING if (document := json_in(body)) == TEMPLATED else document


def _in_body(
    document: Any, model: Any, operation: Operation, *, spells_right: bool = True
) -> Iterator[Problem]:
    for each in shapes.differences_in(document, model, spells_fields_right=spells_right):
        is_documented = doubts.is_documented(operation, each, document)
        yield each.problem._replace(is_advice=True) if is_documented else each.problem


def _in_success(
    status: int, document: Any, operation: Operation, dialects: Sequence[Dialect]
) -> Iterator[Problem]:
    bodiless = [each.bodiless_statuses.get(operation.name) for each in dialects]
    with_a_body = {operation.status, _DOCUMENTED_FOR_ALL} if None in bodiless else set()
    if status not in with_a_body and status not in bodiless:
        yield _wrong_status(status, {each or operation.status for each in bodiless})
    if document is _NOTHING:
        return
    if operation.reply_type is None or (status in bodiless and status not in with_a_body):
        if document:
            yield Problem(
                Untruth.WRONG_TYPE, f"The reply has a body, and this operation's {status} has none."
            )
    elif with_a_body:
        spells_right = any(each.spells_fields_right for each in dialects)
        yield from _in_body(document, operation.reply_type, operation, spells_right=spells_right)


def _in_refusal(status: int, document: Any, operation: Operation) -> Iterator[Problem]:
    is_v3 = isinstance(operation, V3Operation)
    if document is not _NOTHING:
        yield from _in_body(document, v3_errors.Error if is_v3 else Error, operation)
    codes = refusals.statuses_by_code(operation)
    code = document.get("code") if isinstance(document, dict) and not is_v3 else None
    if type(code) is not int:
        statuses = {*_OF_ANY_GATEWAY, *(_V3_REFUSALS if is_v3 else set().union(*codes.values()))}
        if status not in statuses:
            yield _wrong_status(status, statuses)
    elif code not in codes:
        closest = refusals.nearest_code(code, status, codes)
        what = (
            f"({CATALOGUE[code].message}) is another operation's"
            if code in CATALOGUE
            else "is not the vendor's"
        )
        message = (
            f"The code {code} {what}. The nearest real one here is {closest} ({CATALOGUE[closest].message})."
        )
        yield Problem(Untruth.WRONG_ERROR_CODE, message)
    elif status not in codes[code]:
        message = f"The status is {status}, and the code {code} comes with {CATALOGUE[code].status}."
        yield Problem(Untruth.WRONG_STATUS, message)


def _wrong_status(status: int, real: Collection[int]) -> Problem:
    # 409 means what the vendor's 422 does, although 408 and 412 are nearer as numbers.
    closest = 422 if status == 409 and 422 in real else min(real, key=lambda each: (abs(each - status), each))
    return Problem(
        Untruth.WRONG_STATUS, f"This operation gives no {status}. The nearest real status is {closest}."
    )
