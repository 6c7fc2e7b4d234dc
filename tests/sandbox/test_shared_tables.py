"""A table that shares its original's records reads as a full copy does."""

from hypothesis import given
from hypothesis import strategies as st

from mockserver.loyalty.records import Counter
from mockserver.loyalty.tables import Table
from mockserver.sandbox.shared_tables import SharedTable

NAMES = "abcdef"
EDITS = st.lists(st.tuples(st.sampled_from(NAMES), st.none() | st.integers(0, 2)), max_size=15)


def table_after(kind, original, edits):
    table = kind("counters", Counter, ["name"], [])
    index = table.index(lambda counter: [(counter.value, counter.name), (None, counter.name)])
    if original is not None:
        table.copy_from(original)
    for name, value in edits:
        if value is not None:
            table.put(Counter(name, value))
        elif name in table:
            table.remove(name)
    return table, index


def seen(table, index):
    groups = [list(index[group]) for group in (0, 1, 2, None)]
    return list(table.items()), len(table), bool(table), list(map(table.get, NAMES)), groups


@given(EDITS, EDITS)
def test_it_reads_as_a_copy_and_leaves_its_original_alone(before, after):
    original = table_after(Table, None, before)
    shared = table_after(SharedTable, original[0], after)
    assert seen(*shared) == seen(*table_after(Table, None, before + after))
    assert seen(*original) == seen(*table_after(Table, None, before))
    assert {name for name in NAMES if shared[0].get(name) != original[0].get(name)} <= shared[0].differences()
