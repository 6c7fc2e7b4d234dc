"""An exploration's failing verdicts, as cases of a report."""

import zlib
from collections.abc import Iterator
from weakref import WeakKeyDictionary

import msgspec

from mockserver.control.run_report.cases import Case
from mockserver.control.run_report.evidence import NOTHING, Evidence, Secrets, evidence_in
from mockserver.formats.text import printable
from mockserver.judging import report
from mockserver.judging.explorations import Exploration
from mockserver.judging.trials import Stretch
from mockserver.sandbox.sandbox import Sandbox


class Verdicts:
    """A run under a failure is judged only when its sandboxes are gone, so their requests are put by."""

    def __init__(self) -> None:
        self._kept: WeakKeyDictionary[Stretch, bytes] = WeakKeyDictionary()

    def put_by(self, sandbox: Sandbox, stretch: Stretch, secrets: Secrets) -> None:
        marked = [each.request_id for each in [stretch.struck, *stretch.after(stretch.struck)[:1]] if each]
        evidence = evidence_in(sandbox, sandbox.journal.entries, marked, secrets)
        self._kept[stretch] = zlib.compress(msgspec.json.encode((evidence, list(secrets))))

    def cases_of(self, exploration: Exploration, known: Secrets) -> Iterator[Case]:
        for group in report.failing(exploration):
            evidence, secrets = NOTHING, known
            if kept := self._kept.get(group[0].verdict.stretch):
                evidence, own = msgspec.json.decode(zlib.decompress(kept), type=tuple[Evidence, list[str]])
                secrets = Secrets([*known, *own])
            heading, *lines = report.verdict_lines(group)
            error = secrets.text("\n".join(printable(line.removeprefix("  ")) for line in lines))
            yield Case(
                secrets.name(heading.removeprefix("FAILED ")), "failed", error, [], *evidence, kind="verdict"
            )
