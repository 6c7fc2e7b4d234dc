"""One request and its reply, as a stub or a recording has them, and what can be found wrong with them."""

from collections import Counter
from collections.abc import Mapping
from dataclasses import dataclass, field
from enum import StrEnum
from typing import Any, NamedTuple

from mockserver.audit.findings import Finding

TEMPLATED = "{{}}"
"""Stands in a body for a value that is known only when the stub is used."""


@dataclass
class Message:
    headers: dict[str, str] = field(default_factory=dict)  # By names in lower case.
    body: bytes | None = None  # None if the file does not tell.
    is_whole: bool = True  # A stub may match a body, or a query, by only some of its fields.
    lacked_headers: frozenset[str] = frozenset()  # Those that a stub requires to be absent.


@dataclass
class Sample:
    label: str  # Which one it is in its file.
    method: str | None  # None for any.
    url: str
    request: Message
    status: int | None  # None if there is no reply to check.
    reply: Message
    is_a_pattern: bool = False  # Then the url is a regular expression.
    query: dict[str, str] | None = None  # If a stub gives some of it apart from the url.
    is_a_stub: bool = False


class Untruth(StrEnum):
    UNKNOWN_ROUTE = "unknown-route"
    REFUSED_REQUEST = "refused-request"
    MISSING_KEY = "missing-key"
    WRONG_STATUS = "wrong-status"
    WRONG_ERROR_CODE = "wrong-error-code"
    UNKNOWN_REPLY_FIELD = "unknown-reply-field"
    WRONG_TYPE = "wrong-type"
    UNKNOWN_VALUE = "unknown-value"


class Problem(NamedTuple):
    code: str
    message: str
    is_advice: bool = False

    @classmethod
    def of(cls, finding: Finding) -> Problem:
        return cls(finding.code, finding.message, finding.code.is_advice)


class Skipped(StrEnum):
    OTHER_HOST = "calls to other hosts"
    OTHER_API = "calls that are not to Gameball's API"
    PREFLIGHT = "CORS preflights"
    NOT_BUILT = "calls to routes that the sandbox does not have"
    PATTERN = "addresses whose pattern cannot be followed"
    TEMPLATED = "templated values"
    REQUEST_BODY = "request bodies that the file does not give"
    REPLY = "replies that the file does not give"
    OTHER_FILE = "files in folders with nothing to check"

    @property
    def code(self) -> str:
        return self.name.lower().replace("_", "-")


@dataclass
class Review:
    """What checking one sample has found, and what it could not look at."""

    problems: list[Problem] = field(default_factory=list)
    skipped: Counter[Skipped] = field(default_factory=Counter)


def folded(headers: Any) -> dict[str, str]:
    """From a mapping of names to values, or to lists of values."""
    pairs = headers.items() if isinstance(headers, Mapping) else ()
    firsts = ((name, value[0] if isinstance(value, list) and value else value) for name, value in pairs)
    return {
        str(name).lower(): value.decode("latin-1") if isinstance(value, bytes) else str(value)
        for name, value in firsts
    }
