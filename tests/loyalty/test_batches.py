import contextlib
import itertools
import os
import shutil
import signal
import sqlite3
import threading

import pytest

from gameball_sandbox import ControlError, Gameball
from tests.support import FROZEN, WHEN, Shop, error, eventually, line, ok

SLOW = {"queueSeconds": 10, "itemsPerSecond": 1}
TWO_CUSTOMERS = [{"customerId": "12345"}, {"customerId": "67890"}]


def send(shop, kind, items):
    return ok(shop.api.post(f"/batch/{kind}", json={"body": items}))["jobId"]


def results(shop, kind, *items):
    response = shop.get(f"/batch/{send(shop, kind, list(items))}")["response"]
    return response["successful"], response["failed"]


def counts(shop, job):
    report = shop.get(f"/batch/{job}")
    return report["status"], report["totalCount"], report["finishedCount"], report["errorCount"]


def order(number, paid=1, **fields):
    return {"customerId": "ann", "orderId": f"o{number}", "orderDate": WHEN, "totalPaid": paid, **fields}


def of_ann(**fields):
    return {"customerId": "ann", "transactionTime": WHEN, **fields}


def test_a_job_is_queued_then_half_done_then_completed_under_both_spellings(open_shop):
    shop = open_shop(batches=SLOW)
    job = send(shop, "customers", [TWO_CUSTOMERS[0], {"customerId": "67890", "email": ["no text"]}])
    assert shop.get(f"/batch/{job}") == {
        "operation": "Customer Creation Batch Job",
        "errorCount": 0,
        "totalCount": 0,
        "finishedCount": 0,
        "startedAt": None,
        "createdAt": "2026-04-01T00:00:00Z",
        "status": "queued",
        "response": None,
    }
    assert shop.get(f"/batches/{job}/status")["status"] == "pending"
    assert error(shop.api.get("/customers/12345")) == (404, 7000)

    shop.sandbox.advance("11s")
    assert counts(shop, job) == ("running", 1, 1, 0)
    assert shop.get(f"/batch/{job}")["startedAt"] == "2026-04-01T00:00:10Z"
    status = shop.get(f"/batches/{job}/status")
    assert [status[key] for key in ("status", "progress", "totalItems", "processedItems")] == [
        "processing",
        50,
        2,
        1,
    ]

    shop.sandbox.advance("1s")
    assert counts(shop, job) == ("completed", 2, 1, 1)
    status = shop.get(f"/batches/{job}/status")
    [success], [failure] = status["results"], status["errors"]
    assert status["response"] == {"successful": [success], "failed": [failure]}
    assert (success["customerId"], success["gameballId"]) == (
        "12345",
        shop.get("/customers/12345")["gameballId"],
    )
    assert (failure["customerId"], failure["error"]) == ("67890", failure["message"])
    assert "email" in failure["message"]


def test_a_job_fails_only_if_every_item_does(open_shop):
    shop = open_shop()
    job = send(shop, "balance-inquiry", TWO_CUSTOMERS)
    assert (counts(shop, job), shop.get(f"/batches/{job}/status")["status"]) == (
        ("failed", 2, 0, 2),
        "failed",
    )


@pytest.mark.parametrize(("method", "path"), [("DELETE", "/batch/{}"), ("POST", "/batches/{}/stop")])
def test_stopping_keeps_what_has_run_and_skips_the_rest(open_shop, method, path):
    shop = open_shop(batches=SLOW)
    unstarted, begun, over = (
        send(shop, "orders", items)
        for items in ([order(0, 1000)], [order(1, 1), order(2, 10)], [order(3, 100)])
    )
    ok(shop.api.request(method, path.format(unstarted)))
    shop.sandbox.advance("11s")
    for job in (begun, over):
        ok(shop.api.request(method, path.format(job)))
    shop.sandbox.advance("1h")
    assert [counts(shop, job) for job in (unstarted, begun, over)] == [
        ("stopped", 0, 0, 0),
        ("stopped", 1, 1, 0),
        ("completed", 1, 1, 0),
    ]
    assert (shop.get(f"/batch/{unstarted}")["startedAt"], shop.points()[0]) == (None, 101)
    assert error(shop.api.request(method, path.format(99))) == (404, 4004)


