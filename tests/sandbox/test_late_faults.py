"""Faults after the commit, with a body or for one customer, and faults that cannot strike."""

import sys
import time

import httpx
import pytest

from gameball_sandbox import ControlError, GameballWarning
from tests.support import WHEN, error, ok, run_cli

PAGE = "<h1>Zeitüberschreitung</h1>"


@pytest.mark.parametrize(
    ("effect", "expected"), [({"status": 504}, (504, 5000)), ({"code": 5003}, (503, 5003))]
)
def test_a_fault_after_the_commit_replaces_only_the_reply(open_shop, effect, expected):
    shop = open_shop()
    shop.sandbox.add_fault("/orders", when="after", **effect)
    assert error(shop.order(40, orderId="A")) == expected
    assert (error(shop.order(40, orderId="A")), shop.ledger()) == ((422, 9004), [40])
    entry = shop.sandbox.control.get("/requests/1").json()
    assert entry["reason"] == "the operation answered 200, and a fault replaced that reply"
    assert entry["explanation"]["points"] == 40


def test_a_refusal_is_replaced_too_and_the_journal_keeps_its_reason(open_shop):
    shop = open_shop()
    shop.sandbox.add_fault("/transactions/redeem", when="after", status=502)
    assert shop.transact("redeem", points=5).status_code == 502
    assert "answered 422 (customer has too few points" in shop.sandbox.requests()[0]["reason"]


def test_a_late_reply_has_taken_effect_when_the_client_gives_up(open_shop):
    shop = open_shop()
    shop.sandbox.add_fault("/orders", when="after", delay_ms=5000)
    order = {"customerId": "ann", "orderId": "A", "orderDate": WHEN, "totalPaid": 40}
    with pytest.raises(httpx.ReadTimeout):
        shop.api.post("/orders", json=order, timeout=0.5)
    assert (shop.ledger(), shop.sandbox.requests()[0]["status"]) == ([40], 200)


def test_a_late_reply_reaches_a_client_that_waits(open_shop):
    shop = open_shop()
    shop.sandbox.add_fault("/orders", when="after", delay_ms=200)
    started = time.monotonic()
    assert ok(shop.order(40))["rewardedPoints"] == 40
    assert time.monotonic() - started >= 0.19


@pytest.mark.parametrize(
    ("fault", "status", "content_type", "text"),
    [
        ({"status": 504, "body": PAGE, "content_type": "text/html"}, 504, "text/html", PAGE),
        ({"status": 502, "body": b"Bad gateway"}, 502, "text/plain; charset=utf-8", "Bad gateway"),
        ({"body": {"ok": 1.5}}, 200, "application/json; charset=utf-8", '{"ok":1.5}'),
        ({"status": 500, "body": ""}, 500, None, ""),
    ],
)
def test_a_fault_answers_with_its_own_body(open_shop, fault, status, content_type, text):
    shop = open_shop()
    shop.sandbox.add_fault("/orders", **fault)
    shop.sandbox.restore(shop.sandbox.snapshot())
    response = shop.order(40)
    assert (response.status_code, response.headers.get("content-type"), response.text) == (
        status,
        content_type,
        text,
    )
    assert shop.ledger() == []


def test_a_fault_for_one_customer_knows_them_however_they_are_named(open_shop):
    customers = [
        {"customerId": "7", "points": 50, "email": "seven@example.com"},
        {"customerId": "ann", "points": 50},
    ]
    shop = open_shop(channelMerging="email", scenario={"customers": customers})
    holds = {who: shop.held(5, customerId=who)["pointsHoldReference"] for who in ("7", "ann")}
    shop.sandbox.add_fault("*", customer_id="7", status=503, times=None)

    def statuses(who, email):
        calls = [
            shop.order(1, customerId=who),
            shop.order(1, customerId=f"till-{who}", email=email),
            shop.api.post(
                "/events", json={"CustomerID": int(who) if who == "7" else who, "events": {"e": {}}}
            ),
            shop.api.get(f"/customers/{who}/balance"),
            shop.api.get("/transactions", params={"customerId": who}),
            shop.api.delete(f"/transactions/hold/{holds[who]}"),
            shop.api.get(f"{shop.sandbox.base_url}/api/v3.0/integrations/player/{who}"),
        ]
        return [response.status_code for response in calls]

    assert statuses("7", "Seven@example.com") == [503] * 7
    assert statuses("ann", "ann@example.com") == [200] * 7
    assert shop.api.post("/orders", content="{").status_code == 415


