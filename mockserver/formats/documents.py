"""Reading a YAML or JSON document without changing what its author typed.

A plain YAML loader turns +11234567890, 007, 1e5 and NO into other values. Here a bare scalar becomes
a number or a boolean only if writing it back gives the same text, and otherwise stays text.
"""

import base64
import contextlib
import json
import re
from collections.abc import Callable, Iterator
from decimal import Decimal
from typing import Any

import yaml

from mockserver.formats import jsonio
from mockserver.formats.limits import MAX_ALIASED_VALUES, MAX_NESTING
from mockserver.formats.mistakes import Location
from mockserver.formats.text import Unreadable, shorten

OnProgress = Callable[[int], object]
"""Told the number of the line that has been reached."""

_PARSER = getattr(yaml, "CSafeLoader", yaml.SafeLoader)
_WORDS = {"": None, "~": None, "null": None, "Null": None, "NULL": None, "true": True, "false": False}
_EXACT_NUMBER = re.compile(r"(?!-0$)-?(0|[1-9]\d{0,63})(\.\d{1,63})?", re.ASCII)
_MERGE_KEY = "<<"


def parse(text: str, on_progress: OnProgress | None = None, *, should_be_json: bool = False) -> Any:
    """JSON gets its own parser, because YAML refuses its tabs and surrogate pairs.

    Either is always read. `should_be_json` says whose error to report if the text is neither.
    """
    if text.lstrip().startswith("{"):
        try:
            _check_json(text)
        except Unreadable:
            # It may be YAML in flow style. If it starts like JSON, a missing comma is the likelier cause.
            if re.match(r'\s*\{\s*"', text):
                raise
        except _RepeatedKey:
            pass
        else:
            return jsonio.loads(text.encode())
    try:
        return _Builder(text, on_progress, None).document()
    except Unreadable:
        if should_be_json or re.match(r'\s*[\[{][\[{\s]*("|$)', text):
            with contextlib.suppress(_RepeatedKey):
                _check_json(text)
        raise


def parse_tagged(text: str) -> Any:
    """YAML that a program wrote. !!binary gives bytes, and any other tag is passed over."""
    return _Builder(text, None, None, takes_tags=True).document()


def lines_of(text: str) -> dict[Location, int]:
    """The line on which each value starts. Only a document with mistakes needs this second pass."""
    lines: dict[Location, int] = {}
    if text.lstrip().startswith("{"):
        text = re.sub(r"\t|\\ud[89a-f]..", " ", text, flags=re.IGNORECASE)
    with contextlib.suppress(Unreadable):
        _Builder(text, None, lines).document()
    return lines


class _RepeatedKey(Exception):
    """The YAML parser finds the key and its line."""


def _check_json(text: str) -> None:
    try:
        json.loads(text, object_pairs_hook=_refuse_repeated_keys, parse_int=str)
    except RecursionError:
        raise Unreadable(jsonio.TOO_DEEP) from None
    except json.JSONDecodeError as error:
        raise Unreadable(f"is not valid JSON: {error.msg.lower()}", error.lineno) from None


def _refuse_repeated_keys(pairs: list[tuple[str, Any]]) -> None:
    if len(dict(pairs)) < len(pairs):
        raise _RepeatedKey


