"""Tables of immutable records, with a log of what changed.

The log is what makes a request all or nothing: it is undone when the request is refused or was
only a preview, and it is what `--db` writes.
"""

from bisect import bisect_left, insort
from collections import deque
from collections.abc import Callable, Hashable, Iterable, Iterator, Sequence
from contextlib import contextmanager
from operator import attrgetter
from typing import Any, ClassVar, Self, dataclass_transform

import msgspec


@dataclass_transform(frozen_default=True)
class Record(msgspec.Struct, frozen=True, gc=False, omit_defaults=True, forbid_unknown_fields=True):
    """A stored value. Field names are part of the stored format."""


Change = tuple["Table[Any]", Any, Any, Any]
"""A table, a key, and the record before and after; None stands for no record."""


class Index[R: Record]:
    """Sorted lists over a table. `places` says in which groups a record stands, and as what entry."""

    __slots__ = ("_groups", "_places")

    def __init__(self, places: Callable[[R], Sequence[tuple[Hashable, Any]]]) -> None:
        self._places = places
        # Most groups have one entry, and a tuple holds that in less memory.
        self._groups: dict[Hashable, list[Any] | tuple[Any, ...]] = {}

    def __getitem__(self, group: Hashable) -> Sequence[Any]:
        return self._groups.get(group, ())

    def copy_from(self, other: Index[R]) -> None:
        self._groups = {group: entries[:] for group, entries in other._groups.items()}

    def move(self, before: R | None, after: R | None) -> None:
        old = self._places(before) if before else ()
        new = self._places(after) if after else ()
        if old == new:
            return
        for group, entry in old:
            entries = self._groups[group]
            if isinstance(entries, list) and len(entries) > 1:
                del entries[bisect_left(entries, entry)]
            else:
                del self._groups[group]
        for group, entry in new:
            entries = self._groups.get(group, ())
            if not isinstance(entries, list):
                self._groups[group] = sorted((*entries, entry)) if entries else (entry,)
            elif entries and entry < entries[-1]:
                insort(entries, entry)
            else:
                entries.append(entry)


class Table[R: Record](dict[Any, R]):
    """Read it as a dict. Write it only through `put`, `amend` and `remove`, which log and index."""

    __slots__ = ("_indexes", "_watchers", "key_of", "kind", "log", "name")
    index_type: ClassVar[type[Index[Any]]] = Index

    def __init__(self, name: str, kind: type[R], key: Sequence[str], log: list[Change]) -> None:
        self.name = name
        self.kind = kind
        self.key_of = attrgetter(*key)
        self.log: list[Change] | deque[Change] = log
        self._indexes: list[Index[R]] = []
        self._watchers: list[Callable[[R | None, R | None], None]] = []

    def index(self, places: Callable[[R], Sequence[tuple[Hashable, Any]]]) -> Index[R]:
        index = self.index_type(places)
        for record in self.values():
            index.move(None, record)
        self._indexes.append(index)
        self.watch(index.move)
        return index

    def watch(self, on_change: Callable[[R | None, R | None], None]) -> None:
        """Be told of each record before and after it changes, also when a change is undone."""
        self._watchers.append(on_change)

    def copy_from(self, other: Table[R]) -> None:
        """Fill an empty table. Records never change, so both tables can hold the same ones."""
        self._take_records(other)
        # The other's last indexes may belong to views, which are not copied.
        for index, original in zip(self._indexes, other._indexes, strict=False):
            index.copy_from(original)

    def _take_records(self, other: Table[R]) -> None:
        self.update(other)

    def put(self, record: R) -> R:
        key = self.key_of(record)
        self.log.append((self, key, self.store(key, record), record))
        return record

    def amend(self, record: R, **changes: Any) -> R:
        return self.put(msgspec.structs.replace(record, **changes))

    def remove(self, key: Hashable) -> None:
        self.log.append((self, key, self.store(key, None), None))

    def store(self, key: Hashable, record: R | None) -> R | None:
        """Set a record without logging it, and return the one that it replaces."""
        before = self.get(key)
        if record is None:
            del self[key]
        else:
            self[key] = record
        for on_change in self._watchers:
            on_change(before, record)
        return before


class OneRecord[R: Record](Table[R]):
    """A table with a single record, whose `id` is 0."""

    __slots__ = ()

    @property
    def record(self) -> R:
        return self[0]


class Tables:
    def __init__(self) -> None:
        self.tables: dict[str, Table[Any]] = {}
        self.changes: list[Change] = []
        self._views: dict[Hashable, Any] = {}

    def table[R: Record](self, name: str, kind: type[R], *key: str) -> Table[R]:
        self.tables[name] = Table(name, kind, key, self.changes)
        return self.tables[name]

    def one_record[R: Record](self, name: str, kind: type[R]) -> OneRecord[R]:
        table = self.tables[name] = OneRecord(name, kind, ["id"], self.changes)
        return table

    def view[View](self, make: Callable[[Self], View]) -> View:
        """What `make` derives from the tables. It is made on first use, so it costs other runs nothing."""
        if make not in self._views:
            self._views[make] = make(self)
        view: View = self._views[make]
        return view

    def take_changes(self) -> list[Change]:
        taken = self.changes.copy()
        self.changes.clear()
        return taken

    def roll_back(self, mark: int) -> None:
        """Undo all but the first `mark` changes in the log."""
        undo(self.changes[mark:])
        del self.changes[mark:]

    @contextmanager
    def unlogged(self) -> Iterator[None]:
        """For filling new tables, whose log would be larger than they are."""
        for table in self.tables.values():
            table.log = deque(maxlen=0)
        try:
            yield
        finally:
            for table in self.tables.values():
                table.log = self.changes

    @contextmanager
    def rehearsal(self) -> Iterator[None]:
        """Run the real rules for their result, and keep none of their effects."""
        mark = len(self.changes)
        try:
            yield
        finally:
            self.roll_back(mark)


def undo(changes: Iterable[Change]) -> None:
    for table, key, before, _ in reversed(list(changes)):
        table.store(key, before)
