"""A client for one sandbox: its address, its keys and its controls."""

import contextlib
import http.client
import ssl
from collections.abc import Iterator
from datetime import datetime, timedelta
from functools import cached_property
from typing import Any, Literal, Self, cast
from urllib.parse import quote, urlencode

lazy import httpx

from gameball_sandbox.control_connection import TIMEOUT_SECONDS, ControlConnection, document_in
from gameball_sandbox.encoding import as_json
from gameball_sandbox.errors import warn
from gameball_sandbox.responses import Finding, Hold, JournalEntry, Lock, LooseEnd, Otp
from gameball_sandbox.wire import Reply

_LONGEST_WAIT_SECONDS = 600 + TIMEOUT_SECONDS
_LARGEST_PAGE = 500
# Plain HTTP needs none, and loading them would take longer than most tests.
_NO_CERTIFICATES = ssl.SSLContext(ssl.PROTOCOL_TLS_CLIENT)


class Gameball:
    def __init__(self, base_url: str, api_key: str, secret_key: str, admin_token: str | None = None) -> None:
        self.base_url = base_url.rstrip("/")
        self.api_url = f"{self.base_url}/api/v4.0/integrations"
        self.api_key = api_key
        self.secret_key = secret_key
        self.headers = {"apikey": api_key, "secretkey": secret_key}
        self._admin_token = admin_token
        self.cleared_findings: list[Finding] = []  # Kept so that a reset cannot hide them from the plugin.
        self._control_as_made: object = None

    @cached_property
    def api(self) -> httpx.Client:
        """An HTTP client for the vendor's routes, with the prefix and both keys set.

        Its calls are the test's own, so they leave no loose ends, and exploring never strikes them.
        """
        keys = {"apikey": self.api_key, "secretkey": self.secret_key}
        return _client(self.api_url, keys | {"X-Sandbox-Caller": "test"})

    @cached_property
    def control(self) -> httpx.Client:
        """An HTTP client for /_sandbox. The methods below go round it, and so round a test's mocks."""
        token = {"Authorization": f"Bearer {self._admin_token}"} if self._admin_token else {}
        control = _client(f"{self.base_url}/_sandbox", token | {"apikey": self.api_key})
        self._control_as_made = _settings_of(control)
        return control

    @cached_property
    def _connection(self) -> ControlConnection:
        return ControlConnection(self.base_url, self._admin_token)

    @classmethod
    def create(
        cls, base_url: str, scenario: dict[str, Any] | None = None, admin_token: str | None = None
    ) -> Self:
        """Make a new sandbox on a running server, from a scenario or as a copy of the server's."""
        connection = ControlConnection(base_url.rstrip("/"), admin_token)
        with contextlib.closing(connection), _failing_as_httpx():
            keys = connection.call("POST", "/sandboxes", scenario)
        _pass_on_warnings(keys)
        return cls(base_url, keys["apiKey"], keys["secretKey"], admin_token)

    def remove(self) -> None:
        try:
            self._call("DELETE", f"/sandboxes/{quote(self.api_key, safe='')}")
        finally:
            self.close()

    def close(self) -> None:
        for name in vars(self).keys() & {"api", "control", "_connection"}:
            getattr(self, name).close()

    def reset(self) -> None:
        self.cleared_findings += self.findings()
        self._call("POST", "/reset")

    def seed(self, fragment: dict[str, Any] | None = None, **keys: Any) -> None:
        """Merge a scenario fragment: `seed(customers=[{"customerId": "erin", "points": 50}])`."""
        _pass_on_warnings(self._call("POST", "/seed", (fragment or {}) | keys))

    def snapshot(self) -> dict[str, Any]:
        return cast("dict[str, Any]", self._call("GET", "/state"))

    def restore(self, snapshot: dict[str, Any]) -> None:
        self._call("PUT", "/state", snapshot)

    def now(self) -> datetime:
        return datetime.fromisoformat(self._call("GET", "/clock")["now"])

    def advance(self, duration: str | timedelta) -> datetime:
        """Move the clock on by a duration such as "15m" or "30d"."""
        return self._move_clock(advance=_as_text(duration))

    def set_time(self, time: str | datetime) -> datetime:
        return self._move_clock(set=time)

    def freeze(self, frozen: bool = True) -> datetime:
        return self._move_clock(frozen=frozen)

    def holds(self, customer_id: str | None = None) -> list[Hold]:
        """The active ones, first to expire first."""
        return self._reservations("/holds", customer_id)

    def locks(self, customer_id: str | None = None) -> list[Lock]:
        return self._reservations("/locks", customer_id)

    def expire_hold(self, reference: str) -> None:
        """End a hold as if its time had run out, and leave the clock alone."""
        self._call("POST", f"/holds/{quote(reference, safe='')}/expire")

    def expire_lock(self, reference: str) -> None:
        self._call("POST", f"/locks/{quote(reference, safe='')}/expire")

    def add_fault(
        self,
        path: str,
        *,
        method: str | None = None,
        times: int | None = 1,
        code: int | None = None,
        status: int | None = None,
        delay_ms: int | None = None,
        drop: Literal["before", "after"] | None = None,
        when: Literal["before", "after"] | None = None,
        body: str | bytes | dict[str, Any] | list[Any] | None = None,
        content_type: str | None = None,
        customer_id: str | None = None,
    ) -> None:
        """`path` is the path after the prefix. `times=None` means always."""
        text = body.decode() if isinstance(body, bytes) else body
        filters = {"method": method, "customerId": customer_id}
        effects = {"code": code, "status": status, "delayMs": delay_ms, "drop": drop, "when": when}
        given = _given(filters | effects | {"body": text, "contentType": content_type})
        _pass_on_warnings(self._call("POST", "/faults", {"path": path, "times": times, **given}))

    def faults(self) -> list[dict[str, Any]]:
        return self._list("/faults", "faults")

    def clear_faults(self) -> None:
        self._call("DELETE", "/faults")

    def requests(
        self,
        *,
        path: str | None = None,
        method: str | None = None,
        status: int | None = None,
        customer_id: str | None = None,
    ) -> list[JournalEntry]:
        """The journal, oldest first."""
        return self._list(
            "/requests", "requests", path=path, method=method, status=status, customerId=customer_id
        )

    def clear_requests(self) -> None:
        self.cleared_findings += self.findings()
        self._call("DELETE", "/requests")

    def findings(self) -> list[Finding]:
        return self._list("/findings", "findings")

    def loose_ends(self) -> list[LooseEnd]:
        """What the app has left unfinished so far."""
        return self._list("/loose-ends", "looseEnds")

    def allow(self, *codes: str) -> None:
        """Let findings, loose ends or verdicts with these codes fail nothing in this test."""
        self._call("POST", "/allow", {"codes": codes})

    def otps(self, customer_id: str | None = None) -> list[Otp]:
        """The one-time passwords sent, newest first."""
        return self._list("/otps", "otps", customerId=customer_id)

    def webhooks(self) -> list[dict[str, Any]]:
        """The deliveries, oldest first, each with its `headers` and its exact `body`."""
        return self._list("/webhooks", "deliveries")

    def wait_for_webhooks(self, timeout: str | timedelta = "10s") -> list[dict[str, Any]]:
        """The deliveries, once none is due. A retry that waits for the sandbox's clock is not due yet."""
        reply = self._call("GET", "/webhooks", wait=_as_text(timeout))
        if reply["isSending"]:
            raise TimeoutError(f"webhooks were still being sent after {_as_text(timeout)}")
        return list(reply["deliveries"])

    def token(self, customer_id: str, expires_in: str | timedelta = "2h") -> str:
        """A session token for the X-GB-TOKEN header, which expires on the sandbox's clock."""
        request = {"customerId": customer_id, "expiresIn": _as_text(expires_in)}
        return str(self._call("POST", "/tokens", request)["token"])

    def audit(self, order: dict[str, Any]) -> list[Finding]:
        return cast("list[Finding]", self._call("POST", "/orders/audit", order)["findings"])

    def convert(
        self, order: dict[str, Any], units: Literal["major", "micro"] | None = None
    ) -> dict[str, Any]:
        return cast("dict[str, Any]", self._call("POST", "/orders/convert", order, units=units))

    def _move_clock(self, **change: Any) -> datetime:
        return datetime.fromisoformat(self._call("POST", "/clock", change)["now"])

    def _list(self, route: str, key: str, **query: Any) -> list[Any]:
        return list(self._call("GET", route, **query)[key])

    def _reservations(self, route: str, customer_id: str | None) -> list[Any]:
        found: list[Any] = []
        while True:
            page = self._call("GET", route, search=customer_id, offset=len(found), limit=_LARGEST_PAGE)
            found += page["items"]
            if not page["hasMore"]:
                return [each for each in found if customer_id in (None, each["customerId"])]

    def _call(self, verb: str, route: str, body: Any = None, **query: Any) -> Any:
        seconds = _LONGEST_WAIT_SECONDS if "wait" in query else TIMEOUT_SECONDS
        route = f"{route}?{urlencode(_given(query), doseq=True)}".removesuffix("?")
        if not self._has_users_own_control():
            with _failing_as_httpx():
                return self._connection.call(verb, route, body, self.api_key, seconds)
        content = None if body is None else as_json(body)
        sent = self.control.request(verb, route, content=content, timeout=seconds)
        reply = Reply(sent.status_code, sent.reason_phrase, sent.headers.get("content-type"), sent.content)
        return document_in(reply, verb, sent.url.path)

    def _has_users_own_control(self) -> bool:
        """One that was replaced or changed, as for a gateway, may be the only way to the server."""
        control = vars(self).get("control")
        return control is not None and _settings_of(control) != self._control_as_made


