"""A copy of a large table that holds only what differs from its original, so making one costs nothing.

The original must never change again.
"""

from collections.abc import Callable, Hashable, ItemsView, Iterator, KeysView, Mapping, Sequence, ValuesView
from itertools import chain, filterfalse
from typing import Any

from mockserver.loyalty.tables import Change, Index, Record, Table

SHARED_FROM = 1_000  # Records. A smaller table is quick to copy, and a plain one is quicker to read.


class SharedIndex[R: Record](Index[R]):
    """It copies a group when that is first written."""

    __slots__ = ("_copied", "_original")

    def __init__(self, places: Callable[[R], Sequence[tuple[Hashable, Any]]]) -> None:
        super().__init__(places)
        self._original: Index[R] = Index(places)
        self._copied: set[Hashable] = set()

    def copy_from(self, other: Index[R]) -> None:
        self._original = other

    def __getitem__(self, group: Hashable) -> Sequence[Any]:
        return self._groups.get(group, ()) if group in self._copied else self._original[group]

    def move(self, before: R | None, after: R | None) -> None:
        for record in filter(None, (before, after)):
            for group, _ in self._places(record):
                if group not in self._copied:
                    self._copied.add(group)
                    self._groups[group] = list(self._original[group])
        super().move(before, after)


class SharedTable[R: Record](Table[R]):
    """It reads as a full copy would, in the same order. The dict itself holds the records that were put."""

    __slots__ = ("_added", "_removed", "original")
    index_type = SharedIndex

    def __init__(self, name: str, kind: type[R], key: Sequence[str], log: list[Change]) -> None:
        super().__init__(name, kind, key, log)
        self.original: Mapping[Any, R] = {}
        self._removed: set[Hashable] = set()  # The original's keys, even if they were then added again.
        self._added: dict[Hashable, None] = {}  # The keys that come after the original's.

    def _take_records(self, other: Table[R]) -> None:
        self.original = other

    def differences(self) -> set[Hashable]:
        """The keys at which it may differ from the original."""
        return self._removed.union(dict.keys(self))

    def __missing__(self, key: Hashable) -> R:
        if key in self._removed:
            raise KeyError(key)
        return self.original[key]

    def get(self, key: Hashable, default: Any = None) -> Any:
        own = super().get(key)
        return own or (default if key in self._removed else self.original.get(key, default))

    def __setitem__(self, key: Hashable, record: R) -> None:
        if key not in self:
            self._added[key] = None
        super().__setitem__(key, record)

    def __delitem__(self, key: Hashable) -> None:
        if key not in self:
            raise KeyError(key)
        self.pop(key, None)
        if key in self._added:
            del self._added[key]
        else:
            self._removed.add(key)

    def __contains__(self, key: object) -> bool:
        return self.get(key) is not None

    def __len__(self) -> int:
        return len(self.original) - len(self._removed) + len(self._added)

    def __iter__(self) -> Iterator[Any]:
        return chain(filterfalse(self._removed.__contains__, self.original), self._added)

    def keys(self) -> KeysView[Any]:  # type: ignore[override]
        return KeysView(self)

    def values(self) -> ValuesView[R]:  # type: ignore[override]
        return ValuesView(self)

    def items(self) -> ItemsView[Any, R]:  # type: ignore[override]
        return ItemsView(self)
