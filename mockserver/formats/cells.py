"""Numbers, switches, lists and ids in a spreadsheet's cells. What a cell leaves open, its column decides."""

import re
import unicodedata
from collections.abc import Callable, Iterable, Mapping
from decimal import Decimal
from typing import Any, NamedTuple

from mockserver.formats import jsonio
from mockserver.formats.text import Unreadable, shorten

Reader = Callable[[str], Any]
"""Gives a cell's value, a `Doubt` or None. Its ValueError completes a sentence about the column."""


class Doubt(NamedTuple):
    """A value to use, if there is one, and a warning."""

    value: Any
    problem: str


_NUMBER = re.compile(
    r"""\+?
    (?P<whole>
        (?!0) \d{1,3} (?P<mark>[.,' \xa0\u202f\u2019]) (?P<more>(?:\d{2,3}(?P=mark)){1,5})? \d{3}
        | \d{1,20}
    )
    (?: (?!(?P=mark)) (?P<point>[.,\u066b]) (?P<fraction>\d{0,20}) )?""",
    re.VERBOSE,
)
_CURRENCY = r"(?:[A-Z]{0,2}[$€£¥₹₺₦﷼]|[A-Z]{3}|[\u0621-\u064a]{1,5}(?:\.[\u0621-\u064a]\.?)?)"
_AROUND_AN_AMOUNT = re.compile(rf"^{_CURRENCY}\s?|\s?({_CURRENCY}|[%\u066a])$")
_SHORTENED_NUMBER = re.compile(r"[+-]?\d([.,]\d+)?E\+\d+", re.IGNORECASE)
_IN_ASCII = {
    **{zero + digit: str(digit) for zero in (0x660, 0x6F0) for digit in range(10)},  # Arabic and Persian.
    **{code: code - 0xFEE0 for code in range(0xFF0B, 0xFF1B)},  # Full-width digits and their marks.
    0x66C: "'",  # The Arabic thousands separator.
    **dict.fromkeys(
        (0x61C, 0x200E, 0x200F, *range(0x202A, 0x202F), *range(0x2066, 0x206A))
    ),  # Text direction.
}
_YES = "true yes y t on 1 x نعم wahr vrai".split()
_NO = "false no n f off 0 لا falsch faux".split()


def quoted(cell: str) -> str:
    return repr(shorten(cell, 40))


def in_ascii(cell: str) -> str:
    """With Western digits, and without the invisible marks that right-to-left locales put between them."""
    return cell if cell.isascii() else cell.translate(_IN_ASCII)


def folded(name: str) -> str:
    """Without case, spacing, accents, and the Arabic letters' usual variants."""
    letters = re.sub(r"[\W_\u0640]", "", unicodedata.normalize("NFKD", name)).lower()
    return letters.replace("\u0629", "\u0647").replace("\u0649", "\u064a")


class _Numbers:
    """In 1.200 and 1,200 the mark may group thousands, or be a decimal point."""

    def __init__(self, column: Iterable[str], likely_points: str, doubtful: str) -> None:
        self._likely_points, self._doubtful = likely_points, doubtful
        self._points: set[str] = set()
        self._groupers: set[str] = set()
        self._three_decimals: set[str] = set()
        for match in filter(
            None, (_NUMBER.fullmatch(in_ascii(each)) for each in column if not each.isdecimal())
        ):
            if match["fraction"]:
                self._points.add(match["point"])
                self._groupers |= {".", ","} - {match["point"]}
            if match["more"] or (match["mark"] and match["point"]):
                self._groupers.add(match["mark"])
            if len(match["fraction"] or "") == 3:
                self._three_decimals.add(match["point"])

    def read(self, cell: str) -> tuple[Decimal, bool] | None:
        """The number, and whether it is a guess."""
        match = _NUMBER.fullmatch(text := in_ascii(cell))
        if match is None:
            return None
        whole, fraction, mark, is_a_guess = match["whole"], match["fraction"], match["mark"], False
        if mark in (".", ",") and not match["more"] and not match["point"]:
            is_a_point = mark in self._points
            if mark not in self._three_decimals and is_a_point == (mark in self._groupers):
                is_a_point, is_a_guess = mark in self._likely_points, is_a_point or mark in self._doubtful
            if is_a_point:
                whole, _, fraction = text.partition(mark)
        return Decimal(re.sub(r"\D", "", whole) + (f".{fraction}" if fraction else "")), is_a_guess