class _Builder:
    def __init__(
        self,
        text: str,
        on_progress: OnProgress | None,
        lines: dict[Location, int] | None,
        *,
        takes_tags: bool = False,
    ) -> None:
        self._takes_tags = takes_tags
        self._events: Iterator[Any] = yaml.parse(text, _PARSER)
        self._text = text
        self._on_progress = on_progress
        self._lines = lines
        self._anchors: dict[str, tuple[Any, int]] = {}
        self._values = 0
        self._aliased_values = 0

    def document(self) -> Any:
        starts = (event for event in self._events if isinstance(event, yaml.DocumentStartEvent))
        try:
            value = self._value(next(self._events), ()) if next(starts, None) else None
            if second := next(starts, None):
                raise Unreadable("holds more than one YAML document", _line(second))
        except yaml.MarkedYAMLError as error:
            line = error.problem_mark.line + 1 if error.problem_mark else None
            raise Unreadable(f"is not valid YAML: {error.problem}{_unseen_cause(self._text)}", line) from None
        except yaml.YAMLError as error:
            raise Unreadable(f"is not valid YAML: {str(error).splitlines()[0]}") from None
        if self._aliased_values and jsonio.is_deeper(value, MAX_NESTING):
            raise Unreadable(jsonio.TOO_DEEP)
        return value

    def _value(self, event: Any, location: Location) -> Any:
        if self._lines is not None:
            self._lines.setdefault(location, _line(event))
        if isinstance(event, yaml.AliasEvent):
            return self._alias(event)
        if event.tag not in (None, "tag:yaml.org,2002:str") and not self._takes_tags:
            raise Unreadable(
                f"uses the YAML tag {shorten(event.tag)}; put text that starts with ! in quotes", _line(event)
            )
        values_before = self._values
        self._values += 1
        if isinstance(event, yaml.ScalarEvent):
            value = (
                _tagged_scalar(event)
                if event.tag
                else event.value
                if event.style
                else _bare_scalar(event.value)
            )
        elif len(location) >= MAX_NESTING:
            raise Unreadable(jsonio.TOO_DEEP, _line(event))
        elif isinstance(event, yaml.SequenceStartEvent):
            value = self._sequence(location)
        else:
            value = self._mapping(location)
        if event.anchor:
            self._anchors[event.anchor] = value, self._values - values_before
        return value

    def _alias(self, event: Any) -> Any:
        if event.anchor not in self._anchors:
            raise Unreadable(f"uses *{shorten(event.anchor)} before its anchor is complete", _line(event))
        value, size = self._anchors[event.anchor]
        self._values += size
        self._aliased_values += size
        if self._aliased_values > MAX_ALIASED_VALUES or jsonio.is_deeper(value, MAX_NESTING):
            raise Unreadable(
                f"has aliases that nest too deep or expand past {MAX_ALIASED_VALUES:,} values", _line(event)
            )
        return value

    def _sequence(self, location: Location) -> list[Any]:
        items: list[Any] = []
        while not isinstance(event := next(self._events), yaml.SequenceEndEvent):
            items.append(self._value(event, (*location, len(items))))
            if self._on_progress and len(items) % 500 == 0:
                self._on_progress(_line(event))
        return items

    def _mapping(self, location: Location) -> dict[str, Any]:
        mapping: dict[str, Any] = {}
        while not isinstance(key := next(self._events), yaml.MappingEndEvent):
            if not isinstance(key, yaml.ScalarEvent):
                raise Unreadable("has a key that is not plain text", _line(key))
            if key.value in mapping:
                raise Unreadable(f"gives the key {shorten(key.value)} twice", _line(key))
            if self._lines is not None:
                self._lines[*location, key.value] = _line(key)
            mapping[key.value] = self._value(next(self._events), (*location, key.value))
        if _MERGE_KEY in mapping:
            bases = mapping.pop(_MERGE_KEY)
            for base in bases if isinstance(bases, list) else [bases]:
                if not isinstance(base, dict):
                    raise Unreadable("merges (<<) something that is not a mapping", _line(key))
                mapping = base | mapping
        return mapping


def _unseen_cause(text: str) -> str:
    if re.search(r"^```", text, re.MULTILINE):
        return "; remove the lines of ``` that Markdown puts around it"
    if re.search(r"^ *\t", text, re.MULTILINE):
        return "; indent with spaces, not tabs"
    return "; the file has a no-break space, which YAML does not count as a space" if "\xa0" in text else ""


def _tagged_scalar(event: Any) -> Any:
    if event.tag != "tag:yaml.org,2002:binary":
        return event.value
    try:
        return base64.b64decode(event.value)
    except ValueError:
        raise Unreadable("has !!binary that is not base64", _line(event)) from None


def _bare_scalar(text: str) -> Any:
    if text in _WORDS:
        return _WORDS[text]
    if _EXACT_NUMBER.fullmatch(text):
        return Decimal(text) if "." in text else int(text)
    return text


def _line(event: Any) -> int:
    return int(event.start_mark.line) + 1
