import json
import re
import subprocess

import pytest
from playwright.sync_api import expect

from tests.support import FROZEN, KEYS, line, needs, ok

MARKUP = "<img src=x onerror=alert(1)>"

expect.set_options(timeout=15_000)
pytestmark = pytest.mark.gameball(
    "demo", {"clock": FROZEN, "customers": [{"customerId": "ann", "points": 100}]}
)


def run_copied_command(page, button, folder):
    needs("curl")
    page.get_by_role("button", name=button, exact=True).click()
    expect(page.get_by_role("status")).to_have_text("Copied")
    command = page.evaluate("navigator.clipboard.readText()")
    return subprocess.check_output(
        [needs("sh"), "-c", f"export no_proxy=127.0.0.1\n{command}"], cwd=folder
    ), command


def row(page, text):
    return page.get_by_role("row").filter(has_text=text)


def test_with_no_requests_it_offers_a_command_that_then_appears_live(show, page, gameball, tmp_path):
    show()
    expect(page.locator(".facts")).to_contain_text(
        f"{gameball.base_url}API key{gameball.api_key}Secret key{gameball.secret_key}"
    )
    assert json.loads(run_copied_command(page, "Copy", tmp_path)[0])["rewardedPoints"] == 120
    expect(page.locator(".item")).to_contain_text("200 POST /orders")


def test_requests_are_filtered_and_walked_by_keyboard(show, page, shop):
    ok(shop.order(10, totalPrice=99, totalDiscount=0))
    shop.hold(pointsToHold=999)
    shop.balance("bob")
    show()
    items = page.locator(".item")
    expect(items).to_contain_text(["bob", "too few points", "paid-mismatch"])
    items.first.focus()
    for heading in ("422 POST /transactions/hold", "200 POST /orders"):
        page.keyboard.press("ArrowDown")
        expect(page.get_by_role("heading", level=2)).to_have_text(heading)
    expect(page.locator(".pair .card")).to_contain_text(['"totalPrice": 99', '"rewardedPoints": 10'])
    page.get_by_label("Show").select_option("Refused")
    expect(items).to_have_text([re.compile("hold")])
    page.get_by_label("Show").select_option("All")
    page.get_by_label("Search any id or path").fill("get BOB")
    expect(items).to_have_text([re.compile("balance")])


def test_why_these_points(show, page, shop):
    lines = [line(30, productId="beans", discount=5, collection=["coffee"]), line(70, productId="mug")]
    ok(shop.order(75, customerId="bob", lineItems=lines))
    show()
    minus, times = "\N{MINUS SIGN}", "\N{MULTIPLICATION SIGN}"
    figures = [
        "25",
        f"{minus}5.26",
        "19.74",
        f"{times} 2tier Gold",
        f"{times} 3Triple points on coffee",
        "118.44",
        "118",
    ]
    expect(row(page, "beans").get_by_role("cell")).to_have_text(["beansquantity 1", *figures])
    expect(page.get_by_text("+228 points in all")).to_be_visible()


@pytest.mark.parametrize(
    "body",
    ['{"customerId": "\'; touch a; \'$(touch b)`touch c`\\\\n!"}', "@/etc/hostname", "\x1b[201~\x03'%s\\n"],
)
def test_a_copied_curl_command_repeats_the_request_and_nothing_else(show, page, shop, tmp_path, body):
    shop.sandbox.allow("write-refused")
    shop.api.post("/orders?q='$(id)'[1-2]", content=body, headers={"content-type": "application/json"})
    show()
    _, command = run_copied_command(page, "Copy as curl", tmp_path)
    first, second = shop.sandbox.requests()
    assert [second[key] for key in ("path", "query", "status")] == [
        first[key] for key in ("path", "query", "status")
    ]
    assert second["request"]["body"] == first["request"]["body"]
    assert (list(tmp_path.iterdir()), command.replace("\n", "").isprintable()) == ([], True)


