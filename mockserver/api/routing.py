"""Finding the operation for a path. Fixed words ignore case and spare slashes; ids keep every character."""

import re
from collections.abc import Iterable
from functools import cache, lru_cache
from typing import NamedTuple
from urllib.parse import unquote

from mockserver.api.catalogue import NOT_BUILT, WRONG_PATHS_IN_VENDOR_PAGES, all_operations, operations_under
from mockserver.api.declaration import Operation
from mockserver.formats.spelling import likeness
from mockserver.formats.text import shorten
lazy from mockserver.api.v3 import catalogue as v3_catalogue

PREFIX = "/api/v4.0/integrations"
_VERSIONS = ("v4", "v4.0", "v4.1")
_V3_VERSIONS = ("v3", "v3.0")
_NEAR = 0.75  # How alike two words must be for one to be a slip for the other.


class Route(NamedTuple):
    method: str
    path: str
    words: tuple[str | None, ...]  # None stands for a parameter.
    operation: Operation | None

    def fits(self, words: list[str]) -> bool:
        return len(self.words) == len(words) and all(
            wanted in (None, word) for wanted, word in zip(self.words, words, strict=True)
        )


class Match(NamedTuple):
    local_path: str  # The path after the prefix, or all of it if there is none.
    operation: Operation | None = None
    arguments: tuple[str, ...] = ()
    always_needs_secret: bool = False
    not_built: str | None = None
    allowed_methods: tuple[str, ...] = ()
    is_v3: bool = False
    why_not_built: str = ""
    is_v4: bool = False

    def twin_paths(self, twins: Iterable[Operation] | None = None) -> list[str]:
        """The paths that the same request would have in v4. An id that it does not give is a dash."""
        if twins is None:
            twins = self.operation.twins if self.operation else ()
        return [re.sub(r"{\w+}", "{}", twin.path).format(*self.arguments, "-") for twin in twins]


def _route(method: str, path: str, operation: Operation | None = None) -> Route:
    words = tuple(None if word.startswith("{") else word.lower() for word in path.split("/")[1:])
    return Route(method, path, words, operation)


@cache
def all_routes() -> list[Route]:
    return _routes_of(all_operations())


@lru_cache(maxsize=32)
def _routes_under(word: str, *, is_prefixed: bool) -> list[Route]:
    return [route for route in _routes_of(operations_under(word)) if _is_prefixed(route) is is_prefixed]


def _routes_of(operations: list[Operation]) -> list[Route]:
    return [
        *(_route(each.method, each.path, each) for each in operations),
        *(_route(*each) for each in NOT_BUILT),
    ]


def _is_prefixed(route: Route) -> bool:
    return not route.path.startswith("/api/")


@cache
def v3_routes() -> list[Route]:
    return [_route(each.method, each.path, each) for each in v3_catalogue.OPERATIONS]


@lru_cache(maxsize=256)
def match(method: str, raw_path: bytes) -> Match:
    # Split before unquoting, so that %2F stays inside its id.
    segments = [unquote(segment) for segment in raw_path.decode("latin-1").split("/") if segment]
    api, version, section, resource = (word.lower() for word in [*segments, "", "", "", ""][:4])
    version = version if api == "api" else ""
    is_v3 = version.partition(".")[0] == "v3"
    if section == "integrations" and version in _VERSIONS:
        found = _match_among(_routes_under(resource, is_prefixed=True), method, segments[3:])
        return found._replace(always_needs_secret=version == "v4.1", is_v4=True)
    if section == "integrations" and version in _V3_VERSIONS:
        found = _match_among(v3_routes(), method, segments[3:])._replace(is_v3=True, allowed_methods=())
    else:
        found = _match_among(_routes_under(api, is_prefixed=False), method, segments)
        found = found._replace(is_v3=is_v3, is_v4=version in _VERSIONS)
    if found.operation or found.allowed_methods or not re.fullmatch(r"v[123](\.\d+)?", version):
        return found
    return found._replace(not_built=f"{method} /{shorten('/'.join(segments), 200)}")


def _match_among(routes: list[Route], method: str, segments: list[str]) -> Match:
    local_path, words = "/" + "/".join(segments), [segment.lower() for segment in segments]
    fitting = [route for route in routes if route.fits(words)]
    # As in OpenAPI, a fixed word beats a parameter: /coupons/burn names no lock.
    fewest_parameters = min((route.words.count(None) for route in fitting), default=0)
    fitting = [route for route in fitting if route.words.count(None) == fewest_parameters]
    route = next((route for route in fitting if route.method == method), None)
    if route is None:
        return Match(local_path, allowed_methods=tuple(sorted({route.method for route in fitting})))
    if route.operation is None:
        return Match(
            local_path, not_built=f"{method} {route.path}", why_not_built=NOT_BUILT[method, route.path]
        )
    arguments = tuple(
        segment for wanted, segment in zip(route.words, segments, strict=True) if wanted is None
    )
    return Match(local_path, route.operation, arguments)


def full_path(operation: Operation, prefix: str = PREFIX) -> str:
    return prefix + operation.path if operation.is_prefixed else operation.path


def route_meant_by(local_path: str) -> str | None:
    """The real route, if this path is one of the wrong ones in the vendor's pages."""
    words = local_path.lower().split("/")[1:]
    meant = next(
        (real for wrong, real in WRONG_PATHS_IN_VENDOR_PAGES.items() if _route("", wrong).fits(words)), None
    )
    return meant and meant.replace(" ", f" {PREFIX}")


def why_no_route(method: str, found: Match) -> str:
    if meant := route_meant_by(found.local_path):
        return f"no such route, although a page of the vendor's shows it; use {meant}"
    if found.allowed_methods:
        return f"this route takes {', '.join(found.allowed_methods)}, not {method}"
    nearest = nearest_route(method, found.local_path)
    return f"no such route; the nearest is {nearest}" if nearest else "no such route"


def nearest_route(method: str, local_path: str) -> str | None:
    """The route that was probably meant: it has this method, and each of its fixed words is near."""
    unprefixed = re.sub(r"^(/api)?(/v[\d.]+)?(/integrations?)?(?=/)", "", local_path.lower())
    routes = [route for route in filter(_is_prefixed, all_routes()) if route.method == method]
    if not routes:
        return None
    closest, is_near = closest_among(routes, unprefixed.split("/")[1:])
    return f"{method} {PREFIX}{closest.path}" if is_near else None


def closest_among(routes: list[Route], sent: list[str]) -> tuple[Route, bool]:
    """The route that is most like these words, and whether each of its fixed words is near."""

    def rank(route: Route) -> tuple[float, int, bool, float]:
        if len(route.words) == len(sent):
            worst = min(
                likeness(word, wanted) for wanted, word in zip(route.words, sent, strict=True) if wanted
            )
            if worst >= _NEAR:
                return worst, -route.words.count(None), False, 0
        words = [word or "*" for word in route.words]
        is_its_end = words[-len(sent) :] == sent and words[0] != "batch"  # Those end as the single calls do.
        return 0, 0, is_its_end, likeness("/".join(sent), "/".join(words))

    closest = max(routes, key=rank)
    return closest, rank(closest)[0] > 0
