"""Reading a vcrpy cassette."""

from collections.abc import Iterator
from typing import Any

from mockserver.formats import jsonio
from mockserver.formats.text import Unreadable
from mockserver.scenario.merging import value_at
from mockserver.verifying.samples import Message, Sample, folded


def samples_in(interactions: Any) -> Iterator[Sample]:
    for number, each in enumerate(interactions if isinstance(interactions, list) else (), 1):
        request, response = value_at(each, ("request",)), value_at(each, ("response",))
        method, url = value_at(request, ("method",)), value_at(request, ("uri",))
        # For httpx, older versions wrote status_code and content.
        status = value_at(response, ("status", "code")) or value_at(response, ("status_code",))
        if not (isinstance(method, str) and isinstance(url, str) and isinstance(status, int)):
            raise Unreadable(f"is not a valid cassette: interaction {number} lacks a method, uri or status")
        content = value_at(response, ("body", "string")) or response.get("content")
        yield Sample(
            f"interaction {number}",
            method.upper(),
            url,
            _message(request, request.get("body")),
            status,
            _message(response, content),
        )


def _message(part: dict[str, Any], content: Any) -> Message:
    headers = folded(part.get("headers"))
    if not isinstance(content, bytes):  # Text has been inflated already, whatever its headers say.
        headers.pop("content-encoding", None)
    match content:
        case str():
            content = content.encode(errors="replace")
        case {"args": _} | {"state": _}:  # A Python object, such as an open file.
            content = None
        case dict() | list():  # For aiohttp, what was given as json=.
            content = jsonio.dumps(content)
    return Message(headers, content if isinstance(content, bytes) and content else None)
