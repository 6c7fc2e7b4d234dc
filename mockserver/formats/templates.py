"""Filling in {{placeholders}}, so that a value stays text wherever it lands."""

import json
import re
from collections.abc import Callable, Mapping
from decimal import Decimal
from urllib.parse import quote
lazy import html

from mockserver.formats.jsonio import figure

PLACEHOLDER = re.compile(r"{{([^{}\"]{1,64})}}")
_STRING_OR_PLACEHOLDER = re.compile(rf'"(?:[^"\\]|\\.?)*+"?|{PLACEHOLDER.pattern}', re.DOTALL)
_SAFE_IN_A_HEADER = "".join(map(chr, range(0x21, 0x7F))).replace("%", "")

Values = Mapping[str, str | Decimal]


def fill(template: str, values: Values, escape: Callable[[str], str] = str) -> str:
    """A placeholder that has no value stays as it is."""

    def text_for(found: re.Match[str]) -> str:
        if (value := values.get(found[1])) is None:
            return found[0]
        return escape(value if isinstance(value, str) else figure(value))

    return PLACEHOLDER.sub(text_for, template)


def fill_url(template: str, values: Values) -> str:
    return fill(template, values, _in_a_url)


def fill_header(template: str, values: Values) -> str:
    return fill(template, values, lambda text: quote(text, _SAFE_IN_A_HEADER))


def fill_body(template: str, values: Values, media_type: str) -> str:
    if "json" in (media_type := media_type.lower()):
        return _fill_json(template, values)
    if "urlencoded" in media_type:
        return fill_url(template, values)
    return fill(template, values, _in_xml if "xml" in media_type else str)


def _fill_json(template: str, values: Values) -> str:
    """Outside quotes, a number stays a number, and text gets quotes of its own."""

    def filled(found: re.Match[str]) -> str:
        if found[1] is None:
            return fill(found[0], values, lambda text: _in_quotes(text)[1:-1])
        return fill(found[0], values, _in_quotes if isinstance(values.get(found[1]), str) else str)

    return _STRING_OR_PLACEHOLDER.sub(filled, template)


def _in_quotes(text: str) -> str:
    return json.dumps(text, ensure_ascii=False)


def _in_xml(text: str) -> str:
    return html.escape(text)


def _in_a_url(text: str) -> str:
    # A path's . or .. would lead elsewhere.
    return "%2E" * len(text) if text in (".", "..") else quote(text, safe="")
