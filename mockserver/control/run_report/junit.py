"""A run's report as JUnit XML."""

from collections import Counter
from typing import Any
from xml.etree import ElementTree

from gameball_sandbox import reporting
from mockserver.control.run_report.cases import Case, Run
from mockserver.formats.text import printable, shorten

_SUITE = "gameball-sandbox"
_NO_REQUESTS = "No request reached its sandbox."
_NO_ROOM = "The report had no room for its details."


def written(run: Run) -> str:
    cases = list(run.cases)
    # Or a CI page would show a red run as all green.
    if run.failure and not any(each.outcome == "failed" for each in cases):
        cases.append(Case("the run", "failed", run.failure, has_no_journal=True))
    counts = Counter(each.outcome for each in cases)
    totals = {"tests": str(len(cases)), "failures": str(counts["failed"]), "errors": "0"}
    root = ElementTree.Element("testsuites", totals)
    suite = ElementTree.SubElement(root, "testsuite", totals, name=_SUITE, skipped=str(counts["skipped"]))
    suite.extend(map(_element_of, cases))
    left_out = f"{run.left_out:,} more tests are not listed." if run.left_out else None
    if output := "\n".join(filter(None, [run.failure, run.exploration, left_out])):
        ElementTree.SubElement(suite, "system-out").text = _legal(output)
    ElementTree.indent(root)
    return f'<?xml version="1.0" encoding="utf-8"?>\n{ElementTree.tostring(root, "unicode")}\n'


def _element_of(case: Case) -> ElementTree.Element:
    group, _, name = printable(case.name).partition("::")  # As pytest names a test's file.
    element = ElementTree.Element("testcase", classname=group if name else _SUITE, name=name or group)
    if case.outcome == "skipped":
        ElementTree.SubElement(element, "skipped")
    if case.outcome == "failed":
        failure = ElementTree.SubElement(element, "failure", message=printable(_gist_of(case)))
        failure.text = _story_of(case)
    elif case.needs_explaining:
        ElementTree.SubElement(element, "system-out").text = _story_of(case)
    return element


def _gist_of(case: Case) -> str:
    """A Python traceback ends with its error, and any other begins with it."""
    lines = (case.error or "").strip().splitlines()
    pytests = [line.removeprefix("E").strip() for line in lines if line.startswith("E  ")]
    own = lines[-1:] if lines and lines[0].startswith("Traceback") else pytests or lines
    texts = [case.name] if case.kind == "verdict" else [*own, *(each.text for each in case.notes), "failed"]
    return shorten(texts[0], 300)


def _story_of(case: Case) -> str:
    if case.is_cut:
        return _NO_ROOM
    requests: Any = case.requests
    journal = reporting.with_heading(reporting.journal_text(requests, [], _NO_REQUESTS))
    notes = "\n".join(each.text for each in case.notes)
    return _legal("\n\n".join(filter(None, [case.error, notes, None if case.has_no_journal else journal])))


def _legal(text: str) -> str:
    """XML cannot hold a control character, even as an entity."""
    return "\n".join(map(printable, text.expandtabs().split("\n")))
