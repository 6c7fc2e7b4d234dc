"""How a test has ended, for those who sum up a run."""

from collections.abc import Collection
from typing import NamedTuple, Protocol

from mockserver.audit.findings import Code, Finding
from mockserver.judging.loose_ends import LooseEnd
from mockserver.sandbox.sandbox import Sandbox


class Outcome(NamedTuple):
    """What a runner has said, if anything."""

    name: str | None = None
    has_passed: bool | None = None
    is_skipped: bool = False
    error: str | None = None
    allowed: Collection[str] = ()  # For this test alone.
    fail_on: Collection[str] = ()  # Any of findings, advice and loose-ends.


class FinishedTest(NamedTuple):
    sandbox: Sandbox
    outcome: Outcome
    loose_ends: list[LooseEnd]
    customer_ids: frozenset[str] | None = None  # Its own, if it shares the sandbox with other tests.


class Recorder(Protocol):
    """Keeps what a run's report needs, since a test's sandbox is gone by the end of the run."""

    def note_finding(self, finding: Finding) -> None: ...

    def note_emptying(self, sandbox: Sandbox) -> None:
        """Its journal is about to be emptied."""

    def note_test(self, test: FinishedTest) -> None: ...


def is_gated(code: Code, fail_on: Collection[str]) -> bool:
    return "advice" in fail_on or ("findings" in fail_on and not code.is_advice)
