"""A refusal, with v3's code and the status that v2 documents for it."""

from typing import Annotated

from pydantic import Field

from mockserver.api.models import OMITTED_IF_NONE, Reply
from mockserver.loyalty.errors import MissingKey, MissingSecret, Refusal

_INVALID_VALUE = 7
_CODES = {
    3000: 4,
    3001: 5,
    3005: 11,
    3009: 16,
    4004: 3,
    6000: 50,
    6001: 51,
    7000: 101,
    7002: 151,
    7003: 152,
    9000: 301,
    9001: 302,
    9002: 303,
    9003: 304,
    9004: 305,
    9005: 306,
    9006: 307,
}
_OF_A_BAD_BODY = frozenset({3000, 3001, 3003, 3013, 3016, 4000})
_BAD_BODY, _REFUSED, _NO_KEY, _TOO_MANY = 400, 402, 403, 429


class Error(Reply):
    """Empty if a key is missing or wrong."""

    code: Annotated[int | None, OMITTED_IF_NONE] = Field(None, description="Absent from a 429 or a 5xx.")
    message: Annotated[str | None, OMITTED_IF_NONE] = None


def translate(refusal: Refusal) -> tuple[int, Error]:
    if refusal.type == "AUTHENTICATION_ERROR":
        return _NO_KEY if isinstance(refusal, MissingKey | MissingSecret) else refusal.status, Error()
    if refusal.status == _TOO_MANY or refusal.status >= 500:
        # The Python SDK returns an error that has a code, and raises one that has none.
        return refusal.status, Error(message=str(refusal))
    usual_status = _BAD_BODY if refusal.code in _OF_A_BAD_BODY else _REFUSED
    error = Error(code=_CODES.get(refusal.code, _INVALID_VALUE), message=str(refusal))
    return refusal.status if refusal.has_own_status else usual_status, error
