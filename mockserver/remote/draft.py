"""A scenario file with comments, in which each setting or entry is one line that can be commented out."""

import math
import textwrap
from collections.abc import Iterator
from dataclasses import dataclass
from decimal import Decimal
from typing import Any

import yaml

from mockserver.formats.jsonio import figure
from mockserver.formats.mistakes import Invalid, Location
from mockserver.formats.text import printable
from mockserver.scenario.validation import validate

_COMMENT_WIDTH = 110

NULL = sentinel("NULL")
"""A null that is to be written in an entry, where None is left out."""


@dataclass
class _Line:
    section: tuple[str, ...]
    key: str | None  # None for an entry of a list.
    value: Any  # None for a line that is only its notes.
    notes: list[str]
    is_in_force: bool


class Draft:
    """Sections are named as `program.cashback`. What belongs to one must be added together."""

    def __init__(self, heading: str) -> None:
        self._heading = heading
        self._lines: list[_Line] = []

    def put(self, section: str, **settings: Any) -> None:
        """Those that are None are left to their defaults."""
        for key, value in settings.items():
            if value is not None:
                self._lines.append(_Line(tuple(section.split(".")), key, value, [], True))

    def append(self, section: str, entry: Any, notes: list[str], *, is_in_force: bool = True) -> None:
        self._lines.append(_Line(tuple(section.split(".")), None, _given(entry), notes, is_in_force))

    def note(self, section: str, text: str) -> None:
        self.append(section, None, [text], is_in_force=False)

    @property
    def note_count(self) -> int:
        return sum(len(line.notes) for line in self._lines)

    def text(self) -> str:
        """It always passes `check`, because a line that would not is commented out, with the reason."""
        self._comment_out_mistakes()
        rows, opened = list(_comment(self._heading, "")), set()
        for line in self._lines:
            for depth, name in enumerate(line.section):
                if (section := line.section[: depth + 1]) not in opened:
                    opened.add(section)
                    rows.append(f"{'  ' * depth}{'' if self._is_used(section) else '# '}{name}:")
            indent = "  " * len(line.section)
            for note in line.notes:
                rows += _comment(f"TO DO: {note}", indent)
            if line.value is not None:
                lead = f"{line.key}:" if line.key else "-"
                rows.append(f"{indent}{'' if line.is_in_force else '# '}{lead} {_flow(line.value)}")
        return "\n".join(rows) + "\n"

    def _is_used(self, section: tuple[str, ...]) -> bool:
        return any(line.is_in_force and line.section[: len(section)] == section for line in self._lines)

    def _comment_out_mistakes(self) -> None:
        while True:
            document, places = self._document()
            try:
                validate(document)
            except Invalid as invalid:
                mistake = invalid.mistakes[0]
                depth = len(mistake.location)
                place = [at for at in places if at[:depth] == mistake.location[: len(at)]][-1]
                subject = ".".join(map(str, mistake.location[len(place) :])) or "it"
                places[place].notes.append(f"Mend the next line, of which {subject} {mistake.problem}.")
                places[place].is_in_force = False
            else:
                return

    def _document(self) -> tuple[dict[str, Any], dict[Location, _Line]]:
        document: dict[str, Any] = {}
        places: dict[Location, _Line] = {}
        for line in filter(lambda line: line.is_in_force, self._lines):
            *outer, last = (*line.section, line.key) if line.key else line.section
            parent = document
            for name in outer:
                parent = parent.setdefault(name, {})
            if line.key:
                parent[last], places[(*outer, last)] = line.value, line
            else:
                entries = parent.setdefault(last, [])
                places[(*outer, last, len(entries))] = line
                entries.append(line.value)
        return document, places


def _given(value: Any) -> Any:
    if not isinstance(value, dict):
        return value
    inner = {key: _given(each) for key, each in value.items()}
    return {key: None if each is NULL else each for key, each in inner.items() if each not in (None, [], {})}


def _comment(text: str, indent: str) -> Iterator[str]:
    for row in textwrap.wrap(printable(text), _COMMENT_WIDTH - len(indent), break_long_words=False):
        yield f"{indent}# {row}"


class _OneLineDumper(yaml.SafeDumper):
    def represent_data(self, data: Any) -> yaml.Node:
        if isinstance(data, Decimal):
            text = figure(data)
            return self.represent_scalar(f"tag:yaml.org,2002:{'float' if '.' in text else 'int'}", text)
        if isinstance(data, str) and not data.isprintable():
            return self.represent_scalar("tag:yaml.org,2002:str", data, style='"')
        self.represented_objects.clear()  # Or a value that is used twice would become an alias.
        return super().represent_data(data)


def _flow(value: Any) -> str:
    options: dict[str, Any] = {"default_flow_style": True, "width": math.inf, "sort_keys": False}
    return str(yaml.dump([value], Dumper=_OneLineDumper, allow_unicode=True, **options)).strip()[1:-1]
