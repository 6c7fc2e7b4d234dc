"""HTTP for control calls, written straight to a socket.

A test's mocks are meant for its app. respx and pytest-httpx catch httpx, and vcrpy catches the connections of
http.client too. So only its reader of replies is used.
"""

import http.client
import socket
import ssl
from collections.abc import Mapping
from typing import NamedTuple
from urllib.parse import quote, urlsplit

from gameball_sandbox.errors import ControlError

_URL_PUNCTUATION = "/?&=%:@+,;!$'()*"


class Reply(NamedTuple):
    status: int
    reason: str
    content_type: str | None
    content: bytes


class Wire:
    """Keeps its sockets open between calls. Threads may share it."""

    def __init__(self, url: str) -> None:
        self.address = urlsplit(url)
        if self.address.scheme not in ("http", "https"):
            raise ControlError("the address must start with http:// or https://")
        self.host_header = self.address.netloc.rpartition("@")[2]  # Without the credentials.
        self._idle: list[socket.socket] = []

    def close(self) -> None:
        while self._idle:
            self._idle.pop().close()

    def exchange(
        self, verb: str, path: str, headers: Mapping[str, str], body: bytes, timeout_seconds: float
    ) -> Reply:
        fields = {"Host": self.host_header, "Content-Length": str(len(body)), **headers}
        lines = [f"{verb} {quote(path, _URL_PUNCTUATION)} HTTP/1.1", *map(": ".join, fields.items())]
        if any("\r" in line or "\n" in line for line in lines):
            raise ControlError("a key or token has a line break in it")
        request = "\r\n".join([*lines, "", ""]).encode() + body
        try:
            return self._send(self._idle.pop(), request, timeout_seconds)
        except IndexError, ConnectionError, ssl.SSLEOFError:  # None was idle, or the server had closed it.
            return self._send(self._connect(timeout_seconds), request, timeout_seconds)

    def _send(self, connection: socket.socket, request: bytes, timeout_seconds: float) -> Reply:
        try:
            connection.settimeout(timeout_seconds)
            connection.sendall(request)
            with http.client.HTTPResponse(connection) as response:
                response.begin()
                reply = Reply(
                    response.status, response.reason, response.getheader("content-type"), response.read()
                )
        except BaseException:
            connection.close()
            raise
        if response.will_close:
            connection.close()
        else:
            self._idle.append(connection)
        return reply

    def _connect(self, timeout_seconds: float) -> socket.socket:
        host, is_secure = self.address.hostname, self.address.scheme == "https"
        try:
            port = self.address.port or (443 if is_secure else 80)
        except ValueError as error:
            raise ControlError(f"the address is not valid: {error}") from None
        try:
            connection = socket.create_connection((host, port), timeout_seconds)
        except RuntimeError as error:
            if type(error).__module__ != "pytest_socket":
                raise
            remedy = f"pytest-socket blocks the way to the sandbox. Run pytest with --allow-hosts={host}"
            raise ControlError(remedy) from error
        connection.setsockopt(socket.IPPROTO_TCP, socket.TCP_NODELAY, True)
        if is_secure:
            return ssl.create_default_context().wrap_socket(connection, server_hostname=host)
        return connection