def test_each_kind_of_item_is_its_single_call(open_shop):
    shop = open_shop(100, campaigns=[{"id": 1, "name": "Review", "event": "review", "points": 7}])
    assert results(shop, "orders", order(1, 40))[0][0]["rewardedPoints"] == 40
    assert results(shop, "cashback", of_ann(transactionId="c", amount=20))[1] == []
    assert results(shop, "redeem", of_ann(transactionId="r", points=30))[1] == []
    assert results(shop, "balance-adjustment", of_ann(amount=5), of_ann(amount=-2))[1] == []
    assert results(shop, "events", of_ann(events={"review": {}}))[1] == []
    assert shop.ledger() == [40, 20, -30, 50, -20, 7]
    [balance], _ = results(shop, "balance-inquiry", {"customerId": "ann"})
    assert (balance["customerId"], balance["totalPointsBalance"]) == ("ann", 167)


def test_an_item_stands_or_falls_alone_and_a_repeated_id_fails(open_shop):
    shop = open_shop()
    done, failed = results(shop, "orders", order(1, 5), order(1, 50), None, [], order(2, -1), order(3, 500))
    assert (len(done), len(failed), shop.ledger()) == (2, 4, [5, 500])
    assert failed[0]["message"] == shop.order(50, orderId="o1").json()["message"]


def test_an_adjustment_has_no_id_and_so_pays_again(open_shop):
    shop = open_shop()
    for _ in range(2):
        send(shop, "balance-adjustment", [{"customerId": "ann", "amount": 5}])
    assert shop.ledger() == [50, 50]


def test_imported_customers_get_no_sign_up_reward(open_shop):
    shop = open_shop(campaigns=[{"id": 1, "name": "Welcome", "event": "create_account", "points": 50}])
    send(shop, "customers", TWO_CUSTOMERS)
    ok(shop.post("/customers", customerId="new"))
    assert (shop.ledger("12345"), shop.ledger("new")) == ([], [50])


def test_an_orders_history_lists_its_payment_and_each_refund(open_shop):
    shop = open_shop()
    for name, paid in (("part", 100), ("whole", 40), ("free", 0)):
        ok(shop.order(paid, orderId=name))
    for name, amount in (("part", 30), ("part", 20), ("whole", 40)):
        ok(shop.refund(name, refundAmount=amount))
    found, missing = results(shop, "orders/transactions", "part", "gone", "whole", "free")
    assert {
        each["orderId"]: [(entry["transactionType"], entry["amount"]) for entry in each["transactions"]]
        for each in found
    } == {
        "part": [("Payment", 100), ("PartialRefund", 30), ("PartialRefund", 20)],
        "whole": [("Payment", 40), ("Refund", 40)],
        "free": [("Payment", 0)],
    }
    assert [each["count"] for each in found] == [3, 2, 1]
    assert missing == [{"customerId": "gone", "message": "Order Not Found", "error": "Order Not Found"}]


@pytest.mark.parametrize(
    ("body", "refusal"),
    [
        ({}, (400, 3000)),
        ({"body": []}, (400, 3000)),
        ({"body": {"customerId": "a"}}, (400, 3016)),
        ({"body": [{"customerId": "a"}] * 1001}, (422, 3011)),
    ],
)
def test_a_bad_job_is_refused_and_changes_nothing(open_shop, body, refusal):
    shop = open_shop()
    before = shop.sandbox.snapshot()
    assert error(shop.api.post("/batch/customers", json=body)) == refusal
    assert shop.sandbox.snapshot() == before


def test_an_items_findings_are_on_the_request_that_sent_the_job(open_shop):
    shop = open_shop(batches=SLOW)
    wrong = order(7, 90, totalPrice=100, totalDiscount=0, lineItems=[line(100)])
    send(shop, "orders", [order(1), wrong])
    shop.sandbox.advance("1m")
    [request], late = shop.sandbox.requests(), shop.sandbox.findings()
    assert {(each["orderId"], each["requestId"]) for each in late} == {("o7", request["id"])}
    shop.sandbox.clear_requests()
    ok(shop.api.post("/orders", json=wrong | {"orderId": "single"}))
    assert [each["code"] for each in late] == [each["code"] for each in shop.sandbox.findings()]


