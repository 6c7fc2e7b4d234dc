"""Text that both the server and the plugin print, with users' own kept harmless."""

from collections.abc import Sequence
from typing import NamedTuple
lazy import textwrap

_WIDTH = 100
_EXAMPLES_SHOWN = 5


class LooseEndLine(NamedTuple):
    code: str
    message: str
    place: str  # A test, or a sandbox.


def printable(text: str) -> str:
    """Escape what a terminal would obey, such as newlines, colour codes and direction overrides."""
    if text.isprintable():
        return text
    return "".join(char if char.isprintable() else ascii(char)[1:-1] for char in text)


def describe_finding(code: str, message: str, order_id: str | None, customer_id: str | None) -> str:
    subjects = [f"{noun} {name}" for noun, name in (("order", order_id), ("customer", customer_id)) if name]
    return f"{code}: {message}" + (f" ({', '.join(subjects)})" if subjects else "")


def loose_ends_summary(loose_ends: Sequence[LooseEndLine], flag_prefix: str, *, is_gated: bool) -> list[str]:
    """One that many tests share is told once."""
    if not loose_ends:
        return []
    places: dict[str, dict[str, dict[str, None]]] = {}
    for code, message, place in loose_ends:
        places.setdefault(code, {}).setdefault(message, {})[place] = None
    count = len(loose_ends)
    lines = [f"The app left {count:,} loose {'end' if count == 1 else 'ends'}:"]
    for code, messages in places.items():
        for message, (first, *others) in list(messages.items())[:_EXAMPLES_SHOWN]:
            lines.append(printable(f"  {code} in {first}") + (f" and {len(others):,} more" if others else ""))
            wrapped = textwrap.wrap(printable(message), _WIDTH - 4, break_on_hyphens=False)
            lines += (f"    {line}" for line in wrapped)
        if (hidden := len(messages) - _EXAMPLES_SHOWN) > 0:
            lines.append(f"  {code}: {hidden:,} more like these")
    gate = "" if is_gated else f"{flag_prefix}fail-on-loose-ends makes them fail the run. "
    return [*lines, f"{gate}{flag_prefix}allow CODE accepts a code.", ""]
