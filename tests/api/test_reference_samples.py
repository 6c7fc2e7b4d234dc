"""Each sample request in the vendor's four pages gets its documented reply."""

import re

import pytest

from tests.support import EXAMPLES, line, ok

CUSTOMER = "cust_12345abc"
ALEX = {"customerId": "h5jxz", "mobile": "+1234567890", "email": "alex.jones@example.com"}
MERCHANT = {
    "uniqueId": "MERCHANT001",
    "name": "TechGadgetStore",
    "branch": {"uniqueId": "BRANCH101", "name": "Downtown"},
}
ENTITLED = {
    "entitledProductIds": ["productId"],
    "entitledVariantIds": ["variantId"],
    "entitledCollectionIds": ["collectionId"],
}


@pytest.fixture
def sample_shop(open_shop):
    def make(coupons=(), **program):
        customers = [{"customerId": CUSTOMER, "points": 1000}, {**ALEX, "points": 1000}]
        clock = {"start": "2024-10-20T15:55:00Z", "frozen": True}
        return open_shop(
            scenario={"clock": clock, "customers": customers, "coupons": list(coupons)}, **program
        )

    return make


@pytest.mark.gameball("order-examples")
def test_nine_example_orders_run_in_one_sandbox(shop):
    replies = {
        name: ok(shop.api.post("/orders", json=order)) for name, order in EXAMPLES.items() if name != "6"
    }
    assert [reply["rewardedPoints"] for reply in replies.values()] == [
        575,
        525,
        500,
        475,
        525,
        475,
        230,
        471,
        555,
    ]
    assert [name for name, reply in replies.items() if reply["redeemedPoints"]] == ["4"]
    assert shop.points("+11234567890")[0] == 2000 - 1000 + 4331
    assert shop.sandbox.findings() == []


@pytest.mark.gameball("order-examples", "order-example-6")
def test_example_6_spends_a_hold_and_burns_a_coupon(shop):
    reply = ok(shop.api.post("/orders", json=EXAMPLES["6"]))
    assert (reply["rewardedPoints"], reply["redeemedPoints"]) == (475, 500)
    assert shop.api.delete("/coupons/LOCK-XYZ789").status_code == 404
    assert shop.sandbox.findings() == []


@pytest.mark.gameball("campaigns")
def test_cashback_preview_gives_19000_points(shop):
    lines = [
        line(150, productId="875511", collection=["123"], taxes=0, discount=0),
        line(200, productSku="sku123", taxes=0, discount=0),
    ]
    common = {"quantity": 1, "totalScore": 0, "rewardWalletFactor": 20}
    assert ok(shop.preview(350, customerId=CUSTOMER, totalPrice=350, lineItems=lines)) == {
        "totalPoints": 19000,
        "totalScore": 0,
        "lineItems": [
            {
                **common,
                "productId": "875511",
                "totalDecimalPoints": 15000,
                "totalPoints": 15000,
                "campaignId": 2149,
                "campaignName": "5x Points Campaign",
                "campaignEndDate": "2024-11-01T08:39:00",
                "campaignImpactWalletFactor": 5,
                "campaignImpactPoints": 12000,
            },
            {
                **common,
                "productId": None,
                "totalDecimalPoints": 4000,
                "totalPoints": 4000,
                "campaignId": None,
                "campaignName": None,
                "campaignEndDate": None,
                "campaignImpactWalletFactor": 0,
                "campaignImpactPoints": 0,
            },
        ],
    }


def test_order_transactions(open_shop):
    shop = open_shop(cashback={"excludeShipping": True})
    ok(shop.order(250.75, orderId="ORD12345", orderDate="2024-10-16T08:13:29.29", totalShipping=58.75))
    reply = shop.get("/orders/ORD12345/transactions")
    assert isinstance(reply["transactions"][0].pop("gameballTransactionId"), int)
    row = {"transactionDate": "2024-10-16T08:13:29.29", "transactionType": "PaymentReward", "amount": 250.75}
    assert reply == {
        "transactions": [{**row, "transactionId": "ORD12345", "equivalentPoints": 192}],
        "count": 1,
    }


@pytest.mark.parametrize(
    ("program", "amount", "points"),
    [({"dialect": "observed", "cashback": {"rewardWalletFactor": 0}}, 150.75, 0), ({}, 15, 150)],
    ids=["as the sample", "as the definition"],
)
def test_reward_cashback(sample_shop, program, amount, points):
    sent = {"transactionId": "TXN987654321", "transactionTime": "2024-10-11T10:48:56.719Z", "amount": 150.75}
    reply = ok(sample_shop(**program).transact("cashback", customerId=CUSTOMER, merchant=MERCHANT, **sent))
    assert isinstance(reply.pop("gameballTransactionId"), int)
    assert reply == {"customerId": CUSTOMER, "rewardAmount": amount, "rewardEquivalentPoints": points}


