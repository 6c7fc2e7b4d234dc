import pytest

from tests.support import error, line, ok

NONE = {
    "isApplied": False,
    "couponName": None,
    "discountAmount": 0,
    "discountType": None,
    "discountedItems": [],
}
MUGS = {"type": "buyXgetY", "buyQuantity": 2, "getQuantity": 1}


def percent(value, **terms):
    return {"type": "percentage", "value": value, **terms}


def numbered(*promotions):
    return [{"id": number, **each} for number, each in enumerate(promotions, 1)]


def offer(shop, *lines, **fields):
    return ok(shop.post("/coupons/automatic", **{"cartId": "cart", "lineItems": list(lines), **fields}))


def test_the_reference_sample_takes_20_percent_off_120(open_shop):
    shop = open_shop(promotions=numbered(percent(20, name="Spring")))
    assert offer(shop, line(120, productId="p"), totalPrice=120) == {
        "isApplied": True,
        "couponName": "Spring",
        "discountAmount": 24,
        "discountType": "percentage",
        "discountedItems": [{"productId": "p", "quantity": 1, "discount": 24, "price": 120}],
    }


@pytest.mark.parametrize(
    ("terms", "lines", "totals", "amount", "shares"),
    [
        (percent(5, minOrderValue=50), [], {"totalPrice": 100}, 5, []),
        (percent(5), [], {"totalPrice": 100, "totalShipping": 20}, 4, []),
        (percent(5), [{"productId": "p"}], {"totalPrice": 100}, 5, []),
        (percent(50, capping=10), [line(100)], {}, 10, [10]),
        (percent(10, entitledCollectionIds=["a"]), [line(30, collection=["a"]), line(70)], {}, 3, [3]),
        ({"value": 50}, [line(50, 2), line(100)], {}, 50, [25, 25]),
        ({"value": 10}, [line(10)] * 3, {}, 10, [3.33, 3.33, 3.34]),
        ({"value": 50}, [line(30, discount=10)], {}, 20, [20]),
        ({"type": "shipping"}, [line(30)], {"totalShipping": 7}, 7, []),
        ({"type": "product", "entitledProductIds": ["p"]}, [line(9), line(4, productId="p")], {}, 4, [4]),
        (MUGS, [line(50, 3)], {}, 50, [50]),
        (MUGS, [line(50, 5), line(10), line(20)], {}, 30, [10, 20]),
    ],
)
def test_the_discount_and_its_shares(open_shop, terms, lines, totals, amount, shares):
    reply = offer(open_shop(promotions=numbered(terms)), *lines, **totals)
    assert (reply["discountAmount"], [each["discount"] for each in reply["discountedItems"]]) == (
        amount,
        shares,
    )


@pytest.mark.parametrize(
    "terms",
    [
        percent(5, minOrderValue=100.01),
        percent(5, startDate="+1s"),
        percent(5, startDate="-1d", endDate="2026-04-01"),
        percent(5, tags=["vip"]),
        percent(5, entitledProductIds=["other"]),
        percent(5, entitledMerchantIds=["kiosk"]),
        {"type": "shipping"},
        MUGS,
    ],
)
def test_a_promotion_that_does_not_fit_is_not_applied(open_shop, terms):
    assert offer(open_shop(promotions=numbered(terms)), line(50, 2, productId="p")) == NONE


def test_the_largest_discount_wins_and_then_the_lowest_id(open_shop):
    shop = open_shop(
        promotions=numbered({"value": 5}, percent(10, name="tenth"), {"value": 10, "name": "ten"})
    )
    assert [offer(shop, line(price))["couponName"] for price in (60, 100, 200)] == ["ten", "tenth", "tenth"]


def test_an_unknown_customer_gets_an_offer_and_is_not_created(open_shop):
    shop = open_shop(promotions=numbered({"value": 5, "limitPerCustomer": 1}, {"value": 9, "tags": ["vip"]}))
    assert offer(shop, line(50), customerId="new")["discountAmount"] == 5
    assert error(shop.api.get("/customers/new")) == (404, 7000)
    ok(shop.order(45, customerId="new", cartId="cart"))
    assert offer(shop, line(50), customerId="new") == NONE


def test_only_an_order_with_the_same_customer_and_cart_counts_a_use(open_shop):
    shop = open_shop(promotions=numbered({"value": 5, "usageLimit": 1}))
    offer(shop, line(50))
    ok(shop.order(45, cartId="another"))
    ok(shop.order(45, cartId="cart", customerId="bob"))
    assert offer(shop, line(50))["isApplied"]
    ok(shop.order(45, cartId="cart", totalPrice=50, totalDiscount=5, lineItems=[line(50)]))
    assert (offer(shop, line(50), customerId="bob"), shop.sandbox.findings()) == (NONE, [])
    [listed] = shop.get("/customers/ann/coupons")["coupons"]
    assert (listed["usedCount"], listed["isAvailableToUse"]) == (1, False)


def test_a_customers_coupons_list_the_promotions_of_their_audience(open_shop):
    terms = MUGS | {"entitledCollectionIds": ["mugs"], "minOrderValue": 20}
    shop = open_shop(promotions=numbered(terms, {"value": 5, "tags": ["vip"]}))
    [listed] = shop.get("/customers/ann/coupons")["coupons"]
    assert (listed["isPromotion"], listed["code"], listed["promotionRules"]["conditions"]) == (
        True,
        None,
        {"buyQuantity": 2, "getQuantity": 1, "applicableCollections": ["mugs"], "minOrderValue": 20},
    )


def test_a_cart_needs_its_id(open_shop):
    assert error(open_shop().post("/coupons/automatic", totalPrice=5)) == (400, 3000)
