"""Opening a `--db` file. One that is not ours to use is refused and left as it was."""

import contextlib
import os
import sqlite3
from collections.abc import AsyncIterator, Awaitable, Callable
from pathlib import Path
from urllib.parse import quote

import aiosqlite

from mockserver.formats.text import Unreadable
from mockserver.sandbox.snapshot import READABLE_VERSIONS, VERSION

APPLICATION_ID = int.from_bytes(b"GBsb")
_MAGIC = b"SQLite format 3\0"
_FOREIGN = "is not a gameball-sandbox database"

# With row ids, since a search of a WITHOUT ROWID table reads whole each row that it passes, and a
# sandbox's scenario is one long row.
_COLUMNS = """(
    sandbox TEXT NOT NULL,
    kind TEXT NOT NULL,
    key TEXT NOT NULL,
    value TEXT NOT NULL,
    PRIMARY KEY (sandbox, kind, key)
)"""
_SCHEMA = f"""
BEGIN;
PRAGMA application_id = {APPLICATION_ID};
PRAGMA user_version = {VERSION};
CREATE TABLE records {_COLUMNS};
COMMIT;
"""
# The legacy rename leaves alone the store's triggers, which name `records`.
_ADD_ROW_IDS = f"""
PRAGMA legacy_alter_table = ON;
ALTER TABLE records RENAME TO old_records;
CREATE TABLE records {_COLUMNS};
INSERT INTO records SELECT sandbox, kind, key, value FROM old_records;
DROP TABLE old_records;
"""


async def connect(path: Path) -> aiosqlite.Connection:
    return await _connect(path, "rwc", _prepare)


async def migrate(connection: aiosqlite.Connection) -> int | None:
    """Bring a file that has proved readable up to date. Return the version that it had, if that is older.

    No record changes between versions. It is one transaction, so a kill leaves the file as it was.
    """
    version = int(await _pragma(connection, "user_version"))
    try:
        [(table,)] = await connection.execute_fetchall("SELECT sql FROM sqlite_master WHERE name = 'records'")
        rebuild = _ADD_ROW_IDS if "WITHOUT ROWID" in table else ""
        if rebuild or version != VERSION:
            await connection.executescript(f"BEGIN; {rebuild} PRAGMA user_version = {VERSION}; COMMIT;")
    except sqlite3.Error as error:
        raise Unreadable(_cause(error)) from None
    return None if version == VERSION else version


def was_left_open(path: Path) -> bool:
    """Whether a server has the file now, or was killed while it had."""
    return path.is_file() and path.stat().st_size > 0 and _beside(path, "-wal").exists()


@contextlib.asynccontextmanager
async def read_only(path: Path) -> AsyncIterator[aiosqlite.Connection]:
    log_index = _beside(path, "-shm")  # A reader makes one, and leaves it behind.
    async with contextlib.AsyncExitStack() as stack:
        if not log_index.exists():
            stack.callback(log_index.unlink, missing_ok=True)
        connection = await _connect(path, "ro", _check_contents)
        stack.push_async_callback(connection.close)
        yield connection


def _beside(path: Path, suffix: str) -> Path:
    return Path(f"{path.resolve()}{suffix}")


async def _connect(
    path: Path, mode: str, prepare: Callable[[aiosqlite.Connection], Awaitable[None]]
) -> aiosqlite.Connection:
    _check_header(path)
    address = f"file:{quote(os.fsencode(path.absolute()))}?mode={mode}"
    try:
        connection = await aiosqlite.connect(address, uri=True, isolation_level=None, timeout=0.2)
    except sqlite3.Error as error:
        raise Unreadable(f"cannot be opened: {error}") from None
    try:
        await prepare(connection)
    except BaseException as error:
        await connection.close()  # An open connection's thread would keep the process alive.
        if isinstance(error, sqlite3.Error):
            raise Unreadable(_cause(error)) from None
        raise
    return connection


def _check_header(path: Path) -> None:
    """SQLite may write to a file that it opens, so a stranger's is turned away by its first bytes."""
    try:
        with path.open("ab+") as file:
            file.seek(0)
            header = file.read(100)
    except OSError as error:
        raise Unreadable(f"cannot be opened: {error.strerror}") from None
    if header and (not header.startswith(_MAGIC) or int.from_bytes(header[68:72]) != APPLICATION_ID):
        raise Unreadable(_FOREIGN)
    if header:
        _check_version(int.from_bytes(header[60:64]))


def _check_version(version: int) -> None:
    if version not in READABLE_VERSIONS:
        raise Unreadable(
            f"has format version {version}, and this release reads 1 to {VERSION}; use a newer release"
        )


async def _prepare(connection: aiosqlite.Connection) -> None:
    # The lock is held until the connection closes, which keeps a second server out.
    await connection.executescript("PRAGMA locking_mode = EXCLUSIVE; BEGIN EXCLUSIVE; COMMIT;")
    if await _pragma(connection, "user_version") == 0:
        await connection.executescript(_SCHEMA)
    else:
        await _check_contents(connection)
    await connection.executescript(
        "PRAGMA journal_mode = WAL; PRAGMA synchronous = NORMAL; PRAGMA temp_store = MEMORY;"
    )


async def _check_contents(connection: aiosqlite.Connection) -> None:
    _check_version(int(await _pragma(connection, "user_version")))
    if await _pragma(connection, "quick_check(1)") != "ok":
        raise Unreadable("is corrupt: it fails SQLite's integrity check")


async def _pragma(connection: aiosqlite.Connection, name: str) -> int | str:
    [(value,)] = await connection.execute_fetchall(f"PRAGMA {name}")
    return value if isinstance(value, int) else str(value)


def _cause(error: sqlite3.Error) -> str:
    if error.sqlite_errorcode & 0xFF == sqlite3.SQLITE_BUSY:
        return "is in use by another server"
    if isinstance(error, sqlite3.OperationalError):
        return f"cannot be used: {error}"
    return f"is corrupt: {error}"