def test_a_customer_is_found_and_shown_as_text(show, page, shop):
    ok(shop.post("/customers", customerAttributes={"displayName": MARKUP}))
    shop.held(30)
    ok(shop.order(7, orderId=MARKUP, cashbackConfigurations={"returnWindow": 1}))
    assert "default-src 'none'; script-src 'self'" in show("customers").headers["content-security-policy"]
    page.get_by_role("searchbox").fill("<IMG")
    page.locator(".item", has_text=MARKUP).click()
    expect(page.locator(".figures dd")).to_have_text(["70", "30", "7", "Basic"])
    expect(row(page, "Cashback")).to_contain_text(f"pending{MARKUP}+7107")
    expect(page.get_by_role("img", name="from 0 to 107 points")).to_be_visible()
    expect(page.get_by_text("2 rows, a step each, all at 2026-04-01 00:00:00.")).to_be_visible()
    expect(page.locator("main img")).to_have_count(0)


def test_customers_are_paged_on_the_server(show, page, gameball):
    gameball.seed(customers=[{"customerId": f"c{number}"} for number in range(60)])
    show("customers")
    expect(page.locator(".item")).to_have_count(50)
    with page.expect_response("**/customers?*offset=50*"):
        page.get_by_role("button", name="Next").click()
    expect(page.locator(".item")).to_have_count(60 + 4 - 50)


def test_holds_locks_coupons_and_otps_count_down_with_the_clock(show, page, shop):
    reference = shop.held(30)["pointsHoldReference"]
    lock = ok(shop.validate("SAVE20", lock=True, lockDuration=90))["lockReference"]
    ok(shop.post("/transactions/otp", points=5))
    show("coupons")
    expect(row(page, reference)).to_contain_text("10m 0s")
    shop.sandbox.advance("61s")
    expect(row(page, reference)).to_contain_text("8m 59s")
    expect(row(page, lock)).to_contain_text("1h 28m")
    expect(row(page, "20 off")).to_contain_text("locked")
    page.get_by_role("link", name="OTPs").click()
    expect(row(page, shop.sandbox.otps()[0]["code"])).to_contain_text("3m 59s")


def test_webhook_deliveries(show, page, shop, receiver):
    receiver.status = 500
    shop.sandbox.seed(program={"webhookUrl": receiver.url})
    ok(shop.order(5))
    show("webhooks")
    expect(row(page, "00:00:00")).to_contain_text("500")
    receiver.status = 200
    shop.sandbox.advance("5m")
    expect(page.locator(".item")).to_contain_text("delivered ann")


def test_a_coupon_call_is_shown_as_text_with_why_it_failed(show, page, shop, receiver):
    engine = {"url": receiver.url, "contentType": "text/plain", "payload": "<img src=x> {{code}}"}
    rules = [{"id": 7, "pointsToRedeem": 1, "coupon": {"value": 1}}]
    shop.sandbox.seed(program={"couponEngine": engine, "redemption": {"rules": rules}})
    ok(shop.order(5))
    code = ok(shop.post("/coupons/predefined", ruleId=7))["code"]
    show("webhooks")
    expect(page.locator(".item")).to_contain_text(f"Create the coupon {code}")
    expect(row(page, "00:00:00")).to_contain_text("did not have the code")
    expect(page.get_by_text(f"<img src=x> {code}")).to_be_visible()


def test_controls(show, page, shop):
    show("controls")
    page.get_by_label("Duration").fill("soon")
    page.keyboard.press("Enter")
    expect(page.locator("label", has_text="Duration")).to_contain_text("Duration must be a duration")
    page.get_by_role("button", name="+1d").click()
    expect(page.locator("#clock")).to_have_text("2026-04-02 00:00:00 UTC · frozen")

    page.get_by_label("Path").fill("/orders")
    page.get_by_role("button", name="Add fault").click()
    expect(row(page, "/orders")).to_contain_text("status 503")
    assert shop.order(1).status_code == 503

    with page.expect_download() as download:
        page.get_by_role("button", name="Download snapshot").click()
    assert json.loads(download.value.path().read_text()) == shop.sandbox.snapshot()

    page.once("dialog", lambda dialog: dialog.accept())
    page.get_by_role("button", name="Reset").click()
    expect(page.locator("#clock")).to_contain_text("2026-04-01")


