"""Finding the files, and telling each one's kind by what it holds."""

import os
import re
from collections.abc import Callable, Iterator
from pathlib import Path
from typing import Any

import msgspec

from mockserver.formats import documents, jsonio
from mockserver.formats.limits import MAX_HAR_BYTES, MAX_STUB_FILE_BYTES
from mockserver.formats.text import Unreadable, decode, read_bytes, too_large
from mockserver.verifying import cassettes, har, wiremock
from mockserver.verifying.bodies import transcode_file
from mockserver.verifying.samples import Sample

_SUFFIXES = (".har", ".json", ".yaml", ".yml", ".cassette")
_OTHER_FOLDERS = ("node_modules", wiremock.BODY_FOLDER)
_SIGNS = re.compile(rb"""["']?(log|mappings|request|interactions)["']?\s*:""")
_SURROGATE = re.compile(rb"\\u[dD][89a-fA-F][0-9a-fA-F]{2}")
_ABSENT = msgspec.Raw()
_MAX_NESTING = 100  # A body lies a few levels down in its file, and is held to its own limit later.


class OtherKind(Unreadable):
    """An error in a file that the user has named, and nothing unusual in a folder."""

    def __init__(self, cause: str = "is not a HAR file, WireMock mappings or a vcrpy cassette") -> None:
        super().__init__(cause)


class _Top(msgspec.Struct):
    log: msgspec.Raw = _ABSENT


def files_in(folder: Path) -> Iterator[Path]:
    # Path.is_dir() and is_file() return False where permission is denied. DirEntry's methods do not.
    try:
        for entry in sorted(os.scandir(folder), key=lambda entry: entry.name):
            if entry.name.startswith("."):
                continue
            if entry.is_dir(follow_symlinks=False) and entry.name not in _OTHER_FOLDERS:
                yield from files_in(folder / entry.name)
            elif _may_be_ours(folder / entry.name) and entry.is_file():
                yield folder / entry.name
    except OSError as error:
        raise Unreadable(f"cannot be listed, at {error.filename}: {error.strerror}") from None


def _may_be_ours(path: Path) -> bool:
    """vcrpy names a cassette after its test, often with no suffix."""
    return path.suffix.lower() in _SUFFIXES or "cassette" in path.absolute().parent.name.lower()


def samples_in(path: Path, is_wanted: Callable[[Sample], bool]) -> Iterator[Sample]:
    """Of a sample that is not wanted, only the address may have been read."""
    data = read_bytes(path, MAX_HAR_BYTES)
    # A HAR file in UTF-8 is parsed undecoded, since its text can take four times the memory.
    if log := _log_in(data) or _log_in(data := transcode_file(data)):
        return har.samples_in(log, is_wanted)
    if path.suffix.lower() == ".har":  # So that a folder's damaged one is not passed over.
        raise Unreadable("is not a valid HAR file: it is not JSON in UTF-8 with a log of entries")
    if not _SIGNS.search(data):
        is_text = b"\0" not in data
        raise OtherKind if is_text else OtherKind("is not text in UTF-8. If it is an archive, unpack it")
    if len(data) > MAX_STUB_FILE_BYTES:
        raise too_large(MAX_STUB_FILE_BYTES)
    match _document_in(decode(data)):
        case {"interactions": _, "consumer": _}:
            raise OtherKind("is a pact. Pact's own verifier checks those, against a running sandbox")
        case {"interactions": interactions}:
            return cassettes.samples_in(interactions)
        case {"mappings": list(mappings)}:
            return wiremock.samples_in(mappings, path, is_wanted)
        case {"request": dict(), "response": _} as mapping:
            return wiremock.samples_in(mapping, path, is_wanted)
    raise OtherKind


def _log_in(data: bytes) -> msgspec.Raw | None:
    try:
        log = msgspec.json.decode(data, type=_Top).log
    except (ValueError, RecursionError) as error:
        if not re.match(rb'\s*\{\s*"log"\s*:\s*\{', data):
            return None
        if not _SURROGATE.search(data):
            raise Unreadable(f"is not a valid HAR file: {error}") from None
        return _log_in(_SURROGATE.sub(rb"\\ufffd", data))  # A browser writes half a pair as it finds it.
    return log if re.search(rb'"entries"\s*:', memoryview(log)) else None


def _document_in(text: str) -> Any:
    if re.match(r"\s*([{\[]|//|/\*)", text):
        return jsonio.loads(wiremock.as_strict_json(text).encode(), _MAX_NESTING)
    if not re.search(r"^\s*interactions:", text, re.MULTILINE):
        raise OtherKind
    return documents.parse_tagged(text)
