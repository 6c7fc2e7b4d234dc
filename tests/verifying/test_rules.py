"""What `verify` makes of one stub."""

import pytest

from mockserver.api.catalogue import all_operations
from mockserver.verifying import refusals
from tests.support import WHEN, basic_order

API = "/api/v4.0/integrations"
BALANCE, HOLD = "GET /customers/ann/balance", "POST /transactions/hold"
A_HOLD = {"customerId": "ann", "transactionTime": WHEN, "pointsToHold": 5}


def on(route, body=None, prefix=API, key="url", **pattern):
    method, path = route.split()
    patterns = {"bodyPatterns": [{"equalToJson": body, **pattern}]} if body else {}
    return {"method": method, key: prefix + path, **patterns}


def answer(body=None, status=200):
    return {"status": status, "jsonBody": {} if body is None else body}


@pytest.mark.parametrize(
    ("route", "response", "codes"),
    [
        (BALANCE, answer({}), []),
        (BALANCE, {"status": 200}, ["wrong-type?"]),
        ("GET /transactions?limit=many", answer({"code": 3016}, 400), []),
        (BALANCE, answer({"totalPointsBalance": 5.0, "totalPointsValue": 5}), []),
        (BALANCE, answer({"totalPointsBalance": 5.5}), ["wrong-type?"]),
        (BALANCE, answer({"totalPointsBalance": True}), ["wrong-type"]),
        (BALANCE, answer({"totalPointsBalance": None}), ["wrong-type"]),
        (BALANCE, answer({"TotalPointsBalance": 5}), ["unknown-reply-field"]),
        (BALANCE, answer({"balance": "{{request.query.n}}"}), ["unknown-reply-field"]),
        (BALANCE, answer([]), ["wrong-type"]),
        (BALANCE, {"body": "OK"}, ["wrong-type"]),
        (BALANCE, {"body": '{{#if a}}{"x": 1}{{/if}}'}, []),
        (BALANCE, answer({"code": 7000}), ["unknown-reply-field"]),
        (BALANCE, answer({"code": 7000}, 404), []),
        (BALANCE, answer({"code": "7000"}, 404), ["wrong-type"]),
        (BALANCE, answer({"code": 7009}, 404), ["wrong-error-code"]),
        (BALANCE, answer({"error": "no"}, 404), ["unknown-reply-field"]),
        (BALANCE, answer(None, 409), ["wrong-status"]),
        (BALANCE, answer(None, 415), ["wrong-status"]),
        (BALANCE, answer({"error": "slow down"}, 429), []),
        (HOLD, answer({"code": 9008}, 422), []),
        (HOLD, answer({"code": 9001}, 422), ["wrong-error-code"]),
        ("POST /orders", answer({"lineItems": [{"sku": 1}, {"sku": 2}]}), ["unknown-reply-field"]),
        ("GET /transactions", answer({"transactions": [{"type": "Gift"}]}), ["unknown-value?"]),
        (
            "GET /customers/ann",
            answer({"customerAttributes": {"custom": {"any": 1}, "utMs": []}}),
            ["unknown-reply-field?"],
        ),
        ("GET /configurations/referrals", answer({"friendReward": {"point": None}}), ["wrong-type?"]),
        (
            "POST /orders",
            answer({"gameballStatus": "off", "rewardedPoints": None}),
            ["unknown-reply-field?", "wrong-type?"],
        ),
        ("DELETE /customers/ann", answer({"success": True}), ["wrong-type"]),
        ("GET /customers/validateReferrerCode", answer(), ["unknown-route"]),
    ],
)
def test_replies(verify_stub, route, response, codes):
    assert verify_stub(on(route), response)[0] == codes


@pytest.mark.parametrize(
    ("route", "response", "reference", "observed"),
    [
        (BALANCE, answer({"availablePointsBalance": 5}), [], ["unknown-reply-field"]),
        (BALANCE, answer({"avaliablePointsBalance": 5}), [], []),
        ("POST /events", answer(None, 202), ["wrong-status"], []),
        ("DELETE /transactions/hold/H", answer({"success": True}), [], ["wrong-status"]),
        ("POST /coupons/lock", answer(), [], ["unknown-route"]),
    ],
)
def test_either_dialect_passes_unless_one_is_chosen(verify_stub, route, response, reference, observed):
    choices = [], ["--dialect", "reference"], ["--dialect", "observed"]
    assert [verify_stub(on(route), response, *flags)[0] for flags in choices] == [[], reference, observed]


ANY_TEXT = "${json-unit.any-string}"
V3_ORDER = {"playerUniqueId": "ann", "orderId": "A", "totalPrice": 100, "totalDiscount": 10}


