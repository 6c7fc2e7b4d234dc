"""Reading a reply that may have other spellings, nulls, quoted numbers and fields that we do not know."""

import re
from decimal import Decimal
from typing import Any

from mockserver.formats.limits import MAX_NUMBER
from mockserver.formats.settings import as_typed
from mockserver.loyalty.conditions import number_in


def folded(name: str) -> str:
    """Without letter case or separators, so that `min_progress` is `MinProgress`."""
    return re.sub(r"[\W_]", "", name).casefold()


class Fields:
    """A JSON object. A getter takes a field's spellings, and gives nothing for a value of another type."""

    def __init__(self, value: Any) -> None:
        pairs = value.items() if isinstance(value, dict) else ()
        self._values = {folded(key): each for key, each in pairs if each is not None}

    def __bool__(self) -> bool:
        return bool(self._values)

    def raw(self, *names: str) -> Any:
        return next((self._values[key] for key in map(folded, names) if key in self._values), None)

    def text(self, *names: str) -> str | None:
        value = as_typed(self.raw(*names))
        return value if isinstance(value, str) and value else None

    def number(self, *names: str) -> Decimal | None:
        number = number_in(as_typed(self.raw(*names)))
        return number if number is not None and abs(number) <= MAX_NUMBER else None

    def switch(self, *names: str) -> bool | None:
        return {"true": True, "false": False}.get((self.text(*names) or "").lower())

    def part(self, *names: str) -> Fields:
        return Fields(self.raw(*names))

    def parts(self, *names: str) -> list[Fields]:
        return objects_in(self.raw(*names))

    def texts(self, name: str, key: str = "name") -> list[str]:
        """A list of text, of objects that hold it under `key`, or one text with commas."""
        value = self.raw(name)
        entries = value.split(",") if isinstance(value, str) else value if isinstance(value, list) else []
        found = (Fields(each if isinstance(each, dict) else {key: each}).text(key) for each in entries)
        return [text.strip() for text in found if text and text.strip()]


def objects_in(value: Any) -> list[Fields]:
    """One object stands for a list of one."""
    return [fields for fields in map(Fields, value if isinstance(value, list) else [value]) if fields]
