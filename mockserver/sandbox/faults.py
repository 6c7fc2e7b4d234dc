"""Failures that a test has asked for."""

import fnmatch
import re
from collections.abc import Callable

from mockserver.audit.findings import Code, Finding
from mockserver.sandbox.world import Fault, World
from mockserver.scenario.model import FaultRule


def add(world: World, rule: FaultRule) -> Fault:
    return world.faults.put(Fault(world.count("fault"), rule, rule.times))


def waiting(world: World) -> list[Fault]:
    return [world.faults[fault_id] for fault_id in world.fault_index[None]]


def strike(
    world: World,
    method: str,
    path: str,
    *other_paths: str,
    is_for: Callable[[str], bool] = lambda customer_id: False,
) -> FaultRule | None:
    """Use up one turn of the oldest fault that matches the request, by any of its paths."""
    for fault in waiting(world):
        rule = fault.rule
        if (
            rule.method in (None, method)
            and any(path_matches(rule.path, each) for each in (path, *other_paths))
            and (rule.customer_id is None or is_for(rule.customer_id))
        ):
            if fault.remaining == 1:
                world.faults.remove(fault.id)
            elif fault.remaining or not fault.has_struck:
                world.faults.amend(fault, remaining=fault.remaining and fault.remaining - 1, has_struck=True)
            return rule
    return None


def never_struck(world: World) -> list[Finding]:
    """Advice for the end of a test or a run, when a fault that is still waiting has tested nothing."""
    return [
        Finding(
            Code.FAULT_NEVER_STRUCK,
            f"The fault on {describe(fault.rule)} never struck, so it tested nothing. "
            "Likely cause: its path, method or customer is not the one that the code sends.",
            customer_id=fault.rule.customer_id,
        )
        for fault in waiting(world)
        if not fault.has_struck and fault.remaining == fault.rule.times
    ]


def describe(rule: FaultRule) -> str:
    return f"{rule.method} {rule.path}" if rule.method else rule.path


def path_matches(pattern: str, path: str) -> bool:
    """Like the router, this ignores case and spare slashes."""
    return fnmatch.fnmatchcase(_tidy(path), re.sub(r"[\[?]", r"[\g<0>]", with_stars(pattern)))


def with_stars(pattern: str) -> str:
    """A pattern in its plainest form: * matches anything, and {name} is another way to write it."""
    return _tidy(re.sub(r"{\w+}", "*", pattern))


def _tidy(path: str) -> str:
    return "/".join(filter(None, path.casefold().split("/")))
