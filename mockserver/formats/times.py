"""ISO 8601 times and short durations such as `15m`. Every time in the program is in UTC."""

import re
from datetime import UTC, datetime, timedelta, tzinfo
lazy import zoneinfo

from mockserver.formats.limits import FIRST_YEAR, LAST_YEAR
from mockserver.formats.spelling import did_you_mean

# Stricter than `fromisoformat`, which would accept 20260325, 2026-W13 and the hour 24.
_TIME = re.compile(
    r"\d{4}-\d\d-\d\d([T ](?!24)\d\d:\d\d(:\d\d([.,]\d{1,9})?)? ?(Z|[+-]\d\d(:?\d\d)?)?)?",
    re.ASCII | re.IGNORECASE,
)
_DURATION_PART = r"(\d{1,12}(?:\.\d{1,6})?) ?(ms|[smhdw]) ?"
_UNITS = {"ms": "milliseconds", "s": "seconds", "m": "minutes", "h": "hours", "d": "days", "w": "weeks"}
_LONGEST_DURATION = timedelta(days=366 * (LAST_YEAR - FIRST_YEAR))


def parse_time(text: str) -> datetime | None:
    """Return the time that `text` spells, or None if it spells none."""
    if not _TIME.fullmatch(text):
        return None
    try:
        time = datetime.fromisoformat(text.upper())
    except ValueError:
        return None
    try:
        return time.astimezone(UTC) if time.tzinfo else time.replace(tzinfo=UTC)
    except OverflowError:
        raise ValueError("is beyond the ends of the calendar") from None


def within_calendar(time: datetime) -> datetime:
    if not FIRST_YEAR <= time.year <= LAST_YEAR:
        raise ValueError(f"must lie in the years {FIRST_YEAR} to {LAST_YEAR}")
    return time


def parse_duration(text: str) -> timedelta:
    if not re.fullmatch(f"(?:{_DURATION_PART}){{1,6}}", text, re.ASCII):
        raise ValueError("must be a duration such as 90s, 15m, 1h30m or 30d")
    seconds = sum(
        float(count) * timedelta(**{_UNITS[unit]: 1}).total_seconds()
        for count, unit in re.findall(_DURATION_PART, text)
    )
    if seconds > _LONGEST_DURATION.total_seconds():
        raise ValueError("is longer than the calendar")
    return timedelta(seconds=seconds)


def zone_named(name: str) -> tzinfo:
    if name == "UTC":
        return UTC
    try:
        return zoneinfo.ZoneInfo(name)
    except LookupError, ValueError, OSError:
        hint = did_you_mean(name, zoneinfo.available_timezones())
        raise ValueError(f"must be an IANA time zone such as Europe/Berlin{hint}") from None


def without_zone(time: datetime) -> str:
    """Write a time as the vendor does, with no trailing zeros in the fraction."""
    text = time.replace(tzinfo=None).isoformat()
    return text.rstrip("0") if time.microsecond else text


def with_zone(time: datetime) -> str:
    return without_zone(time) + "Z"


def with_offset(time: datetime) -> str:
    """For a time that is in a shop's own zone."""
    offset = f"{time:%z}"
    if len(offset) != len("+0000") or offset == "+0000":  # ISO 8601 has no room for a zone's odd seconds.
        return with_zone(time.astimezone(UTC))
    return f"{without_zone(time)}{offset[:3]}:{offset[3:]}"
