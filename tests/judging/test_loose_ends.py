import httpx
import pytest

from gameball_sandbox import ControlError
from mockserver.api import routing
from mockserver.judging import kinds
from tests.support import WHEN, Shop, as_the_app, line, ok


def codes(app):
    return [each["code"] for each in ok(app.sandbox.control.get("/report"))["looseEnds"]]


def lock(app):
    return ok(app.validate("SAVE", lock=True))["lockReference"]


def burn(app):
    ok(app.post("/coupons/burn", coupons=["SAVE"]))


def test_a_hold_and_a_lock_are_loose_until_they_are_used(app):
    redemption = app.held(100) | {"couponsLockReference": lock(app)}
    hold, _ = app.sandbox.loose_ends()
    assert codes(app) == ["hold-left-open", "lock-left-open"]
    assert (hold["customerId"], hold["requestId"], "100 points" in hold["message"]) == ("ann", 1, True)
    assert app.sandbox.findings() == []

    ok(app.order(50, redemption=redemption))
    assert codes(app) == []


def test_releasing_ties_them_up(app):
    ok(app.api.delete(f"/transactions/hold/{app.held(100)['pointsHoldReference']}"))
    ok(app.api.delete(f"/coupons/{lock(app)}"))
    assert codes(app) == []


def test_what_expires_is_loose_unless_the_app_came_back_for_it(app):
    redemption, _ = app.held(100), lock(app)
    app.sandbox.advance("11m")
    assert codes(app) == ["hold-left-open", "lock-left-open"]

    assert app.order(50, redemption=redemption).status_code == 404
    assert codes(app) == ["lock-left-open"]


@pytest.mark.gameball("order-example-6")
def test_what_the_scenario_or_the_test_made_does_not_count(shop):
    ok(shop.hold(customerId="+11234567890", pointsToHold=1))
    assert shop.post("/orders").status_code == 400
    assert len(ok(shop.sandbox.control.get("/holds"))["items"]) == 2
    assert codes(shop) == []


@pytest.mark.parametrize(
    "fault", [{"drop": "after"}, {"when": "after", "status": 504}, {"when": "after", "delay_ms": 300}]
)
def test_a_hold_whose_reply_never_came_does_not_count(app, fault):
    app.sandbox.add_fault("/transactions/hold", **fault)
    app.api.timeout = 0.1
    with pytest.raises(httpx.HTTPError):
        app.hold(pointsToHold=100).raise_for_status()
    app.sandbox.add_fault("/customers/*", delay_ms=400)
    assert Shop(app.sandbox).points() == (1000, 900, 0)
    assert codes(app) == []


def test_a_hold_whose_reply_was_only_late_counts(app):
    app.sandbox.add_fault("/transactions/hold", when="after", delay_ms=5)
    app.held(100)
    assert codes(app) == ["hold-left-open"]


ORDER = {"customerId": "ann", "orderId": "A", "orderDate": WHEN, "totalPaid": 5}


@pytest.mark.parametrize(
    ("method", "path", "options"),
    [
        ("POST", "/orders", {"json": ORDER | {"totalPaid": None}}),
        ("POST", "/orders", {"json": ORDER | {"customerId": ""}}),
        ("POST", "/orders", {"data": ORDER}),
        ("POST", "/orders", {"json": ORDER, "headers": {"secretkey": "wrong"}}),
        ("POST", "/order", {"json": ORDER}),
        ("PUT", "/orders", {"json": ORDER}),
    ],
)
def test_a_write_refused_for_its_keys_route_or_shape_is_loose_until_a_like_one_succeeds(
    app, method, path, options
):
    for _ in range(2):
        assert app.api.request(method, path, **options).is_client_error
    ok(app.transact("cashback", amount=5))
    assert codes(app) == ["write-refused"]

    ok(app.order(7))
    assert codes(app) == []


def test_another_customers_write_does_not_make_up_for_it(app):
    app.order(-1)
    ok(app.order(5, customerId="bea"))
    assert codes(app) == ["write-refused"]


def test_a_refusal_by_the_rules_a_fault_and_a_refused_read_are_no_loose_ends(app):
    app.sandbox.add_fault("/payments", code=3000)
    refused = [
        app.hold(pointsToHold=5000),
        app.refund("nothing"),
        app.post("/payments"),
        app.post("/orders/cashback"),
        app.validate("SAVE", customerId=""),
        app.api.get("/none"),
    ]
    assert [each.is_client_error for each in refused] == [True] * 6
    assert codes(app) == []


def test_an_unknown_key_counts_against_the_only_test_or_else_the_first_sandbox(start_server):
    server = start_server()
    first = server.shop.sandbox

    def send():
        assert httpx.post(f"{first.api_url}/orders", json=ORDER, trust_env=False).status_code == 401

    one = first.create(server.url)
    send()
    two = first.create(server.url)
    assert [len(each.loose_ends()) for each in (first, one, two)] == [0, 1, 0]
    two.allow("write-refused")
    send()
    assert first.loose_ends() == []
    two.remove()
    three = first.create(server.url)
    send()
    assert [len(each.loose_ends()) for each in (first, three)] == [1, 0]
    one.close(), three.close()


