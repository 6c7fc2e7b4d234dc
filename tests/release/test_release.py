"""Later code may add to what a release offered, and may take nothing away."""

import hashlib
import json
import re
from pathlib import Path

import pytest

from gameball_sandbox import __version__
from tests.release import checkout, surface
from tests.support import ROOT, SAMPLES, line, ok, parse_command_line

RELEASE = "0.3.0"


def read_recording(name):
    return json.loads((Path(__file__).with_name(RELEASE) / f"{name}.json").read_text())


def test_every_flag_route_key_and_fixture_member_is_still_there():
    now = surface.surface()
    lost = {kind: sorted(set(lines) - set(now[kind])) for kind, lines in read_recording("surface").items()}
    assert lost == {kind: [] for kind in lost}


def test_python_node_and_the_changelog_name_one_version():
    node = json.loads((ROOT / "clients/node/package.json").read_text())["version"]
    logged = re.findall(r"^## (.*)", (ROOT / "CHANGELOG.md").read_text(), re.MULTILINE)
    assert logged[:2] == [__version__, RELEASE]
    assert node == __version__


def test_every_variable_still_stands_in_for_its_flag(monkeypatch):
    values = {"scenario": "otp", "host": "::1", "port": "9", "db": "f", "dialect": "observed"}
    values |= {"max-sandboxes": "2", "admin-token": "t", "tls-cert": "c", "tls-key": "k", "webhook-host": "h"}
    by_flag = parse_command_line(
        "serve", "--any-key", "--quiet", *(f"--{flag}={each}" for flag, each in values.items())
    )
    for flag, value in (values | {"any-key": "1", "quiet": "true"}).items():
        monkeypatch.setenv("GAMEBALL_SANDBOX_" + flag.upper().replace("-", "_"), value)
    assert parse_command_line("serve") == by_flag


@pytest.mark.parametrize(
    "run", [pytest.param(run, marks=pytest.mark.gameball(*sources)) for run, sources in checkout.RUNS.items()]
)
def test_a_checkouts_replies_keep_their_fields_and_figures(gameball, run):
    expected = set(surface.leaves(read_recording("checkout")[run], run))
    assert expected
    assert sorted(expected - set(surface.leaves(checkout.replies(gameball, run), run))) == []


@pytest.mark.parametrize(
    ("name", "digest"),
    [
        ("v1.db", "85273f38ac397e7c"),
        ("v1-scenario.yaml", "b01ac9636fed027a"),
        ("v1-snapshot.json", "5afce2a3c7bdd311"),
        ("v2.db", "376fe76d987abf06"),
        ("v2-snapshot.json", "5a2f159e0eb11287"),
        ("v3.db", "3c09a7d1d77e66da"),
        ("v3-base.db.xz", "f3c93ee941fec0d8"),
        ("v3-engine.db", "205069e96a7c7037"),
        ("v3-engine-snapshot.json", "54be21d0029e79cb"),
        ("v3-snapshot.json", "46c976bcd53c2c37"),
    ],
)
def test_the_stored_samples_are_never_rewritten(name, digest):
    content = (SAMPLES / name).read_bytes()
    assert hashlib.sha256(content).hexdigest()[:16] == digest


def test_a_scenario_with_every_released_key_still_loads_and_earns(start_server):
    shop = start_server("--scenario", SAMPLES / "v1-scenario.yaml").shop
    ok(shop.order(120, totalShipping=10, lineItems=[line(50, 2, taxes=10, collection=["tea"])]))
    earned = 100 // 5 * 20 * 2
    assert shop.points() == (1000 + earned, 1000 - 100, earned)
    assert [fault["path"] for fault in shop.sandbox.faults()] == ["/payments", "/events"]
