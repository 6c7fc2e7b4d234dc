"""Requests to an account, with every failure as one line that holds no key."""

import re
import ssl
import threading
from collections.abc import Callable
from concurrent.futures import Future
from decimal import Decimal
from functools import partial
from typing import Any, NamedTuple
from urllib.parse import urlsplit

import httpx

from gameball_sandbox.version import __version__
from mockserver.api.routing import PREFIX
from mockserver.formats import jsonio
from mockserver.formats.hosts import host_of, is_loopback
from mockserver.formats.text import Unreadable, decode_charset, shorten
from mockserver.remote.fields import Fields

_MAX_REPLY_BYTES = 8 * 1024 * 1024
_SHORTEST_KEY = 8  # Anything shorter may be an ordinary word of the reply.
_UNAUTHORISED = (401, 403)
ABSENT = (404, 405)


class AccountError(Exception):
    """The account cannot be used. The message is all that the user needs."""


class Overdue(AccountError):
    """The request may yet take effect."""


class RateLimited(AccountError):
    def __init__(self, message: str, seconds: int) -> None:
        super().__init__(message)
        self.seconds = seconds


class Answer(NamedTuple):
    method: str
    path: str
    status: int
    document: Any  # None for an empty body.

    @property
    def fields(self) -> Fields:
        return Fields(self.document)

    @property
    def is_success(self) -> bool:
        return 200 <= self.status < 300

    @property
    def is_unauthorised(self) -> bool:
        return self.status in _UNAUTHORISED

    @property
    def code(self) -> Decimal | None:
        """The vendor's error code."""
        return None if self.is_success else self.fields.number("code")

    @property
    def outcome(self) -> str:
        """In figures only, since the account's own words may hold anything."""
        return f"{self.status}/{self.code}" if self.code else str(self.status)

    @property
    def status_and_body(self) -> str:
        return f"{self.status} with {'no' if self.document is None else 'a'} body"