@pytest.mark.parametrize(
    ("request_", "response", "codes"),
    [
        (on(HOLD, A_HOLD), answer(), []),
        (on(HOLD) | {"headers": {"secretKey": {"absent": True}}}, answer(), ["missing-key"]),
        (on(HOLD) | {"headers": {"secretKey": {"absent": True}}}, answer({"code": 1001}, 401), []),
        (on(HOLD, A_HOLD | {"pointz": 1}), answer(), ["unknown-field?"]),
        (on(HOLD, A_HOLD | {"pointsToHold": -5}), answer(), ["refused-request"]),
        (on(HOLD, A_HOLD | {"pointsToHold": -5}), answer({"code": 3003}, 422), []),
        (on(HOLD, A_HOLD | {"pointsToHold": -5}), answer({"code": 3000}, 400), ["refused-request?"]),
        (on(HOLD, {"pointsToHold": 5}, ignoreExtraElements=True), answer(), []),
        (on(HOLD, {"pointsToHold": "many"}, ignoreExtraElements=True), answer(), ["refused-request"]),
        (on(HOLD, A_HOLD | {"transactionTime": ANY_TEXT}), answer(), []),
        (on(HOLD, {"transactionTime": ANY_TEXT, "pointsToHold": 5}), answer(), ["refused-request"]),
        (on("POST /orders", basic_order(totalPaid=500, orderId=ANY_TEXT)), answer(), ["paid-mismatch"]),
        (
            on("POST /orders", basic_order(totalPaid=500, totalDiscount="${json-unit.any-number}")),
            answer(),
            [],
        ),
        (
            on("POST /batch/orders", {"body": [basic_order(totalPaid=500), {}]}),
            answer(),
            ["paid-mismatch", "refused-request"],
        ),
        (on("POST /order", V3_ORDER | {"totalPaid": 90}, "/api/v3.0/integrations"), answer(), []),
        (
            on("POST /order", V3_ORDER | {"totalPaid": 70}, "/api/v3.0/integrations"),
            answer({"a": 1}),
            ["paid-mismatch", "unknown-reply-field?"],
        ),
        (on("POST /batch/orders/transactions", {"body": ["A"] * 1001}), answer(), ["refused-request"]),
        (on("GET /transactions?limit=many"), answer(), ["refused-request"]),
        (on("GET /referrals/validate"), answer(), ["refused-request"]),
        (on("GET /referrals/validate", key="urlPath"), answer(), []),
    ],
)
def test_requests(verify_stub, request_, response, codes):
    assert verify_stub(request_, response)[0] == codes


@pytest.mark.parametrize(
    ("pattern", "codes"),
    [
        (API + "/customers/[0-9]+/balance", ["wrong-type"]),
        (API + r"/customers/\w+/balance\?expand=.*", ["wrong-type"]),
        (r"^/api/v4\.0/integrations/customers/(ann|bo)/balance$", ["wrong-type"]),
        ("/api/v4.*/integrations/customers/.*/balance.*", ["wrong-type"]),
        (".*/integrations/customers/.+/balance", ["wrong-type"]),
        (API + "/customers/[^/]+/points", ["unknown-route"]),
        (API + "/customers/.*/points", ["unknown-route"]),
    ],
)
def test_a_pattern_leads_to_its_operation(verify_stub, pattern, codes):
    request = {"method": "GET", "urlPattern": pattern}
    assert verify_stub(request, answer({"totalPointsBalance": "5"}))[0] == codes


def test_a_stub_that_can_answer_several_operations_is_true_if_it_fits_one(verify_stub):
    request = {"method": "ANY", "urlPathPattern": API + "/customers/.*"}
    bodies = {"totalPointsBalance": 5}, {"pointsTotal": 5}
    assert [verify_stub(request, answer(each))[0] for each in bodies] == [[], ["unknown-reply-field"]]


@pytest.mark.parametrize(
    ("request_", "flags", "outcome"),
    [
        (on(BALANCE, prefix="/gameball" + API), [], 1),
        (on(BALANCE, prefix=""), [], {"other-api": 1}),
        (on(BALANCE, prefix=""), ["--base-url", "/"], 1),
        (on(BALANCE, prefix=".*", key="urlPattern"), ["--base-url", "/"], 1),
        (
            on(BALANCE, prefix="")
            | {"headers": {"apikey": {"matches": ".+"}, "secretkey": {"matches": ".+"}}},
            [],
            1,
        ),
        (on(BALANCE, prefix="/loyalty"), ["--base-url", "/loyalty/"], 1),
        (on(BALANCE) | {"host": {"equalTo": "gitlab.com"}}, [], {"other-host": 1}),
        (on(BALANCE) | {"host": {"equalTo": "proxy.shop.com"}}, ["--base-url", "https://proxy.shop.com"], 1),
        (on("GET /customers/ann/automation"), [], {"not-built": 1}),
        ({"host": {"equalTo": "api.gameball.co"}, "urlPattern": "/.*"}, [], {"pattern": 1}),
        (on("GET /(orders/a|payments/b)", key="urlPattern"), [], {"pattern": 1}),
    ],
)
def test_what_is_not_gameballs_or_cannot_be_told_is_skipped_and_counted(
    verify_stub, request_, flags, outcome
):
    _, report = verify_stub(request_, answer(), *flags)
    assert (report["checked"] or report["skipped"]) == outcome
    assert [each["reason"] for each in report["skippedStubs"]] == ([] if outcome == 1 else list(outcome))


def test_the_table_of_error_codes_names_real_operations():
    named = set().union(*refusals._ONLY_FROM.values())
    assert named - {each.name for each in all_operations()} == set()


@pytest.mark.parametrize(
    ("batch", "codes"),
    [
        ({"operation": "Balance", "body": {"playerUniqueIds": ["ann"]}}, []),
        (
            {
                "operation": "cashback",
                "body": [{"playerUniqueId": "ann", "transactionId": "t", "amount": "5"}],
            },
            [],
        ),
        (
            {"operation": "redeem", "body": [{"playerUniqueId": "ann", "transactionId": "t"}]},
            ["refused-request"],
        ),
        ({"body": [{"playerUniqueId": "ann"}]}, []),
    ],
)
def test_the_items_of_a_v3_batch_are_checked_by_its_operation(verify_stub, batch, codes):
    request = on("POST /batch", batch, "/api/v3.0/integrations", ignoreExtraElements="operation" not in batch)
    assert verify_stub(request, answer(17))[0] == codes
