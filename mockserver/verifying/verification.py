"""Checking files, and keeping count of what was checked and what was skipped."""

from collections import Counter
from collections.abc import Sequence
from dataclasses import dataclass, field
from pathlib import Path
from typing import NamedTuple

from mockserver.api import routing
from mockserver.api.declaration import Operation
from mockserver.api.routing import Match
from mockserver.formats.text import Unreadable, shorten
from mockserver.loyalty.dialect import Dialect
from mockserver.verifying import addresses, files, replies, requests
from mockserver.verifying.addresses import Address
from mockserver.verifying.samples import Problem, Review, Sample, Skipped, Untruth

_KEY_NAMES = ("apikey", "secretkey", "x-gb-token", "authorization")
_SHORTEST_KEY = 6  # A shorter one would be found in innocent text.


class Found(NamedTuple):
    file: str
    label: str
    route: str
    problem: Problem


class Unread(NamedTuple):
    file: str
    line: int | None
    cause: str


@dataclass
class Verification:
    dialects: Sequence[Dialect]  # A sample is true if it fits any.
    base_urls: Sequence[str] = ()
    checked: int = 0
    found: list[Found] = field(default_factory=list)
    unread: list[Unread] = field(default_factory=list)
    skipped: Counter[Skipped] = field(default_factory=Counter)
    skipped_stubs: list[tuple[str, str, Skipped]] = field(default_factory=list)  # With file and label.
    other_hosts: Counter[str] = field(default_factory=Counter)
    _keys: set[str] = field(default_factory=set)

    def check(self, path: Path) -> None:
        """A file or a folder, in which something must be found to check."""
        before, skipped_before = (self.checked, len(self.unread)), self.skipped.copy()
        try:
            if path.is_dir():
                for file in files.files_in(path):
                    self._check_in_folder(file)
            else:
                self._check_file(path)
            if before == (self.checked, len(self.unread)):
                raise Unreadable(_nothing_to_check(self.skipped - skipped_before))
        except Unreadable as error:
            self.unread.append(Unread(str(path), error.line, str(error)))

    def without_keys(self, text: str) -> str:
        for key in self._keys:
            text = text.replace(key, "[a key]")
        return text

    def _check_in_folder(self, path: Path) -> None:
        before = self.checked
        try:
            self._check_file(path)
        except files.OtherKind:
            pass
        except Unreadable as error:
            self.unread.append(Unread(str(path), error.line, str(error)))
            return
        self.skipped[Skipped.OTHER_FILE] += self.checked == before

    def _check_file(self, path: Path) -> None:
        for sample in files.samples_in(path, self._is_wanted):
            address = addresses.address_of(sample, self.base_urls)
            if address.is_another_host:
                self.other_hosts[shorten(address.host)] += 1
            self._note_keys(sample, address)
            route, review = self._review(sample, address)
            self.skipped += review.skipped
            self.checked += route is not None
            if route is None and sample.is_a_stub:
                self.skipped_stubs += ((str(path), sample.label, reason) for reason in review.skipped)
            self.found += (Found(str(path), sample.label, route or "", each) for each in review.problems)

    def _is_wanted(self, sample: Sample) -> bool:
        return addresses.address_of(sample, self.base_urls).path is not None

    def _note_keys(self, sample: Sample, address: Address) -> None:
        given = (*sample.request.headers.items(), *address.query.items()) if address.path else ()
        values = (value.strip() for name, value in given if name.lower() in _KEY_NAMES)
        self._keys.update(value for value in values if len(value) >= _SHORTEST_KEY)

    def _review(self, sample: Sample, address: Address) -> tuple[str | None, Review]:
        """The route is None if the sample is skipped."""
        if address.path is None:
            return _skip(Skipped.OTHER_HOST if address.is_another_host else Skipped.OTHER_API)
        if sample.method == "OPTIONS":
            return _skip(Skipped.PREFLIGHT)
        path = addresses.as_plain_path(address.path) if sample.is_a_pattern else address.path
        matches = addresses.matches_of(path or address.path, sample.method)
        operations = (
            _operations_in(matches) if path else addresses.operations_like(address.path, sample.method)
        )
        if operations is None:
            return _skip(Skipped.PATTERN)
        served = [
            each
            for each in operations
            if any(each.name not in one.absent_operations for one in self.dialects)
        ]
        route = f"{sample.method or 'ANY'} {shorten(self.without_keys(address.path), 200)}"
        if len(served) == 1:
            route = f"{served[0].method} {'v3 ' * bool(served[0].twins)}{served[0].path}"
        if served:  # A stub that can answer several is true if it fits one.
            return route, min((self._review_as(each, sample, address) for each in served), key=_gravity)
        if matches[0].not_built:
            return _skip(Skipped.NOT_BUILT)
        why = (
            "The observed dialect has no such route." if operations else _no_route(sample.method, matches[0])
        )
        return route, Review([Problem(Untruth.UNKNOWN_ROUTE, why)])

    def _review_as(self, operation: Operation, sample: Sample, address: Address) -> Review:
        review, is_refused = Review(), (sample.status or 0) >= 400
        refusal = requests.refusal_of(sample, address.query, operation, review)
        if sample.status and not is_refused:
            review.problems += requests.on_keys(sample, operation, self.dialects)
        code = replies.check(sample, operation, self.dialects, review)
        if refusal and code != refusal.code:  # With that code, it is a true test of the refusal.
            as_what = "" if operation.twins else f" with {refusal.status} and the code {refusal.code}"
            message = f"The request would be refused{as_what}: {refusal.hint or refusal}."
            review.problems.insert(0, Problem(Untruth.REFUSED_REQUEST, message, is_advice=is_refused))
        return review


def _skip(reason: Skipped) -> tuple[None, Review]:
    return None, Review(skipped=Counter([reason]))


def _operations_in(matches: list[Match]) -> list[Operation]:
    """One wrong path in the vendor's pages has the shape of a customer's path."""
    return [
        each.operation
        for each in matches
        if each.operation and (each.is_v3 or not routing.route_meant_by(each.local_path))
    ]


def _gravity(review: Review) -> tuple[int, int]:
    return sum(not each.is_advice for each in review.problems), len(review.problems)


def _no_route(method: str | None, match: Match) -> str:
    reason = routing.why_no_route(method or "GET", match)
    return f"{reason[0].upper()}{reason[1:]}."


def _nothing_to_check(skipped: Counter[Skipped]) -> str:
    if skipped[Skipped.OTHER_HOST] or skipped[Skipped.OTHER_API]:
        return (
            "has nothing to check: no call is to Gameball's API. If your app reaches it at another address, "
            "or your stubs leave out /api/v4.0/integrations, give --base-url"
        )
    return "has nothing to check"
