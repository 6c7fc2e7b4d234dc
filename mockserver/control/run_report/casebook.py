"""A run's cases, within bounds. Failures have room of their own, which advice cannot use up."""

from collections import Counter

from msgspec.structs import replace

from mockserver.control.run_report.cases import Case, Note
from mockserver.control.run_report.evidence import size_of
from mockserver.formats.limits import MEBIBYTE

MAX_CASES = 10_000  # That failed, and as many that did not.
_RETRIED = Note("warning", "retried", "This try failed, and a later test of the same name passed.")
_ROOM_BYTES = {"verdict": 2 * MEBIBYTE, "failed": 6 * MEBIBYTE, "other": 2 * MEBIBYTE}


class Casebook:
    def __init__(self) -> None:
        self.cases: list[Case] = []
        self.left_out = 0
        self._counts: Counter[str] = Counter()
        self._room = dict(_ROOM_BYTES)

    @property
    def has_a_failure(self) -> bool:
        return bool(self._counts["failed"])

    def has_room(self, outcome: str) -> bool:
        return self._room["failed" if outcome == "failed" else "other"] > 0

    def add(self, case: Case) -> None:
        share = "verdict" if case.kind == "verdict" else "failed" if case.outcome == "failed" else "other"
        self._counts[share] += 1
        if self._counts[share] > MAX_CASES:
            self.left_out += 1
            return
        if case.needs_explaining:
            if self._room[share] > 0:
                self._room[share] -= size_of(case)
            else:
                case = replace(case, error=None, notes=[], requests=[], requests_left_out=0, is_cut=True)
        self.cases.append(case)

    def withdraw(self, name: str) -> Case | None:
        """The latest case of a test, or a new one, to be added again as a failure. None if it is one."""
        position = next((at for at in reversed(range(len(self.cases))) if self.cases[at].name == name), None)
        if position is None:
            return Case(name, "failed")
        return None if self.cases[position].outcome == "failed" else self.cases.pop(position)

    def with_retries_marked(self, *, is_green: bool) -> list[Case]:
        """Two tests may share a name, so only a green run proves that a retry has mended a failure."""
        last_pass = {case.name: at for at, case in enumerate(self.cases) if case.outcome == "passed"}
        return [
            replace(case, outcome="skipped" if is_green else "failed", notes=[_RETRIED, *case.notes])
            if case.outcome == "failed" and case.kind == "test" and last_pass.get(case.name, -1) > at
            else case
            for at, case in enumerate(self.cases)
        ]