def _settings_of(client: httpx.Client) -> object:
    hooks = {event: list(each) for event, each in client.event_hooks.items()}
    return client, client.base_url, client.auth, client.headers.copy(), hooks


@contextlib.contextmanager
def _failing_as_httpx() -> Iterator[None]:
    """Users' programs catch httpx's errors, as when they wait for a server to start."""
    try:
        yield
    except (OSError, http.client.HTTPException) as error:
        kind = httpx.ReadTimeout if isinstance(error, TimeoutError) else httpx.ConnectError
        raise kind(f"No Gameball sandbox answered: {error}") from error


def _as_text(duration: str | timedelta) -> str:
    return f"{duration.total_seconds():f}s" if isinstance(duration, timedelta) else duration


def _pass_on_warnings(reply: dict[str, Any]) -> None:
    for warning in reply.get("warnings", ()):
        warn(warning)


def _given(values: dict[str, Any]) -> dict[str, Any]:
    return {name: value for name, value in values.items() if value is not None}


def _client(url: str, headers: dict[str, str]) -> httpx.Client:
    context = ssl.create_default_context() if url.startswith("https") else _NO_CERTIFICATES
    return httpx.Client(
        base_url=url, headers=headers, verify=context, trust_env=False, timeout=TIMEOUT_SECONDS
    )
