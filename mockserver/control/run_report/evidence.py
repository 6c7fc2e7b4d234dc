"""A journal's requests as a report shows them: without secrets, and within a size."""

import re
from collections.abc import Collection, Iterable, Iterator, Sequence
from typing import Any, NamedTuple
from urllib.parse import quote

from mockserver.control import journal
from mockserver.control.journal import MASK, SHORTEST_SECRET_TO_SEEK
from mockserver.control.run_report.cases import Request
from mockserver.formats import jsonio
from mockserver.formats.text import shorten
from mockserver.sandbox.journal import Entry
from mockserver.sandbox.sandbox import Sandbox

MAX_REQUESTS = 50
_MAX_BYTES = 512 * 1024
_MAX_REQUEST_BYTES = 128 * 1024
_MAX_TEXT_LENGTH = 6_000
_MAX_NAME_LENGTH = 300
_SHORTEST_END, _LONGEST_END = 6, 64
_SECRET_HEADERS = (b"secretkey", b"x-gb-token")
_COLOUR = re.compile(r"\x1b\[[\d;]*m")


class Secrets:
    """Those of a sandbox, and any that its requests have brought: a wrong one may be the real account's."""

    def __init__(self, known: Iterable[str | None], entries: Iterable[Entry] = ()) -> None:
        sent = (value for each in entries for name, value in each.request_headers if name in _SECRET_HEADERS)
        found = {*known, *(each.decode("latin-1").strip() for each in set(sent))}
        found |= {quote(each, safe="", errors="replace") for each in found if each and "%" not in each}
        self._texts = sorted(
            (each for each in found if each and len(each) >= SHORTEST_SECRET_TO_SEEK), key=len, reverse=True
        )

    def __iter__(self) -> Iterator[str]:
        return iter(self._texts)

    def masked(self, value: Any) -> Any:
        if isinstance(value, dict):
            return {self.masked(key): self.masked(each) for key, each in value.items()}
        if isinstance(value, list):
            return list(map(self.masked, value))
        for secret in self._texts if isinstance(value, str) else ():
            value = value.replace(secret, MASK)
        return value

    def text(self, text: str) -> str:
        """A runner's words. They are masked before they are cut, so that no half of a secret is left."""
        text = self.masked(_COLOUR.sub("", text))
        for secret in self._texts if "..." in text else ():  # pytest leaves out the middle of a long value.
            for length in range(min(len(secret), _LONGEST_END), _SHORTEST_END - 1, -1):
                text = text.replace(f"{secret[:length]}...", f"{MASK}...").replace(
                    f"...{secret[-length:]}", f"...{MASK}"
                )
        return _cut(text)

    def name(self, name: str) -> str:
        return shorten(self.masked(name), _MAX_NAME_LENGTH)


class Evidence(NamedTuple):
    requests: list[Request]
    left_out: int = 0

    def then(self, later: Evidence) -> Evidence:
        """What came earlier keeps a half of the room, since it was kept for its findings."""
        earlier = self.requests[: max(MAX_REQUESTS // 2, MAX_REQUESTS - len(later.requests))]
        requests = [*earlier, *later.requests[len(earlier) - MAX_REQUESTS :]]
        total = sum(len(each.requests) + each.left_out for each in (self, later))
        return Evidence(requests, total - len(requests))


NOTHING = Evidence([])


def evidence_in(
    sandbox: Sandbox, entries: Sequence[Entry], marked: Collection[int | None], secrets: Secrets
) -> Evidence:
    """The entries that are marked or have findings come first for room, and then the latest."""
    ranked = sorted(
        entries, key=lambda each: (each.id in marked or bool(each.notes.findings), each.id), reverse=True
    )
    chosen, room = [], _MAX_BYTES
    for entry in ranked[:MAX_REQUESTS]:
        request = _shown(sandbox, entry, secrets) | {"isMarked": entry.id in marked}
        if (room := room - size_of(request)) < 0:
            break
        chosen.append(request)
    return Evidence(sorted(chosen, key=lambda each: each["id"]), len(entries) - len(chosen))


def as_script_data(value: Any) -> bytes:
    """JSON with no < in it, which therefore cannot end the element that holds it."""
    return jsonio.dumps(value).replace(b"<", b"\\u003c")


def size_of(value: Any) -> int:
    return len(as_script_data(value))


def _shown(sandbox: Sandbox, entry: Entry, secrets: Secrets) -> Request:
    detail = journal.detail_of(sandbox, entry).model_dump(mode="json", exclude={"request_text"})
    request: Request = secrets.masked(detail)
    if size_of(request) > _MAX_REQUEST_BYTES:
        for message in (request["request"], request["response"]):
            if (body := message["body"]) is not None:
                message["body"] = _cut(body if isinstance(body, str) else jsonio.dumps(body).decode())
    if size_of(request) > _MAX_REQUEST_BYTES:
        reason = " ".join(filter(None, [request["reason"], "(Its explanation is too large for a report.)"]))
        request |= dict.fromkeys(("explanation", "effects", "refund")) | {"reason": reason}
        request |= {"forecasts": [], "nearMisses": [], "findings": request["findings"][:MAX_REQUESTS]}
    return request


def _cut(text: str) -> str:
    half = _MAX_TEXT_LENGTH // 2
    if len(text) <= _MAX_TEXT_LENGTH:
        return text
    return f"{text[:half]}\n({len(text) - 2 * half:,} characters left out)\n{text[-half:]}"
