"""Reading WireMock's stub mappings."""

import base64
import re
from collections.abc import Callable, Iterator
from pathlib import Path
from typing import Any

from mockserver.formats import jsonio
from mockserver.formats.limits import MAX_STUB_FILE_BYTES
from mockserver.formats.text import Unreadable, read_bytes, shorten
from mockserver.scenario.merging import value_at
from mockserver.verifying.bodies import transcode_file
from mockserver.verifying.samples import TEMPLATED, Message, Sample, folded

BODY_FOLDER = "__files"

_STRING = r'"(?:[^"\\]|\\.)*+"'
_LENIENCY = re.compile(rf"{_STRING}|'((?:[^'\\]|\\.)*+)'|//[^\n]*|/\*.*?(?:\*/|\Z)", re.DOTALL)
_TEMPLATE = re.compile(r"\{\{\{[^{}]*\}\}\}|\{\{[^{}]*\}\}|[$#]\{json-unit\.[^{}]*\}")
_HOLE = "\ue000"  # Of Unicode's private use, so no body has it.
_VALUE = re.compile(rf"{_STRING}|[\w.+-]*+{_HOLE}[\w.+{_HOLE}-]*+")
_BLOCK = re.compile(r"\{\{~?\s*[#/>^]")


def as_strict_json(text: str) -> str:
    """WireMock also takes comments, and text in single quotes."""

    def strictly(found: re.Match[str]) -> str:
        if found[1] is not None:
            return '"' + re.sub(r"""\\.|\"""", _requoted, found[1]) + '"'
        return found[0] if found[0].startswith('"') else "\n" * found[0].count("\n")

    return _LENIENCY.sub(strictly, text)


def _requoted(found: re.Match[str]) -> str:
    return {'"': '\\"', "\\'": "'"}.get(found[0], found[0])


def samples_in(mappings: Any, path: Path, is_wanted: Callable[[Sample], bool]) -> Iterator[Sample]:
    for number, mapping in enumerate(mappings if isinstance(mappings, list) else [mappings], 1):
        request, response = (value_at(mapping, (part,)) or {} for part in ("request", "response"))
        status = value_at(response, ("status",)) or 200
        if not (isinstance(request, dict) and isinstance(response, dict) and str(status).isdecimal()):
            raise Unreadable(
                f"is not valid for WireMock: mapping {number} has a bad request, response or status"
            )
        is_stubbed = not (response.get("fault") or response.get("proxyBaseUrl"))
        method, url, is_a_pattern = request.get("method"), *_address_in(request)
        sample = Sample(
            f"mapping {number}",
            {"GET_OR_HEAD": "GET", "ANY": None}.get(method, method.upper())
            if isinstance(method, str)
            else None,
            url,
            _request_in(request),
            int(status) if is_stubbed else None,
            Message(folded(response.get("headers"))),
            is_a_pattern,
            None if "url" in request else _exact_values(request.get("queryParameters")),
            is_a_stub=True,
        )
        if is_stubbed and is_wanted(sample):  # Another service's files are none of our business.
            sample.reply.body = _reply_in(response, path)
        yield sample


def _address_in(request: dict[str, Any]) -> tuple[str, bool]:
    """Also whether it is a pattern."""
    host = value_at(request, ("host", "equalTo")) or value_at(request, ("headers", "Host", "equalTo"))
    origin = f"//{host}" if host else ""
    for key in ("url", "urlPath", "urlPathTemplate"):
        if isinstance(path := request.get(key), str):
            return origin + path if origin or not path.startswith("//") else path[1:], False
    pattern = request.get("urlPathPattern") or request.get("urlPattern")
    return origin + (
        pattern.removeprefix("^").replace("\\/", "/") if isinstance(pattern, str) else "/.*"
    ), True


def _request_in(request: dict[str, Any]) -> Message:
    named = request.get("headers")
    matchers = named.items() if isinstance(named, dict) else ()
    lacked = frozenset(name.lower() for name, each in matchers if value_at(each, ("absent",)))
    headers = dict.fromkeys(folded(named).keys() - lacked, "") | folded(_exact_values(named))
    patterns = request.get("bodyPatterns")
    for pattern in patterns if isinstance(patterns, list) else ():
        body = value_at(pattern, ("equalToJson",)) or value_at(pattern, ("equalTo",))
        if body:
            text = as_strict_json(body) if isinstance(body, str) and "equalToJson" in pattern else body
            is_whole = str(pattern.get("ignoreExtraElements")).lower() != "true"
            return Message(headers, _untemplated(text), is_whole, lacked)
    return Message(headers, lacked_headers=lacked)


def _reply_in(response: dict[str, Any], path: Path) -> bytes | None:
    if isinstance(name := response.get("bodyFileName"), str):
        return jsonio.dumps(TEMPLATED) if _TEMPLATE.search(name) else _untemplated(_body_file(name, path))
    if isinstance(encoded := response.get("base64Body"), str):
        try:
            return base64.b64decode(encoded)
        except ValueError:
            raise Unreadable("has a base64Body that is not base64") from None
    body = response.get("jsonBody", response.get("body"))
    return b"" if body is None else _untemplated(body)


def _body_file(name: str, mapping: Path) -> str:
    folders = (parent / BODY_FOLDER for parent in mapping.absolute().parents)
    folder = next((each for each in folders if each.is_dir() or each.is_symlink()), None)
    try:
        if folder is None or ".." in Path(name).parts or "\0" in name:
            raise Unreadable(f"is not in a {BODY_FOLDER} folder beside the mappings")
        data = read_bytes(folder / name.lstrip("/"), MAX_STUB_FILE_BYTES)
        return transcode_file(data).decode(errors="replace")
    except Unreadable as error:
        raise Unreadable(f"has the bodyFileName {shorten(name)}, which {error}") from None


def _untemplated(body: Any) -> bytes:
    """With TEMPLATED for each value that has a template, or for the whole if its shape cannot be told."""
    text = body if isinstance(body, str) else jsonio.dumps(body).decode()
    holed, holes = _TEMPLATE.subn(_HOLE, text)
    if not holes:
        return text.encode()
    stand_in = jsonio.dumps(TEMPLATED)
    filled = _VALUE.sub(lambda found: stand_in.decode() if _HOLE in found[0] else found[0], holed).encode()
    try:
        jsonio.loads(filled)
    except Unreadable:
        return stand_in
    return stand_in if _BLOCK.search(text) else filled


def _exact_values(matchers: Any) -> dict[str, str]:
    named = matchers.items() if isinstance(matchers, dict) else ()
    return {name: str(value) for name, each in named if (value := value_at(each, ("equalTo",))) is not None}
