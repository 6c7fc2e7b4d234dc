import json
import subprocess
import sys
from urllib.parse import quote

import httpx
import pytest

from mockserver.api import routing
from mockserver.api.catalogue import NOT_BUILT, all_operations
from tests.support import WHEN, error, line, ok

ORDER = {"customerId": "ann", "orderId": "o", "orderDate": WHEN, "totalPaid": 10}


def send(shop, path, headers, **body):
    with httpx.Client(base_url=shop.sandbox.base_url, trust_env=False, verify=False) as client:
        return client.request("POST" if body else "GET", path, headers=headers, json=body or None)


@pytest.mark.parametrize(
    "path",
    [
        "/api/v4/integrations/customers/Ann/balance",
        "/api/v4.1/integrations/customers/Ann/balance/",
        "/API/V4.0/Integrations//Customers/Ann/BALANCE",
    ],
)
def test_prefixes_and_fixed_words_are_forgiving_and_ids_are_not(open_shop, path):
    shop = open_shop()
    ok(shop.order(7, customerId="Ann"))
    assert ok(send(shop, path, shop.sandbox.headers))["totalPointsBalance"] == 7


@pytest.mark.parametrize("name", ["+11234567890", "a@b.c", "a/b", "عميل ٣", "100%", "a\r\nb", "nul\0"])
def test_an_id_in_a_path_may_hold_anything(open_shop, name):
    shop = open_shop()
    ok(shop.order(7, customerId=name))
    assert shop.points(quote(name, safe="+@"))[0] == 7


def test_keys(open_shop):
    shop = open_shop()
    key = {"apikey": shop.sandbox.api_key}
    balance, profile = "/api/v4.0/integrations/customers/ann/balance", "/api/v4.0/integrations/customers/ann"
    for headers in ({}, {"apikey": "wrong"}):
        body = send(shop, profile, headers).json()
        assert body.keys() == {"code", "type", "message", "documentationUrl", "requestId"}
        assert (body["code"], body["type"]) == (1000, "AUTHENTICATION_ERROR")
        assert body["message"] == "Unauthorized access. Please authenticate to proceed."
    assert (
        error(send(shop, balance, key))
        == error(send(shop, balance, {**key, "secretkey": "wrong"}))
        == (401, 1001)
    )
    ok(send(shop, profile, key))
    assert error(send(shop, profile.replace("v4.0", "v4.1"), key)) == (401, 1001)
    shop.sandbox.seed(program={"highSecurity": True})
    assert error(send(shop, profile, key)) == (401, 1001)


@pytest.mark.parametrize(
    ("change", "refusal", "message"),
    [
        ({"customerId": ""}, (400, 3000), "customer id is missing"),
        ({"orderDate": ""}, (400, 3000), "order date is missing"),
        ({"totalPaid": None}, (422, 3001), "total paid must not be null"),
        ({"totalPaid": "ten"}, (400, 3016), "total paid must be a number"),
        ({"totalPaid": True}, (400, 3016), "total paid must be a number"),
        ({"totalPaid": -1}, (422, 3003), "total paid must not be negative"),
        ({"lineItems": [line(1), line([])]}, (400, 3016), "line items[1] price must be a number"),
        ({"lineItems": {}}, (400, 3016), "line items must be a list"),
        ({"channel": "fax"}, (422, 3003), "channel must be"),
        ({"orderDate": "25/03/2026"}, (400, 3016), "order date must be a date"),
        ({"orderDate": "2026-02-30"}, (400, 3016), "order date must be a date"),
        ({"orderDate": "2999-01-01"}, (422, 9007), "in the future"),
    ],
)
def test_bad_input_names_the_field_and_changes_nothing(open_shop, change, refusal, message):
    shop = open_shop()
    before = shop.sandbox.snapshot()
    response = shop.api.post("/orders", json=ORDER | change)
    assert error(response) == refusal
    assert message in response.json()["message"]
    assert shop.sandbox.snapshot() == before


@pytest.mark.parametrize(
    ("body", "content_type", "refusal"),
    [
        ("{}", "application/json", (400, 3000)),
        ("", "application/json", (400, 3000)),
        ('{"a":', "application/json", (400, 3016)),
        ("[]", "application/json", (400, 3016)),
        ("null", "application/json", (400, 3016)),
        (json.dumps(ORDER), "text/plain", (415, 3013)),
    ],
)
def test_bad_bodies(shop, body, content_type, refusal):
    assert error(shop.api.post("/orders", content=body, headers={"content-type": content_type})) == refusal


