"""A report through the control API, and how large it can get."""

import pytest

from mockserver.control.run_report.casebook import MAX_CASES, Casebook
from mockserver.control.run_report.cases import Case
from tests.reports.reading import data_in
from tests.support import line, ok

MEBIBYTE = 1024 * 1024


@pytest.fixture
def page_of(shop):
    control = shop.sandbox.control
    route = f"/runs/{ok(control.post('/runs'))['id']}"
    ok(control.post(f"{route}/sandboxes"))
    yield lambda: ok(control.post(f"{route}/files", json={"format": "html"}))["content"]
    ok(control.delete(route))


def finish(shop, name, **ending):
    ok(shop.sandbox.control.post("/finish", json={"test": name, "passed": False, **ending}))


def test_another_runs_sandbox_stays_out(shop, open_shop, page_of):
    finish(open_shop(), "theirs")
    finish(shop, "ours")
    assert [case["name"] for case in data_in(page_of())["cases"]] == ["ours"]


def test_a_secret_is_masked_in_an_address_too(shop, page_of):
    shop.api.get("/customers/ann/balance", headers={"secretkey": "a+real/secret=="})
    finish(shop, "a test", error="GET /balance?key=a%2Breal%2Fsecret%3D%3D")
    assert data_in(page_of())["cases"][0]["error"] == "GET /balance?key=********"


def test_tests_that_share_a_sandbox_each_get_their_customers_requests(shop, page_of):
    ok(shop.order(5, customerId="ann", totalPrice=9, totalDiscount=0))
    ok(shop.order(5, customerId="bo"))
    for name in ("bo", "ann"):
        finish(shop, name, customers=[name])
    cases = data_in(page_of())["cases"]
    told = [([each["customerId"] for each in case["requests"]], len(case["notes"])) for case in cases]
    assert told == [(["bo"], 0), (["ann"], 1)]


def test_a_request_with_a_finding_is_kept_before_later_ones(shop, page_of):
    ok(shop.order(5, totalPrice=9, totalDiscount=0))
    for _ in range(60):
        shop.balance()
    finish(shop, "long")
    [case] = data_in(page_of())["cases"]
    assert ([each["id"] for each in case["requests"]], case["requestsLeftOut"]) == ([1, *range(13, 62)], 11)


def test_the_size_is_bounded_and_every_failure_is_still_named(shop, page_of):
    for _ in range(8):
        ok(shop.order(1, extra={"note": "<" * 15_000}))
    ok(shop.order(1000, lineItems=[line(1, title="<" * 1000)] * 1000))
    for number in range(30):
        finish(shop, f"test {number}", error="<" * 100_000)
    page = page_of()
    cases = data_in(page)["cases"]
    assert (len(cases), cases[0]["isCut"], cases[-1]["isCut"]) == (30, False, True)
    assert len(page.encode()) < 7 * MEBIBYTE


def test_passing_tests_cannot_crowd_out_a_failure():
    casebook = Casebook()
    for outcome in ["passed"] * (MAX_CASES + 2) + ["failed"]:
        casebook.add(Case("a test", outcome))
    assert (casebook.cases[-1].outcome, casebook.left_out) == ("failed", 2)
