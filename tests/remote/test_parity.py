import json
import random
import signal
import subprocess
import sys

import pytest

from mockserver.formats import documents
from mockserver.loyalty.dialect import Quirks
from tests.support import eventually

QUIRKS = list(Quirks().model_dump())
TRUE_IN = {
    "reference": "spellsFieldsRight unlistedAmountEarns previewSpreadsGap hasLockRoute readsNeedSecret",
    "observed": """linesArePerUnit refundReportsPointsMoved cashbackEchoesAmount validationNeedsSecret
        emptyEventReply emptyReleaseReply ownLockAllowsCode readsNeedSecret""",
}
SELLS_COUPONS = {"rules": [{"id": 1, "pointsToRedeem": 50, "coupon": {"value": 5}}]}


@pytest.fixture
def account(open_shop):
    return lambda **program: open_shop(7, **{"redemption": SELLS_COUPONS, **program}).sandbox


def report_on(run, sandbox, *flags):
    status, printed, errors = run("parity", sandbox, "--yes", "--json", *flags)
    assert status == 0, errors
    return json.loads(printed)


def sides(report):
    return {quirk: each["account"] for quirk, each in report["quirks"].items()}


def customers_of(sandbox):
    stored = sandbox.snapshot()["tables"]["customers"]
    return [each["customer_id"] for each in stored if not each.get("is_deleted")]


def assert_is_as_it_was(sandbox):
    """The rows stay, so they must add up to nothing."""
    rows = sandbox.api.get("/transactions?limit=200").json()["transactions"]
    assert sum(int(f"{row['direction']}{row['points']}") for row in rows) == 7
    assert customers_of(sandbox) == ["ann"]
    tables = sandbox.snapshot()["tables"]
    assert (
        tables["locks"],
        [hold for hold in tables["holds"] if hold.get("state", "active") == "active"],
    ) == ([], [])


@pytest.mark.parametrize("dialect", TRUE_IN)
def test_it_recovers_each_dialect_within_the_rate_limits_and_leaves_nothing(run, account, dialect):
    sandbox = account(dialect=dialect, rateLimits=True)  # The clock is frozen, so all counts as one second.
    report = report_on(run, sandbox)
    assert sides(report) == {quirk: quirk in TRUE_IN[dialect].split() for quirk in QUIRKS}
    assert (report["fields"], report["leftBehind"]) == ({}, [])
    assert report["requests"] == len(sandbox.requests()) <= 60
    assert {each["customerId"] for each in sandbox.requests()}.isdisjoint({"ann"})
    assert_is_as_it_was(sandbox)


@pytest.mark.parametrize("seed", range(12))
def test_it_recovers_a_random_mixture_in_a_random_programme(run, account, tmp_path, seed):
    chance = random.Random(seed)
    quirks = {quirk: chance.random() < 0.5 for quirk in QUIRKS}
    sandbox = account(
        quirks=quirks,
        cashback={
            "rewardWalletFactor": chance.choice([0.3, 1, 7]),
            "amountRewardThreshold": chance.choice([1, 2.5, 50]),
            "returnWindowDays": chance.choice([0, 14]),
            "rounding": chance.choice(["line", "unit"]),
            "rules": [{"tier": "Gold", "rewardWalletFactor": 9}],
        },
        tiers={"levels": [{"name": "Gold", "minProgress": 150, "entryPoints": 11}]},
        campaigns=[{"id": 1, "name": "First", "event": "place_order", "points": 13}],
        otp={"enabled": chance.random() < 0.5},
        requireHash=chance.random() < 0.5,
        couponLocks=chance.choice(["exclusive", "perUse"]),
    )
    assert sides(report_on(run, sandbox, "-o", tmp_path / "quirks.yaml")) == quirks
    assert documents.parse((tmp_path / "quirks.yaml").read_text()) == {"program": {"quirks": quirks}}
    assert_is_as_it_was(sandbox)


@pytest.mark.parametrize(
    ("program", "hidden"),
    [
        ({"redemption": {}}, "ownLockAllowsCode"),
        ({"highSecurity": True}, "readsNeedSecret validationNeedsSecret"),
        ({"cashback": {"where": {"total_paid": {"atLeast": 5}}}}, "earnsBelowThreshold"),
        ({"cashback": {"rewardWalletFactor": 10}}, "refundReportsPointsMoved cashbackEchoesAmount"),
        ({"cashback": {"rules": [{"fixedPoints": 30}]}}, "previewSpreadsGap unlistedAmountEarns"),
        (
            {"cashback": {"rules": [{"where": {"total_paid": {"atLeast": 150}}, "fixedPoints": 500}]}},
            "previewSpreadsGap unlistedAmountEarns",
        ),
        (
            {"cashback": {"enabled": False}},
            """previewSpreadsGap earnsBelowThreshold unlistedAmountEarns linesArePerUnit
            refundReportsPointsMoved cashbackEchoesAmount""",
        ),
    ],
)
def test_what_the_programme_cannot_show_is_not_determined(run, account, tmp_path, program, hidden):
    sandbox = account(**program)
    assert sides(report_on(run, sandbox, "-o", tmp_path / "quirks.yaml")) == {
        quirk: "not determined" if quirk in hidden.split() else quirk in TRUE_IN["reference"]
        for quirk in QUIRKS
    }
    overlay = documents.parse((tmp_path / "quirks.yaml").read_text())["program"]["quirks"]
    assert set(QUIRKS) - overlay.keys() == set(hidden.split())
    assert_is_as_it_was(sandbox)