class Connection:
    """It follows no redirect and repeats no request."""

    def __init__(self, url: str, api_key: str, secret_key: str | None, timeout_seconds: float) -> None:
        self.url = _root_of(url) + PREFIX
        self.requests_sent = 0
        self._timeout_seconds = timeout_seconds
        self._keys = {"apikey": api_key, **({"secretkey": secret_key} if secret_key else {})}
        if not all(key.isascii() and key.isprintable() for key in self._keys.values()):
            raise AccountError("A key has a character that is not plain ASCII; copy it again")
        is_local = is_loopback(host_of(self.url))
        try:
            self._client = httpx.Client(
                headers={"User-Agent": f"gameball-sandbox/{__version__}", "Accept": "application/json"},
                timeout=timeout_seconds,
                verify=ssl.create_default_context() if is_local else True,
                trust_env=not is_local,  # A proxy cannot reach our loopback.
            )
        except (ImportError, OSError, ValueError, httpx.InvalidURL) as error:
            raise AccountError(f"The proxy or certificate variables cannot be used: {error}") from None

    def close(self) -> None:
        self._client.close()

    def call(
        self,
        method: str,
        path: str,
        body: Any = None,
        *,
        with_secret: bool = True,
        may_be_absent: bool = False,
    ) -> Answer:
        """A success or a refusal of this one request. Whatever would stop others too is an error."""
        request = f"{method} {path}"
        response, content = self._exchange(method, path, body, with_secret)
        status = response.status_code
        is_expected = (status in _UNAUTHORISED and not with_secret) or (status in ABSENT and may_be_absent)
        if is_expected and not content.lstrip().startswith(b"{"):
            return Answer(method, path, status, None)  # A web server may answer these with a page.
        if status == httpx.codes.GATEWAY_TIMEOUT:
            raise Overdue(f"{request} answered 504: a gateway timed out; try later")
        if response.is_redirect:
            raise AccountError(f"{request} answered {status}, a redirect, which is not followed; check --url")
        if status == httpx.codes.TOO_MANY_REQUESTS:
            wait = response.headers.get("retry-after", "")
            seconds = int(wait) if re.fullmatch(r"[0-9]{1,6}", wait) else 1
            raise RateLimited(
                f"{request} answered 429: the account is over its rate limit; try later", seconds
            )
        answer = Answer(method, path, status, self._document_in(content, f"{request} answered {status}"))
        if answer.is_unauthorised and with_secret:
            blamed = (
                "secret key" if answer.code in (1001, 1006) else "API key" if answer.code == 1000 else "keys"
            )
            raise AccountError(f"{request} answered {answer.outcome}: check the {blamed}")
        if response.is_server_error and status != httpx.codes.NOT_IMPLEMENTED:
            message = shorten(answer.fields.text("message") or "an error of the server's", 200)
            raise AccountError(f"{request} answered {answer.outcome}: {message}")
        return answer

    def _exchange(self, method: str, path: str, body: Any, with_secret: bool) -> tuple[httpx.Response, bytes]:
        headers = {name: key for name, key in self._keys.items() if with_secret or name == "apikey"}
        headers |= {} if body is None else {"Content-Type": "application/json"}
        request = partial(self._fetch, method, path, headers, None if body is None else jsonio.dumps(body))
        self.requests_sent += 1
        try:
            return _within(self._timeout_seconds, request)
        except TimeoutError, httpx.TimeoutException:
            raise Overdue(f"{method} {path} timed out after {self._timeout_seconds:g} s") from None
        except (httpx.HTTPError, httpx.InvalidURL, UnicodeError) as error:
            cause = shorten(self._without_keys(str(error)), 200) or type(error).__name__
            raise AccountError(f"{method} {self.url}{path} failed: {cause}") from None

    def _fetch(
        self, method: str, path: str, headers: dict[str, str], payload: bytes | None
    ) -> tuple[httpx.Response, bytes]:
        content = bytearray()
        with self._client.stream(method, self.url + path, headers=headers, content=payload) as response:
            for chunk in response.iter_bytes():
                content += chunk
                if len(content) > _MAX_REPLY_BYTES:
                    raise AccountError(f"{method} {path} answered with far too much data; check --url")
        return response, bytes(content)

    def _document_in(self, content: bytes, answered: str) -> Any:
        try:
            text = decode_charset(content)
            return self._without_keys(jsonio.loads(text.encode())) if text.strip() else None
        except Unreadable:
            kind = "an HTML page" if content.lstrip().startswith(b"<") else "something that is not JSON"
            raise AccountError(f"{answered} with {kind}; check --url, or try later") from None

    def _without_keys(self, value: Any) -> Any:
        if isinstance(value, list):
            return list(map(self._without_keys, value))
        if isinstance(value, dict):
            return {self._without_keys(name): self._without_keys(each) for name, each in value.items()}
        for key in sorted(self._keys.values(), key=len, reverse=True):
            if isinstance(value, str) and len(key) >= _SHORTEST_KEY:
                value = value.replace(key, "[a key]")
        return value


def default_cashback_rule(answer: Answer) -> Fields:
    """Every account has one, so both commands ask for it first, to prove the address."""
    if not answer.is_success or not (rule := answer.fields.part("defaultCashbackRule")):
        raise AccountError(f"GET {answer.path} answered {answer.outcome} with no cashback rule; check --url")
    return rule


def _within[Result](seconds: float, work: Callable[[], Result]) -> Result:
    """httpx's timeouts are for each read, so a sender that drips can outlast them. This leaves it behind."""
    outcome: Future[Result] = Future()

    def run() -> None:
        try:
            outcome.set_result(work())
        except Exception as error:
            outcome.set_exception(error)

    threading.Thread(target=run, daemon=True).start()
    return outcome.result(seconds)


def _root_of(url: str) -> str:
    """Users have the address with or without the API's prefix."""
    try:
        parts = urlsplit(url)
        is_plain = parts.hostname and parts.port != 0 and not re.search(r"[\s@?#\\]", url)
    except ValueError:
        is_plain = False
    if not is_plain or parts.scheme not in ("http", "https"):
        raise AccountError("--url must start with https:// or http://, and hold no user name or query")
    return re.sub(r"(/api(/v[\d.]+(/integrations)?)?)?/*$", "", url, count=1, flags=re.IGNORECASE)