def test_loose_input_is_read_with_advice(open_shop):
    shop = open_shop()
    loose = {
        "CustomerID": 123,
        "orderid": 1.5,
        "orderDate": WHEN,
        "totalPaid": "12.5",
        "guest": "false",
        "totalTax": None,
    }
    response = shop.api.post("/orders", json=loose | {"LINEITEMS": [{"Price": "12.5", "productSku": "s"}]})
    assert (
        ok(response)["customerId"],
        shop.get("/orders/1.5/transactions")["transactions"][0]["amount"],
    ) == ("123", 12.5)
    assert set(response.headers["x-sandbox-findings"].split(",")) == {"loose-type", "unknown-field"}
    messages = " ".join(finding["message"] for finding in shop.sandbox.findings())
    assert 'totalPaid is "12.5", expected 12.5' in messages
    assert (
        "lineItems[0].productSku is not a field here, and is ignored. The nearest real name is sku."
        in messages
    )


@pytest.mark.parametrize(
    ("sent", "stored"),
    [
        ("2026-03-25", "2026-03-25T00:00:00"),
        ("2026-03-25T14:30:00", "2026-03-25T14:30:00"),
        ("2026-03-25T14:30:00+03:00", "2026-03-25T11:30:00"),
        ("2026-03-25T14:30:00.8249283Z", "2026-03-25T14:30:00.824928"),
    ],
)
def test_times(open_shop, sent, stored):
    shop = open_shop()
    ok(shop.order(1, orderDate=sent))
    assert shop.rows()[0]["transactionTime"] == stored


def test_a_time_may_be_a_day_ahead_of_either_clock(open_shop):
    shop = open_shop(scenario={"clock": {"start": "2900-01-01", "frozen": True}})
    ok(shop.order(1, orderDate="2900-01-02T00:00:00Z"))
    assert error(shop.order(1, orderDate="2900-01-02T00:00:01Z")) == (422, 9007)
    ok(open_shop(scenario={"clock": {"start": "2000-01-01"}}).order(1, orderDate=WHEN))


def test_unknown_routes_are_empty_and_unbuilt_ones_are_501(shop):
    unknown = shop.api.get("/customer/alice/balance")
    assert (unknown.status_code, unknown.content) == (404, b"")
    assert unknown.headers["x-sandbox-reason"].endswith(
        "GET /api/v4.0/integrations/customers/{customerId}/balance"
    )
    assert (shop.api.get("/orders").status_code, shop.api.get("/orders").headers["allow"]) == (405, "POST")
    old = [
        ("POST", f"{shop.sandbox.base_url}/api/{version}/integrations/referral")
        for version in ("v2.0", "v3.0", "v3")
    ]
    for method, path in [*NOT_BUILT, *old]:
        response = shop.api.request(method, path.replace("{", "").replace("}", ""))
        assert (response.status_code, "not implemented" in response.json()["message"]) == (501, True)


@pytest.mark.parametrize("dialect", ["reference", "observed"])
def test_dialects(open_shop, dialect):
    is_reference = dialect == "reference"
    shop = open_shop(100, dialect=dialect, tiers={"levels": [{"name": "Basic", "minProgress": 0}]})
    balance, tier = shop.balance(), shop.get("/customers/ann/tier-progress")["current"]
    assert (balance["avaliablePointsBalance"], balance["avaliablePointsValue"], tier["minPorgress"]) == (
        100,
        10,
        0,
    )
    assert {
        "availablePointsBalance" in balance,
        "availablePointsValue" in balance,
        "minProgress" in tier,
    } == {is_reference}
    replies = [
        shop.post("/events", events={"visit": {}}),
        shop.api.delete(f"/transactions/hold/{shop.held(1)['pointsHoldReference']}"),
        shop.post("/coupons/lock", coupons=["X"]),
        send(
            shop,
            "/api/v4/integrations/coupons/X/validate",
            {"apikey": shop.sandbox.api_key},
            customerId="ann",
        ),
    ]
    expected = [(200, True)] * 4 if is_reference else [(202, False), (204, False), (404, False), (401, True)]
    assert [(reply.status_code, bool(reply.content)) for reply in replies] == expected


def test_mobile_sdks_can_start(open_shop):
    shop = open_shop(botMainColor="#112233")
    key = {"APIKey": shop.sandbox.api_key}
    settings = ok(send(shop, "/api/v1.0/Bots/BotSettings?c=mobile", key))
    assert settings == {
        "response": {"botMainColor": "#112233", "gbEnabled": True, "rewardEnabled": True},
        "success": True,
        "errorMsg": None,
        "errorCode": 0,
    }
    ok(send(shop, "/api/v4.0/integrations/mobile/logs", key, context={"os": "ios"}, logs=[{"event": "init"}]))
    assert shop.sandbox.requests(path="/mobile/logs")[0]["request"]["body"]["logs"] == [{"event": "init"}]


