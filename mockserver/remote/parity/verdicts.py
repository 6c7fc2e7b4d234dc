"""What a probe concludes. Its words are ours alone, so that a report can be passed on."""

from typing import Literal, NamedTuple


class Undetermined(Exception):
    """The account's programme cannot show this quirk, for the reason given."""


class Unfitting(Exception):
    """The reply is not what either side would give."""


class Verdict(NamedTuple):
    side: bool | Literal["not determined", "fits neither"]
    evidence: str


def judged(evidence: str, *, if_true: bool, if_false: bool) -> Verdict:
    """The flags say whether the reply is what each side of the quirk would give."""
    if if_true and if_false:
        raise Undetermined(f"{evidence}, which both sides would give in this programme")
    return Verdict(if_true if if_true or if_false else "fits neither", evidence)
