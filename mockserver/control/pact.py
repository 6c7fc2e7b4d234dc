"""The state-change call of Pact's verifiers."""

from functools import partial, reduce
from typing import Annotated, Any, Literal

from pydantic import Field

from gameball_sandbox.server_package import FROM_PACT
from mockserver import loading
from mockserver.control.declaration import PREFIX, control
from mockserver.control.sandboxes import Loaded
from mockserver.formats import documents, jsonio
from mockserver.formats.fields import MANY
from mockserver.formats.mistakes import Invalid, Mistake, keys_at, validated
from mockserver.formats.settings import Settings, Text
from mockserver.formats.spelling import did_you_mean
from mockserver.formats.text import Unreadable, shorten
from mockserver.loyalty.errors import Refusal
from mockserver.sandbox import long_work, starts
from mockserver.sandbox.interactions import Interaction, State
from mockserver.sandbox.journal import Entry, Notes
from mockserver.sandbox.long_work import Size
from mockserver.sandbox.registry import Registry
from mockserver.sandbox.sandbox import Sandbox
from mockserver.scenario.merging import merge
from mockserver.scenario.model import STATES, Scenario
from mockserver.scenario.validation import Blueprint

_NAMES_SHOWN = 50
Action = Literal["setup", "teardown"]


class StateChange(Settings, extra="ignore"):
    state: Text | None = Field(None, description="A name under the scenario's states. Empty for no state.")
    states: Annotated[list[Text | None], MANY] | None = Field(None, description="As Ruby's verifier sends.")
    params: dict[str, Any] | None = Field(None, description="The scenario keys among them are laid on top.")
    action: Action = "setup"


class StateChangeInQuery(Settings, extra="allow"):
    """Each of the state's params is a parameter of its own."""

    state: Text | None = None
    action: Action = "setup"


@control("POST", "/pact", document_model=StateChange, example={"state": ""}, needs_body=False)
async def change_state(
    registry: Registry, sandbox: Sandbox, document: Any, query: StateChangeInQuery
) -> Loaded:
    """Start afresh in a provider state, or add one to those of the same interaction."""
    try:
        change = _in_body(document) if document else _in_query(query)
        if change.action == "teardown":
            return await _tear_down(registry, sandbox)
        return await _set_up(registry, sandbox, change)
    except (Invalid, Refusal) as error:
        sandbox.interaction = None
        _tell(registry, sandbox, 422, [str(error)])
        raise


def _in_body(document: Any) -> StateChange:
    change = validated(StateChange, document)
    if not {"state", "states"} & change.model_fields_set:
        raise Invalid([Mistake(("state",), 'is missing. For an interaction with no state, send ""')])
    return change


def _in_query(query: StateChangeInQuery) -> StateChange:
    params = dict(query.model_extra or {})
    for key in params.keys() & _fragment_keys():
        try:
            params[key] = documents.parse(params[key], should_be_json=True)
        except Unreadable as error:
            raise Invalid([Mistake((key,), str(error))]) from None
    return StateChange(state=query.state, params=params, action=query.action)


async def _tear_down(registry: Registry, sandbox: Sandbox) -> Loaded:
    if sandbox.interaction:  # An interaction has a call for each of its states.
        async with long_work.occupied(registry, sandbox):
            await long_work.prepare(blueprint := sandbox.blueprint or registry.blueprint, registry.keeper)
        registry.restore(sandbox, starts.world_of(blueprint))
    return Loaded(message="The sandbox is back at its scenario", warnings=[])


async def _set_up(registry: Registry, sandbox: Sandbox, change: StateChange) -> Loaded:
    base, params = sandbox.blueprint or registry.blueprint, change.params or {}
    names = [name for name in change.states or [change.state] if name] or [""]
    new = [State(name, params if name is names[-1] else {}) for name in names]
    earlier = sandbox.interaction
    states = [*(earlier.states if earlier and earlier.goes_on_with(new[0]) else ()), *new]

    overlay: dict[str, Any] = reduce(merge, (_overlay_of(each, base.scenario) for each in states))
    async with long_work.occupied(registry, sandbox):
        blueprint = (
            await long_work.aside(partial(_overlaid, base, overlay), Size.of(base.size)) if overlay else base
        )
        await long_work.prepare(blueprint, registry.keeper)
    keys = blueprint.scenario.keys.model_dump(by_alias=False, exclude_unset=True) if overlay else {}
    registry.begin_interaction(
        sandbox,
        starts.world_of(blueprint),
        Interaction([each for each in states if each.name], keys.get("api_key"), keys.get("secret_key")),
    )

    warnings = list(map(str, loading.warnings_in(blueprint.scenario, overlay)))
    if unused := ", ".join(key for key in params if key not in _fragment_keys()):
        warnings.append(f"params that are not scenario keys have no effect: {shorten(unused)}")
    warnings = [f'in the state "{shorten(names[-1])}", {warning}' for warning in warnings]
    _tell(registry, sandbox, 200, warnings)
    return Loaded(message="The sandbox is ready for the interaction", warnings=warnings)


def _tell(registry: Registry, sandbox: Sandbox, status: int, texts: list[str]) -> None:
    """On the console and in the journal, because most verifiers show nothing of our reply but its status."""
    for text in texts:
        registry.on_warning(FROM_PACT + text)
        notes, path = Notes(reason=text), f"{PREFIX}/pact"
        sandbox.journal.add(
            Entry(sandbox.world.now, "POST", path, path, b"", [], b"", status, [], b"", notes)
        )


def _overlaid(base: Blueprint, overlay: dict[str, Any]) -> Blueprint:
    """Merged, and not seeded, so that a state can also start the clock earlier."""
    below = {key: value for key, value in jsonio.loads(base.source).items() if key not in ("keys", STATES)}
    return starts.blueprint_of(merge(below, overlay))


def _overlay_of(state: State, scenario: Scenario) -> Any:
    if state.name and state.name not in scenario.states:
        raise Invalid([Mistake(("state",), _is_unknown(state.name, list(scenario.states)))])
    fragment = {key: value for key, value in state.params.items() if key in _fragment_keys()}
    return merge(scenario.states.get(state.name) or {}, fragment)


def _is_unknown(name: str, known: list[str]) -> str:
    listed = ", ".join(f'"{shorten(each)}"' for each in known[:_NAMES_SHOWN])
    more = f" and {len(known) - _NAMES_SHOWN:,} more" if len(known) > _NAMES_SHOWN else ""
    has = f"They are {listed}{more}" if known else "It has none"
    return f'"{shorten(name)}" is not among the scenario\'s states. {has}{did_you_mean(name, known)}'


def _fragment_keys() -> set[str]:
    return keys_at(Scenario, ()).keys() - {"$schema", "version", STATES}
