"""A date cell gives only the date and time that it states."""

import pytest

from mockserver.formats import date_cells


@pytest.mark.parametrize(
    "cell", ["May 1990", "May 90", "Mon 5 1990", "5 am 1990", "12 th 1990", "5th 6th 1990", "31 Feb 1990"]
)
def test_incomplete_or_invalid_date_is_rejected(cell):
    with pytest.raises(ValueError, match="must be a date"):
        date_cells.dates([cell], may_lack_year=True)(cell)


@pytest.mark.parametrize(
    ("cell", "expected"),
    [
        ("17 May 29", "2029-05-17T00:00:00"),
        ("May 17th, 30", "1930-05-17T00:00:00"),
        ("4 أبريل 1990 2:30 م", "1990-04-04T14:30:00"),
        ("2026-03-04 12:05 AM", "2026-03-04T00:05:00"),
        ("2026-03-04 14:30 PM", "2026-03-04T14:30:00"),
        ("2026-03-04 2:30 pm GMT+02:00", "2026-03-04T14:30:00+02:00"),
    ],
)
def test_month_names_and_times_are_parsed(cell, expected):
    assert date_cells.moments([cell])(cell) == expected


@pytest.mark.parametrize("cell", ["2026-03-04 14:30 EST", "2026-03-04 14:30 am", "2026-03-04 24:00"])
def test_invalid_time_or_unknown_zone_is_rejected(cell):
    with pytest.raises(ValueError, match="must be a time"):
        date_cells.moments([cell])(cell)
