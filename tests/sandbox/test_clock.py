import time
from datetime import UTC, datetime, timedelta

import pytest

from tests.support import eventually


def test_the_clock_advances_is_set_and_restarts(open_shop):
    sandbox = open_shop().sandbox
    assert sandbox.advance("1h30m") == datetime(2026, 4, 1, 1, 30, tzinfo=UTC)
    assert sandbox.advance(timedelta(days=1)) == datetime(2026, 4, 2, 1, 30, tzinfo=UTC)
    june = sandbox.set_time(datetime(2026, 6, 1, tzinfo=UTC))
    time.sleep(0.01)
    assert sandbox.now() == june
    sandbox.freeze(False)
    assert eventually(lambda: sandbox.now() - june) < timedelta(seconds=10)


def test_a_running_clock_expires_a_hold_by_itself(open_shop):
    shop = open_shop(10)
    shop.held(10)
    shop.sandbox.advance("9m59.9s")
    assert shop.points() == (10, 0, 0)
    shop.sandbox.freeze(False)
    assert eventually(lambda: shop.points()[1]) == 10


@pytest.mark.parametrize(
    ("change", "cause"),
    [
        ({"set": "2026-03-31"}, "set is in the past"),
        ({"advance": "-1h"}, "advance must be a duration"),
        ({"advance": 15}, "advance must be a duration"),
        ({"advance": "400000d"}, "advance must lie in the years"),
        ({"advance": "999999999999w"}, "advance is longer than the calendar"),
        ({"advanse": "1h"}, "did you mean advance?"),
        ({}, "needs advance, set or frozen"),
    ],
)
def test_a_bad_change_names_its_field(open_shop, change, cause):
    response = open_shop().sandbox.control.post("/clock", json=change)
    assert response.status_code == 422
    assert cause in response.json()["error"]
