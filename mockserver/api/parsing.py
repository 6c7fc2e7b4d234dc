"""Reading a body as forgivingly as the vendor does, and saying what was forgiven.

Models are strict, so a clean body is validated in one pass. A body that fails is repaired where
the vendor would accept it, and validated again.
"""

import re
from collections.abc import Callable
from typing import Any

from pydantic import ValidationError
from pydantic_core import ErrorDetails

from mockserver.api.models import Request
from mockserver.api.repairs import BLANKS, repair
from mockserver.audit.findings import Finding
from mockserver.formats.limits import MAX_ID_LENGTH
from mockserver.formats.mistakes import Location, dotted, problem_of
from mockserver.loyalty.errors import BadValue, Malformed, MissingField, NullField, Refusal

CUSTOMER_KEYS = ("customerId", "playerUniqueId")


def parse[Model: Request](
    model: type[Model], document: Any, advice: list[Finding], *, is_large: bool = False
) -> Model:
    """`document` is repaired in place. A large one is repaired first, since a failed try would cost more."""
    request = (not is_large and _as_it_is(model, document)) or _repaired(model, document, advice)
    if model.exactly_one:
        given = [name for name in model.exactly_one if getattr(request, name) not in (None, *BLANKS)]
        if len(given) > 1 and (last_resort := model.last_resort) and last_resort.name in given:
            given.remove(last_resort.name)
            advice += filter(None, [last_resort.advice])
        if len(given) != 1:
            raise _not_exactly_one(model, len(given))
        for name in model.exactly_one:
            if name not in given:
                setattr(request, name, None)
    return request


def check_part(
    model: type[Request], document: Any, advice: list[Finding], is_left_out: Callable[[str | int], bool]
) -> None:
    """Refuse what is known of a body as `parse` would. A key that has been left out is not missed."""
    advice += repair(model, document)
    try:
        model.model_validate(document)
    except ValidationError as failure:
        for error in failure.errors(include_url=False):
            if error["type"] not in ("missing", "too_short") or not is_left_out(error["loc"][-1]):
                raise _refusal(model, error) from None


def id_in(document: Any, keys: tuple[str, ...]) -> str | None:
    """The text under the first of these keys that has one, in a document that need not be valid."""
    for key in keys if isinstance(document, dict) else ():
        if isinstance(sent := document.get(key), str):
            return sent[:MAX_ID_LENGTH]
    return None


def spoken(location: Location) -> str:
    """A field as the vendor's messages name it: `customer id` for customerId."""
    return re.sub(r"(?<=[a-z])(?=[A-Z])|\.", " ", dotted(location)).lower() or "request body"


def _as_it_is[Model: Request](model: type[Model], document: Any) -> Model | None:
    try:
        return model.model_validate(document)
    except ValidationError:
        return None


def _repaired[Model: Request](model: type[Model], document: Any, advice: list[Finding]) -> Model:
    advice += repair(model, document)
    try:
        return model.model_validate(document)
    except ValidationError as failure:
        raise _refusal(model, failure.errors(include_url=False)[0]) from None


def _not_exactly_one(model: type[Request], given: int) -> Refusal:
    names = ", ".join(model.exactly_one).replace("_", " ")
    if given:
        return _worded(
            model.refusal_of_several, f"only one of {names} may be given", model.message_of_several
        )
    is_a_choice = len(model.exactly_one) > 1
    cause = f"one of {names} is required" if is_a_choice else f"{names} is missing, or is 0"
    return _worded(MissingField, cause, model.message_of_none)


def _worded(refusal: type[Refusal], ours: str, vendors: str) -> Refusal:
    return refusal(vendors, hint=ours) if vendors else refusal(ours)


def _refusal(model: type[Request], error: ErrorDetails) -> Refusal:
    field, kind = spoken(error["loc"]), error["type"]
    if kind in ("missing", "string_too_short", "too_short"):
        vendors_name = model.names_in_messages.get(dotted(error["loc"]))
        return _worded(
            MissingField, f"{field} is missing", f"{vendors_name} is missing" if vendors_name else ""
        )
    if error["input"] is None and error["loc"]:
        return NullField(f"{field} must not be null")
    refusal = Malformed if kind.endswith(("_type", "_parsing")) else BadValue
    return refusal(f"{field} {problem_of(error)}".lower())
