"""A long checkout, with a frozen clock so that every reply can be repeated."""

import json

from tests.support import EXAMPLES, FROZEN, WHEN, line

ALICE = {"customerId": "alice"}
NOW = {**ALICE, "transactionTime": WHEN}
CART = {
    **ALICE,
    "totalPrice": 130,
    "totalDiscount": 30,
    "totalShipping": 10,
    "totalPaid": 100,
    "lineItems": [line(40, 2, productId="mug"), line(40, productId="beans", collection=["coffee"])],
}


RUNS = {
    "reference": ("demo", {"clock": FROZEN, "program": {"dialect": "reference"}}),
    "observed": ("demo", {"clock": FROZEN, "program": {"dialect": "observed"}}),
    "showcase": ("showcase", {"clock": FROZEN}),
}


def replies(gameball, run):
    """The status and body of each step, by the step's name."""
    recorded = {}

    def call(step, method, path, client=gameball.api, **body):
        # A refusal's requestId follows from the bytes sent, and versions of httpx space JSON differently.
        content = json.dumps(body, separators=(",", ":")) if body else None
        response = client.request(method, path, content=content, headers={"content-type": "application/json"})
        recorded[step] = {
            "status": response.status_code,
            "body": (response.content and response.json()) or None,
        }
        return recorded[step]["body"]

    _checkout(call, gameball)
    if run == "showcase":
        _engagement(call, gameball)
    return recorded


def _checkout(call, gameball):
    call("sign up", "POST", "/customers", customerId="erin", customerAttributes={"displayName": "Erin"})
    call("tag", "POST", "/customers/erin/tags", tags="vip")
    call("profile", "GET", "/customers/erin/details")
    call("cashback preview", "POST", "/orders/cashback", **CART)
    call("reward preview", "POST", "/orders/reward-preview", **CART)
    hold = call("hold", "POST", "/transactions/hold", **NOW, pointsToHold=100)["holdReference"]
    call("read the hold", "GET", f"/transactions/hold/{hold}")
    lock = call("lock", "POST", "/coupons/SAVE20/validate", **ALICE, lock=True)["lockReference"]
    spent = {"pointsHoldReference": hold, "couponsLockReference": lock}
    order = {**CART, "orderId": "A-1", "orderDate": WHEN, "redemption": spent}
    call("order", "POST", "/orders", **order)
    call("the order again", "POST", "/orders", **order)
    call("a new customer's order", "POST", "/orders", **EXAMPLES["8b"])
    refund = {**NOW, "reverseTransactionId": "A-1"}
    mug = [{"productId": "mug", "quantity": 1}]
    call("refund by line", "POST", "/transactions/refund", **refund, refundTransactionId="R-1", lineItems=mug)
    call(
        "refund by amount",
        "POST",
        "/transactions/refund",
        **refund,
        refundTransactionId="R-2",
        refundAmount=9,
    )
    call("the order's rows", "GET", "/orders/A-1/transactions")
    call("cashback", "POST", "/transactions/cashback", **NOW, transactionId="C-1", amount=80)
    call("redeem", "POST", "/transactions/redeem", **NOW, transactionId="S-1", amount=5)
    call("redeem too much", "POST", "/transactions/redeem", **NOW, transactionId="S-2", points=9999)
    by_hand = {"transactionId": "M-1", "username": "support", "reason": "goodwill"}
    call("manual", "POST", "/transactions/manual", **NOW, **by_hand, points=50)
    call("payment", "POST", "/payments", **ALICE, paymentId="P-1", paymentDate=WHEN, totalPaid=45)
    call("event", "POST", "/events", **ALICE, events={"write_review": {}})
    code = call("buy a coupon", "POST", "/coupons/predefined", **ALICE, ruleId=1)["code"]
    call("burn it", "POST", "/coupons/burn", **ALICE, coupons=[code])
    call("validate it", "POST", f"/coupons/{code}/validate", **ALICE)
    call("release a hold", "DELETE", "/transactions/hold/demo-hold")
    call("release a lock", "DELETE", "/coupons/demo-lock")
    call("balance", "GET", "/customers/alice/balance")
    call("tier", "GET", "/customers/alice/tier-progress")
    call("last ledger rows", "GET", "/transactions?customerId=alice&startAfter=10000013")
    call("cashback rates", "GET", "/configurations/cashback")
    call("clock", "POST", "/clock", gameball.control, advance="1h")
    call("journal", "GET", "/requests?status=422&bodies=false", gameball.control)


def _engagement(call, gameball):
    finn, v3 = {"customerId": "finn"}, f"{gameball.base_url}/api/v3.0/integrations"
    call("check a code", "GET", "/referrals/validate?referrerCode=ALICE10")
    call("a friend signs up", "POST", "/customers", **finn, referrerCode="ALICE10")
    mugs = {"cartId": "cart-1", "lineItems": [line(300, 3, productId="mug", collection=["mugs"])]}
    call("promotion", "POST", "/coupons/automatic", **finn, **mugs)
    totals = {"totalPrice": 900, "totalDiscount": 300, "totalPaid": 600, "channel": "mobile"}
    call("the friend's order", "POST", "/orders", **finn, **mugs, **totals, orderId="F-1", orderDate=WHEN)
    call("friends", "GET", "/customers/alice/referrals")
    call("the friend's tier", "GET", "/customers/finn/tier-progress")
    call("the friend's coupons", "GET", "/customers/finn/coupons")
    call("stamps", "GET", "/customers/finn/stamps/12")
    call("social", "POST", "/customers/social-challenges", **finn, challengeId=14)
    for day in (2, 3):
        call(f"day {day}", "POST", "/clock", gameball.control, advance="1d")
        call(f"review {day}", "POST", "/events", **finn, events={"write_review": {}})
    call("streak", "GET", "/customers/finn/streaks/13")
    undo = {"refundTransactionId": "R-3", "reverseTransactionId": "F-1", "transactionTime": WHEN}
    call("the friend's refund", "POST", "/transactions/refund", **finn, **undo, refundAmount=200)
    call("the tier after it", "GET", "/customers/finn/tier-progress")
    call("activities", "GET", "/customers/finn/activities?limit=3")
    call("notifications", "GET", "/customers/finn/notifications?limit=3")
    call("a batch", "POST", "/batch/balance-adjustment", body=[{**finn, "amount": 5}, {"customerId": "x"}])
    call("its job", "GET", "/batch/1")
    v3_order = {"playerUniqueId": "bob", "orderId": "V-1", "totalPrice": 50, "totalPaid": 45}
    call("a v3 order", "POST", f"{v3}/order", **v3_order, redeemedAmount=5)
    call("a v3 player", "GET", f"{v3}/player/bob")
    call("leaderboard", "GET", "/leaderboard")
    call("tiers", "GET", "/configurations/tiers")
    call("multipliers", "GET", "/configurations/reward-campaigns?collectionId=coffee")
    call("two months on", "POST", "/clock", gameball.control, advance="60d")
    for customer in ("alice", "dave", "finn"):
        call(f"{customer}'s last balance", "GET", f"/customers/{customer}/balance")
