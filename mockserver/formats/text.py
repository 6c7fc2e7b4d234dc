"""Reading text as people save it, and showing theirs safely."""

import math
import os
import re
from collections.abc import Callable
from decimal import Decimal
from pathlib import Path

lazy import charset_normalizer

from gameball_sandbox.text import printable as printable
from mockserver.formats.limits import MEBIBYTE

_CODE_PAGES = {"cp1252": "Windows-1252", "cp1256": "Windows-1256"}
_FILE_ENCODINGS = ["ascii", "utf_8", "utf_16", "utf_32", "utf_16_le", "utf_16_be", *_CODE_PAGES]


class Unreadable(Exception):
    """Input that cannot be read at all. The message names the cause."""

    def __init__(self, cause: str, line: int | None = None) -> None:
        super().__init__(cause)
        self.line = line

    def in_file(self, name: object) -> str:
        return f"{name}:{self.line}: {self}" if self.line else f"{name}: {self}"


def decode(data: bytes, on_warning: Callable[[str], object] | None = None) -> str:
    """Decode a user's file. A code page is a guess, so it is rejected unless `on_warning` can report it."""
    # Without thresholds, odd text disqualifies no encoding, and English headers do not disqualify Arabic.
    matches = charset_normalizer.from_bytes(
        data,
        steps=500,
        chunk_size=128,
        threshold=math.inf,
        language_threshold=math.inf,
        cp_isolation=_FILE_ENCODINGS,
        preemptive_behaviour=False,
    )
    match = min((match for match in matches if "\0" not in str(match)), key=_rank_match, default=None)
    if match is None:
        return decode_charset(data)  # Raises the error that names the cause.
    text = str(match)
    if code_page := _CODE_PAGES.get(match.encoding):
        if on_warning is None or _is_damaged_utf8(data):
            return decode_charset(data)  # Raises, with the line of the first invalid byte.
        word = re.search(r"\w{0,20}[^\0-\x7f]\w{0,20}", text)
        on_warning(
            f"is not UTF-8, so it is read as {code_page}, as in {word and word[0]!r}. "
            "If that is wrong, save it as CSV UTF-8"
        )
    return _normalize_text(text)


def _rank_match(match: charset_normalizer.CharsetMatch) -> tuple[bool, float, bool]:
    """Replace the library's order, which puts some valid UTF-8 last and a few Arabic names in a tie."""
    has_arabic_word = match.encoding == "cp1256" and re.search(r"\b[\u0621-\u064a]{2,}\b", str(match))
    return "utf_8" not in match.could_be_from_charset, match.chaos, not has_arabic_word


def decode_charset(data: bytes, charset: str = "utf-8") -> str:
    """Decode `data` strictly as `charset`, as for an HTTP body."""
    try:
        text = data.decode(charset)
    except UnicodeDecodeError as error:
        raise Unreadable(
            f"is not valid {charset.upper()} (byte 0x{error.object[error.start]:02x}); "
            "if it is in a Windows code page, save it as UTF-8",
            line=data.count(b"\n", 0, error.start) + 1,
        ) from None
    except LookupError, ValueError:
        raise Unreadable(f"has the unknown charset {shorten(charset)!r}") from None
    if "\0" in text:
        raise Unreadable("holds NUL bytes: it is binary, or UTF-16 with no byte order mark; save it as UTF-8")
    return _normalize_text(text)


def _normalize_text(text: str) -> str:
    return text.removeprefix("\ufeff").replace("\r\n", "\n").replace("\r", "\n")


def _is_damaged_utf8(data: bytes) -> bool:
    """Return whether `data` is UTF-8 apart from stray bytes. A code page would garble all its accents."""
    non_ascii = re.sub(r"[\0-\x7f]+", "", data.decode(errors="replace"))
    return len(non_ascii) >= 2 * non_ascii.count("\N{REPLACEMENT CHARACTER}")


def read_bytes(path: Path, limit: int | None = None) -> bytes:
    try:
        with path.open("rb") as file:
            # The size is asked first, so that a refusal is quick. A pipe has none.
            is_within = limit is None or os.fstat(file.fileno()).st_size <= limit
            data = file.read(-1 if limit is None else limit + 1) if is_within else b""
    except OSError as error:
        raise cannot_be_read(error) from None
    if limit is not None and (not is_within or len(data) > limit):
        raise too_large(limit)
    return data


def cannot_be_read(error: OSError) -> Unreadable:
    """In a container, the user is seldom the one who made the file."""
    who = f" for user {os.getuid()}" if isinstance(error, PermissionError) and hasattr(os, "getuid") else ""
    return Unreadable(f"cannot be read: {error.strerror}{who}")


def too_large(limit: int) -> Unreadable:
    return Unreadable(f"is larger than {limit // MEBIBYTE} MiB, which is the limit")


def shorten(text: str, length: int = 80) -> str:
    return text if len(text) <= length else text[: length - 3] + "..."


def number(value: Decimal | int) -> str:
    return format(round(Decimal(value), 4).normalize(), ",f")


def counted(count: Decimal | int, noun: str) -> str:
    return f"{number(count)} {noun}{'' if count == 1 else 's'}"
