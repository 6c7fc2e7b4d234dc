"""Warning of a fault that no request can meet, since a test that waits for it would pass unnoticed."""

from collections.abc import Iterable
from functools import lru_cache

from mockserver.api import routing
from mockserver.api.routing import Route
from mockserver.formats.mistakes import Mistake
from mockserver.sandbox import faults
from mockserver.scenario.model import FaultRule

_PARAMETER = "\0"


def warnings_in(rules: Iterable[FaultRule]) -> list[Mistake]:
    return [
        Mistake(("faults", position), f"on {faults.describe(rule)} {warning}")
        for position, rule in enumerate(rules)
        if (warning := _warning(faults.with_stars(rule.path), rule.method))
    ]


@lru_cache(maxsize=256)
def _warning(pattern: str, method: str | None) -> str | None:
    if parameter := next((word for word in pattern.split("/") if word.startswith(":")), None):
        return f"strikes only where the id is the text {parameter}. Write * for any id."
    on_path = [route for route in routing.all_routes() if _can_match(pattern, route)]
    if any(method in (None, route.method) for route in on_path):
        return None
    for route in routing.v3_routes():
        if route.operation and method in (None, route.method) and _can_match(pattern, route):
            twin = route.operation.twins[0]
            return f"strikes only v3 requests. Did you mean {twin.path}, which strikes both v3 and v4?"
    if on_path:
        return f"can never strike: that route takes {', '.join(sorted({route.method for route in on_path}))}."
    # Among equals, one that has the fault's method comes first.
    built = sorted(
        (each for each in routing.all_routes() if each.operation), key=lambda each: each.method != method
    )
    nearest, _ = routing.closest_among(built, pattern.split("/"))
    return f"can never strike: no route has that path. The nearest is {nearest.method} {nearest.path}."


def _can_match(pattern: str, route: Route) -> bool:
    """Whether some path fits both. `reached` holds how far into the route the pattern may have got."""
    template = "/".join(word or _PARAMETER for word in route.words)
    reached = {0}
    for char in pattern:
        if char == "*":
            reached = set(range(min(reached), len(template) + 1))
            continue
        in_parameter = {at for at in reached if at and template[at - 1] == _PARAMETER and char != "/"}
        fitting = (char,) if char == "/" else (char, _PARAMETER)
        reached = in_parameter | {at + 1 for at in reached if template[at : at + 1] in fitting}
        if not reached:
            return False
    return len(template) in reached
