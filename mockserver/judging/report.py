"""An exploration's report, as the lines that every runner prints."""

import shlex
import textwrap
from collections import defaultdict
from collections.abc import Iterable, Iterator, Sequence

from mockserver.formats.text import counted, printable, shorten
from mockserver.judging.calls import Call
from mockserver.judging.codes import VerdictCode
from mockserver.judging.explorations import Exploration, Result
from mockserver.judging.strikes import OF_A_WRITE, Failure

NOTHING_FAILS, A_VERDICT_FAILS, NOTHING_EXPLORED = 0, 1, 2
_WIDTH = 100
_CALLS_BEFORE, _CALLS_AFTER = 4, 6
_NAMES_SHOWN = 10
_WHOLE = "the whole test"


def exit_status(exploration: Exploration) -> int:
    if not exploration.results:
        return NOTHING_EXPLORED
    return A_VERDICT_FAILS if any(each.verdict.fails for each in exploration.results) else NOTHING_FAILS


def failing(exploration: Exploration) -> list[list[Result]]:
    """One mistake often shows under several failures, so those of one route and code are told together."""
    return _grouped(each for each in exploration.results if each.verdict.fails)


def lines(exploration: Exploration) -> list[str]:
    return _joined([*map(verdict_lines, failing(exploration)), overview(exploration)])


def overview(exploration: Exploration) -> list[str]:
    """All that follows the failing verdicts."""
    table = _table(exploration.results)
    return _joined([_doubts(exploration), _omissions(exploration), table, _conclusion(exploration)])


def _joined(paragraphs: list[Iterable[str]]) -> list[str]:
    found = [line for paragraph in map(list, paragraphs) if paragraph for line in [*paragraph, ""]]
    return list(map(printable, found[:-1]))


def gist(results: Sequence[Result]) -> str:
    """The gravest of their verdicts, in a word."""
    if not results:
        return "not reached"
    verdict = min(results, key=_gravity).verdict
    return f"{verdict.charge.code} (allowed)" if verdict.is_allowed else verdict.charge.code


def command_for(result: Result) -> str:
    return shlex.join([*result.subject.before_strike, str(result.strike), *result.subject.after_strike])


def _name_of(result: Result) -> str | None:
    return result.subject.name or result.verdict.stretch.test


def _gravity(result: Result) -> tuple[bool, int]:
    return not result.verdict.fails, list(VerdictCode).index(result.verdict.charge.code)


def _route_of(result: Result) -> str | None:
    return result.verdict.call.route if result.verdict.call else None


def _grouped(results: Iterable[Result]) -> list[list[Result]]:
    groups: dict[tuple[str | None, VerdictCode | None], list[Result]] = defaultdict(list)
    for result in results:
        code = result.verdict.charge.code
        groups[_route_of(result), code if code.is_a_bug else None].append(result)
    return list(groups.values())


def _heading(group: list[Result]) -> str:
    *others, last = (each for each in Failure if any(result.strike.failure is each for result in group))
    failures = f"{', '.join(others)} and {last}" if others else last
    route = _route_of(group[0])
    return f"{route}, under {failures}" if route else f"under {failures}"


def verdict_lines(group: list[Result]) -> Iterator[str]:
    first = group[0]
    charge, stretch = first.verdict.charge, first.verdict.stretch
    yield f"FAILED {charge.code}: {_heading(group)}"
    for label, text in (
        ("What happened", charge.fact),
        ("What it costs", charge.cost),
        ("What to do", charge.fix),
    ):
        yield from _labelled(label, text)
    if names := list(dict.fromkeys(filter(None, map(_name_of, group)))):
        others = f", and {counted(len(names) - 1, 'other test')}" if names[1:] else ""
        yield _label("Seen in") + names[0] + others
    if stretch.trial.error:
        yield _label("It failed with") + shorten(stretch.trial.error, 2 * _WIDTH)
    for position, line in enumerate(_calls(stretch.calls, first.verdict.call)):
        yield _label("" if position else "The calls") + line
    yield _label("To repeat it") + command_for(first)


