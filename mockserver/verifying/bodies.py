"""From the bytes that a file has for a body to its JSON."""

from typing import Any

from mockserver.api import bodies
from mockserver.formats import jsonio
from mockserver.formats.limits import MAX_STUB_FILE_BYTES
from mockserver.formats.text import Unreadable, decode, decode_charset
from mockserver.loyalty.errors import Refusal
from mockserver.verifying.samples import Message


def inflated(message: Message) -> bytes | None:
    """None if the file does not give the body, or gives it in an encoding that cannot be undone here."""
    encoding = message.headers.get("content-encoding", "identity").lower()
    if not message.body or encoding == "identity" or message.body.lstrip().startswith((b"{", b"[")):
        return message.body
    try:
        return bodies.inflate(message.body, encoding.encode(), MAX_STUB_FILE_BYTES)
    except Refusal:
        return None


def json_in(body: bytes) -> Any:
    return jsonio.loads(decode_charset(body).encode())


def transcode_file(data: bytes) -> bytes:
    """Return a text file's `data` as UTF-8. Binary data, which stub directories also hold, is unchanged."""
    try:
        return decode(data).encode()
    except Unreadable:
        return data