def test_another_sandbox_can_be_chosen(show, page, open_shop):
    other = open_shop()
    ok(other.order(1, customerId="elsewhere"))
    show()
    page.get_by_label("Sandbox", exact=True).select_option(other.sandbox.api_key)
    expect(page.locator(".item")).to_contain_text("elsewhere")


def test_a_narrow_dark_window_shows_the_list_or_the_request(show, page, shop):
    ok(shop.order(10, lineItems=[line(10)]))
    page.set_viewport_size({"width": 375, "height": 700})
    page.emulate_media(color_scheme="dark")
    show()
    page.locator(".item").click()
    expect(page.locator(".item")).to_be_hidden()
    assert page.evaluate(
        "[document.body, document.querySelector('.detail')].every(e => e.scrollWidth <= 375)"
    )
    expect(page.locator("body")).to_have_css("background-color", "rgb(17, 19, 24)")
    page.get_by_role("link", name="All requests").click()
    expect(page.locator(".item")).to_be_visible()


def test_it_asks_for_the_admin_token(page, start_server):
    page.goto(start_server(admin_token="s3cret").url)
    for token, outcome in (("wrong", "That token was refused."), ("s3cret", "No requests yet")):
        page.get_by_label("Admin token").fill(token)
        page.keyboard.press("Enter")
        expect(page.get_by_text(outcome)).to_be_visible()


def test_the_api_docs_get_the_keys_of_the_chosen_sandbox_only_with_the_token(page, start_server):
    server = start_server(admin_token="s3cret")

    def keys_filled_in():
        return page.evaluate("Object.values(page.authSelectors.authorized().toJS()).map(key => key.value)")

    with page.expect_response("**/_sandbox/sandboxes") as refusal:
        page.goto(f"{server.url}/docs#sandbox=sandbox-api-key")
    assert (refusal.value.status, keys_filled_in()) == (401, [])
    page.goto(server.url)
    page.get_by_label("Admin token").fill("s3cret")
    page.keyboard.press("Enter")
    page.get_by_role("link", name="API documentation").click()
    expect(page.locator("button.authorize.locked")).to_be_visible()
    assert keys_filled_in() == list(KEYS)


@pytest.mark.gameball("showcase")
def test_every_view_fits_390_pixels_and_keeps_users_text_as_text(show, page, shop):
    campaign = {"id": 99, "name": MARKUP, "multiplier": 2, "tags": [MARKUP]}
    shop.sandbox.seed(program={"campaigns": [campaign]}, coupons=[{"code": MARKUP, "value": 1}])
    ok(shop.api.post("/batch/customers", json={"body": [{"customerId": MARKUP}]}))
    ok(shop.order(600, customerId=MARKUP, orderId=MARKUP, lineItems=[line(600, title=MARKUP)]))
    page.set_viewport_size({"width": 390, "height": 800})
    for view in ("requests/2", "customers/100005", "coupons", "programme", "batches/1", "webhooks/1"):
        show(view)
        expect(page.locator(f"nav a[href='#{view.partition('/')[0]}']")).to_have_attribute(
            "aria-current", "page"
        )
        expect(page.locator("main").get_by_text(MARKUP).locator("visible=true").first).to_be_visible()
        expect(page.locator("main img")).to_have_count(0)
        widest = "Math.max(...[...document.querySelectorAll('main, .detail')].map(each => each.scrollWidth))"
        assert (page.evaluate(widest), page.locator(".top").bounding_box()["height"] < 100) == (390, True), (
            view
        )
