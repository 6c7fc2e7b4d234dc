"""A key that a scenario accepts changes what a shop sees, or else gets a warning."""

import contextlib
import json
from typing import get_args

import pytest
from pydantic import BaseModel

from mockserver.formats.mistakes import keys_at
from mockserver.loyalty.campaigns import Campaign
from mockserver.scenario.model import Scenario
from tests.scenario.every_key import data_keys, programme_keys, reward_keys
from tests.scenario.every_key.probes import Visit
from tests.scenario.every_key.table import NO_CHOICE, RECEIVER, Change

KINDS = [*reward_keys.KINDS, *programme_keys.KINDS, *data_keys.KINDS]


def models_in(annotation):
    if annotation is Campaign:
        yield from Campaign.kinds
    elif isinstance(annotation, type) and issubclass(annotation, BaseModel):
        yield annotation
    else:
        for argument in get_args(annotation):
            yield from models_in(argument)


def models_under(model):
    inner = (each for field in keys_at(model, ()).values() for each in models_in(field.annotation))
    return {model}.union(*map(models_under, inner))


def test_every_key_of_every_model_is_tried():
    assert {kind.model for kind in KINDS} - {None} == models_under(Scenario)
    untried = [
        f"{kind.name}: {key}"
        for kind in KINDS
        if kind.model
        for key, field in keys_at(kind.model, ()).items()
        # A key that holds other keys is tried through those.
        if key not in kind.changes
        and (kind.model, key) not in NO_CHOICE
        and not any(models_in(field.annotation))
    ]
    assert untried == []


@pytest.mark.parametrize("kind", KINDS, ids=lambda kind: kind.name)
def test_each_key_has_an_effect_or_gets_a_warning(gameball_url, receiver, kind):
    def visit(entry, probe):
        scenario = json.loads(json.dumps(kind.scenario_with(entry)).replace(RECEIVER, receiver.url))
        with contextlib.closing(Visit(gameball_url, scenario)) as visit:
            probe(visit)
            return visit.replies.copy(), visit.warnings

    before, seen, wanted = {}, {}, {}
    for key, given in kind.changes.items():
        change = given if isinstance(given, Change) else Change(given)
        entry, probe = kind.entry | (change.beside or {}), change.probe or kind.probe
        if (case := (str(entry), probe)) not in before:
            before[case] = visit(entry, probe)
            assert visit(entry, probe) == (before[case][0], []), "the probe must repeat, with no warning"
        replies, warnings = visit(entry | (change.instead or {}) | {key: change.value}, probe)
        is_warned_of = any(f".{key} has no effect" in warning for warning in warnings)
        seen[key] = {"has an effect": replies != before[case][0], "is warned of": is_warned_of}
        wanted[key] = {"has an effect": not change.is_idle, "is warned of": change.is_idle}
    assert seen == wanted
