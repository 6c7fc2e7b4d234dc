"""Finding the name that a user meant.

`nearest` gives the likeliest one, for a hint beside a mistake that is certain. `meant_by` gives one only if
it is sure, for where a wrong suggestion would cost more than none.
"""

import re
from collections.abc import Collection, Iterable
from difflib import SequenceMatcher, get_close_matches

_MOST_COMPARED = 100  # Letters, since comparing takes longer than their number squared.
_SYNONYMS = {
    "create_account": "accountcreated",
    "customerId": "id userid externalid playeruniqueid",
    "dateOfBirth": "birthday birthdate dob",
    "displayName": "name fullname",
    "endDate": "end endsat until expirydate",
    "event": "trigger eventname action",
    "expiryDate": "expiry expires expiresat expirationdate enddate",
    "minProgress": "threshold minporgress",
    "mobile": "phone phonenumber mobilenumber",
    "place_order": "orderplaced ordercreated createorder",
    "points": "balance pointsbalance",
    "program": "programme",
    "startDate": "start startsat from",
    "tier": "level tiername",
    "value": "amount discount discountvalue",
    "where": "conditions condition",
}


def likeness(typed: str, right: str) -> float:
    """From 0 to 1."""
    return SequenceMatcher(None, right, typed[:_MOST_COMPARED]).ratio()


def nearest(name: str, candidates: Iterable[str], likeness: float = 0.6) -> str | None:
    by_folded = {candidate.casefold(): candidate for candidate in candidates}
    matches = get_close_matches(name[:_MOST_COMPARED].casefold(), by_folded, n=1, cutoff=likeness)
    return by_folded[matches[0]] if matches else None


def did_you_mean(name: str, candidates: Iterable[str]) -> str:
    match = nearest(name, candidates)
    return f"; did you mean {match}?" if match else ""


def meant_by(key: str, known: Collection[str]) -> str | None:
    """The known key of which this is another spelling, a slip, or another name."""
    words = _words_of(key[:_MOST_COMPARED])
    joined = "".join(words)
    guesses = (
        (each for each in known if joined == "".join(_words_of(each))),
        (each for each in known if joined in _SYNONYMS.get(each, "").split()),
        (each for each in known if _is_a_slip(words, _words_of(each))),
    )
    return next((each for guess in guesses for each in guess), None)


def _words_of(key: str) -> list[str]:
    return re.sub(r"(?<=[a-z])(?=[A-Z])|[\W_]", " ", key).casefold().split()


def _is_a_slip(words: list[str], right: list[str]) -> bool:
    """One slip of the finger in all, or at most one in each word."""
    if _is_within_one_edit("".join(words), "".join(right)):
        return True
    return len(words) == len(right) and all(map(_is_within_one_edit, words, right, strict=True))


def _is_within_one_edit(typed: str, right: str) -> bool:
    """Return whether one insertion, deletion, substitution or adjacent swap turns `typed` into `right`."""
    edits = [opcode for opcode in SequenceMatcher(None, typed, right).get_opcodes() if opcode[0] != "equal"]
    if not edits:
        return True
    removed, added = typed[edits[0][1] : edits[-1][2]], right[edits[0][3] : edits[-1][4]]
    return max(len(removed), len(added)) == 1 or (len(removed) == 2 and removed == added[::-1])
