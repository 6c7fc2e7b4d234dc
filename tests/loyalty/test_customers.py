import pytest

from tests.support import WHEN, error, ok


def test_only_earning_calls_create_an_unknown_customer(open_shop):
    shop = open_shop()
    ok(shop.order(1, customerId="a"))
    ok(shop.transact("cashback", amount=2, customerId="b"))
    ok(shop.post("/payments", paymentId="p", paymentDate=WHEN, totalPaid=3, customerId="c"))
    ok(shop.post("/events", events={"visit": {}}, customerId="d"))
    assert [shop.points(name)[0] for name in "abcd"] == [1, 2, 3, 0]
    ok(shop.preview(1, customerId="e"))
    for refused in (
        shop.transact("redeem", points=1, customerId="e"),
        shop.validate("X", customerId="e"),
        shop.api.get("/customers/e/balance"),
    ):
        assert (error(refused), refused.json()["message"]) == ((404, 7000), "customer does not exist")


@pytest.mark.parametrize(("key", "value"), [("email", "a@example.com"), ("mobile", "+15550100")])
def test_channel_merging_joins_ids_by_its_key(open_shop, key, value):
    shop = open_shop(channelMerging=key)
    ok(shop.order(10, customerId="web", **{key: value}))
    assert ok(shop.order(20, customerId="pos", **{key: value.upper()}))["customerId"] == "pos"
    ok(shop.order(40, customerId="pos"))
    ok(shop.order(80, customerId="ann", **{key: value}))  # Two profiles are named, and the id wins.
    assert [shop.points(name)[0] for name in ("web", "pos", "ann")] == [70, 70, 80]


def test_without_merging_the_id_alone_decides(open_shop):
    shop = open_shop()
    for name in ("web", "pos"):
        ok(shop.order(10, customerId=name, email="a@example.com"))
    assert shop.points("web")[0] == 10


@pytest.mark.parametrize(("reward_guests", "points"), [(False, 0), (True, 50)])
def test_guests_earn_only_if_rewarded_and_never_redeem(open_shop, reward_guests, points):
    shop = open_shop(rewardGuests=reward_guests)
    assert ok(shop.order(50, customerId="g", guest=True))["rewardedPoints"] == points
    assert error(shop.transact("redeem", customerId="g", points=1)) == (422, 3009)
    ok(shop.post("/customers", customerId="g", guest=False))
    assert ok(shop.order(5, customerId="g"))["rewardedPoints"] == 5


def test_an_inactive_customer_neither_earns_nor_redeems(open_shop):
    shop = open_shop(100)
    changed = [
        ok(shop.api.put("/customers/ann/activate", json={"isActive": False}))["stateChanged"]
        for _ in range(2)
    ]
    assert changed == [True, False]
    assert error(shop.order(10)) == error(shop.hold(pointsToHold=1)) == (422, 3009)
    ok(shop.api.put("/customers/ann/activate", json={"isActive": True}))
    ok(shop.order(10))


def test_an_update_keeps_what_it_leaves_out_and_totals_follow_from_orders(open_shop):
    shop = open_shop()
    first = ok(
        shop.post(
            "/customers",
            email="a@example.com",
            customerAttributes={"firstName": "Ann", "custom": {"size": 38.5}},
        )
    )
    second = ok(
        shop.post(
            "/customers", customerAttributes={"city": "Cairo", "custom": {"pet": "cat"}, "totalSpent": 9999}
        )
    )
    ok(shop.order(10))
    ok(shop.order(25, orderDate="2026-03-26T01:00:00+02:00"))
    details = shop.get("/customers/ann/details")
    assert first["gameballId"] == second["gameballId"] == details["gameballId"]
    expected = {
        "firstName": "Ann",
        "email": "a@example.com",
        "city": "Cairo",
        "custom": {"size": 38.5, "pet": "cat"},
    }
    expected |= {
        "totalSpent": 35,
        "totalOrders": 2,
        "avgOrderAmount": 17.5,
        "lastOrderDate": "2026-03-25T23:00:00",
    }
    assert {key: details["customerAttributes"][key] for key in expected} == expected
    public = shop.get("/customers/ann")["customerAttributes"]
    assert public["city"] == "Cairo"
    assert not public.keys() & {"email", "mobile", "firstName", "lastName", "displayName", "dateOfBirth"}


def test_a_referrer_code_marks_the_customer_as_referred(open_shop):
    shop = open_shop()
    for name, code in (("ben", shop.get("/customers/ann")["referralCode"]), ("cy", "unknown")):
        ok(shop.post("/customers", customerId=name, referrerCode=code))
    assert [shop.get(f"/customers/{name}")["isReferred"] for name in ("ben", "cy")] == [True, False]


def test_tags_are_attached_and_removed(open_shop):
    shop = open_shop()
    ok(shop.api.post("/customers/ann/tags", json={"tags": "VIP, new,vip, a/b,old"}))
    ok(shop.api.request("DELETE", "/customers/ann/tags", json={"tags": "NEW,never"}))
    ok(shop.api.delete("/customers/ann/tags/a%2Fb"))
    assert shop.get("/customers/ann")["customerAttributes"]["tags"] == ["VIP", "old"]
    assert error(shop.api.post("/customers/ann/tags", json={"tags": " , "})) == (400, 3000)


def test_deleting_keeps_the_ledger_and_frees_the_id_and_the_locks(open_shop):
    shop = open_shop(100, scenario={"coupons": [{"code": "A"}]})
    ok(shop.post("/customers", email="a@example.com"))
    ok(shop.validate("A", lock=True))
    shop.held(10)
    ok(shop.api.delete("/customers/ann"))
    assert error(shop.api.get("/customers/ann")) == (404, 7000)
    [row] = shop.get("/transactions/customer-view")["transactions"]
    assert (row["customerId"], row["points"], row["isCustomerDeleted"], row["customerEmail"]) == (
        "ann",
        100,
        True,
        None,
    )
    ok(shop.order(5, redemption={"couponCodes": ["A"]}))
    assert shop.points() == (5, 5, 0)


@pytest.mark.parametrize(
    "register",
    [
        lambda shop: shop.post("/customers", customerId="g"),
        lambda shop: shop.order(0, customerId="g", guest=False),
    ],
)
def test_a_guest_who_registers_enters_the_tiers_that_they_reached(open_shop, register):
    shop = open_shop(tiers={"levels": [{"name": "Gold", "minProgress": 50, "entryPoints": 7}]})
    ok(shop.order(50, customerId="g", guest=True))
    assert shop.points("g")[0] == 0
    ok(register(shop))
    ok(shop.order(100, customerId="g", guest=True))
    assert shop.points("g")[0] == 7 + 100


def test_a_guests_next_order_without_the_guest_field_registers_them(open_shop):
    shop = open_shop()
    orders = [shop.order(10, customerId="gil", **guest) for guest in ({"guest": True}, {"guest": True}, {})]
    assert [ok(order)["rewardedPoints"] for order in orders] == [0, 0, 10]
    ok(shop.hold(customerId="gil", pointsToHold=10))


@pytest.mark.parametrize(("version", "status"), [("v4.0", 200), ("v4.1", 401)])
def test_activating_needs_only_the_api_key_on_v4_0(open_shop, version, status):
    shop = open_shop()
    url = f"{shop.sandbox.base_url}/api/{version}/integrations/customers/ann/activate"
    assert shop.api.put(url, json={"isActive": False}, headers={"secretkey": ""}).status_code == status