def test_the_table_shows_a_reply_that_fits_neither_side_and_fields_that_differ(run, account):
    sandbox = account()
    sandbox.add_fault("/events", status=201, body={"success": True, "ticket": "ann@example.com"})
    status, table, _ = run("parity", sandbox, "--yes")
    rows = [" ".join(row.split()) for row in table.splitlines()]
    assert (status, rows[0]) == (0, "Quirk Account reference observed")
    assert {
        "emptyEventReply fits neither false true",
        "emptyEventReply: fits neither: 201 with a body",
    } < set(rows)
    assert "POST /events: the sandbox lacks ticket" in rows
    assert any(row.startswith("POST /events: the account did not send ") for row in rows)


def test_the_json_report_holds_no_key_address_or_text_of_the_accounts(run, account):
    sandbox = account()
    sandbox.add_fault("/events", status=400, body={"code": 4000, "message": "ann@example.com"})
    sandbox.add_fault("/customers/*/hash", body={"hash": "1", "ann@example.com": sandbox.secret_key})
    text = json.dumps(report_on(run, sandbox))
    assert "POST /events was refused with 400/4000" in text
    for private in (sandbox.api_key, sandbox.secret_key, "127.0.0.1", "example.com"):
        assert private not in text


def test_without_yes_it_says_what_it_would_do_and_sends_nothing(run, gameball):
    status, printed, errors = run("parity", gameball)
    assert (status, printed, gameball.requests()) == (2, "", [])
    assert "Use test-mode keys" in errors


@pytest.mark.parametrize(
    "path",
    ["/customers", "/orders", "/transactions/cashback", "/transactions/manual", "/transactions/refund"],
)
def test_a_write_whose_reply_is_lost_is_undone_and_not_sent_again(run, account, path):
    sandbox = account()
    sandbox.add_fault(path, method="POST", drop="after")
    status, printed, errors = run("parity", sandbox, "--yes")
    assert (status, printed, "Could not undo" in errors) == (1, "", False)
    assert "repeated-after-lost-reply" not in [each["code"] for each in sandbox.findings()]
    assert_is_as_it_was(sandbox)


@pytest.mark.parametrize(
    ("fault", "side"),
    [
        ({"status": 404, "body": "<h1>Not found</h1>"}, False),
        ({"status": 404, "body": {"code": 404}}, False),
        ({"code": 4004}, True),
        ({"code": 6000}, "fits neither"),
    ],
)
def test_only_an_answer_about_the_coupon_shows_the_lock_route(run, account, fault, side):
    sandbox = account()
    sandbox.add_fault("/coupons/lock", **fault)
    assert sides(report_on(run, sandbox))["hasLockRoute"] == side


def test_a_write_that_times_out_is_named_since_it_may_yet_arrive(run, account):
    sandbox = account()
    sandbox.add_fault("/orders", delay_ms=1500)
    status, _, errors = run("parity", sandbox, "--yes", "--timeout", 1)
    assert (status, "Could not undo: what POST /orders may yet do" in errors) == (1, True)


def test_a_failure_while_undoing_is_told_and_writes_no_file(run, account, tmp_path):
    sandbox = account()
    sandbox.add_fault("/customers/*", method="DELETE", status=502, body="<h1>Down</h1>")
    status, _, errors = run("parity", sandbox, "--yes", "-o", tmp_path / "quirks.yaml")
    assert (status, "502 with an HTML page" in errors, list(tmp_path.iterdir())) == (1, True, [])


def test_undoing_waits_out_a_429(run, account):
    sandbox = account()
    sandbox.add_fault("/customers/*", method="DELETE", status=429)
    assert report_on(run, sandbox)["leftBehind"] == []
    assert_is_as_it_was(sandbox)


def test_it_names_what_it_could_not_undo(run, account):
    sandbox = account()
    sandbox.add_fault("/transactions/hold", drop="after")
    sandbox.add_fault("/customers/*", method="DELETE", status=500)
    status, _, errors = run("parity", sandbox, "--yes")
    [_, left] = customers_of(sandbox)
    assert status == 1
    assert [row.partition(": ")[2] for row in errors.splitlines() if row.startswith("Could not undo")] == [
        f"the customer {left}",
        f"the points of {left}, if any",
        f"perhaps a hold of {left}, whose reference never came",
    ]


@pytest.mark.skipif(sys.platform == "win32", reason="sends signals")
@pytest.mark.parametrize("stop", [signal.SIGINT, signal.SIGTERM])
def test_a_signal_during_a_write_still_undoes_everything(account, stop):
    sandbox = account()
    sandbox.add_fault("/transactions/hold", delay_ms=700, when="after")
    keys = ["--api-key", sandbox.api_key, "--secret-key", sandbox.secret_key]
    command = [sys.executable, "-m", "mockserver", "parity", "--yes", "--url", sandbox.base_url, *keys]
    with subprocess.Popen(command, stderr=subprocess.PIPE, text=True) as process:
        eventually(lambda: sandbox.requests(path="/transactions/hold"), seconds=30)
        process.send_signal(stop)
        errors = process.communicate(timeout=30)[1]
    assert (process.returncode, "Could not undo" in errors, "Traceback" in errors) == (130, False, False)
    assert sandbox.requests(path="/transactions/hold/*", method="DELETE")
    assert_is_as_it_was(sandbox)
