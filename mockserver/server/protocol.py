"""uvicorn's fast HTTP protocol, with what it lacks.

It overrides private methods of uvicorn, so run tests/server whenever the pinned version changes.
"""

import asyncio
from collections import deque
from typing import Any

import httptools
from uvicorn.protocols.http.httptools_impl import HttpToolsProtocol, RequestResponseCycle

from mockserver.formats.limits import MAX_HEAD_BYTES
from mockserver.server.connection_limit import ConnectionLimit

DROP_CONNECTION = "gameball.drop_connection"
"""The scope key of a function that closes the connection with no reply, which ASGI cannot do."""
HAS_HUNG_UP = "gameball.has_hung_up"
"""The scope key of a function that says whether the client has closed its side of the connection."""

_UPGRADE_HEADERS = (b"upgrade", b"http2-settings")


class Protocol(HttpToolsProtocol):
    def __init__(self, *arguments: Any, limit: ConnectionLimit | None = None, **options: Any) -> None:
        super().__init__(*arguments, **options)
        self._limit = limit
        self._unanswered: deque[RequestResponseCycle] = deque()  # More than one if the client pipelines.
        self._head_bytes = 0  # Since the parser last got beyond a head, or a chunked body's trailers.
        self._has_heard_eof = False
        self.last_heard = self.loop.time()

    @property
    def owes_a_reply(self) -> bool:
        return bool(self._unanswered) and not self._unanswered[0].more_body

    def connection_made(self, transport: asyncio.Transport) -> None:  # type: ignore[override]
        if self._limit:
            self._limit.make_room(self.connections)
        super().connection_made(transport)

    def connection_lost(self, exc: Exception | None) -> None:
        self._abandon_requests()
        super().connection_lost(exc)

    def data_received(self, data: bytes | memoryview) -> None:
        self.last_heard = self.loop.time()
        try:
            while data:
                data = self._feed(data)
        except httptools.HttpParserError:
            self._refuse("Invalid HTTP request received.")

    def eof_received(self) -> bool:  # type: ignore[override]
        """A client that has stopped sending may still be listening. True keeps the connection open."""
        self._has_heard_eof = True
        return self._close_after_owed_replies() and self.scheme == "http"  # asyncio's TLS cannot half-close.

    def on_message_begin(self) -> None:
        super().on_message_begin()
        self.scope[DROP_CONNECTION] = self.drop  # type: ignore[literal-required]
        self.scope[HAS_HUNG_UP] = self.has_hung_up  # type: ignore[literal-required]

    def on_headers_complete(self) -> None:
        self._head_bytes = 0
        # uvicorn rejects an HTTP/1.1 request with no Host header, which some health checks send.
        if self.url.startswith(b"/_sandbox") and all(name != b"host" for name, _ in self.headers):
            self.headers.append((b"host", b"localhost"))
        super().on_headers_complete()
        if not self.parser.should_upgrade():
            self._unanswered.append(self.cycle)

    def on_body(self, body: bytes) -> None:
        self._head_bytes = 0
        super().on_body(body)

    def on_response_complete(self) -> None:
        if self._unanswered:
            self._unanswered.popleft()
        # uvicorn would arm a timer that closes an idle connection, and race with the client's pool.
        if self.pipeline:
            super().on_response_complete()
        else:
            self.flow.resume_reading()

    def drop(self) -> None:
        self._abandon_requests()
        self.transport.abort()

    def has_hung_up(self) -> bool:
        return self._has_heard_eof or self.transport.is_closing()

    def _should_upgrade(self) -> bool:
        return True  # Keeps uvicorn from starting a request that `_feed` is about to parse again.

    def _feed(self, data: bytes | memoryview) -> bytes:
        """Parse `data`, and return what must be parsed again.

        The parser stops at a head that offers an upgrade, as Java's client does, and the body
        would be lost. The offer is declined by giving a new parser the request without it.
        """
        self._head_bytes += len(data)
        try:
            self.parser.feed_data(data)
        except httptools.HttpParserUpgrade as upgrade:
            method, version = self.parser.get_method(), self.parser.get_http_version().encode()
            if method == b"CONNECT":
                raise httptools.HttpParserError from None
            headers = b"".join(
                b"%s: %s\r\n" % header for header in self.headers if header[0] not in _UPGRADE_HEADERS
            )
            self.parser = httptools.HttpRequestParser(self)
            rest = data[upgrade.args[0] :]
            return b"%s %s HTTP/%s\r\n%s\r\n%s" % (method, self.url, version, headers, rest)
        if self._head_bytes > MAX_HEAD_BYTES:
            self._refuse(f"The request's line and headers are larger than {MAX_HEAD_BYTES} bytes.")
        return b""

    def _refuse(self, cause: str) -> None:
        # Sent at once, a 400 would pass for the reply to an earlier request that is taking effect.
        if not self._close_after_owed_replies():
            self._abandon_requests()
            self.send_400_response(cause)

    def _close_after_owed_replies(self) -> bool:
        """False if none is owed."""
        whole = [request for request in self._unanswered if not request.more_body]
        if whole:
            whole[-1].keep_alive = False
        return bool(whole)

    def _abandon_requests(self) -> None:
        # uvicorn tells only the newest, which under pipelining is not the one that is running.
        while self._unanswered:
            request = self._unanswered.pop()
            request.disconnected = True
            request.message_event.set()
