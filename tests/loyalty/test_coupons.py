import pytest

from tests.support import error, ok

edge_cases = pytest.mark.gameball("coupon-edge-cases", {"customers": [{"customerId": "ann"}]})


def reason(response):
    assert ok(response)["valid"] is False
    assert response.json()["lockReference"] is None
    return response.headers["x-sandbox-reason"]


@edge_cases
@pytest.mark.parametrize(
    ("code", "cart", "cause"),
    [
        ("NOPE", {}, "does not exist"),
        ("EXPIRED", {}, "has expired"),
        ("NOT-STARTED", {}, "has not started"),
        ("BOBS", {}, "another customer"),
        ("LOCKED", {}, "locked in another session"),
        ("MIN-100", {"totalPurchaseAmount": 99.99}, "at least 100"),
        ("ONE-MERCHANT", {"merchantId": "airport"}, "merchant"),
        ("ONE-COLLECTION", {"collectionsIds": ["hats"]}, "collections"),
    ],
)
def test_an_unusable_coupon_is_200_and_not_valid(shop, code, cart, cause):
    assert cause in reason(shop.validate(code, lock=True, **cart))


@edge_cases
@pytest.mark.parametrize(
    ("code", "cart"),
    [
        ("always", {}),
        ("MIN-100", {}),
        ("MIN-100", {"totalPurchaseAmount": 100}),
        ("ONE-MERCHANT", {}),
        ("ONE-COLLECTION", {"collectionId": "shoes"}),
    ],
)
def test_only_what_is_sent_is_checked(shop, code, cart):
    assert ok(shop.validate(code, **cart))["coupon"]["code"] == code.upper()


@edge_cases
def test_the_clock_starts_and_ends_coupons(shop):
    shop.sandbox.advance("1d")
    assert [ok(shop.validate(code))["valid"] for code in ("NOT-STARTED", "EXPIRES-SOON")] == [True, False]


@edge_cases
def test_limits_count_all_uses_and_each_customers(shop):
    ok(shop.post("/coupons/burn", coupons=["SINGLE-USE", "ONCE-EACH"]))
    assert reason(shop.validate("SINGLE-USE", customerId="bob")).endswith("is used up")
    assert reason(shop.validate("ONCE-EACH")).endswith("by this customer")
    assert error(shop.post("/coupons/burn", coupons=["ONCE-EACH"])) == (400, 4000)
    ok(shop.post("/coupons/burn", customerId="bob", coupons=["ONCE-EACH"]))


@edge_cases
def test_validating_several_is_all_or_nothing(shop):
    assert "EXPIRED" in reason(shop.post("/coupons/lock", coupons=["ALWAYS", "EXPIRED"]))
    assert ok(shop.validate("ALWAYS", customerId="bob"))["valid"]


def test_a_reference_adds_to_a_session_and_restarts_its_timer(open_shop):
    shop = open_shop(scenario={"coupons": [{"code": "A"}, {"code": "B"}]})
    first = ok(shop.validate("A", lock=True))
    shop.sandbox.advance("9m")
    second = ok(shop.validate("B", lock=True, lockReference=first["lockReference"], lockDuration=30))
    assert (first["dateToExpire"], second["dateToExpire"]) == ("2026-04-01T00:10:00Z", "2026-04-01T00:39:00Z")
    shop.sandbox.advance("29m")
    assert "locked" in reason(shop.validate("A"))
    shop.sandbox.advance("1m")
    assert ok(shop.post("/coupons/validate", coupons=["A", "B"]))["valid"]
    assert error(shop.post("/coupons/burn", lockReference=first["lockReference"])) == (404, 4004)


def test_per_use_locks_reserve_one_use_each(open_shop):
    shop = open_shop(couponLocks="perUse", scenario={"coupons": [{"code": "TWO", "usageLimit": 2}]})
    locks = [ok(shop.validate("TWO", lock=True))["lockReference"] for _ in range(3)]
    assert [bool(lock) for lock in locks] == [True, True, False]
    assert error(shop.post("/coupons/burn", coupons=["TWO"])) == (400, 4000)
    ok(shop.post("/coupons/burn", lockReference=locks[0]))
    ok(shop.api.delete(f"/coupons/{locks[1]}"))
    assert ok(shop.validate("TWO"))["valid"]


def test_an_order_burns_a_code_named_twice_once(open_shop):
    shop = open_shop(scenario={"coupons": [{"code": "A", "usageLimit": 2, "customerId": "ann"}]})
    lock = ok(shop.validate("A", lock=True))["lockReference"]
    ok(shop.order(10, redemption={"couponsLockReference": lock, "couponCodes": ["a", "A"]}))
    [coupon] = shop.get("/customers/ann/coupons")["coupons"]
    assert (coupon["usedCount"], coupon["customerUsedCount"], coupon["isAvailableToUse"]) == (1, 1, True)


