"""Calling the control API, and the calls that a runner makes around every test."""

import base64
import http.client
import json
import re
from typing import Any, NamedTuple
from urllib.parse import quote, unquote

from gameball_sandbox.encoding import as_json
from gameball_sandbox.errors import ControlError
from gameball_sandbox.responses import Finding, LooseEnd
from gameball_sandbox.text import printable
from gameball_sandbox.version import __version__
from gameball_sandbox.wire import Reply, Wire

FAILURES = (ControlError, OSError, http.client.HTTPException)
TIMEOUT_SECONDS = 60
_COMPATIBLE_URLS: set[str] = set()  # Each test opens connections, and one check serves them all.


class Keys(NamedTuple):
    api_key: str
    secret_key: str


class Report(NamedTuple):
    findings: list[Finding]
    stray_requests: int
    last_stray_key: str | None
    loose_ends: list[LooseEnd]
    allowed: list[str]

    @classmethod
    def from_response(cls, response: dict[str, Any]) -> Report:
        strays = response["strayRequests"], response["lastStrayKey"]
        return cls(response["findings"], *strays, response["looseEnds"], response["allowed"])


class ControlConnection:
    def __init__(self, url: str, admin_token: str | None) -> None:
        self._wire = Wire(url)
        address = self._wire.address
        self._url = f"{address.scheme}://{self._wire.host_header}{address.path}"
        self._prefix = f"{address.path}/_sandbox"
        self._headers = {"Authorization": f"Bearer {admin_token}"} if admin_token else {}
        if address.username:  # For a proxy in front of the server.
            login = unquote(f"{address.username}:{address.password or ''}")
            self._headers["Authorization"] = f"Basic {base64.b64encode(login.encode()).decode()}"

    def close(self) -> None:
        self._wire.close()

    def create(self, scenario: dict[str, Any] | None, dialect: str | None) -> tuple[Keys, list[str]]:
        """Make a sandbox. Return its keys, and the warnings about its scenario."""
        reply = self.call("POST", f"/sandboxes?dialect={dialect or ''}", scenario)
        return Keys(reply["apiKey"], reply["secretKey"]), reply.get("warnings", [])

    def start_afresh(self, api_key: str, scenario: dict[str, Any] | None, dialect: str | None) -> list[str]:
        return list(
            self.call("PUT", f"/scenario?dialect={dialect or ''}", scenario, api_key).get("warnings", [])
        )

    def report(self, api_key: str | None) -> Report:
        return Report.from_response(self.call("GET", "/report", api_key=api_key))

    def finish(self, api_key: str, ending: dict[str, Any]) -> Report:
        return Report.from_response(self.call("POST", "/finish", ending, api_key))

    def take_findings(self, api_key: str) -> list[Finding]:
        findings: list[Finding] = self.call("GET", "/findings", api_key=api_key)["findings"]
        if findings:
            self.call("DELETE", "/requests", api_key=api_key)
        return findings

    def remove(self, api_key: str) -> None:
        self.call("DELETE", f"/sandboxes/{quote(api_key, safe='')}")

    def call(
        self,
        verb: str,
        route: str,
        body: Any = None,
        api_key: str | None = None,
        timeout_seconds: float = TIMEOUT_SECONDS,
    ) -> Any:
        if self._url not in _COMPATIBLE_URLS:
            self._check_server_version()
        content = b"" if body is None else as_json(body)
        return self._send_request(verb, route, content, api_key, timeout_seconds)

    def _check_server_version(self) -> None:
        """An older server ignores some of what this client sends, which could make a test pass wrongly."""
        match self._send_request("GET", "/health", b"", None, TIMEOUT_SECONDS):
            case {"version": str(version)} if _parse_version(version) >= _parse_version(__version__):
                _COMPATIBLE_URLS.add(self._url)
            case {"version": str(version)}:
                raise ControlError(
                    f"The server at {self._url} is gameball-sandbox {printable(version)}, and this client is "
                    f"{__version__}. Upgrade the server to {__version__} or later."
                )
            case _:
                raise ControlError(f"The server at {self._url} is not gameball-sandbox: it has no version.")

    def _send_request(
        self, verb: str, route: str, content: bytes, api_key: str | None, timeout_seconds: float
    ) -> Any:
        path = self._prefix + route
        headers = self._headers | ({"apikey": api_key} if api_key else {})
        return document_in(self._wire.exchange(verb, path, headers, content, timeout_seconds), verb, path)


def _parse_version(version: str) -> list[int]:
    """Return the major and minor numbers. A patch release does not change the control API."""
    return [int(number) for number in re.findall(r"\d+", version)[:2]]


def document_in(reply: Reply, verb: str, path: str) -> Any:
    is_ours = reply.content_type == "application/json"
    if reply.status >= 300 or (reply.content and not is_ours):
        cause = json.loads(reply.content).get("error") if is_ours else reply.reason
        raise ControlError.of(verb, path.partition("?")[0], reply.status, cause)
    return json.loads(reply.content) if reply.content else None
