"""What the sandbox would say of a request before it looks at any state."""

import re
from collections.abc import Collection, Iterator, Sequence
from functools import cache
from typing import Any

from mockserver.api import bodies, parsing
from mockserver.api.declaration import Operation
from mockserver.api.models import Request
from mockserver.api.resources.batches import Batch
from mockserver.api.resources.orders import DraftOrder, OrderRequest
from mockserver.api.v3.orders import PlayerOrder
from mockserver.audit.findings import Finding
from mockserver.audit.orders import audit_unplaced
from mockserver.loyalty.account import Account
from mockserver.loyalty.dialect import Dialect
from mockserver.loyalty.errors import Refusal
from mockserver.sandbox import starts
from mockserver.scenario.model import Scenario
from mockserver.verifying.bodies import inflated
from mockserver.verifying.samples import TEMPLATED, Problem, Review, Sample, Skipped, Untruth

LeftOut = Collection[str] | None
"""The keys that the real request has and the file does not give. None if there may be any."""

_NO_PART_OF_A_SUM = re.compile(r".*(Id|Date|Time)|email|mobile|title|sku")
_KEYS_IN_A_QUERY = ("apikey", "secretkey")


def refusal_of(sample: Sample, query: dict[str, str], operation: Operation, review: Review) -> Refusal | None:
    """The findings and advice go into the review."""
    findings: list[Finding] = []
    try:
        if model := operation.query_model:
            asked = {key: value for key, value in query.items() if key.lower() not in _KEYS_IN_A_QUERY}
            _check(model, asked, findings, () if sample.query is None else None)
        if model := operation.body_model:
            _check_body(sample, model, findings, review)
    except Refusal as refusal:
        return refusal
    finally:
        review.problems += map(Problem.of, findings)
    return None


def on_keys(sample: Sample, operation: Operation, dialects: Sequence[Dialect]) -> Iterator[Problem]:
    """For a request whose reply is a success."""
    sent, lacked = sample.request.headers, sample.request.lacked_headers
    needs_secret = all(map(operation.needs_secret, dialects))
    for name in sorted(lacked & ({"apikey", "secretkey"} if needs_secret else {"apikey"})):
        yield Problem(
            Untruth.MISSING_KEY, f"The stub answers a request with no {name}, which would be refused."
        )
    if needs_secret and not sample.is_a_stub and "apikey" in sent and "secretkey" not in sent:
        message = (
            "The request has no secretkey, which this route needs. Has it been filtered out of the file?"
        )
        yield Problem(Untruth.MISSING_KEY, message, is_advice=True)


def _check_body(sample: Sample, model: type[Request], findings: list[Finding], review: Review) -> None:
    body = inflated(sample.request)
    if body is None:
        review.skipped[Skipped.REQUEST_BODY] += 1
        return
    # A stub need not match on the type, and a recording may have had its headers filtered.
    content_type = sample.request.headers.get("content-type") or "application/json"
    document = bodies.json_of(body, {b"content-type": content_type.encode(errors="replace")})
    templated: list[str] = [""] if document == TEMPLATED else []
    document = _without_templates(document, templated)
    review.skipped[Skipped.TEMPLATED] += len(templated)
    if document == TEMPLATED:
        return
    left_out = templated if sample.request.is_whole else None
    _check(model, document, findings, left_out)
    if issubclass(model, Batch):
        _check_items(model, document, review, left_out)
    has_its_figures = sample.request.is_whole and all(map(_NO_PART_OF_A_SUM.fullmatch, templated))
    if model is OrderRequest and templated and has_its_figures:
        findings += _audit(parsing.parse(DraftOrder, document, []))


def _check_items(model: type[Batch], document: Any, review: Review, left_out: LeftOut) -> None:
    kind, items = model.items_in(document)
    model.check_size(items)
    if kind is None:
        return
    for position, item in enumerate(items):
        findings: list[Finding] = []
        try:
            _check(kind.model, kind.body_of(item), findings, left_out)
        except Refusal as refusal:
            review.problems.append(
                Problem(Untruth.REFUSED_REQUEST, f"body[{position}] would fail: {refusal}.")
            )
        review.problems += (
            Problem.of(each._replace(message=f"In body[{position}], {each.message}")) for each in findings
        )


def _check(model: type[Request], document: Any, findings: list[Finding], left_out: LeftOut) -> None:
    if left_out is None or left_out:
        parsing.check_part(model, document, findings, lambda key: left_out is None or key in left_out)
    else:
        request = parsing.parse(model, document, findings)
        findings += request.advice(None) + _audit(request)


def _audit(request: Request) -> list[Finding]:
    if isinstance(request, PlayerOrder):  # Its redeemedAmount is counted in points, which needs a programme.
        return audit_unplaced(_any_account(), request.order(_any_account()))
    return audit_unplaced(None, request.order()) if isinstance(request, OrderRequest) else []


@cache
def _any_account() -> Account:
    return starts.new_world(Scenario())


def _without_templates(value: Any, removed: list[str], key: str = "") -> Any:
    """`removed` gets the key of each value that is taken out."""
    if isinstance(value, dict):
        removed += (name for name, each in value.items() if TEMPLATED in (name, each))
        kept = ((name, each) for name, each in value.items() if TEMPLATED not in (name, each))
        return {name: _without_templates(each, removed, name) for name, each in kept}
    if isinstance(value, list):
        removed += (key for each in value if each == TEMPLATED)
        return [_without_templates(each, removed, key) for each in value if each != TEMPLATED]
    return value