def _calls(calls: list[Call], marked: Call | None) -> Iterator[str]:
    at = calls.index(marked) if marked and marked in calls else 0
    start, end = max(0, at - _CALLS_BEFORE), at + 1 + _CALLS_AFTER
    width = max((len(call.route) for call in calls[start:end]), default=0)
    if start:
        yield f"({counted(start, 'earlier call')})"
    for call in calls[start:end]:
        effect = "took effect" if call.took_effect else "no effect"
        remark = f"  <- {effect}" if call is marked else ""
        yield f"{call.status or '---'} {call.route:{width}}  {call if call.kind else ''}{remark}".rstrip()
    if len(calls) > end:
        yield f"({counted(len(calls) - end, 'later call')})"


def _doubts(exploration: Exploration) -> Iterator[str]:
    groups = _grouped(
        each
        for each in exploration.results
        if each.verdict.charge.fact and not each.verdict.charge.code.is_a_bug
    )
    if groups:
        yield "Worth a look, though they fail nothing:"
    for group in groups:
        yield from textwrap.wrap(
            f"{_heading(group)}: {group[0].verdict.charge.fact}",
            _WIDTH,
            initial_indent="  ",
            subsequent_indent="    ",
            break_on_hyphens=False,
        )


def _omissions(exploration: Exploration) -> Iterator[str]:
    for reason, names in exploration.skipped.items():
        named = list(dict.fromkeys(filter(None, names)))
        yield f"Skipped each test that {reason}" + (":" if named else f" ({counted(len(names), 'time')}).")
        yield from _some_of(named)
    if exploration.unstruck_writes and not exploration.only:
        yield (
            f"Not struck: {counted(exploration.unstruck_writes, 'later write')} on routes that were "
            "already called. A reset, or a new sandbox, starts the count again."
        )
    if exploration.unreached:
        yield "Not judged, because the run never met its failure:"
        yield from _some_of(exploration.unreached)


def _table(results: list[Result]) -> Iterator[str]:
    cells: dict[str, dict[Failure, list[Result]]] = defaultdict(lambda: defaultdict(list))
    for result in results:
        cells[result.strike.route or _WHOLE][result.strike.failure].append(result)
    whole = cells.pop(_WHOLE, {})
    failures = [each for each in OF_A_WRITE if any(each in row for row in cells.values())]
    rows: list[list[str]] = [["Route", *failures]] if cells else []
    for route, row in cells.items():
        rows.append([route, *(gist(row[each]) if each in row else "-" for each in failures)])
    widths = [max(map(len, column)) for column in zip(*rows, strict=True)]
    for texts in rows:
        yield "  ".join(map(str.ljust, texts, widths, strict=True)).rstrip()
    for failure, found in whole.items():
        yield f"Under {failure}: {gist(found)}"


def _conclusion(exploration: Exploration) -> Iterator[str]:
    results, bugs = exploration.results, len(failing(exploration))
    if any(each.verdict.charge.code is VerdictCode.GAVE_UP for each in results):
        yield "gave-up is no bug: the test failed, as it may, and the app left nothing that it could tidy."
    if bugs:
        yield "If one is meant, or only the test is too strict, call gameball.allow(CODE) in that test."
    if results:
        outcome = counted(bugs, "failing verdict") if bugs else "No failing verdict"
        yield f"{outcome} in {counted(exploration.runs, 'run')} under a failure."
    elif not exploration.has_seen_a_write:
        yield "Does the app use the sandbox's address and keys? Calls through gameball.api do not count."
        yield "Nothing was explored: the app made no write."
    elif exploration.only and not exploration.skipped and not exploration.unreached:
        yield f"Nothing was explored: no write matches {exploration.only}."
    else:
        yield "Nothing was explored."


def _label(text: str) -> str:
    return f"  {text + ':' if text else '':16}"


def _labelled(label: str, text: str) -> list[str]:
    return textwrap.wrap(
        printable(text),
        _WIDTH,
        initial_indent=_label(label),
        subsequent_indent=_label(""),
        break_long_words=False,
        break_on_hyphens=False,
    )


def _some_of(names: list[str]) -> list[str]:
    more = len(names) - _NAMES_SHOWN
    return [f"  {name}" for name in names[:_NAMES_SHOWN]] + ([f"  and {more:,} more"] if more > 0 else [])
