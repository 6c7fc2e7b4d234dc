"""The state that a sandbox starts from: a scenario, or a snapshot with a scenario seeded on top."""

from datetime import datetime
from typing import Any
from weakref import WeakKeyDictionary

from mockserver.formats import jsonio
from mockserver.formats.mistakes import Invalid, Mistake
from mockserver.formats.settings import resolve
from mockserver.formats.text import Unreadable
from mockserver.loyalty import timers
from mockserver.loyalty.programme import Programme
from mockserver.loyalty.records import Setup
from mockserver.sandbox import faults, snapshot
from mockserver.sandbox.clock import Clock, real_now
from mockserver.sandbox.world import World
from mockserver.scenario import seeding
from mockserver.scenario.merging import merge
from mockserver.scenario.model import SNAPSHOT, Scenario
from mockserver.scenario.validation import Blueprint, validate

# A start that is the same every time, or slow to build, is built once and then copied.
_ORIGINALS: WeakKeyDictionary[Blueprint, World] = WeakKeyDictionary()


def blueprint_of(document: Any) -> Blueprint:
    if not isinstance(document, dict) or not isinstance(text := document.get(SNAPSHOT), str):
        return Blueprint.of(document)
    restored = _restored(text)
    overlay = read_fragment(restored, {key: value for key, value in document.items() if key != SNAPSHOT})
    blueprint = Blueprint(overlay, jsonio.dumps(document), text)
    _ORIGINALS[blueprint] = _original_of(blueprint, restored)
    return blueprint


def is_built(blueprint: Blueprint) -> bool:
    return blueprint in _ORIGINALS


def build(blueprint: Blueprint) -> World | None:
    """The world that the blueprint's sandboxes are copied from, if they are. Only the first call is slow."""
    scenario = blueprint.scenario
    if not (blueprint.snapshot or scenario.is_large or isinstance(scenario.clock.start, datetime)):
        return None
    if (original := _ORIGINALS.get(blueprint)) is None:
        restored = _restored(blueprint.snapshot) if blueprint.snapshot else None
        original = _ORIGINALS[blueprint] = _original_of(blueprint, restored)
    return original


def world_of(blueprint: Blueprint) -> World:
    scenario = blueprint.scenario
    if (original := build(blueprint)) is None:
        return new_world(scenario)
    world = original.copy()
    with world.unlogged():
        if blueprint.snapshot and not scenario.is_large:
            _lay_over(world, scenario)
        elif isinstance(scenario.clock.start, datetime):
            _restart_clock(world, scenario.clock.start)
        elif not blueprint.snapshot:
            _bring_up_to_date(world, scenario)
    return world


def new_world(scenario: Scenario) -> World:
    world = World()
    with world.unlogged():
        _start_clock(world, scenario)
        world.setup.put(Setup(scenario.program.starting(world.now), scenario.seed, world.now))
        _populate(world, scenario)
    return world


def read_fragment(world: World, document: Any) -> Scenario:
    """Validate a scenario fragment, with its programme laid over the running one."""
    # With no defaults, since a campaign whose kind is changed must not keep its old kind's.
    running = world.programme.model_dump(mode="json", exclude_defaults=True)
    return validate(merge({"program": running}, document), world)


def seed(world: World, fragment: Scenario) -> None:
    given = fragment.model_fields_set
    if "clock" in given:
        frozen = fragment.clock.frozen if "frozen" in fragment.clock.model_fields_set else None
        world.set_clock("clock.start", resolve(fragment.clock.start, world.now), frozen)
    old = world.setup.record
    own_seed = fragment.seed if "seed" in given else old.seed
    world.setup.amend(old, programme=fragment.program.starting(world.now), seed=own_seed)
    _populate(world, fragment, old.programme)


def _original_of(blueprint: Blueprint, restored: World | None) -> World:
    if restored is None:
        return new_world(blueprint.scenario)
    if blueprint.scenario.is_large:
        with restored.unlogged():
            _lay_over(restored, blueprint.scenario)
    return restored


def _lay_over(restored: World, scenario: Scenario) -> None:
    timers.settle(restored, restored.read_clock())
    seed(restored, scenario)


def _restart_clock(world: World, start: datetime) -> None:
    world.real_now = real_now()
    world.clock.put(Clock.showing(start, world.real_now, frozen=world.clock.record.frozen_at is not None))


def _bring_up_to_date(world: World, scenario: Scenario) -> None:
    """Customers keep the dates of the first build. What else is relative to the start is dated anew."""
    _start_clock(world, scenario)
    old = world.setup.record
    programme = scenario.program.starting(world.now).changed(tiers=old.programme.tiers)
    world.setup.put(Setup(programme, old.seed, world.now))
    seeding.adopt_programme(world, old.programme)
    for coupon in scenario.relatively_dated_coupons:
        seeding.seed_coupon(world, coupon)
    for past in [each for each in world.scheduled_rewards.values() if each.due_at < world.now]:
        world.scheduled_rewards.remove(past.campaign_id)  # A time before the start pays nobody.
    timers.settle(world, world.now)


def _start_clock(world: World, scenario: Scenario) -> None:
    world.real_now = real_now()
    world.now = resolve(scenario.clock.start, world.real_now) or world.real_now
    world.clock.put(Clock.showing(world.now, world.real_now, frozen=scenario.clock.frozen))


def _populate(world: World, scenario: Scenario, old_programme: Programme | None = None) -> None:
    setup = world.setup.record
    if is_off := not setup.programme.is_enabled:  # Its customers' past is from when it was on.
        world.setup.amend(setup, programme=setup.programme.changed(is_enabled=True))
    seeding.adopt_programme(world, old_programme)
    seeding.seed(world, scenario)
    if is_off:
        world.setup.put(setup)
    for rule in scenario.faults:
        faults.add(world, rule)


def _restored(text: str) -> World:
    try:
        return snapshot.restore(text.encode())
    except Unreadable as error:
        raise Invalid([Mistake((SNAPSHOT,), str(error))]) from None
