"""What the plain run does anyway, which no failure is to blame for."""

from collections import Counter, defaultdict

from mockserver.judging.calls import Call
from mockserver.judging.kinds import Kind
from mockserver.judging.trials import Trial

_Group = set[str | Call]
"""One customer's writes of one kind and size in one stretch: their ids, or the calls if they have none."""


class Habits:
    def __init__(self, plain: Trial) -> None:
        self.loose_ends = Counter(each.code for each in plain.loose_ends)
        # A command can pass although a test in it fails, as one that is expected to.
        self.failing_tests = {each.test for each in plain.stretches if each.test and each.has_passed is False}
        self.sent, self.applied = plain.sent, plain.applied
        self._groups: dict[Kind | None, dict[str, list[_Group]]] = defaultdict(lambda: defaultdict(list))
        for stretch in plain.stretches:
            groups: dict[tuple[Kind | None, str, str | None], _Group] = defaultdict(set)
            for call in stretch.calls:
                if call.write:
                    groups[call.kind, call.write.size, call.customer_id].add(call.write.id or call)
            for (kind, size, _), group in groups.items():
                self._groups[kind][size].append(group)

    def most_like(self, call: Call) -> int:
        """How many writes like this one the app may send on purpose."""
        return max(map(len, self._groups_like(call)), default=1)

    def sends_both(self, call: Call, other: Call) -> bool:
        return any({call.write_id, other.write_id} <= group for group in self._groups_like(call))

    def _groups_like(self, call: Call) -> list[_Group]:
        """A size that the plain run never had is a random one, so then any size will do."""
        by_size = self._groups[call.kind]
        return by_size.get(call.write.size if call.write else "") or [
            group for groups in by_size.values() for group in groups
        ]
