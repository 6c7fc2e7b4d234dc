"""Storing a large state once, a few records at a time, so that other sandboxes' writes get in between.

A base is the records of a whole world, under a name that no API key can be. It never changes. A sandbox that
names one stores only what differs, so taking it up is one small transaction. One that nothing names, as
after a kill, is never read, and is cleared away before the next is written.
"""

import asyncio
import secrets
import sqlite3
from collections.abc import Iterable
from dataclasses import dataclass
from itertools import islice
from weakref import WeakKeyDictionary, WeakValueDictionary

import aiosqlite

from mockserver.sandbox.keeper import NotStored
from mockserver.sandbox.world import World
from mockserver.storage import edits

PREFIX = "\nbase "
_AT_A_TIME = 5_000
_CLEAR = f"""
DELETE FROM records WHERE rowid IN (SELECT rowid FROM records WHERE sandbox = ? LIMIT {_AT_A_TIME})
"""


@dataclass(eq=False)
class Base:
    """Its records are kept for as long as something refers to this object."""

    name: str


class Bases:
    def __init__(self, connection: aiosqlite.Connection) -> None:
        self._connection = connection
        self._stored: set[str] = set()
        self._in_use: WeakValueDictionary[str, Base] = WeakValueDictionary()
        self._writing = asyncio.Lock()
        self.of_world: WeakKeyDictionary[World, Base] = WeakKeyDictionary()

    def note_stored(self, names: Iterable[str]) -> None:
        self._stored.update(names)

    def named(self, name: str) -> Base:
        return self._in_use.setdefault(name, Base(name))

    async def write(self, world: World) -> None:
        if world in self.of_world:
            return
        async with self._writing:
            if world in self.of_world:
                return
            try:
                await self._clear_unused()
                self._stored.add((base := self.named(PREFIX + secrets.token_hex(6))).name)
                records = edits.of_whole(base.name, world)
                while some := list(islice(records, _AT_A_TIME)):
                    await edits.write(self._connection, some)
            except (sqlite3.Error, ValueError) as error:  # The latter if the server has closed the file.
                raise NotStored(f"the database could not be written: {error}") from None
            self.of_world[world] = base

    async def _clear_unused(self) -> None:
        for name in self._stored.difference(self._in_use):
            while (await self._connection.execute(_CLEAR, [name])).rowcount:
                pass
            self._stored.remove(name)
