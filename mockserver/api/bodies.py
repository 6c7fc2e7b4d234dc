"""From the bytes of a request body to a JSON document, within limits."""

import codecs
import re
import zlib
from collections.abc import Mapping
from typing import Any

from starlette.types import Receive

from mockserver.formats import jsonio
from mockserver.formats.limits import MEBIBYTE
from mockserver.formats.text import Unreadable, decode, decode_charset
from mockserver.loyalty.errors import Malformed, MissingField, NotJson, TooLarge

Headers = Mapping[bytes, bytes]

_JSON_TYPE = re.compile(rb"\s*(application|text)/([\w.-]+\+)?json\s*(;|$)", re.IGNORECASE)
_CHARSET = re.compile(rb'charset\s*=\s*"?([\w-]+)', re.IGNORECASE)
_GZIP_OR_ZLIB = zlib.MAX_WBITS | 32


class Disconnected(Exception):
    """The client left before its body was whole."""


async def read(receive: Receive, headers: Headers, limit: int) -> bytes:
    """The body, inflated."""
    if int(headers.get(b"content-length", 0)) > limit:
        raise _too_large(limit)
    chunks, size, more = [], 0, True
    while more:
        message = await receive()
        if message["type"] == "http.disconnect":
            raise Disconnected
        chunks.append(message["body"])
        size += len(message["body"])
        if size > limit:
            raise _too_large(limit)
        more = message.get("more_body", False)
    body = b"".join(chunks)
    encoding = headers.get(b"content-encoding", b"identity").lower()
    return body if encoding == b"identity" or not body else inflate(body, encoding, limit)


def decode_upload(body: bytes, headers: Headers) -> str:
    """Decode a control request's body. With no declared charset it may be a file, as curl sends one."""
    return text_of(body, headers) if _CHARSET.search(headers.get(b"content-type", b"")) else decode(body)


def text_of(body: bytes, headers: Headers) -> str:
    named = _CHARSET.search(headers.get(b"content-type", b""))
    charset = named[1].decode().lower() if named else "utf-8"
    # Python knows codecs that are not charsets, and some of those are very slow.
    if not re.fullmatch(
        r"utf-?(8|16|32)(-?[bl]e)?|(us-)?ascii|iso-8859-\d+|latin-?1|(windows-|cp)125\d", charset
    ):
        raise Unreadable("has a charset that is not known")
    return decode_charset(body, charset)


def json_of(body: bytes, headers: Headers) -> Any:
    content_type = headers.get(b"content-type", b"")
    if not body:
        raise MissingField("request body is missing")
    if not _JSON_TYPE.match(content_type):
        raise NotJson
    try:
        is_plain_utf8 = not body.startswith(codecs.BOM_UTF8) and b";" not in content_type
        return jsonio.loads(body if is_plain_utf8 else text_of(body, headers).encode())
    except Unreadable as error:
        raise Malformed(f"request body {error}".lower()) from None


def inflate(body: bytes, encoding: bytes, limit: int) -> bytes:
    if encoding not in (b"gzip", b"x-gzip", b"deflate"):
        raise NotJson("content encoding must be gzip or deflate")
    inflater = zlib.decompressobj(_GZIP_OR_ZLIB)
    try:
        inflated = inflater.decompress(body, limit + 1)
    except zlib.error:
        inflated = b""
    if len(inflated) > limit:
        raise _too_large(limit)
    if not inflater.eof or inflater.unused_data:
        raise Malformed(f"request body is not one whole {encoding.decode()} stream")
    return inflated


def _too_large(limit: int) -> TooLarge:
    return TooLarge(f"request body is larger than {limit // MEBIBYTE} mib")
