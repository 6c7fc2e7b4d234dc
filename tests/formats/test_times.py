import pytest

from mockserver.formats.times import parse_time


@pytest.mark.parametrize("text", ["2026-03-25T24:00:00Z", "2026-03-25 24:00"])
def test_hour_24_is_rejected(text):
    assert parse_time(text) is None


def test_minute_24_is_accepted():
    assert parse_time("2026-03-24T23:24:24Z").isoformat() == "2026-03-24T23:24:24+00:00"
