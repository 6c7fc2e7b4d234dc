"""Whether a sample's address is Gameball's, and which operations it can reach."""

import re
from collections.abc import Sequence
from typing import NamedTuple
from urllib.parse import parse_qsl, quote, urlsplit

from mockserver.api import routing
from mockserver.api.catalogue import operations_under
from mockserver.api.declaration import Operation
from mockserver.api.routing import PREFIX, Match
from mockserver.formats.hosts import is_loopback
from mockserver.verifying.samples import Sample

_VENDORS_API = re.compile(r"api\.([\w-]+\.)?gameball\.\w+")
_LOCAL_NAME = re.compile(r"[^.]*|.*(gameball.*|\.(localhost|local|test|internal))")
# A stub server that stands in for several services often gives each a folder.
_API_PATH = re.compile(r"/api/+v[^/]*/+(integrations?|bots)\b.*", re.IGNORECASE)
_PLAIN_WORD = re.compile(r"[\w%@.-]*")
_SPANS_SEGMENTS = re.compile(r"(?<!\\)\.[*+]")
_SLASH = re.compile(r"/(?![^\[]*\])")  # But for one in a class, as in [^/]+.
_SAFE_IN_A_PATH = "/%+@:"


class Address(NamedTuple):
    host: str
    path: str | None  # From /api on. None if it is not Gameball's.
    query: dict[str, str]
    is_another_host: bool = False


def address_of(sample: Sample, base_urls: Sequence[str]) -> Address:
    host, path, query = _parts_of(sample)
    if sample.is_a_pattern and re.match(r"\.[*+]/", path):  # What it begins with may be a prefix, or nothing.
        path = re.sub(r"^/integrations(?=/)", PREFIX, path[2:])
    for base in map(urlsplit, base_urls):
        root = base.path.rstrip("/")
        if (base.hostname or "") in (host, "" if _is_local(host) else host) and path.startswith(f"{root}/"):
            return Address(host, _from_api_on(path) or PREFIX + path.removeprefix(root), query)
    if not _is_local(host):
        return Address(host, None, query, is_another_host=True)
    if own := _from_api_on(path):
        return Address(host, own, query)
    if _VENDORS_API.fullmatch(host) and path not in ("", "/", "/favicon.ico"):
        return Address(host, path, query)
    # With the prefix in the app's base URL, a stub has only what follows it.
    has_our_keys = {"apikey", "secretkey"} <= sample.request.headers.keys()
    is_ours = has_our_keys and operations_under(path.lower().lstrip("/").partition("/")[0])
    return Address(host, PREFIX + path if is_ours else None, query)


def matches_of(path: str, method: str | None) -> list[Match]:
    """One, unless a stub takes any method."""
    raw_path = quote(path, _SAFE_IN_A_PATH, errors="replace").encode()
    match = routing.match(method or "GET", raw_path)
    if method:
        return [match]
    found = (routing.match(each, raw_path) for each in ("GET", "POST", "PUT", "PATCH", "DELETE"))
    return [each for each in found if each.operation] or [match]


def as_plain_path(pattern: str) -> str | None:
    """If a pattern has nothing but words."""
    path = re.sub(r"\\([.-])", r"\1", pattern)
    return path if all(map(_PLAIN_WORD.fullmatch, path.split("/"))) else None


def operations_like(pattern: str, method: str | None) -> list[Operation] | None:
    """Those whose paths a pattern can match. None if it is too intricate to tell."""
    segments = _SLASH.split(re.sub("/+", "/", pattern))
    if len(segments) < 4 or segments[3].lower() != "integrations":
        return None
    version, words = segments[2], segments[4:]
    try:
        parts = [re.compile(word, re.IGNORECASE) for word in words]
    except re.error:  # It is Java's own, or a group has a slash in it.
        return None
    routes = routing.v3_routes() if version.startswith("v3") else routing.all_routes()
    return [
        route.operation
        for route in routes
        if route.operation
        and route.operation.is_prefixed
        and method in (None, route.method)
        and _fits(parts, route.words)
    ]


def _fits(parts: list[re.Pattern[str]], words: Sequence[str | None], *, has_spanned: bool = False) -> bool:
    if not parts or not words:
        return not parts and not words
    first, *rest = parts
    for count in range(1, (len(words) if _SPANS_SEGMENTS.search(first.pattern) else 1) + 1):
        taken = words[:count]
        texts = "/".join(filter(None, taken)), "/".join(word or "1" for word in taken)
        # Whatever stands where an id belongs is taken for one, but not the last word of /customers/.*/points.
        is_an_id = taken[0] is None and (count == 1 or first.pattern.endswith((".*", ".+")))
        if has_spanned and first.pattern.isalpha():
            is_an_id = False
        if (is_an_id or any(map(first.fullmatch, texts))) and _fits(
            rest, words[count:], has_spanned=has_spanned or count > 1
        ):
            return True
    return False


def _parts_of(sample: Sample) -> tuple[str, str, dict[str, str]]:
    """The host, the path and the query."""
    origin, rest = re.fullmatch(r"((?:[\w+]+:)?//[^/?#]*)?(.*)", sample.url, re.DOTALL).groups("")  # type: ignore[union-attr]
    try:
        host = urlsplit(origin).hostname or ""
    except ValueError:
        host = "(a malformed address)."
    if sample.is_a_pattern:
        path = re.split(r"\(?(?:\?:)?(?:\\\?|\[\?\])", rest)[0].removesuffix("$").removesuffix("/?")
        return host, path, sample.query or {}
    path, _, query = rest.partition("#")[0].partition("?")
    return host, path, dict(parse_qsl(query)) | (sample.query or {})


def _is_local(host: str) -> bool:
    """Or Gameball's own. A path that looks like its API means that API only there."""
    return bool(_LOCAL_NAME.fullmatch(host)) or is_loopback(host)


def _from_api_on(path: str) -> str | None:
    found = _API_PATH.search(path)
    return found[0] if found else None
