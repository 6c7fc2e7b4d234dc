"""Turning a test's values into JSON."""

import datetime
from collections.abc import Mapping
from decimal import Decimal
from typing import Any
from uuid import UUID

import msgspec


def _as_its_base(value: Any) -> Any:
    """msgspec takes only exact types, and tests hold subclasses: freezegun's dates, Django's SafeString."""
    match value:
        case str():
            return str.__str__(value)
        case datetime.date() | datetime.time():
            return value.isoformat()
        case datetime.timedelta():
            return datetime.timedelta(seconds=value.total_seconds())
        case UUID():
            return str(value)
        case Mapping():
            return dict(value)
        case int():
            return int(value)
        case float():
            return float(value)
        case Decimal():
            return Decimal(value)
    if type(value).__module__ == "django.utils.functional":  # Lazy text, which is no subclass.
        return _as_its_base(str(value))
    raise TypeError(f"a {type(value).__qualname__} cannot be sent to the sandbox as JSON")


as_json = msgspec.json.Encoder(decimal_format="number", enc_hook=_as_its_base).encode
