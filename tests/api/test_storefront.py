import json

import pytest

from tests.support import eventually, is_signed, line, ok


@pytest.mark.parametrize("dialect", ["reference", "observed"])
def test_a_customers_whole_journey_across_a_restart(start_server, receiver, tmp_path, dialect):
    def start():
        flags = ["--scenario", "storefront", "--dialect", dialect, "--db", tmp_path / "shop.db"]
        return start_server(*flags, scenario={"program": {"webhookUrl": receiver.url}})

    def all_delivered():
        return all(each["state"] == "delivered" for each in shop.sandbox.webhooks())

    server = start()
    shop = server.shop
    ok(shop.post("/customers", email="ann@example.com"))
    ok(shop.post("/events", events={"profile_completed": {}}))

    cart = {
        "totalShipping": 10,
        "lineItems": [line(100, 2, productId="boots", collection=["shoes"]), line(300, productId="coat")],
    }
    assert ok(shop.preview(510, **cart))["totalPoints"] == 2 * 200 + 300
    assert ok(shop.order(510, orderId="first", **cart))["rewardedPoints"] == 700
    tiers = shop.get("/customers/ann/tier-progress")
    assert (tiers["current"]["name"], tiers["next"]["name"], tiers["progress"]) == ("Silver", "Gold", 510)

    code = ok(shop.post("/coupons/predefined", ruleId=1))["code"]
    redemption = {
        **shop.held(300),
        "couponsLockReference": ok(shop.validate(code, lock=True))["lockReference"],
    }
    eventually(all_delivered)
    server.stop()
    shop = start().shop

    lines = [line(150, productId="bag"), line(50, productId="belt")]
    second = ok(
        shop.order(
            150,
            orderId="second",
            totalPrice=200,
            totalDiscount=20 + 30,
            lineItems=lines,
            redemption=redemption,
        )
    )
    assert (second["redeemedPoints"], second["rewardedPoints"]) == (300, 2 * 150)
    assert not shop.get("/customers/ann/coupons")["coupons"][0]["isAvailableToUse"]
    ok(shop.refund("second", lineItems=[{"productId": "belt", "quantity": 1}]))

    changes, cursor, more = [], 0, True
    while more:
        page = shop.get("/transactions", customerId="ann", limit=3, startAfter=cursor)
        changes += [int(f"{row['direction']}{row['points']}") for row in page["transactions"]]
        cursor, more = page["transactions"][-1]["gameballTransactionId"], page["hasMore"]
    assert changes == [50, 700, 100, -200, -300, 300, -300 // 4, 300 // 4]
    advised = {each["message"].partition(".")[0] for each in shop.sandbox.findings()}
    assert (shop.points()[0], advised) == (650, {"email is missing"})  # The programme merges by email.

    eventually(all_delivered)
    assert all(is_signed(headers, body, shop.sandbox.secret_key) for _, headers, body in receiver.received)
    assert [json.loads(body)["data"]["total_points"] for _, _, body in receiver.received] == [
        0,
        50,
        850,
        650,
        650,
        650,
    ]
