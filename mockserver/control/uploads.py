"""The body of a control request. One that may be large is parsed by its handler, away from the event loop."""

from dataclasses import dataclass
from typing import Any

from mockserver.api import bodies
from mockserver.formats import capacity, documents
from mockserver.formats.text import Unreadable
from mockserver.scenario import layers
from mockserver.scenario.model import SNAPSHOT, SNAPSHOT_FORMAT


@dataclass
class Upload:
    data: bytes
    headers: bodies.Headers
    may_be_empty: bool = False

    def text(self) -> str:
        capacity.SNAPSHOT_BYTES.check(len(self.data))
        # Whatever the content type says: curl calls a body a form unless it is told otherwise.
        return bodies.decode_upload(self.data, self.headers)

    def document(self) -> Any:
        text = self.text()
        capacity.check_text(text)
        return self._parsed(text)

    def scenario(self) -> Any:
        """A document, which carries a snapshot as its text."""
        text = self.text()
        if layers.holds_a_snapshot(text):
            return {SNAPSHOT: text}
        # Layers and snapshots come as long strings, and are checked when they are read.
        if SNAPSHOT_FORMAT not in text:
            capacity.check_text(text, may_hold_files='"layers"' in text[:20])
        capacity.check_document(document := self._parsed(text))
        return document

    def _parsed(self, text: str) -> Any:
        document = documents.parse(text, should_be_json=b"json" in self.headers.get(b"content-type", b""))
        if document is None and text.lstrip().startswith("#"):
            raise Unreadable(
                "is only a comment; curl's -d joins a file's lines, so send YAML with --data-binary"
            )
        # PHP writes an empty object as [].
        is_empty = document == [] or (document is None and self.may_be_empty)
        return {} if is_empty else document