def whole_numbers(column: Iterable[str], doubtful: str = ".") -> Reader:
    """Where the column does not tell, a mark groups thousands. The `doubtful` marks then get a warning."""
    numbers = _Numbers(column, "", doubtful)

    def read(cell: str) -> int | Doubt:
        if cell.isdecimal() and len(cell) <= 20:
            return int(cell)
        if (found := numbers.read(cell)) is None:
            raise ValueError(f"must be a whole number, 0 or more, and not {quoted(cell)}")
        number, is_a_guess = found
        if is_a_guess:
            return Doubt(int(number), _guess(cell, "its mark groups thousands", "write it with no mark"))
        if number % 1:
            return Doubt(int(number), f"is {quoted(cell)}, but must be whole, so its fraction is dropped")
        return int(number)

    return read


def amounts(column: Iterable[str], doubtful: str = ".") -> Reader:
    """A currency or percent sign is passed over. Some currencies have three decimals, so 1.250 is 1.25."""
    numbers = _Numbers((_AROUND_AN_AMOUNT.sub("", in_ascii(each)) for each in column), ".", doubtful)

    def read(cell: str) -> Decimal | Doubt:
        if (found := numbers.read(figure := _AROUND_AN_AMOUNT.sub("", in_ascii(cell)))) is None:
            raise ValueError(f"must be an amount, 0 or more, and not {quoted(cell)}")
        number, is_a_guess = found
        meaning = "its dot is a decimal point" if "." in figure else "its comma groups thousands"
        return Doubt(number, _guess(cell, meaning, "write it with four decimals")) if is_a_guess else number

    return read


def _guess(cell: str, meaning: str, remedy: str) -> str:
    return (
        f"is {quoted(cell)}, and is read as if {meaning}, which no other cell settles; to be sure, {remedy}"
    )


def one_of(words: Mapping[str, Any], expected: str) -> Reader:
    by_folded = {folded(word) or word: value for word, value in words.items()}

    def read(cell: str) -> Any:
        if (word := folded(in_ascii(cell).removesuffix(".0")) or cell) not in by_folded:
            raise ValueError(f"must be {expected}, and not {quoted(cell)}")
        return by_folded[word]

    return read


def switch(yes: str = "", no: str = "") -> Reader:
    words = dict.fromkeys([*_YES, *yes.split()], True) | dict.fromkeys([*_NO, *no.split()], False)
    return one_of(words, "true or false")


def names(cell: str) -> list[str]:
    """Separated as people type them, or as JSON, Python and PostgreSQL write a list."""
    if cell[0] + cell[-1] in ("[]", "{}"):
        items = re.findall(r'"((?:[^"\\]|\\.)*)"|\'([^\']*)\'|([^,\s][^,]*)', cell[1:-1])
        parts = [_unescaped(double) or single or bare for double, single, bare in items]
        if not any("]" in bare for _, _, bare in items):  # As in [EU] vip, [US] new [x].
            return [name for part in parts if (name := part.strip())]
    return [name for part in re.split("[,;|\u060c\u061b]", cell) if (name := part.strip())]


def _unescaped(text: str) -> str:
    try:
        return str(jsonio.loads(f'"{text}"'.encode())) if "\\" in text else text
    except Unreadable:
        return text


def unguarded(cell: str) -> str:
    """Without the apostrophe that exports put before what would be taken for a number or a formula."""
    return cell[1:] if cell[0] == "'" and re.match(r"'[\d+=@-]", cell) else cell


def is_shortened(cell: str) -> bool:
    """As 2.01E+11 is."""
    return "+" in cell and bool(_SHORTENED_NUMBER.fullmatch(cell))


def damage_to(cell: str) -> str:
    return (
        f"is {quoted(cell)}, which a spreadsheet has damaged by reading it as a number; "
        "format the column as text, and fill it in again"
    )


def phone_number(cell: str) -> str:
    if is_shortened(cell) or (cell.endswith(".0") and cell[:-2].isdecimal()):
        raise ValueError(damage_to(cell))
    return unguarded(in_ascii(cell) or cell)
