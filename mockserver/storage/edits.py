"""Changes to the records of a `--db` file, and writing many of them as one."""

from collections.abc import Iterable, Iterator
from typing import Any

import aiosqlite

from mockserver.formats import jsonio
from mockserver.sandbox import snapshot
from mockserver.sandbox.world import World

REMOVED = "null"  # The value of a record that a sandbox's base has, and the sandbox no longer does.

# A group is written by one statement, and so in one transaction and one trip to the database's
# thread. A statement for each record would wait for the GIL after every one.
TRIGGERS = f"""
CREATE TEMP VIEW edits (sandbox, kind, key, value, base) AS SELECT NULL, NULL, NULL, NULL, NULL;
CREATE TEMP TRIGGER put_record INSTEAD OF INSERT ON edits WHEN new.value IS NOT NULL BEGIN
    INSERT INTO records VALUES (new.sandbox, new.kind, new.key, new.value)
    ON CONFLICT (sandbox, kind, key) DO UPDATE SET value = excluded.value;
END;
CREATE TEMP TRIGGER remove_record INSTEAD OF INSERT ON edits
WHEN new.value IS NULL AND new.kind IS NOT NULL BEGIN
    DELETE FROM records WHERE sandbox = new.sandbox AND kind = new.kind AND key = new.key;
    INSERT INTO records SELECT new.sandbox, kind, key, '{REMOVED}' FROM records
    WHERE sandbox = new.base AND kind = new.kind AND key = new.key;
END;
CREATE TEMP TRIGGER remove_sandbox INSTEAD OF INSERT ON edits WHEN new.kind IS NULL BEGIN
    DELETE FROM records WHERE sandbox = new.sandbox;
END;
"""
_WRITE = """
INSERT INTO edits
SELECT json_extract(value, '$[0]'), json_extract(value, '$[1]'), json_extract(value, '$[2]'),
       json_extract(value, '$[3]'), json_extract(value, '$[4]')
FROM json_each(?)
"""

Edit = tuple[str, str | None, str | None, Any, str | None]
"""Sandbox, kind, key, record and base. With no record it removes one, and with no kind the whole sandbox."""


async def write(connection: aiosqlite.Connection, edits: list[Edit]) -> None:
    await connection.execute(_WRITE, [snapshot.encode(edits).decode()])


def clearing(api_key: str) -> Edit:
    return api_key, None, None, None, None


def of_whole(name: str, world: World) -> Iterator[Edit]:
    for kind, table in world.tables.items():
        yield from ((name, kind, key_text(key), record, None) for key, record in table.items())


def of_records(api_key: str, records: Iterable[tuple[tuple[str, Any], Any]], base: str | None) -> list[Edit]:
    """Each record comes after its kind and key."""
    return [(api_key, kind, key_text(key), record, base) for (kind, key), record in records]


def key_text(key: object) -> str:
    """JSON, so that a NUL in an id cannot end the key early."""
    return jsonio.dumps(key).decode()