def test_a_burn_needs_an_order_after_its_validation(app):
    ok(app.order(50))
    ok(app.validate("SAVE"))
    burn(app)
    ok(app.order(50, customerId="bea"))
    assert codes(app) == ["burned-without-order"]

    ok(app.post("/payments", paymentId="P", paymentDate=WHEN, totalPaid=0))
    assert codes(app) == []


def test_a_burn_may_follow_its_order_but_each_use_needs_its_own(app):
    ok(app.validate("SAVE"))
    ok(app.order(50))
    ok(app.validate("SAVE"))
    burn(app)
    assert codes(app) == []

    ok(app.post("/coupons/burn", lockReference=lock(app)))
    assert codes(app) == ["burned-without-order"]


@pytest.mark.parametrize("part", [{"refundAmount": 10}, {"lineItems": [{"productId": "mug", "quantity": 1}]}])
def test_the_same_refund_under_a_new_id_is_loose(app, part):
    for order in "AB":
        ok(app.order(100, orderId=order, lineItems=[line(20, 5, productId="mug")]))
        ok(app.refund(order, refundTransactionId=f"R-{order}", **part))
    ok(app.refund("A", refundAmount=11))
    assert app.refund("A", refundTransactionId="R-A", **part).status_code == 422
    assert codes(app) == []

    ok(app.refund("A", **part))
    [repeat] = app.sandbox.loose_ends()
    assert (repeat["code"], repeat["orderId"], "R-A" in repeat["message"]) == ("refund-repeated", "A", True)


def test_what_a_queued_batch_will_use_is_not_loose(app):
    app.sandbox.seed(program={"batches": {"queueSeconds": 60}})
    burn(app)
    ok(app.api.post("/batch/orders", json={"body": [ORDER | {"redemption": app.held(100)}]}))
    assert codes(app) == []


def test_v3_calls_count_as_their_twins_do(app):
    hold = {"playerUniqueId": "ann", "transactionTime": WHEN, "amount": 1}
    ok(app.api.post(f"{app.sandbox.base_url}/api/v3.0/integrations/transaction/hold", json=hold))
    assert codes(app) == ["hold-left-open"]


def test_they_outlast_a_reset_and_an_emptied_journal_but_not_a_fresh_start(app):
    app.held(100)
    app.sandbox.reset()
    ok(app.order(50, redemption=app.held(100)))  # The same reference again.
    app.sandbox.clear_requests()
    assert [(each["code"], each["requestId"]) for each in app.sandbox.loose_ends()] == [
        ("hold-left-open", None)
    ]

    ok(app.sandbox.control.put("/scenario"))
    assert codes(app) == []


def test_what_a_restore_undoes_is_not_held_against_the_app(app):
    ok(app.order(100, orderId="A"))
    before = app.sandbox.snapshot()
    ok(app.refund("A", refundAmount=10))
    app.held(100), burn(app)
    app.sandbox.restore(before)
    ok(app.refund("A", refundAmount=10))
    assert codes(app) == []


@pytest.mark.exploring
def test_one_early_hold_is_not_forgotten_among_many_that_end_well(app):
    app.held(7)
    hold = {"customerId": "ann", "transactionTime": WHEN, "pointsToHold": 1}
    for _ in range(2_001):
        app.api.delete(
            f"/transactions/hold/{ok(app.api.post('/transactions/hold', json=hold))['holdReference']}"
        )
    [left] = app.sandbox.loose_ends()
    assert "7 points" in left["message"]


def test_an_allowed_code_is_left_out_and_a_misspelt_one_is_refused(app):
    app.held(100), lock(app)
    app.sandbox.allow("hold-left-open")
    app.sandbox.reset()
    assert codes(app) == ["lock-left-open"]
    with pytest.raises(ControlError, match=r"did you mean lock-left-open\?"):
        app.sandbox.allow("lock-open")


def test_finishing_a_test_hands_them_over_once(app):
    app.held(100)
    reports = [ok(app.sandbox.control.post("/finish", json={})) for _ in range(2)]
    assert [len(report["looseEnds"]) for report in reports] == [1, 0]


def test_every_operation_that_is_not_a_get_is_known_as_a_write_or_as_a_read():
    reads = """
        preview_order_cashback preview_order_rewards preview_payment_cashback preview_event_rewards
        apply_automatic_coupon get_orders_transactions get_balances send_mobile_logs
        """.split()
    routes = [*routing.all_routes(), *routing.v3_routes()]
    names = {route.operation.v4_name for route in routes if route.operation and route.method != "GET"}
    assert names == {*kinds.WRITES, *reads}


def test_the_inspector_shows_them_as_text_and_forgets_them(open_shop, page):
    app = as_the_app(open_shop(scenario={"customers": [{"customerId": "<b>ann</b>", "points": 500}]}))
    with app.api:
        app.held(100, customerId="<b>ann</b>")
    page.goto(f"{app.sandbox.base_url}/_sandbox/")
    page.get_by_label("Sandbox", exact=True).select_option(app.sandbox.api_key)
    page.get_by_role("link", name="1 loose end").click()
    page.get_by_text("hold on 100 points for <b>ann</b>").wait_for()
    page.get_by_role("button", name="Forget them").click()
    page.get_by_text("The app has left nothing unfinished.").wait_for()
    assert app.sandbox.loose_ends() == []
