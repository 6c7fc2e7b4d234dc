"""Group commit: the changes of all requests that arrive during one write go into the next."""

import asyncio
import hashlib
import sqlite3
import zlib
from collections.abc import Callable
from functools import partial
from pathlib import Path
from weakref import WeakKeyDictionary

import aiosqlite

from mockserver.formats.mistakes import Invalid
from mockserver.formats.text import Unreadable
from mockserver.loyalty import tables
from mockserver.sandbox.keeper import Keeper, NotStored
from mockserver.sandbox.sandbox import Sandbox
from mockserver.sandbox.world import World
from mockserver.scenario.validation import Blueprint
from mockserver.storage import bases, dbfile, edits
from mockserver.storage.bases import Base, Bases
from mockserver.storage.edits import Edit
from mockserver.storage.reading import ORIGIN, Origin, Reader

_LONGEST_PLAIN_SCENARIO = 64 * 1024


class _Group:
    def __init__(self) -> None:
        self.edits: list[Edit] = []
        self.undos: list[Callable[[], None]] = []
        self.settled = asyncio.Event()
        self.failure: str | None = None


class Store(Keeper):
    def __init__(self, connection: aiosqlite.Connection, blueprint: Blueprint) -> None:
        self._connection = connection
        self._digest = _digest_of(blueprint)
        self._filling: _Group | None = None
        self._writing: _Group | None = None
        self._writer: asyncio.Task[None] | None = None
        self.outdated: list[str] = []  # Keys of sandboxes made from an earlier form of the server's scenario.
        self._digest_behind: WeakKeyDictionary[Sandbox, str] = WeakKeyDictionary()
        self._bases = Bases(connection)
        self._base_of: WeakKeyDictionary[Sandbox, Base | None] = WeakKeyDictionary()

    @classmethod
    async def open(cls, path: Path, blueprint: Blueprint) -> Store:
        if dbfile.was_left_open(path):
            # Closing the file would fold its log into it, so it must first prove usable as it is.
            async with dbfile.read_only(path) as connection:
                await cls(connection, blueprint).load()
        return cls(await dbfile.connect(path), blueprint)

    async def load(self) -> list[Sandbox]:
        try:
            await self._connection.executescript(edits.TRIGGERS)
            found = await self._connection.execute_fetchall("SELECT DISTINCT sandbox FROM records")
            names = [name for (name,) in found]
            self._bases.note_stored(name for name in names if name.startswith(bases.PREFIX))
            reader = Reader(self._connection)
            return [await self._loaded(name, reader) for name in names if not name.startswith(bases.PREFIX)]
        except (
            sqlite3.Error,
            zlib.error,
            ValueError,
            TypeError,
            KeyError,
            Invalid,
            Unreadable,
        ) as error:
            raise Unreadable(f"is corrupt: {error}") from None

    async def migrate(self) -> int | None:
        return await dbfile.migrate(self._connection)

    async def close(self) -> None:
        if self._writer:
            await self._writer
        await self._connection.close()

    def change(self, sandbox: Sandbox, changes: list[tables.Change]) -> None:
        undo = partial(tables.undo, changes)
        if base := self._bases.of_world.pop(sandbox.world, None):  # It holds these changes.
            self._queue([], partial(self._base_of.__setitem__, sandbox, self._base_of.get(sandbox)))
            self._base_of[sandbox] = base
            self._queue([edits.clearing(sandbox.api_key), self._origin_of(sandbox)], undo)
            return
        latest = {(table.name, key): record for table, key, _, record in changes}
        self._queue(edits.of_records(sandbox.api_key, latest.items(), self._base_name(sandbox)), undo)

    def change_secret(self, sandbox: Sandbox, undo: Callable[[], None]) -> None:
        self._queue([self._origin_of(sandbox)], undo)

    def change_scenario(self, blueprint: Blueprint, undo: Callable[[], None]) -> None:
        self._queue([], undo)
        self._queue([], partial(setattr, self, "_digest", self._digest))
        self._digest = _digest_of(blueprint)

    def replace(self, api_key: str, sandbox: Sandbox | None, undo: Callable[[], None]) -> None:
        records = self._records_of(sandbox) if sandbox else []
        self._queue([edits.clearing(api_key), *records], undo)

    async def keep_ahead(self, world: World) -> None:
        await self._bases.write(world)

    async def durable(self) -> None:
        if group := self._filling or self._writing:
            await group.settled.wait()
            if group.failure:
                raise NotStored(f"the database could not be written: {group.failure}")

    def _records_of(self, sandbox: Sandbox) -> list[Edit]:
        world, kept = sandbox.world, self._bases.of_world
        if world in kept:
            self._base_of[sandbox], own = kept.pop(world), []
        elif world.original and world.original in kept:
            self._base_of[sandbox] = base = kept[world.original]
            own = edits.of_records(sandbox.api_key, world.differences_from(world.original), base.name)
        else:
            own = list(edits.of_whole(sandbox.api_key, world))
        return [self._origin_of(sandbox), *own]

    def _origin_of(self, sandbox: Sandbox) -> Edit:
        digest = self._digest_behind.setdefault(sandbox, self._digest)
        origin = Origin(sandbox.secret_key, None, digest, sandbox.signing_key, self._base_name(sandbox))
        if (blueprint := sandbox.blueprint) and blueprint.size > _LONGEST_PLAIN_SCENARIO:
            origin.packed_scenario = blueprint.packed
        elif blueprint:
            origin.scenario = blueprint.source.decode()
        return sandbox.api_key, ORIGIN, "", origin, None

    def _base_name(self, sandbox: Sandbox) -> str | None:
        return base.name if (base := self._base_of.get(sandbox)) else None

    def _queue(self, changes: list[Edit], undo: Callable[[], None]) -> None:
        group = self._filling = self._filling or _Group()
        group.edits += changes
        group.undos.append(undo)
        self._writer = self._writer or asyncio.create_task(self._write_groups())

    async def _write_groups(self) -> None:
        while group := self._filling:
            self._writing, self._filling = group, None
            try:
                await edits.write(self._connection, group.edits)
            except Exception as error:
                # What was queued behind this group was built on it, and falls with it.
                for lost in filter(None, (self._filling, group)):
                    _fail(lost, str(error))
                self._filling = None
            group.settled.set()
        self._writing = self._writer = None

    async def _loaded(self, api_key: str, reader: Reader) -> Sandbox:
        origin, world = await reader.read(api_key)
        sandbox = Sandbox(api_key, origin.secret_key, reader.blueprint_of(origin), world)
        sandbox.signing_key = sandbox.signing_key or origin.signing_key
        self._digest_behind[sandbox] = origin.server_digest
        if origin.base:
            self._base_of[sandbox] = self._bases.named(origin.base)
        if sandbox.blueprint is None and origin.server_digest != self._digest:
            self.outdated.append(api_key)
        return sandbox


def _fail(group: _Group, failure: str) -> None:
    for undo in reversed(group.undos):
        undo()
    group.failure = failure
    group.settled.set()


def _digest_of(blueprint: Blueprint) -> str:
    return hashlib.sha256(blueprint.source).hexdigest()