def test_redeem(sample_shop):
    sent = {
        "amount": 10,
        "points": 0,
        "holdReference": None,
        "merchant": MERCHANT,
        "hash": "HASH1234",
        "otp": "123456",
    }
    reply = ok(sample_shop().transact("redeem", customerId=CUSTOMER, transactionId="txn98765", **sent))
    assert reply.pop("gameballTransactionId").isdigit()
    assert reply == {
        "customerId": CUSTOMER,
        "transactionId": "txn98765",
        "redeemAmount": 10,
        "redeemEquivalentPoints": 100,
    }


def test_refund(sample_shop):
    shop = sample_shop()
    ok(shop.order(100, customerId=CUSTOMER, orderId="txn6342347194477"))
    sent = {"refundTransactionId": "txn987657111", "refundAmount": 15.00, "merchant": None, "lineItems": []}
    reply = ok(shop.refund("txn6342347194477", customerId=CUSTOMER, **sent))
    assert reply.pop("gameballTransactionId").isdigit()
    assert reply == {"refundTransactionId": "txn987657111", "refundAmount": 15, "refundEquivalentPoints": 150}


def test_generate_coupon(sample_shop):
    coupon = {
        "type": "shipping",
        "expiryAfter": 1095,
        "url": "https://example.com/coupons/{code}",
        "pin": "1234",
    }
    shop = sample_shop(redemption={"rules": [{"id": 2182, "pointsToRedeem": 100, "coupon": coupon}]})
    reply = ok(shop.post("/coupons/predefined", **ALEX, ruleId=2182))
    assert re.fullmatch("[a-z0-9]{10}", reply["code"])
    dates = {"startDate": "2024-10-20T15:55:00Z", "expiryDate": "2027-10-20T15:55:00Z"}
    assert reply == {
        "code": reply["code"],
        **dates,
        "url": f"https://example.com/coupons/{reply['code']}",
        "pin": "1234",
    }


def sample_coupon(code, kind, value, *, with_orders, **fields):
    combines = {"orderDiscounts": with_orders, "productDiscounts": False, "shippingDiscounts": False}
    return {"code": code, "type": kind, "value": value, **fields, **ENTITLED, "combinesWith": combines}


def test_validate_one_coupon(sample_shop):
    coupon = sample_coupon("7wagbk72a4", "shipping", 100, with_orders=False, usageLimit=1, limitPerCustomer=1)
    coupon |= {"startDate": "2024-10-17T08:22:00Z", "expiryDate": "2027-10-17T08:22:00Z"}
    coupon |= {"capping": 400, "minReward": 123, "minOrderValue": 1000}
    reply = ok(sample_shop([coupon]).validate("7wagbk72a4", **ALEX, lock=True, lockReference=None))
    assert re.fullmatch("[0-9a-f]{32}", reply.pop("lockReference"))
    assert reply == {
        "valid": True,
        "coupon": {**coupon, "entitledMerchantIds": []},
        "dateToExpire": "2024-10-20T16:05:00Z",
    }


def test_validate_several_coupons(sample_shop):
    ten = sample_coupon("8vj43ywdmc", "percentage", 10, with_orders=True, usageLimit=100, limitPerCustomer=1)
    ten |= {
        "startDate": "2024-10-20T14:16:00Z",
        "expiryDate": "2025-01-20T15:14:00Z",
        "capping": 400,
        "minOrderValue": 1000,
    }
    fifteen = sample_coupon(
        "5lvbtyhzpe", "percentage", 15, with_orders=True, usageLimit=200, limitPerCustomer=5
    )
    fifteen |= {
        "startDate": "2024-10-20T14:22:00Z",
        "expiryDate": "2025-06-29T14:16:00Z",
        "capping": 250,
        "minOrderValue": 9999,
    }
    sent = {"coupons": ["5lvbtyhzpe", "8vj43ywdmc"], "lock": True, "lockReference": None}
    reply = ok(sample_shop([ten, fifteen]).post("/coupons/validate", **ALEX, **sent))
    assert re.fullmatch("[0-9a-f]{32}", reply.pop("lockReference"))
    in_the_order_asked = [{**each, "minReward": None, "entitledMerchantIds": []} for each in (fifteen, ten)]
    assert reply == {"valid": True, "coupons": in_the_order_asked, "dateToExpire": "2024-10-20T16:05:00Z"}


def test_burn_and_release(sample_shop):
    shop = sample_shop([{"code": code, "usageLimit": 1} for code in ("COUPON123", "COUPON456")])
    lock = ok(shop.validate("COUPON123", **ALEX, lock=True))["lockReference"]
    released = ok(shop.api.delete(f"{shop.sandbox.base_url}/api/v4/integrations/Coupons/{lock}"))
    assert released == {
        "success": True,
        "releasedAt": "2024-10-20T15:55:00Z",
        "releasedCoupons": ["COUPON123"],
    }
    burned = ok(shop.post("/coupons/burn", **ALEX, coupons=["COUPON123", "COUPON456"], lockReference=None))
    assert burned == {"success": True, "burnedAt": "2024-10-20T15:55:00Z"}
    assert not ok(shop.validate("COUPON456", **ALEX))["valid"]
