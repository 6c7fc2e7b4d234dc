"""Each app here is a function, and `explore` is the smallest runner that the control API allows."""

import contextlib
import itertools
import uuid
from concurrent.futures import ThreadPoolExecutor

import httpx
import pytest

from tests.support import WHEN, is_signed, ok

WITH_EFFECT, WITHOUT = ["lost-reply", "gateway-timeout"], ["unavailable", "rate-limited"]


@pytest.fixture
def explore(app):
    control = app.sandbox.control
    start = {"customers": [{"customerId": "ann", "points": 1000}], "coupons": [{"code": "SAVE", "value": 5}]}

    def run(*tests, **plan):
        route = f"/explorations/{ok(control.post('/explorations', json=plan))['id']}"

        def run_test(name):
            ok(control.put("/scenario", json=start))
            ok(control.post(f"{route}/sandboxes", json={}))
            try:
                tests[int(name)](app)
                outcome = "passed"
            except AssertionError, httpx.HTTPError:
                outcome = "failed"
            ok(control.post("/finish", json={}))
            ok(control.post(f"{route}/runs", json={"test": name, "outcome": outcome}))

        for number in range(len(tests)):
            run_test(f"{number}")
        while name := ok(control.post(f"{route}/next", json={}))["test"]:
            run_test(name)
        return ok(control.get(route))

    return run


def verdicts(report, route="POST /orders"):
    """The code under each failure. It must be the same for each of the route's calls."""
    found = {(each["failure"], each["code"]) for each in report["verdicts"] if each["route"] == route}
    assert len(found) == len(dict(found)), found
    return dict(found)


def expect(with_effect, without):
    return dict.fromkeys(WITH_EFFECT, with_effect) | dict.fromkeys(WITHOUT, without)


def retried(send, done=(9004,)):
    with contextlib.suppress(httpx.TransportError):
        if (response := send()).status_code not in (429, 503, 504):
            return ok(response)
    response = send()
    return response.json() if response.json().get("code") in done else ok(response)


def order(app, order_id="A", **fields):
    retried(lambda: app.order(50, orderId=order_id, **fields))


def swallowed(send):
    with contextlib.suppress(httpx.TransportError):
        send()


def looks_it_up(app):
    try:
        ok(app.order(50, orderId="A"))
    except AssertionError, httpx.TransportError:
        if app.api.get("/orders/A/transactions").is_error:
            ok(app.order(50, orderId="A"))


def takes_it_back(app):
    try:
        ok(app.order(50, orderId="A"))
    except AssertionError, httpx.TransportError:
        if app.refund("A").is_success:
            raise
        ok(app.order(50, orderId="A"))


def takes_it_back_and_starts_anew(app):
    try:
        ok(app.order(50, orderId="A"))
    except AssertionError, httpx.TransportError:
        app.refund("A")
        ok(app.order(50, orderId="B"))


def falls_back_on_a_batch(app):
    try:
        ok(app.order(50, orderId="A"))
    except AssertionError, httpx.TransportError:
        item = {"customerId": "ann", "orderId": "A", "orderDate": WHEN, "totalPaid": 50}
        ok(app.api.post("/batch/orders", json={"body": [item]}))


@pytest.mark.parametrize(
    ("test", "with_effect", "without"),
    [
        (order, "survived", "survived"),
        (looks_it_up, "survived", "survived"),
        (falls_back_on_a_batch, "survived", "survived"),
        (takes_it_back_and_starts_anew, "survived", "survived"),
        (takes_it_back, "gave-up", "survived"),
        (lambda app: ok(app.order(50)), "failed-though-applied", "write-lost"),
        (lambda app: swallowed(lambda: app.order(50)), "survived", "write-lost"),
        (lambda app: retried(lambda: app.order(50)), "repeated-after-lost-reply", "survived"),
        (
            lambda app: retried(lambda: app.order(50, orderId="A"), done=()),
            "failed-though-applied",
            "survived",
        ),
    ],
)
def test_the_verdict_on_an_order(explore, test, with_effect, without):
    report = explore(test)
    assert verdicts(report) == expect(with_effect, without)
    assert report["exitStatus"] == int(not {with_effect, without} <= {"survived", "gave-up"})


@pytest.mark.parametrize("ids", [lambda: "AB", lambda: (uuid.uuid4().hex, uuid.uuid4().hex)])
def test_two_like_orders_are_not_a_repeat(explore, ids):
    def queues_what_fails(app):
        waiting = list(ids())
        while waiting:
            try:
                response = app.order(50, orderId=(sent := waiting.pop(0)))
                assert response.status_code in (200, 422)
            except AssertionError, httpx.TransportError:
                waiting.append(sent)

    def swallows(app):
        for each in ids():
            swallowed(lambda each=each: app.order(50, orderId=each))

    assert verdicts(explore(queues_what_fails)) == expect("survived", "survived")
    assert verdicts(explore(swallows, only="lost-reply")) == {"lost-reply": "survived"}


