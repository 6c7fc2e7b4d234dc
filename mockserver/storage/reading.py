"""Reading the sandboxes of a `--db` file."""

import zlib
from collections import defaultdict

import aiosqlite
import msgspec

from mockserver.formats import jsonio
from mockserver.sandbox import snapshot, starts
from mockserver.sandbox.world import World
from mockserver.scenario.validation import Blueprint
from mockserver.storage import edits

ORIGIN = "origin"
_ROWS_AT_A_TIME = 10_000


class Origin(msgspec.Struct):
    """What a sandbox was made from, stored beside its records."""

    secret_key: str | None
    scenario: str | None  # Its own scenario as JSON; None if it has the server's.
    server_digest: str
    signing_key: str = ""
    base: str | None = None  # That its records lie on top of.
    packed_scenario: bytes | None = None  # A large one, in place of `scenario`, as zlib packs it.


class Reader:
    """Sandboxes that shared a base or a scenario share it again."""

    def __init__(self, connection: aiosqlite.Connection) -> None:
        self._connection = connection
        self._bases: dict[str, World] = {}
        self._blueprints: dict[str | bytes, Blueprint] = {}

    async def read(self, api_key: str) -> tuple[Origin, World]:
        tables, removed = await self._records_of(api_key)
        [origin] = msgspec.json.decode(tables.pop(ORIGIN, b""), type=list[Origin])
        if origin.base is None and not removed:
            return origin, snapshot.world_from(tables)
        if (base := origin.base or "") not in self._bases:
            self._bases[base] = snapshot.world_from((await self._records_of(base))[0])
        world = self._bases[base].copy()
        for kind, texts in removed.items():
            for key in [key for key in world.tables[kind] if edits.key_text(key) in texts]:
                world.tables[kind].store(key, None)
        return origin, snapshot.world_from(tables, world)

    def blueprint_of(self, origin: Origin) -> Blueprint | None:
        if (stored := origin.scenario or origin.packed_scenario) and stored not in self._blueprints:
            source = stored.encode() if isinstance(stored, str) else zlib.decompress(stored)
            self._blueprints[stored] = starts.blueprint_of(jsonio.loads(source))
        return self._blueprints.get(stored or "")

    async def _records_of(self, name: str) -> tuple[dict[str, bytes], dict[str, set[str]]]:
        """For each kind, a JSON array of its records, and the keys of those that are removed."""
        values: dict[str, list[str]] = defaultdict(list)
        removed: dict[str, set[str]] = defaultdict(set)
        query = "SELECT kind, key, value FROM records WHERE sandbox = ?"
        async with self._connection.execute(query, [name]) as cursor:
            while rows := await cursor.fetchmany(_ROWS_AT_A_TIME):
                for kind, key, value in rows:
                    if value == edits.REMOVED:
                        removed[kind].add(key)
                    else:
                        values[kind].append(value)
        return {kind: f"[{','.join(values.pop(kind))}]".encode() for kind in list(values)}, removed
