"""What a report holds. All of it is plain data with no secret in it."""

from typing import Any, Literal

import msgspec

Request = dict[str, Any]
"""As `GET /requests/{id}` gives it."""


class Note(msgspec.Struct):
    kind: Literal["finding", "advice", "loose end", "warning"]
    code: str
    text: str


class Case(msgspec.Struct, rename="camel"):
    """A test, a sandbox that no test has claimed, or a verdict."""

    name: str
    outcome: Literal["passed", "failed", "skipped"]
    error: str | None = None
    notes: list[Note] = []
    requests: list[Request] = []
    requests_left_out: int = 0
    kind: Literal["test", "sandbox", "verdict"] = "test"
    has_no_journal: bool = False
    is_cut: bool = False  # The report had no room for more than its name.

    @property
    def needs_explaining(self) -> bool:
        return self.outcome == "failed" or bool(self.notes or self.requests or self.is_cut)


class Run(msgspec.Struct, rename="camel"):
    failure: str | None  # Why the run as a whole is red.
    cases: list[Case]
    left_out: int  # Cases beyond the limit.
    exploration: str | None