def test_a_like_order_does_not_hide_a_repeat_or_a_loss(explore):
    def repeats(app):
        for _ in range(2):
            retried(lambda: app.order(50))

    def loses(app):
        for each in "AB":
            swallowed(lambda each=each: app.order(50, orderId=each))

    assert verdicts(explore(repeats, only="lost-reply")) == {"lost-reply": "repeated-after-lost-reply"}
    assert verdicts(explore(loses, only="unavailable")) == {"unavailable": "write-lost"}


@pytest.mark.parametrize(
    ("route", "send"),
    [
        ("POST /transactions/redeem", lambda app: app.transact("redeem", points=100)),
        ("POST /coupons/burn", lambda app: app.post("/coupons/burn", coupons=["SAVE"])),
    ],
)
def test_a_discount_is_lost_only_if_the_test_passes_without_it(explore, route, send):
    assert verdicts(explore(lambda app: ok(send(app)), only="unavailable"), route) == {
        "unavailable": "gave-up"
    }
    assert verdicts(explore(send, only="unavailable"), route) == {"unavailable": "write-lost"}


def batch(app, order_id):
    item = {"customerId": "ann", "orderId": order_id, "orderDate": WHEN, "totalPaid": 50}
    return app.api.post("/batch/orders", json={"body": [item]})


def falls_back_on_single_orders(app):
    try:
        ok(batch(app, "A"))
    except AssertionError, httpx.TransportError:
        app.order(50, orderId="A")


@pytest.mark.parametrize(
    ("test", "with_effect", "without"),
    [
        (lambda app: retried(lambda: batch(app, "A")), "survived", "survived"),
        (falls_back_on_single_orders, "survived", "survived"),
        (lambda app: retried(lambda: batch(app, uuid.uuid4().hex)), "repeated-after-lost-reply", "survived"),
        (lambda app: swallowed(lambda: batch(app, "A")), "survived", "write-lost"),
    ],
)
def test_a_batch_is_judged_by_the_ids_of_its_items(explore, test, with_effect, without):
    assert verdicts(explore(test), "POST /batch/orders") == expect(with_effect, without)


def test_an_order_may_burn_what_a_burn_could_not(explore):
    def test(app):
        is_burned = app.post("/coupons/burn", coupons=["SAVE"]).is_success
        order(app, redemption={"couponCodes": [] if is_burned else ["SAVE"]})

    assert verdicts(explore(test, only="unavailable"), "POST /coupons/burn") == {"unavailable": "survived"}


def test_a_refund_calls_an_order_off_only_if_the_plain_run_does_not_send_it(explore):
    def calls_it_off(app):
        if app.order(50, orderId="A").is_error:
            app.refund("A")

    def returns_it_anyway(app):
        app.order(50, orderId="A"), app.refund("A")

    only = "unavailable POST /orders"
    assert verdicts(explore(calls_it_off, only=only)) == {"unavailable": "survived"}
    assert verdicts(explore(returns_it_anyway, only=only)) == {"unavailable": "write-lost"}


def test_what_a_failure_leaves_in_the_app_cannot_fail_a_later_test(explore):
    def behind_a_breaker(app):
        assert not is_open
        if app.order(50, orderId="A").is_error:
            is_open.append(True)
            order(app)

    is_open = []
    report = explore(behind_a_breaker, behind_a_breaker, only="unavailable")
    assert (report["skipped"], report["exitStatus"]) == ({"cannot be run twice": ["1"]}, 0)


def test_a_verdict_that_does_not_come_twice_is_dropped(explore):
    def test(app):
        if app.order(50, orderId="A").is_error and next(failures):
            order(app)

    failures = itertools.count()
    assert verdicts(explore(test, only="unavailable")) == {"unavailable": "survived"}


def test_a_hold_that_is_retried_is_listed_and_fails_nothing(explore):
    def test(app):
        hold = retried(lambda: app.hold(pointsToHold=100))
        order(app, redemption={"pointsHoldReference": hold["holdReference"]})

    report = explore(test)
    assert verdicts(report, "POST /transactions/hold") == expect("survived", "survived")
    assert (report["exitStatus"], "so both took effect" in " ".join(report["lines"])) == (0, True)


def keeps_the_hold(app):
    ok(app.order(50, redemption=app.held(100)))


def test_an_allowed_verdict_gives_way_to_the_next(explore):
    def under(*allowed):
        report = explore(keeps_the_hold, only="unavailable POST /orders", allow=allowed)
        return verdicts(report)["unavailable"], report["exitStatus"]

    assert under() == ("write-lost", 1)
    assert under("write-lost") == ("left-half-done", 1)
    assert under("write-lost", "hold-left-open") == ("write-lost", 0)


