"""Reading a HAR file. Most of a browser's is other sites' traffic, so entries are decoded one at a time."""

import base64
from collections.abc import Callable, Iterator

import msgspec

from mockserver.formats.text import Unreadable
from mockserver.verifying.samples import Message, Sample

_NOT_MODIFIED = 304  # From the browser's cache, which says nothing about the API.


class _Header(msgspec.Struct):
    name: str = ""
    value: str | float | None = None


class _Content(msgspec.Struct):
    text: str | None = None
    encoding: str | None = None

    def body(self) -> bytes | None:
        """Many tools leave a body out, or write it as empty."""
        if not self.text:
            return None
        return base64.b64decode(self.text) if self.encoding == "base64" else self.text.encode()


class _Request(msgspec.Struct, rename="camel"):
    method: str
    url: str
    headers: list[_Header] | None = None
    post_data: _Content | None = None


class _Response(msgspec.Struct):
    status: int | None = None
    content: _Content | None = None


class _Entry(msgspec.Struct):
    request: _Request
    response: _Response | None = None


class _Asked(msgspec.Struct):
    request: _Request


class _Log(msgspec.Struct):
    entries: list[msgspec.Raw]


def samples_in(log: msgspec.Raw, is_wanted: Callable[[Sample], bool]) -> Iterator[Sample]:
    """The reply of an entry that is not wanted is never read."""
    label = "log"
    try:
        for number, raw in enumerate(msgspec.json.decode(log, type=_Log).entries, 1):
            label = f"entry {number}"
            sample = _asked_in(label, msgspec.json.decode(raw, type=_Asked, strict=False).request)
            if is_wanted(sample):
                _add_bodies(sample, msgspec.json.decode(raw, type=_Entry, strict=False))
            yield sample
    except ValueError as error:
        raise Unreadable(f"is not a valid HAR file, at its {label}: {error}") from None


def _asked_in(label: str, request: _Request) -> Sample:
    headers = {each.name.lower(): str(each.value or "") for each in request.headers or ()}
    headers.pop("content-encoding", None)  # A HAR file holds what was encoded, and not how.
    return Sample(label, request.method.upper(), request.url, Message(headers), None, Message())


def _add_bodies(sample: Sample, entry: _Entry) -> None:
    sent, response = entry.request.post_data, entry.response or _Response()
    sample.request.body = sent.body() if sent else None
    if response.status is not None and response.status > 0 and response.status != _NOT_MODIFIED:
        sample.status, sample.reply.body = (
            response.status,
            response.content.body() if response.content else None,
        )