def test_items_and_timers_run_in_time_order_however_far_the_clock_jumps(open_shop):
    shop = open_shop(100, batches={"queueSeconds": 598, "itemsPerSecond": 0.8})
    shop.held(100)  # For 600 seconds, which end between the two items.
    job = send(shop, "redeem", [of_ann(transactionId=name, points=60) for name in "ab"])
    shop.sandbox.advance("1d")
    assert (counts(shop, job), [row["transactionId"] for row in shop.rows()[1:]]) == (
        ("completed", 2, 1, 1),
        ["b"],
    )


def test_a_job_runs_and_sends_its_webhooks_with_nobody_polling(open_shop, receiver):
    shop = open_shop(scenario={"clock": {}}, webhookUrl=receiver.url, batches={"itemsPerSecond": 20})
    send(shop, "orders", [order(1), order(2)])
    assert eventually(lambda: len(receiver.received) == 2)


def test_a_half_done_job_survives_a_restart_and_a_snapshot_and_no_item_runs_twice(start_server, tmp_path):
    def start():
        return start_server(
            "--db", tmp_path / "state.db", scenario={"clock": FROZEN, "program": {"batches": SLOW}}
        )

    server = start()
    job = send(server.shop, "balance-adjustment", [{"customerId": "ann", "amount": n} for n in (1, 2, 3)])
    ok(server.shop.post("/customers"))
    server.shop.sandbox.advance("11s")
    half_done = server.shop.sandbox.snapshot()
    server.process.kill()
    server.stop()

    shop = start().shop
    for _ in range(2):
        assert counts(shop, job) == ("running", 1, 1, 0)
        shop.sandbox.advance("1m")
        assert shop.ledger() == [10, 20, 30]
        shop.sandbox.restore(half_done)
    half_done["tables"]["job_items"].pop()
    with pytest.raises(ControlError, match="disagrees with its items"):
        shop.sandbox.restore(half_done)


def items_saved(db, folder):
    """Read from a copy, since the server has the file locked."""
    folder.mkdir()
    for part in db.parent.glob(f"{db.name}*"):
        shutil.copy(part, folder)
    with contextlib.closing(sqlite3.connect(folder / db.name)) as copy:
        query = "SELECT coalesce(sum(json_extract(value, '$.tried')), 0) FROM records WHERE kind = 'jobs'"
        return copy.execute(query).fetchone()[0]


def test_a_kill_in_the_middle_of_a_job_loses_and_repeats_nothing(start_server, tmp_path):
    db, looks, jobs = tmp_path / "state.db", itertools.count(), []
    server = start_server("--db", db, scenario={"customers": [{"customerId": "ann"}]})

    def is_paused_inside_a_job():
        server.process.send_signal(signal.SIGSTOP)
        os.waitpid(server.process.pid, os.WUNTRACED)
        saved = items_saved(db, tmp_path / f"look-{next(looks)}")
        if not saved % 1000:
            server.process.send_signal(signal.SIGCONT)
        if saved == 1000 * len(jobs):  # None is sent yet, or the last was over too soon.
            jobs.append(
                send(server.shop, "balance-adjustment", [{"customerId": "ann", "amount": 0.1}] * 1000)
            )
        return saved % 1000

    eventually(is_paused_inside_a_job, seconds=60)
    server.process.kill()
    server.stop()
    assert 0 < items_saved(db, tmp_path / "killed") % 1000 < 1000
    shop = start_server("--db", db).shop
    assert (counts(shop, jobs[-1]), shop.points()[0]) == (("completed", 1000, 1000, 0), 1000 * len(jobs))


def test_other_sandboxes_are_served_while_a_thousand_orders_run(start_server):
    server = start_server("--quiet", scenario={"clock": FROZEN, "program": {"batches": {"queueSeconds": 1}}})
    job = send(server.shop, "orders", [order(number) for number in range(1000)])
    neighbour = Shop(Gameball.create(server.url, {"customers": [{"customerId": "ann"}]}))
    neighbour.balance()
    running, served = threading.Thread(target=server.shop.sandbox.advance, args=["1s"]), 0
    running.start()
    while running.is_alive():
        neighbour.balance()
        served += 1
    neighbour.sandbox.remove()
    assert served >= 10
    assert counts(server.shop, job) == ("completed", 1000, 1000, 0)
