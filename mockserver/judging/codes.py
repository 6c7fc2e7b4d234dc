"""The names of what an app can be blamed for, beside the audit's findings."""

from enum import StrEnum

from mockserver.audit.findings import Code
from mockserver.formats.spelling import did_you_mean
from mockserver.formats.text import shorten


class LooseEndCode(StrEnum):
    HOLD_LEFT_OPEN = "hold-left-open"
    LOCK_LEFT_OPEN = "lock-left-open"
    WRITE_REFUSED = "write-refused"
    BURNED_WITHOUT_ORDER = "burned-without-order"
    REFUND_REPEATED = "refund-repeated"


class VerdictCode(StrEnum):
    """The gravest first."""

    REPEATED_AFTER_LOST_REPLY = "repeated-after-lost-reply"
    WRITE_LOST = "write-lost"
    CONCURRENT_CALLS = "concurrent-calls"
    FORGED_WEBHOOK_ACCEPTED = "forged-webhook-accepted"
    HUNG = "hung"
    FAILED_THOUGH_APPLIED = "failed-though-applied"
    LEFT_HALF_DONE = "left-half-done"
    GAVE_UP = "gave-up"
    SURVIVED = "survived"

    @property
    def is_a_bug(self) -> bool:
        return self not in (VerdictCode.GAVE_UP, VerdictCode.SURVIVED)


def known_code(text: str) -> str:
    """Raises ValueError, since allowing a misspelt code would allow nothing."""
    codes = [*Code, *LooseEndCode, *VerdictCode]
    if text not in codes:
        hint = did_you_mean(text, codes)
        raise ValueError(f"{shorten(text)} is not the code of a finding, a loose end or a verdict{hint}")
    return text
