"""What a developer does in the inspector, from start to end."""

import json
import re

import pytest
from playwright.sync_api import expect

from gameball_sandbox import Gameball
from tests.support import FROZEN, error, line, ok

expect.set_options(timeout=15_000)

PROGRAM = {
    "cashback": {"returnWindowDays": 14},
    "tiers": {
        "levels": [
            {"name": "Silver", "minProgress": 1000, "entryPoints": 20},
            {"name": "Gold", "minProgress": 5000},
        ]
    },
    "campaigns": [
        {"id": 1, "name": "Double on shoes", "multiplier": 2, "collections": ["shoes"]},
        {"id": 2, "name": "First order", "event": "place_order", "points": 30},
    ],
}
pytestmark = pytest.mark.gameball(
    {
        "clock": FROZEN,
        "program": PROGRAM,
        "customers": [{"customerId": "ann", "points": 100}, {"customerId": "bob"}],
    }
)


def press(page, name):
    page.get_by_role("button", name=name, exact=True).click()


def follow(page, name):
    page.locator("main").get_by_role("link", name=name, exact=True).click()


def fill(page, **fields):
    for name, text in fields.items():
        page.locator(f"[name={name}]").fill(text)


def beside(page, name):
    return page.locator(f"[name={name}] + .mistake")


def choose_file(page, label, name, content):
    page.get_by_label(label).set_input_files({"name": name, "mimeType": "text/plain", "buffer": content})


def test_give_a_customer_500_points_and_try_the_app_again(show, page, shop):
    assert shop.hold(pointsToHold=600).status_code == 422
    show()
    follow(page, "ann")
    press(page, "Adjust points")
    fill(page, points="-500")
    page.keyboard.press("Enter")
    expect(beside(page, "points")).to_have_text("Points would deduct more than the 100 available")
    fill(page, points="500", reason="Trying again")
    page.keyboard.press("Enter")
    expect(page.get_by_role("row").filter(has_text="Added by hand")).to_contain_text("Trying again")
    assert ok(shop.hold(pointsToHold=600))["holdEquivalentPoints"] == 600


def test_why_did_order_new_1_earn_the_wrong_points(show, page, shop):
    boots = line(1800, productId="p-1", title="Walking boots", collection=["Shoes"])
    ok(shop.order(1800, orderId="NEW-1", lineItems=[boots]))
    for number in range(55):
        ok(shop.order(1, orderId="NEW-10" if number == 9 else f"o{number}"))
    show("requests/2")
    page.get_by_role("searchbox").fill("new-1")
    expect(page.locator(".item")).to_have_text([re.compile("ann · NEW-10$"), re.compile("ann · NEW-1$")])
    detail = page.locator(".detail")
    for told in (
        "+1,850 points in all",
        "Cashbackpending until 2026-04-15 00:00+1,800",
        "Tier rewardSilver+20",
        "Campaign rewardFirst order+30",
        "Walking boots",
        "Double on shoesIt needs exactly the collection “shoes”, and the order has “Shoes”.",
    ):
        expect(detail).to_contain_text(told)

    follow(page, "Cashback")  # Its row is no longer on the ledger's first page.
    expect(page.locator(".target")).to_contain_text("NEW-1")
    expect(page.locator(".target")).to_be_in_viewport()
    expect(detail).to_contain_text("Gold is at 5,000, which takes 3,145 more.")
    expect(detail).to_contain_text("1,800 points become available")
    follow(page, "NEW-1")
    expect(page.locator(".item[aria-current]")).to_contain_text("NEW-1")
    expect(page.locator(".item[aria-current]")).to_be_in_viewport()


def test_add_a_customer_set_their_tier_and_give_them_a_coupon(show, page, shop):
    show("customers")
    press(page, "Add customer")
    fill(page, customerId="ann", points="7", tags="vip, new")
    press(page, "Add")
    expect(beside(page, "customerId")).to_have_text("Customer id is taken")
    fill(page, customerId="c/1 #?")
    press(page, "Add")
    expect(page.locator("main h2")).to_have_text("c/1 #? vipnew")
    press(page, "Set tier")
    page.get_by_label("Tier", exact=True).select_option("Gold")
    press(page, "Set")
    expect(page.locator(".figures dd")).to_have_text(["7", "0", "0", "Gold"])

    follow(page, "Their coupons and holds")
    press(page, "Add coupon")
    fill(page, code="TEN", value="ten", customerId="c/1 #?")
    press(page, "Add")
    expect(beside(page, "value")).to_have_text("Value must be a number")
    fill(page, value="10")
    press(page, "Add")
    expect(page.locator(".target")).to_contain_text("TENusable10 offc/1 #?")
    assert (shop.points()[0], ok(shop.validate("TEN", customerId="c/1 #?"))["valid"]) == (100, True)


