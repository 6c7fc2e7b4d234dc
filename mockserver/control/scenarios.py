"""The scenario that a control request carries: whole, or in layers for the server to merge."""

import base64
import binascii
import hashlib
import time
from functools import lru_cache, partial
from typing import Annotated, Any, Self

from pydantic import Field, PlainValidator, WithJsonSchema, model_validator

from mockserver import loading
from mockserver.control.large_scenarios import LONGEST_SECONDS, LargeScenarios
from mockserver.control.uploads import Upload
from mockserver.formats import jsonio
from mockserver.formats.limits import LARGEST_REMEMBERED_SCENARIO
from mockserver.formats.mistakes import Invalid, Mistake, validated
from mockserver.formats.settings import Settings, Text
from mockserver.formats.text import Unreadable
from mockserver.loyalty.dialect import DialectName
from mockserver.sandbox import long_work, starts
from mockserver.sandbox.long_work import Size
from mockserver.sandbox.registry import Registry
from mockserver.sandbox.world import World
from mockserver.scenario import layers, loader
from mockserver.scenario.loader import Named, ScenarioError
from mockserver.scenario.merging import merge
from mockserver.scenario.model import SNAPSHOT
from mockserver.scenario.validation import Blueprint


def _from_base64(text: object) -> bytes:
    try:
        return base64.b64decode(text, validate=True)  # type: ignore[arg-type]
    except binascii.Error, TypeError, ValueError:
        raise ValueError("must be base64") from None


class Layer(Settings):
    name: Text = Field(description="What to call it in a mistake. By itself, the name of a bundled scenario.")
    document: dict[str, Any] | None = None
    file: Annotated[bytes, PlainValidator(_from_base64), WithJsonSchema({"type": "string"})] | None = Field(
        None, description="A file's bytes, in base64."
    )

    @model_validator(mode="after")
    def _has_one_content(self) -> Self:
        if self.document is not None and self.file is not None:
            raise ValueError("takes document or file, not both")
        return self

    def source(self) -> Named:
        content = self.file if self.document is None else self.document
        try:
            return Named(self.name, loader.bundled(self.name).read_bytes() if content is None else content)
        except Unreadable as error:
            raise ScenarioError([error.in_file(self.name)]) from None


class Layers(Settings):
    layers: list[Layer] = Field(min_length=1, max_length=100)

    def fragment(self, running: World | None = None) -> loader.Reading:
        reading = loader.Reading([layer.source() for layer in self.layers], running)
        if SNAPSHOT in reading.document:
            raise ScenarioError(
                [f"{self.layers[0].name}: is a snapshot, which can be restored but not merged"]
            )
        return reading


class DialectChoice(Settings, extra="ignore"):
    dialect: DialectName | None = Field(
        None, description="For a scenario that names none. With no scenario, in place of the server's."
    )


Start = tuple[Blueprint | None, list[str]]
"""A blueprint, where None stands for the server's own, and the warnings about it."""

_LARGE: LargeScenarios[Start] = LargeScenarios(lambda start: start[0].size if start[0] else 0)


async def start_in(upload: Upload, registry: Registry, dialect: DialectName | None) -> Start:
    """Read a request's scenario, and prepare what its sandboxes are copied from."""
    is_large = len(upload.data) > LARGEST_REMEMBERED_SCENARIO

    def load() -> Start:
        return blueprint_from(registry, upload.scenario(), dialect, is_large=is_large)

    size = Size.of(len(upload.data), touches_many=bool(dialect) and registry.blueprint.scenario.is_large)
    if not is_large:
        start = await long_work.aside(load, size)
    else:
        digest = hashlib.sha256(upload.data).digest()
        key = digest, upload.headers.get(b"content-type"), dialect or registry.dialect
        work = partial(_LARGE.load, key, len(upload.data), load)
        start = _LARGE.recall(key) or await long_work.aside(work, size)
    await long_work.prepare(start[0] or registry.blueprint, registry.keeper)
    return start


def blueprint_from(
    registry: Registry, document: Any, dialect: DialectName | None, *, is_large: bool = False
) -> Start:
    if document in (None, {}):
        return _in_dialect(registry.blueprint, dialect) if dialect else None, []
    if layers.is_a_snapshot(scenario_in(document)):
        document = {SNAPSHOT: jsonio.dumps(document).decode()}
    dialect = dialect or registry.dialect
    if is_large or len(source := jsonio.dumps(document)) > LARGEST_REMEMBERED_SCENARIO:
        return _load(document, dialect)
    return _remembered(source, dialect, time.monotonic() // LONGEST_SECONDS)


def scenario_in(document: Any) -> dict[str, Any]:
    if not isinstance(document, dict):
        raise Invalid(
            [Mistake((), "must be a scenario itself: the server never reads a file that a request names")]
        )
    return document


# A suite sends the same few scenarios for every test. A short text may hold a large one, which goes stale.
@lru_cache(maxsize=16)
def _remembered(source: bytes, dialect: DialectName | None, hour: float) -> loading.Loaded:
    return _load(jsonio.loads(source), dialect)


def _load(document: dict[str, Any], dialect: DialectName | None) -> loading.Loaded:
    defaults = {"program": {"dialect": dialect}} if dialect else {}
    if "layers" in document:
        sources = [layer.source() for layer in validated(Layers, document).layers]
        return loading.load([defaults, *sources], with_keys=False)
    blueprint = starts.blueprint_of(merge(defaults, document))
    return loading.Loaded(blueprint, list(map(str, loading.warnings_in(blueprint.scenario, document))))


@lru_cache(maxsize=2)
def _in_dialect(blueprint: Blueprint, dialect: DialectName) -> Blueprint:
    document = loading.without_keys(jsonio.loads(blueprint.source))
    return starts.blueprint_of(merge(document, {"program": {"dialect": dialect}}))
