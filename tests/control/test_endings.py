"""Ending a hold or a lock on demand, and the end of a test as any runner can ask for it."""

import json

import pytest

from gameball_sandbox import ControlError
from tests.support import ROOT, as_the_app, error, ok


@pytest.fixture
def app(open_shop):
    customers = [{"customerId": name, "points": 1000} for name in ("ann", "anna")]
    coupons = [{"code": "ONCE", "type": "fixed", "value": 5, "usageLimit": 1}]
    app = as_the_app(open_shop(scenario={"customers": customers, "coupons": coupons}))
    with app.api:
        yield app


def finish(app, **ending):
    return ok(app.sandbox.control.post("/finish", json=ending))


def misorder(app, customer="ann"):
    ok(app.order(90, customerId=customer, totalPrice=100, totalDiscount=0))


def codes(items):
    return [each["code"] for each in items]


def test_an_expired_hold_gives_its_points_back_and_leaves_the_clock_and_other_holds(app):
    sandbox, before = app.sandbox, app.sandbox.now()
    anns, annas = app.held(300), app.held(200, customerId="anna")
    [hold] = sandbox.holds("ann")
    sandbox.expire_hold(hold["reference"])
    assert (sandbox.now(), app.points()[1], app.points("anna")[1]) == (before, 1000, 1000 - 200)
    assert codes(sandbox.findings()) == ["hold-expired"]
    assert error(app.order(70, redemption=anns)) == (404, 9006)
    assert ok(app.order(80, customerId="anna", redemption=annas))["redeemedPoints"] == 200
    with pytest.raises(ControlError, match="already expired"):
        sandbox.expire_hold(hold["reference"])


def test_an_expired_lock_frees_its_coupon(app):
    ok(app.validate("ONCE", lock=True))
    assert ok(app.validate("ONCE", customerId="anna"))["valid"] is False
    [lock] = app.sandbox.locks()
    app.sandbox.expire_lock(lock["reference"])
    assert ok(app.validate("ONCE", customerId="anna"))["valid"] is True
    assert (codes(app.sandbox.findings()), codes(app.sandbox.loose_ends())) == (
        ["lock-expired"],
        ["lock-left-open"],
    )


def test_a_reference_may_have_any_text_and_holds_are_listed_past_one_page(open_shop):
    references = [f"a/b?{number}/expire" for number in range(501)]
    holds = [{"holdReference": each, "customerId": "ann", "points": 1} for each in references]
    sandbox = open_shop(points=501, scenario={"holds": holds}).sandbox
    sandbox.expire_hold(references[0])
    assert {each["reference"] for each in sandbox.holds("ann")} == set(references[1:])


@pytest.mark.parametrize(
    ("ending", "told"),
    [
        ({}, []),
        ({"failOn": ["findings"]}, ["paid-mismatch"]),
        ({"failOn": ["advice"]}, ["paid-mismatch", "fault-never-struck"]),
        ({"failOn": ["findings", "loose-ends"], "allow": ["paid-mismatch"]}, ["hold-left-open"]),
        ({"failOn": ["loose-ends"], "passed": False}, []),
    ],
)
def test_the_failure_has_what_the_runner_asked_for(app, ending, told):
    misorder(app)
    app.held(10)
    app.sandbox.add_fault("/events", status=503)
    report = finish(app, **ending)
    assert [line.split(":")[0].strip() for line in (report["failure"] or "").splitlines()[1:]] == told
    assert ("200 POST /api/v4.0/integrations/orders" in (report["journal"] or "")) == bool(ending)


@pytest.mark.parametrize("emptying", ["reset", "clear_requests"])
def test_emptying_the_journal_hides_no_finding_from_its_test_and_leaves_none_for_the_next(app, emptying):
    misorder(app)
    getattr(app.sandbox, emptying)()
    assert "paid-mismatch" in finish(app, failOn=["findings"])["failure"]
    assert finish(app, failOn=["findings"])["failure"] is None


def test_a_test_that_shares_a_sandbox_takes_only_what_is_its_customers_and_takes_it_once(app):
    for customer in ("ann", "anna"):
        misorder(app, customer)
        app.held(10, customerId=customer)
        app.sandbox.add_fault("/events", status=503, customer_id=customer)
    gates = {"failOn": ["findings", "loose-ends"]}
    anns = finish(app, customers=["ann"], **gates)
    assert codes(anns["findings"] + anns["looseEnds"]) == [
        "paid-mismatch",
        "fault-never-struck",
        "hold-left-open",
    ]
    assert "anna" not in json.dumps(anns)
    assert finish(app, customers=["ann"], **gates)["failure"] is None
    assert [each["customerId"] for each in app.sandbox.faults()] == ["anna"]
    assert finish(app, customers=["anna"], **gates)["failure"].count("customer anna") == 2


def test_a_shared_sandbox_is_not_removed_with_one_test(app):
    assert app.sandbox.control.post("/finish", json={"customers": [], "remove": True}).status_code == 422


@pytest.mark.parametrize("body", ["", "[]", "{}"])
def test_a_body_that_the_document_calls_optional_may_be_left_out_or_be_phps_empty_array(gameball, body):
    paths = json.loads((ROOT / "openapi/control.json").read_text())["paths"]
    optional = [
        (method, path.removeprefix("/_sandbox"))
        for path, methods in paths.items()
        for method, operation in methods.items()
        if operation.get("requestBody", {}).get("required") is False
    ]
    assert optional == [("post", "/sandboxes"), ("put", "/scenario"), ("post", "/finish"), ("post", "/pact")]
    made, *_ = (ok(gameball.control.request(method, path, content=body)) for method, path in optional)
    assert ok(gameball.control.get("/customers", headers={"apikey": made["apiKey"]}))["items"]
    ok(gameball.control.delete(f"/sandboxes/{made['apiKey']}"))


def test_phps_empty_array_further_in_gets_its_remedy(gameball):
    with pytest.raises(ControlError, match=r"customerAttributes must be an object.*in PHP write \(object\)"):
        gameball.seed(customers=[{"customerId": "erin", "customerAttributes": []}])