@pytest.mark.parametrize(
    ("fault", "cause"),
    [
        ({"code": 503}, "did you mean status: 503"),
        ({"when": "after"}, "needs code, status"),
        ({"when": "after", "drop": "before"}, "cannot have both"),
        ({"status": 500, "content_type": "text/html"}, "needs a body"),
        ({"body": "x", "content_type": "text/html\r\nX-Evil: 1"}, "must be a media type"),
        ({"body": "x", "code": 5000}, "takes code or body"),
        ({"body": "x", "status": 204}, "cannot send a body"),
        ({"body": "x", "drop": "after"}, "cannot both"),
    ],
)
def test_a_fault_that_contradicts_itself_is_refused(gameball, fault, cause):
    with pytest.raises(ControlError, match=cause):
        gameball.add_fault("/orders", **fault)


@pytest.mark.parametrize(
    ("path", "method", "hint"),
    [
        ("/order", None, "only v3 requests. Did you mean /orders"),
        ("/redeem", None, "nearest is POST /transactions/redeem"),
        ("/customer/*/balance", None, "nearest is GET /customers/{customerId}/balance"),
        ("/coupons/SAVE20/validat", None, "nearest is POST /coupons/{code}/validate"),
        ("/transaktions/*", None, "can never strike"),
        ("/customers/:id/balance", None, "Write * for any id"),
        ("/orders", "GET", "that route takes POST"),
    ],
)
def test_a_fault_on_no_route_is_warned_of_at_once(gameball, path, method, hint):
    with pytest.warns(GameballWarning) as added:
        gameball.add_fault(path, method=method, status=503)
    with pytest.warns(GameballWarning) as seeded:
        gameball.seed(faults=[{"path": path, "method": method, "status": 503}])
    assert [(hint in str(each.message), each.filename) for each in (*added, *seeded)] == [
        (True, __file__)
    ] * 2
    gameball.clear_faults()


def test_a_fault_that_some_request_can_meet_gets_no_warning(gameball):
    paths = [
        "*",
        "Orders/",
        "/customers/ann",
        "/customers/a*/bal*",
        "*/validate",
        "/transactions/*",
        "/leaderboard",
    ]
    paths += ["/transactions/hold/{reference}", "/api/v1.0/Bots/Balance"]
    replies = [ok(gameball.control.post("/faults", json={"path": path, "status": 503})) for path in paths]
    assert [reply["path"] for reply in replies if "warnings" in reply] == []
    gameball.clear_faults()


def test_the_report_names_the_faults_that_never_struck_and_the_findings_do_not(open_shop):
    shop = open_shop()
    for path, times in (("/orders", None), ("/transactions/count", 2), ("/payments", None), ("/events", 1)):
        shop.sandbox.add_fault(path, status=503, times=times)
    assert [shop.order(1).status_code, shop.api.get("/transactions/count").status_code] == [503, 503]
    found = shop.sandbox.control.get("/report").json()["findings"]
    assert [(each["code"], each["advice"], each["message"].split()[3]) for each in found] == [
        ("fault-never-struck", True, "/payments"),
        ("fault-never-struck", True, "/events"),
    ]
    assert shop.sandbox.findings() == []


@pytest.mark.parametrize(("gate", "status"), [("--fail-on-findings", 0), ("--fail-on-advice", 1)])
def test_exec_tells_of_a_mistyped_fault_and_of_a_run_with_no_request(tmp_path, gate, status):
    (tmp_path / "s.yaml").write_text("faults: [{path: /ordrs, status: 503}]")
    result = run_cli("exec", "--quiet", gate, "--scenario", tmp_path / "s.yaml", "--", sys.executable, "-V")
    assert result.returncode == status
    for told in ("The nearest is POST /orders", "fault-never-struck", "no request reached the sandbox"):
        assert result.stderr.count(told) == 1