@pytest.mark.parametrize("blank", [0, "", [], None])
def test_any_blank_is_absent_where_exactly_one_field_is_wanted(open_shop, blank):
    shop = open_shop(100, scenario={"coupons": [{"code": "A"}]})
    ok(shop.transact("redeem", points=5, amount=blank, holdReference=blank))
    ok(shop.hold(amountToHold=1, pointsToHold=blank, ruleId=blank))
    ok(shop.post("/coupons/burn", coupons=["A"], lockReference=blank))
    assert error(shop.post("/transactions/otp", points=blank, ruleId=blank)) == (400, 3000)
    assert shop.points() == (95, 85, 0)


def test_a_misplaced_field_is_told_where_it_belongs(shop):
    ok(shop.order(1, pointsHoldReference="demo-hold"))
    assert shop.sandbox.findings()[0]["message"].endswith(
        "The nearest real name is redemption.pointsHoldReference."
    )


@pytest.mark.parametrize(
    ("path", "named", "why"),
    [
        ("/api/v1.0/Bots/GetChallenges", "GET /api/v1.0/Bots/GetChallenges", ""),
        (
            "/api/v4.0/integrations/customers/7/automation",
            "GET /customers/{customerId}/automation",
            ", because the vendor gives no sample and no list of step types",
        ),
    ],
)
def test_a_route_that_is_not_built_is_named_in_its_own_letter_case(shop, path, named, why):
    response = shop.api.get(shop.sandbox.base_url + path)
    assert (response.status_code, response.json()["message"]) == (
        501,
        f"{named} is not implemented by gameball-sandbox{why}",
    )


@pytest.mark.parametrize(
    ("method", "slip", "real"),
    [
        ("GET", "/customers/validateReferrerCode?referrerCode=A", "/referrals/validate"),
        ("POST", "/customers/validateReferrerCode", "/referrals/validate"),
        ("GET", "/customers/alice/promotions", "/customers/{customerId}/coupons"),
        ("POST", "/orders/calculate", "/orders/cashback"),
        ("POST", "/event", "/events"),
        ("POST", "/transaction/cashback", "/transactions/cashback"),
        ("POST", "/hold-points", "/transactions/hold"),
    ],
)
def test_a_slip_in_the_vendors_samples_is_404_and_names_the_real_route(shop, method, slip, real):
    response = shop.api.request(method, slip)
    assert (response.status_code, response.content) == (404, b"")
    assert response.headers["x-sandbox-reason"].endswith(f" /api/v4.0/integrations{real}")


def test_an_order_loads_only_its_own_resource_and_every_route_is_found_under_its_first_word():
    code = """if True:
        import sys, mockserver.cli, mockserver.server.running
        from mockserver.api import routing
        routing.match("POST", b"/api/v4.0/integrations/orders")
        names = ("orders", "batches", "customers")
        print([name for name in names if f"mockserver.api.resources.{name}" in sys.modules])
    """
    assert subprocess.check_output([sys.executable, "-c", code], text=True) == "['orders']\n"
    for each in all_operations():
        assert routing.match(each.method, routing.full_path(each).encode()).operation is each


def test_a_customer_may_have_the_name_of_a_slip(shop):
    ok(shop.post("/customers", customerId="validateReferrerCode"))
    assert shop.get("/customers/validateReferrerCode")["customerId"] == "validateReferrerCode"


@pytest.mark.parametrize(
    ("call", "nearest"),
    [
        ("GET /api/v4.0/integrations/customer/ann/balanse", "/customers/{customerId}/balance"),
        ("POST /api/v5/integrations/transaction/hold", "/transactions/hold"),
        ("GET /api/v4.0/integrations/leaderbord", "/leaderboard"),
        ("DELETE /api/v4.0/integrations/widgets/7", None),
        ("GET /api/v4.0/integrations/customers/ann/wishes", None),
        ("GET /robots.txt", None),
    ],
)
def test_a_404_hints_only_at_a_route_that_is_near(shop, call, nearest):
    method, path = call.split()
    response = shop.api.request(method, shop.sandbox.base_url + path)
    hint = f"; the nearest is {method} /api/v4.0/integrations{nearest}" if nearest else ""
    assert (response.status_code, response.headers["x-sandbox-reason"]) == (404, f"no such route{hint}")
