"""Finding, reading and merging scenario files, and placing each mistake in its file."""

import re
from collections import defaultdict
from collections.abc import Callable, Iterable, Iterator, Sequence
from functools import cache, reduce
from itertools import chain
from pathlib import Path
from typing import Any, NamedTuple

from mockserver.formats import capacity
from mockserver.formats.mistakes import Invalid, Mistake
from mockserver.formats.spelling import did_you_mean
from mockserver.formats.text import Unreadable, read_bytes
from mockserver.loyalty.account import Account
from mockserver.scenario import layers
from mockserver.scenario.layers import Layer
from mockserver.scenario.merging import merge, trace
from mockserver.scenario.model import SNAPSHOT
from mockserver.scenario.references import duplicates_in
from mockserver.scenario.validation import Blueprint
lazy from mockserver.scenario.sheets import matching

_IN_WHEEL = Path(__file__).with_name("bundled")
BUNDLED = _IN_WHEEL if _IN_WHEEL.is_dir() else Path(__file__).parents[2] / "scenarios"
DEFAULT = "demo"
_REPEATS_SHOWN = 3
_PROBLEMS_SHOWN = 10


class Named(NamedTuple):
    """A document, or a file's bytes, and what to call it in a mistake."""

    name: str
    content: dict[str, Any] | bytes


Source = str | Path | dict[str, Any] | Named
"""A str is the name of a bundled scenario, or of a file."""


class ScenarioError(Exception):
    """One line for each mistake."""

    def __init__(self, lines: Iterable[str]) -> None:
        self.lines = list(lines)
        super().__init__("\n".join(self.lines))


class Reading:
    """Scenario sources, read and merged. The document shares parts with others, so leave it unchanged."""

    def __init__(self, sources: Sequence[Source], account: Account | None = None) -> None:
        """`account` is the running one that they are to be seeded into, if any."""
        self._layers: list[Layer] = []
        unreadable = []
        for source in sources or [DEFAULT]:
            try:
                for layer in _read(source):
                    self._add(layer)
            except Unreadable as error:
                unreadable.append(error.in_file(source.name if isinstance(source, Named) else source))
        unreadable += self._lines(
            [(number, each) for number, layer in self._numbered for each in layer.mistakes]
        )
        if unreadable:
            raise ScenarioError(unreadable)
        if any(type(layer) is not Layer for layer in self._layers):
            self._layers = matching.matched(self._layers, account)
        self.document = reduce(merge, (layer.document for layer in self._layers))
        try:
            capacity.check_document(self.document)
        except Unreadable as error:
            raise ScenarioError([error.in_file(self._layers[-1].name)]) from None

    def checked[Result](self, use: Callable[[Any], Result]) -> Result:
        """Whatever `use` finds invalid in the document is reported with its file and line."""
        try:
            return use(self.document)
        except Invalid as invalid:
            found = list(map(self._place, invalid.mistakes))
        # A duplicate's message names a position, which is right only when counted within its own file.
        found = [each for each in found if "is a duplicate" not in each[1].problem]
        found += [
            (number, each) for number, layer in self._numbered for each in duplicates_in(layer.document)
        ]
        raise ScenarioError(self._lines(found))

    def warnings(self, merged: Iterable[Mistake] = ()) -> list[str]:
        """Lines for what reading the files found, and for these warnings about the merged document."""
        own = [(number, each) for number, layer in self._numbered for each in layer.warnings]
        return self._lines([*own, *map(self._place, merged)])

    @property
    def _numbered(self) -> Iterable[tuple[int, Layer]]:
        return enumerate(self._layers)

    def _add(self, layer: Layer) -> None:
        if SNAPSHOT in layer.document and any(each.is_users for each in self._layers):
            raise Unreadable("is a snapshot, which holds a whole sandbox, so it must come first")
        self._layers.append(layer)

    def _place(self, mistake: Mistake) -> tuple[int, Mistake]:
        """Blame the layer that spells out most of the mistake's path, and among equals the last."""
        candidates = [
            (layer.depth_of(location), number, location)
            for number, layer in self._numbered
            if (location := trace(mistake.location, self.document, layer.document, layer.places)) is not None
        ]
        _, number, location = max(candidates, default=(0, len(self._layers) - 1, mistake.location))
        return number, Mistake(location, mistake.problem)

    def _lines(self, found: list[tuple[int, Mistake]]) -> list[str]:
        """In the order of the files and their lines. Many of one kind are one line."""
        described = []
        for group in _groups(found):
            alike = [(number, self._layers[number].line_of(each.location), each) for number, each in group]
            alike.sort(key=lambda each: each[1])
            for number, line, mistake in alike if len(alike) <= _REPEATS_SHOWN else alike[:1]:
                layer = self._layers[number]
                text = layer.wording_of(mistake) + _repeats([each[1] for each in alike])
                described.append((number, line, Unreadable(text, line).in_file(layer.name)))
        return [text for _, _, text in sorted(set(described))]


def load(sources: Sequence[Source]) -> Blueprint:
    """A valid scenario. `mockserver.loading` also takes snapshots, plays histories and gives warnings."""
    return Reading(sources).checked(Blueprint.of)


def bundled_names() -> list[str]:
    return sorted(_bundled_files())


def bundled(name: str) -> Path:
    if name not in bundled_names():
        hint = did_you_mean(name, bundled_names()) or f" (there are: {', '.join(bundled_names())})"
        raise Unreadable(f"no such file or bundled scenario{hint}")
    return _bundled_files()[name]


@cache
def _bundled_files() -> dict[str, Path]:
    return {path.stem: path for path in BUNDLED.glob("*.yaml")}


def _read(source: Source) -> list[Layer]:
    match source:
        case dict(document):
            return [layers.of_document("scenario", document, is_users=False)]
        case Named(name, dict(document)):
            return [layers.of_document(name, document)]
        case Named(name, bytes(content)):
            return layers.in_file(name, content)
    path = Path(str(source))
    is_bundled = isinstance(source, str) and source in bundled_names() and not path.is_file()
    if is_bundled or _is_missing(path):
        path = bundled(str(source))
    return layers.in_file(str(source), read_bytes(path))


def _is_missing(path: Path) -> bool:
    """`Path.exists` is also False in a directory that the user may not read, which has its own error."""
    try:
        path.stat()
    except OSError as error:
        return isinstance(error, FileNotFoundError | NotADirectoryError)
    return False


def _groups(found: list[tuple[int, Mistake]]) -> Iterator[list[tuple[int, Mistake]]]:
    """One problem with one key of one file. If only a few names are at fault, each has a group of its own."""
    kinds: dict[Any, dict[str, list[tuple[int, Mistake]]]] = defaultdict(lambda: defaultdict(list))
    for number, mistake in found:
        keys = tuple(step for step in mistake.location if isinstance(step, str))
        problem = re.sub(r"'.*'|\".*\"|\[\d+\]|(?<=^is a duplicate).*", "", mistake.problem)
        kinds[number, keys, *problem.split()[:3]][problem].append((number, mistake))
    for problems in kinds.values():
        yield from (
            problems.values() if len(problems) <= _PROBLEMS_SHOWN else [list(chain(*problems.values()))]
        )


def _repeats(lines: list[int]) -> str:
    if len(lines) <= _REPEATS_SHOWN:
        return ""
    following = ", ".join(map(str, dict.fromkeys(lines[1 : 1 + _REPEATS_SHOWN])))
    return f" (and {len(lines) - 1:,} more like it{f'; next, line {following}' if lines[1] else ''})"
