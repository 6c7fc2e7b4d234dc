"""What a run found, as a table, as JSON and as an overlay."""

from collections.abc import Iterator
from typing import Any, NamedTuple

from pydantic.alias_generators import to_snake

from gameball_sandbox.version import __version__
from mockserver.loyalty.dialect import DIALECTS
from mockserver.remote.draft import Draft
from mockserver.remote.parity.shapes import Differences
from mockserver.remote.parity.verdicts import Verdict

_SIDES = {"onlyInAccount": "the sandbox lacks", "onlyInSandbox": "the account did not send"}


class Report(NamedTuple):
    verdicts: dict[str, Verdict]
    fields: Differences
    requests: int
    left_behind: list[str]

    def lines(self) -> Iterator[str]:
        rows = [("Quirk", "Account", *DIALECTS)]
        for quirk, (side, _) in self.verdicts.items():
            rows.append((quirk, *(str(each).lower() for each in (side, *_defaults(quirk).values()))))
        widths = [max(map(len, column)) for column in zip(*rows, strict=True)]
        yield from ("  ".join(map(str.ljust, row, widths, strict=True)).rstrip() for row in rows)
        yield ""
        for quirk, (side, evidence) in self.verdicts.items():
            if not isinstance(side, bool):
                yield f"{quirk}: {side}: {evidence}"
        for route, sides in self.fields.items():
            yield from (f"{route}: {_SIDES[side]} {', '.join(names)}" for side, names in sides.items())
        if not self.fields:
            yield "The account's replies had the same fields as the sandbox's."

    def as_json(self) -> dict[str, Any]:
        return {
            "sandboxVersion": __version__,
            "quirks": {
                quirk: {"account": side, **_defaults(quirk), "why": evidence}
                for quirk, (side, evidence) in self.verdicts.items()
            },
            "fields": self.fields,
            "requests": self.requests,
            "leftBehind": self.left_behind,
        }

    def overlay(self) -> str:
        draft = Draft("Found by `gameball-sandbox parity`. Give this file to --scenario after your own.")
        for quirk, (side, evidence) in self.verdicts.items():
            if isinstance(side, bool):
                draft.put("program.quirks", **{quirk: side})
            else:
                draft.note("program.quirks", f"{quirk} is left to the dialect ({side}: {evidence}).")
        return draft.text()


def _defaults(quirk: str) -> dict[str, bool]:
    return {name: getattr(dialect, to_snake(quirk)) for name, dialect in DIALECTS.items()}
