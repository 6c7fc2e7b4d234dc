"""A user's tests, whose mocks and frozen clock are meant for the app."""

from contextlib import nullcontext
from datetime import UTC, date, datetime, timedelta

import httpx
import pytest
import respx
import vcr
from django.utils.functional import lazystr
from django.utils.safestring import mark_safe
from freezegun import freeze_time


def minutes_moved(gameball):
    before = gameball.freeze()
    return (gameball.advance("5m") - before) / timedelta(minutes=1)


@pytest.fixture(autouse=True)
def frozen_if_asked(request):
    """Before the sandbox is made, so that what we import on first use meets the fake dates."""
    with freeze_time("2031-05-06") if "frozen" in request.node.name else nullcontext():
        yield


@pytest.mark.gameball("demo", {"clock": {"start": "2031-01-01T00:00:00Z"}})
def test_a_frozen_clock(gameball):
    before = gameball.freeze()
    assert gameball.set_time(gameball.now() + timedelta(days=1)) == before + timedelta(days=1)
    assert gameball.set_time(datetime.now(UTC)).isoformat() == "2031-05-06T00:00:00+00:00"
    attributes = {"dateOfBirth": date(1990, 1, 2), "displayName": lazystr("Erin")}
    gameball.seed(customers=[{"customerId": mark_safe("erin"), "customerAttributes": attributes}])
    details = gameball.api.get("/customers/erin/details").text
    assert ("1990-01-02" in details, "Erin" in details) == (True, True)


@respx.mock
def test_respx(gameball):
    assert minutes_moved(gameball) == 5
    with pytest.raises(AssertionError, match="not mocked"):
        gameball.control.get("/clock")


def test_pytest_httpx(gameball, httpx_mock):
    httpx_mock.add_response(status_code=418)
    assert (gameball.control.get("/clock").status_code, minutes_moved(gameball)) == (418, 5)
    assert isinstance(gameball.api, httpx.Client)


def test_vcrpy(request, tmp_path):
    with vcr.use_cassette(tmp_path / "cassette.yaml", record_mode="none") as cassette:
        assert minutes_moved(request.getfixturevalue("gameball")) == 5
    assert len(cassette) == 0