def test_follow_a_request_to_its_hold_and_lock_and_release_them(show, page, shop):
    shop.sandbox.seed(coupons=[{"code": "A", "value": 1}])
    references = shop.held(30)["pointsHoldReference"], ok(shop.validate("A", lock=True))["lockReference"]
    for number, reference in enumerate(references, 1):
        show(f"requests/{number}")
        follow(page, reference)
        page.locator(".target").get_by_role("button", name="Release").click()
        expect(page.locator(".target")).to_have_count(0)
    assert (shop.points(), ok(shop.validate("A", customerId="bob"))["valid"]) == ((100, 100, 0), True)


def test_a_form_closes_when_its_sandbox_is_removed(show, page, gameball):
    other = Gameball.create(gameball.base_url)
    show("customers")
    page.get_by_label("Sandbox", exact=True).select_option(other.api_key)
    expect(page.locator(".item").last).to_contain_text("alice")
    press(page, "Adjust points")
    other.remove()
    expect(page.get_by_role("dialog")).to_have_count(0)
    expect(page.get_by_role("status")).to_contain_text("is gone")


def test_set_the_time_and_add_a_fault_with_a_body(show, page, shop):
    show("controls")
    fill(page, set="2020-01-01")
    press(page, "Set time")
    expect(beside(page, "set")).to_contain_text("Time is in the past")
    fill(page, set="2026-05-01 12:30")
    press(page, "Set time")
    expect(page.locator("#clock")).to_contain_text("2026-05-01 12:30:00")

    page.get_by_label("Effect").select_option("Answer with a body of your own")
    page.get_by_label("When").select_option("after")
    fill(page, path="/orders", customerId="ann", status="504", body="<h1>Late</h1>", contentType="html")
    press(page, "Add fault")
    expect(beside(page, "contentType")).to_contain_text("must be a media type")
    fill(page, contentType="text/html")
    press(page, "Add fault")
    expect(page.get_by_role("status")).to_have_text("The fault is waiting")
    assert (shop.order(1, customerId="bob").status_code, shop.order(5).text) == (200, "<h1>Late</h1>")
    assert shop.points()[2] == 5


def test_load_files_and_restore_a_snapshot_after_being_asked(show, page, shop):
    saved = json.dumps(shop.sandbox.snapshot()).encode()
    show("controls")
    choose_file(page, "Scenario or sheet", "file.csv", b"Customer ID,Customer Points\nzoe,many\n")
    press(page, "Merge it in")
    expect(page.locator(".mistake").filter(has_text="file.csv:2: Customer Points")).to_be_visible()
    choose_file(
        page, "Scenario or sheet", "file.csv", "Customer ID;Customer Points\nzoë;9\n".encode("utf-16")
    )
    press(page, "Merge it in")
    expect(page.get_by_role("status")).to_contain_text("file.csv is merged in")
    assert (shop.points("zoë")[0], shop.points()[0]) == (9, 100)

    choose_file(page, "Scenario or sheet", "other.yaml", b"customers: [{customerId: ann, points: 1}]")
    page.once("dialog", lambda dialog: dialog.accept())
    press(page, "Start afresh from it")
    expect(page.get_by_role("status")).to_contain_text("has started from other.yaml")

    choose_file(page, "Snapshot file", "saved.json", saved)
    page.once("dialog", lambda dialog: dialog.dismiss())
    press(page, "Restore")
    assert shop.points()[0] == 1
    page.once("dialog", lambda dialog: dialog.accept())
    press(page, "Restore")
    expect(page.get_by_role("status")).to_have_text("The snapshot is restored")
    assert shop.points()[0] == 100


def test_a_vendor_error_can_be_given_another_status(show, page, shop):
    show("controls")
    page.get_by_label("Effect").select_option("Answer with a vendor error")
    fill(page, path="/orders", status="409")
    press(page, "Add fault")
    expect(page.get_by_role("status")).to_have_text("The fault is waiting")
    assert error(shop.order(1)) == (409, 9008)


def test_a_link_finds_an_old_job_or_webhook_and_a_cut_chart_says_so(show, page, shop):
    shop.sandbox.seed(program={"captureWebhooks": True})
    for _ in range(51):
        ok(
            shop.api.post(
                "/batch/balance-adjustment", json={"body": [{"customerId": "ann", "amount": 1}] * 4}
            )
        )
    for view in ("batches", "webhooks"):
        show(f"{view}/1")
        expect(page.locator(f".item[aria-current][href='#{view}/1']")).to_be_in_viewport()
    show("customers?id=ann")
    expect(page.get_by_text("Balance over the last 200 rows")).to_be_visible()
