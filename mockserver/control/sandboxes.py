"""Making, listing, removing, resetting, seeding and snapshotting sandboxes."""

from functools import partial
from typing import Annotated, Any, Literal

from pydantic import Field

from gameball_sandbox.version import __version__
from mockserver import loading
from mockserver.api.models import OMITTED_IF_NONE, Reply, Success
from mockserver.control.declaration import NotThere, Warnings, control
from mockserver.control.scenarios import DialectChoice, Layers, scenario_in, start_in
from mockserver.control.uploads import Upload
from mockserver.formats.mistakes import Invalid, Mistake, validated
from mockserver.formats.text import shorten
from mockserver.loyalty.dialect import DialectName
from mockserver.sandbox import long_work, snapshot
from mockserver.sandbox.keeper import NotStored
from mockserver.sandbox.long_work import Size
from mockserver.sandbox.registry import Registry
from mockserver.sandbox.sandbox import Sandbox
from mockserver.scenario.model import SNAPSHOT, STATES, Scenario

_MOST_CHANGES_IN_ONE_WRITE = 20_000
_FRAGMENT = {"customers": [{"customerId": "erin", "points": 500}]}
_SEEDED_STATES = Mistake((STATES,), "have no effect in a seed. Put them in the sandbox's own scenario")


class Health(Reply):
    status: Literal["ok"] = "ok"
    version: str = __version__


class SandboxKeys(Reply):
    api_key: str
    secret_key: str | None


class NewSandbox(SandboxKeys):
    dialect: Annotated[DialectName | None, OMITTED_IF_NONE] = Field(description="If the query asked for one.")
    warnings: Warnings


class Loaded(Success):
    warnings: Warnings


class SandboxSummary(SandboxKeys):
    dialect: DialectName
    customers: int


class SandboxList(Reply):
    sandboxes: list[SandboxSummary]
    limit: int


@control("GET", "/health", is_open=True)
def get_health() -> Health:
    """Answer if the server is up."""
    return Health()


@control(
    "POST", "/sandboxes", status=201, document_model=Scenario | Layers, example=_FRAGMENT, needs_body=False
)
async def create_sandbox(registry: Registry, upload: Upload, query: DialectChoice) -> NewSandbox:
    """Make a sandbox from a scenario, or with no body from the server's. Keys are generated unless given."""
    blueprint, warnings = await start_in(upload, registry, query.dialect)
    given = blueprint.scenario.keys.model_dump(by_alias=False, exclude_unset=True) if blueprint else {}
    sandbox = registry.create(blueprint, given.get("api_key"), given.get("secret_key"))
    return NewSandbox(
        api_key=sandbox.api_key,
        secret_key=sandbox.secret_key,
        dialect=query.dialect and sandbox.world.programme.dialect,
        warnings=registry.warn(warnings),
    )


@control("GET", "/sandboxes")
def list_sandboxes(registry: Registry) -> SandboxList:
    """List the sandboxes, the server's first one first. A null secret means that any passes."""
    summaries = [
        SandboxSummary(
            api_key=each.api_key,
            secret_key=each.secret_key,
            dialect=each.world.programme.dialect,
            customers=len(each.world.customers),
        )
        for each in registry
    ]
    return SandboxList(sandboxes=summaries, limit=registry.max_sandboxes)


@control("DELETE", "/sandboxes/{apiKey:path}", status=204)
def remove_sandbox(registry: Registry, api_key: str) -> None:
    """Remove a sandbox."""
    sandbox = registry.get(api_key)
    if sandbox is None:
        raise NotThere(f"no sandbox has the apiKey {shorten(api_key)}")
    registry.remove(sandbox)


@control("POST", "/reset")
async def reset(registry: Registry, sandbox: Sandbox) -> Success:
    """Take the sandbox back to its scenario: data, clock, ids, faults and journal."""
    async with long_work.occupied(registry, sandbox):
        await long_work.prepare(sandbox.blueprint or registry.blueprint, registry.keeper)
    registry.reset(sandbox)
    return Success(message="The sandbox is back at its scenario")


@control("PUT", "/scenario", document_model=Scenario | Layers, example=_FRAGMENT, needs_body=False)
async def replace_scenario(
    registry: Registry, sandbox: Sandbox, upload: Upload, query: DialectChoice
) -> Loaded:
    """Start afresh under the same keys, from another scenario or with no body from the server's."""
    async with long_work.occupied(registry, sandbox):
        blueprint, warnings = await start_in(upload, registry, query.dialect)
    registry.start_afresh(sandbox, blueprint)
    return Loaded(message="The sandbox has started afresh", warnings=registry.warn(warnings))


@control("POST", "/seed", document_model=Scenario | Layers, example=_FRAGMENT)
async def seed(registry: Registry, sandbox: Sandbox, upload: Upload) -> Loaded:
    """Merge a scenario fragment, or files in layers, into the running sandbox."""
    size = Size.of(len(upload.data), touches_many=sandbox.world.is_large)
    work = partial(sandbox.run, lambda: _merge_in(registry, sandbox, scenario_in(upload.scenario())))
    async with long_work.occupied(registry, sandbox, by_a_thread=size is not Size.SMALL):
        warnings = await long_work.aside(work, size)
        if len(sandbox.world.changes) > _MOST_CHANGES_IN_ONE_WRITE:
            try:
                await registry.keeper.keep_ahead(sandbox.world)
            except NotStored:
                sandbox.world.roll_back(0)
                raise
    registry.commit(sandbox)
    return Loaded(message="The fragment is merged", warnings=registry.warn(warnings))


def _merge_in(registry: Registry, sandbox: Sandbox, document: dict[str, Any]) -> list[str]:
    def seed_with(given: dict[str, Any]) -> list[Mistake]:
        fragment = sandbox.read_fragment(given)
        for keys, url in fragment.program.addresses.items() - sandbox.world.programme.addresses.items():
            registry.check_webhook_url(url, keys)
        sandbox.seed(fragment)
        return loading.warnings_in(fragment, given) + [_SEEDED_STATES] * bool(fragment.states)

    if SNAPSHOT in document:
        raise Invalid([Mistake((), "is a snapshot, which can be restored but not merged")])
    if "layers" not in document:
        return list(map(str, seed_with(document)))
    reading = validated(Layers, document).fragment(sandbox.world)
    return reading.warnings(reading.checked(lambda merged: seed_with(loading.without_keys(merged))))


@control("GET", "/state")
async def export_state(registry: Registry, sandbox: Sandbox) -> bytes:
    """Export a versioned snapshot of everything but the keys and the journal."""
    size = Size.MEDIUM if sandbox.world.is_large else Size.SMALL
    async with long_work.occupied(registry, sandbox, by_a_thread=size is not Size.SMALL):
        return await long_work.aside(partial(snapshot.export, sandbox.world), size)


@control("PUT", "/state")
async def restore_state(registry: Registry, sandbox: Sandbox, upload: Upload) -> Success:
    """Replace the sandbox's state with a snapshot."""
    async with long_work.occupied(registry, sandbox):
        world = await long_work.aside(
            lambda: snapshot.restore(upload.text().encode()), Size.of(len(upload.data))
        )
        if world.is_large:
            await registry.keeper.keep_ahead(world)
    registry.restore(sandbox, world)
    return Success(message="The snapshot is restored")