@edge_cases
def test_burning_takes_codes_or_a_lock_of_ones_own(shop):
    assert error(shop.post("/coupons/burn", coupons=[])) == (400, 3000)
    assert error(shop.post("/coupons/burn", coupons=["ALWAYS"], lockReference="bobs-lock")) == (422, 3003)
    assert error(shop.post("/coupons/burn", lockReference="bobs-lock")) == (404, 4004)


def test_a_generated_coupon_costs_points_and_is_personal_and_single_use(open_shop):
    shop = open_shop(
        150, redemption={"rules": [{"id": 7, "pointsToRedeem": 100, "coupon": {"codePrefix": "VIP-"}}]}
    )
    ok(shop.post("/customers", customerId="ben"))
    coupon = ok(shop.post("/coupons/predefined", ruleId=7))
    assert (coupon["code"][:4], coupon["url"], coupon["pin"], coupon["expiryDate"]) == (
        "VIP-",
        None,
        None,
        None,
    )
    assert error(shop.post("/coupons/predefined", ruleId=7)) == (422, 9008)
    assert "another customer" in reason(shop.validate(coupon["code"], customerId="ben"))
    ok(shop.post("/coupons/burn", coupons=[coupon["code"]]))
    assert "used up" in reason(shop.validate(coupon["code"]))
    row = shop.rows()[-1]
    assert (row["type"], row["points"], row["couponCode"], row["isCouponUsed"]) == (
        "DiscountCode",
        100,
        coupon["code"],
        True,
    )


def test_a_generated_coupons_limit_per_customer_is_its_usage_limit(open_shop):
    shop = open_shop(10, redemption={"rules": [{"id": 1, "pointsToRedeem": 5, "coupon": {"usageLimit": 3}}]})
    code = ok(shop.post("/coupons/predefined", ruleId=1))["code"]
    [listed] = shop.get("/customers/ann/coupons")["coupons"]
    assert (listed["limitPerCustomer"], ok(shop.validate(code))["coupon"]["limitPerCustomer"]) == (3, 3)


def test_the_coupons_that_fail_are_listed_with_their_reasons(open_shop):
    coupons = [{"code": "GOOD"}, {"code": "OLD", "expiryDate": "-1d"}, {"code": "BIG", "minOrderValue": 9}]
    shop = open_shop(scenario={"coupons": coupons})
    asked = {"coupons": ["GOOD", "old", "BIG", "NONE"], "totalPurchaseAmount": 5, "lock": True}
    reply = ok(shop.post("/coupons/validate", **asked))
    assert (reply["valid"], reply["lockReference"]) == (False, None)
    assert reply["coupons"] == [
        {"code": "OLD", "valid": False, "reason": "expired"},
        {"code": "BIG", "valid": False, "reason": "order_too_small"},
        {"code": "NONE", "valid": False, "reason": "not_found"},
    ]


@pytest.mark.parametrize("dialect", ["reference", "observed"])
def test_an_order_by_the_code_of_a_locked_coupon(open_shop, dialect):
    shop = open_shop(dialect=dialect, scenario={"coupons": [{"code": "A", "usageLimit": 1}, {"code": "B"}]})
    lock = ok(shop.post("/coupons/validate", coupons=["A", "B"], lock=True))["lockReference"]
    by_code = {"redemption": {"couponCodes": ["a"]}}
    assert shop.order(5, customerId="bob", **by_code).json()["message"].endswith("locked in another session")
    own = shop.order(5, **by_code)
    still_locked = ok(shop.api.delete(f"/coupons/{lock}"))["releasedCoupons"]
    if dialect == "observed":
        assert (own.status_code, still_locked, ok(shop.validate("A"))["valid"]) == (200, ["B"], False)
    else:
        assert (error(own), still_locked) == ((400, 4000), ["A", "B"])
        assert own.json()["message"].endswith("send the lock reference")


def test_an_own_lock_that_is_not_in_the_way_outlasts_an_order_by_code(open_shop):
    shop = open_shop(dialect="observed", couponLocks="perUse", scenario={"coupons": [{"code": "A"}]})
    lock = ok(shop.validate("A", lock=True))["lockReference"]
    ok(shop.order(5, redemption={"couponCodes": ["A"]}))
    ok(shop.order(5, redemption={"couponsLockReference": lock}))


def test_a_burn_echoes_its_transaction(open_shop):
    shop = open_shop(scenario={"coupons": [{"code": "A"}]})
    sent = {"transactionId": "t-1", "transactionTime": "2026-03-25T14:30:00Z"}
    assert ok(shop.post("/coupons/burn", coupons=["A"], **sent)).items() >= sent.items()
    assert ok(shop.post("/coupons/burn", coupons=["A"])).keys() == {"success", "burnedAt"}