def test_an_allowed_repeat_is_not_blamed_under_another_name(explore):
    def test(app):
        retried(lambda: app.order(50))
        assert app.points()[0] == 1000 + 50

    assert explore(test, allow=["repeated-after-lost-reply"])["exitStatus"] == 0


def test_a_loose_end_that_the_plain_run_has_is_not_blamed_on_a_failure(explore):
    assert verdicts(explore(lambda app: (app.held(100), order(app)))) == expect("survived", "survived")


def test_a_write_that_the_rules_refuse_is_not_struck(explore):
    def test(app):
        assert app.order(50, redemption={"pointsHoldReference": "none"}).status_code == 404
        order(app)

    assert [each["code"] for each in explore(test)["verdicts"]] == ["survived"] * (4 + 1)


def test_a_write_with_no_effect_leaves_no_trace(explore):
    def test(app):
        if (response := app.order(50)).is_error:
            seen.append((response.status_code, response.headers.get("retry-after"), app.points()))

    seen = []
    explore(test, only="unavailable"), explore(test, only="rate-limited")
    assert set(seen) == {(503, None, (1000, 1000, 0)), (429, "1", (1000, 1000, 0))}


@pytest.mark.parametrize(("tries", "code"), [(1, "concurrent-calls"), (2, "gave-up"), (10**4, "survived")])
def test_writes_at_once_are_a_bug_only_if_the_refused_one_is_dropped(explore, tries, code):
    def test(app):
        def send(name):
            assert any(app.order(len(name), orderId=name).is_success for _ in range(tries))

        with ThreadPoolExecutor() as pool:
            list(pool.map(send, ["A", "BB"]))

    assert verdicts(explore(test, only="busy"), None) == {"busy": code}


@pytest.mark.parametrize(("status", "code"), [(200, "forged-webhook-accepted"), (401, "survived")])
def test_a_forged_webhook_must_be_refused(explore, app, receiver, status, code):
    def test(app):
        app.sandbox.seed(program={"webhookUrl": receiver.url})
        order(app)
        app.sandbox.wait_for_webhooks()

    receiver.status = status
    assert verdicts(explore(test, only="forged-webhook"), None) == {"forged-webhook": code}
    signed = [is_signed(headers, body, app.sandbox.secret_key) for _, headers, body in receiver.received]
    assert signed[:3] == [True, True, False]


def test_only_the_first_three_tests_of_a_flow_are_struck(explore):
    def after_a_read(app):
        app.balance(), order(app)

    def struck(**plan):
        return sorted({each["test"] for each in explore(*[order] * 5, after_a_read, **plan)["verdicts"]})

    assert struck() == ["0", "1", "2", "5"]
    assert struck(all=True) == ["0", "1", "2", "3", "4", "5"]


def test_a_loop_makes_no_new_flows(explore):
    def test(app):
        for number in range(30):
            order(app, f"{number}")

    report = explore(test, allow=[])
    assert sum(each["failure"] == "unavailable" for each in report["verdicts"]) == 1 + 3


def passes_only(times):
    runs = itertools.count(1)

    def test(app):
        order(app)
        assert next(runs) <= times

    return test


def test_tests_that_a_failure_would_tell_nothing_about_are_skipped_and_leave_their_place(explore):
    def has_a_fault(app):
        app.sandbox.add_fault("/orders", status=503)
        order(app)

    def reads_the_journal(app):
        order(app)
        assert len(app.sandbox.requests()) == 1

    report = explore(passes_only(0), has_a_fault, reads_the_journal, *map(passes_only, (1, 1, 1, 2)), order)
    assert report["skipped"] == {
        "fails as it is": ["0"],
        "has faults of its own": ["1"],
        "reads the journal": ["2"],
        "cannot be run twice": ["3", "4", "5", "6"],
    }
    assert ({each["test"] for each in report["verdicts"]}, report["exitStatus"]) == ({"7"}, 0)


def test_with_nothing_to_explore_the_status_is_2(explore):
    def sets_the_scene(app):
        ok(app.sandbox.api.post("/customers", json={"customerId": "bea"}))

    report = explore(sets_the_scene, lambda app: app.balance())
    assert (report["exitStatus"], report["lines"][-1]) == (2, "Nothing was explored: the app made no write.")
    assert explore(order, only="lost-reply POST /payments")["exitStatus"] == 2


def test_users_text_cannot_steer_the_terminal(explore):
    lines = explore(lambda app: ok(app.order(50, orderId="\x1b[2J\n{who}", customerId="{0}\r")))["lines"]
    assert all(line.isprintable() for line in lines)
    assert "order \\x1b[2J\\n{who} of 50 for {0}\\r" in " ".join(lines)
