"""Loading a scenario with every check: its keys, its snapshot, its histories, and the warnings."""

from collections.abc import Sequence
from typing import Any, NamedTuple

from mockserver.api import fault_routes
from mockserver.formats.mistakes import Mistake
from mockserver.formats.settings import resolve
from mockserver.sandbox import starts
from mockserver.sandbox.clock import real_now
from mockserver.scenario import loader
from mockserver.scenario import warnings as scenario_warnings
from mockserver.scenario.merging import value_at
from mockserver.scenario.model import Scenario
from mockserver.scenario.validation import Blueprint


class Loaded(NamedTuple):
    blueprint: Blueprint
    warnings: list[str]


def load(sources: Sequence[loader.Source], *, with_keys: bool = True) -> Loaded:
    def tried(document: Any) -> Blueprint:
        blueprint = starts.blueprint_of(document if with_keys else without_keys(document))
        # These can be refused only by the rules, and here a refusal still gets its file and line.
        if blueprint.snapshot or blueprint.scenario.has_history:
            starts.world_of(blueprint)
        return blueprint

    reading = loader.Reading(sources)
    blueprint = reading.checked(tried)
    return Loaded(blueprint, reading.warnings(warnings_in(blueprint.scenario, reading.document)))


def warnings_in(scenario: Scenario, document: dict[str, Any]) -> list[Mistake]:
    """`scenario` may hold a running programme too, which is not the document's to answer for."""
    now = real_now()
    found = [
        *scenario_warnings.warnings_in(scenario, resolve(scenario.clock.start, now) or now),
        *fault_routes.warnings_in(scenario.faults),
    ]
    return [each for each in found if value_at(document, each.location[:2]) is not None]


def without_keys(document: dict[str, Any]) -> dict[str, Any]:
    return {key: value for key, value in document.items() if key != "keys"}
