"""What a shop does to see a key's effect. Each probe gives all the replies that it got."""

import http.client
import json
import time
from urllib.parse import urlsplit

from tests.support import WHEN, line

ANN = {"customerId": "ann"}
NOW = {**ANN, "transactionTime": WHEN}
LINES = [
    line(20.5, 4, productId="mug", sku="mug-1", collection=["mugs"], taxes=8),
    line(10, productId="tea", sku="tea-1"),
]
CART = {
    **ANN,
    "totalPaid": 110,
    "totalShipping": 10,
    "totalDiscount": 0,
    "lineItems": LINES,
    "merchant": {"uniqueId": "shop"},
}


class Visit:
    """Over http.client, since there are thousands of calls."""

    def __init__(self, url, scenario):
        self.connection = http.client.HTTPConnection(urlsplit(url).netloc)
        self.headers, self.replies = {}, []
        made = self.call("POST", "/_sandbox/sandboxes", scenario)
        assert "apiKey" in made, made
        self.warnings = made.get("warnings", [])
        self.keys = {"apikey": made["apiKey"], "secretkey": made["secretKey"]}
        self.headers, self.replies = self.keys, []

    def close(self):
        self.headers = {}
        self.call("DELETE", f"/_sandbox/sandboxes/{self.keys['apikey']}")
        self.connection.close()

    def call(self, method, path, body=None, headers=None):
        path = path if path.startswith(("/_sandbox", "/api")) else f"/api/v4.0/integrations{path}"
        headers = {**(headers or self.headers), "content-type": "application/json"}
        try:
            self.connection.request(method, path, body and json.dumps(body).encode(), headers)
            response = self.connection.getresponse()
        except ConnectionError:
            self.connection.close()
            return self.replies.append("dropped")
        content, kind = response.read(), response.getheader("content-type", "")
        reply = json.loads(content) if "json" in kind else content
        if isinstance(reply, dict):
            reply.pop("requestId", None)
        self.replies.append((response.status, kind, reply))
        return reply

    def get(self, *paths):
        return [self.call("GET", path) for path in paths][-1]

    def post(self, path, **fields):
        return self.call("POST", path, ANN | fields)

    def order(self, **fields):
        return self.post(
            "/orders", **{**CART, "orderId": f"A-{len(self.replies)}", "orderDate": WHEN, **fields}
        )

    def refund(self, order_id, **fields):
        ids = {"refundTransactionId": f"R-{len(self.replies)}", "reverseTransactionId": order_id}
        return self.post("/transactions/refund", **NOW | ids | fields)

    def advance(self, duration):
        self.call("POST", "/_sandbox/clock", {"advance": duration})

    def read_points(self):
        self.get("/customers/ann/balance", "/customers/ann/tier-progress")


def earning(visit):
    visit.order()
    visit.order(totalPaid=2, lineItems=[])
    visit.read_points()


def campaigns(visit):
    """Reads no configuration, so that only what is paid counts."""
    for wait in ("2d", "366d"):
        for _ in range(3):
            visit.order(lineItems=[*LINES, line(0, productId=f"gift-{len(visit.replies)}")])
        visit.post("/customers/social-challenges", challengeId=1)
        visit.advance(wait)
        visit.read_points()
    visit.get("/customers/ann/coupons")


def configuration(visit):
    visit.get(
        *(f"/configurations/{name}" for name in ("reward-campaigns", "redemption", "tiers", "referrals"))
    )
    visit.get("/configurations/widget", "/api/v1.0/Bots/BotSettings", "/customers/ann/streaks/1")
    visit.get("/customers/ann/coupons", "/_sandbox/coupons")


def promotions(visit):
    for cart_id in "AB":
        visit.post(
            "/coupons/automatic", cartId=cart_id, **{key: CART[key] for key in CART if key != "totalPaid"}
        )
        visit.order(cartId=cart_id)


def coupons(visit):
    """Gets a coupon in each way that there is, and then validates and burns it."""
    visit.post("/coupons/predefined", ruleId=1)
    visit.post("/customers", customerId="bo", referrerCode="ANN")
    visit.order()
    owned = visit.get("/customers/ann/coupons")["coupons"]
    for code in [each["code"] for each in owned] or ["C"]:
        visit.post(f"/coupons/{code}/validate")
        visit.order(redemption={"couponCodes": [code]})


def cashback_coupon(visit):
    for _ in range(2):
        visit.order(redemption={"couponCodes": ["C"]})


def tiers(visit):
    visit.order(orderId="A")
    visit.read_points()
    visit.refund("A", refundAmount=5)
    visit.advance("100d")
    visit.read_points()
    visit.get("/customers/ann/coupons")


def referrals(visit):
    for friend, wait in (("bo", "0m"), ("cy", "3m")):
        visit.post("/customers", customerId=friend)
        visit.advance(wait)
        visit.post("/customers", customerId=friend, referrerCode="ANN")
        visit.order(customerId=friend)
        visit.get(
            f"/customers/{friend}/balance",
            f"/customers/{friend}/tier-progress",
            f"/customers/{friend}/coupons",
        )
    visit.read_points()
    visit.get("/customers/ann/coupons")


def spending(visit):
    visit.post("/transactions/otp", points=10)
    visit.get("/_sandbox/otps")
    hold = visit.post("/transactions/hold", **NOW, pointsToHold=10, otp="123456").get("holdReference")
    visit.get(f"/transactions/hold/{hold}")
    for rule_id in (1, 2):
        visit.post("/coupons/predefined", ruleId=rule_id)
    for customer_id in ("ann", "bea"):
        visit.post("/coupons/C/validate", customerId=customer_id, lock=True)
    visit.read_points()


def everything(visit):
    """For the programme's switches, its quirks and its notifications."""
    visit.post("/customers", customerId="bo", referrerCode="ANN", email="ann@example.com")
    visit.order(customerId="gus", guest=True)
    visit.order(totalPaid=0.5, totalShipping=0, lineItems=[])
    visit.order(totalPaid=200, totalPrice=5)
    visit.post("/orders/cashback", **CART | {"totalPaid": 50})
    hold = visit.post("/transactions/hold", **NOW, pointsToHold=10).get("holdReference")
    visit.order(orderId="A", totalDiscount=1, totalPaid=109, redemption={"pointsHoldReference": hold})
    visit.refund("A")
    visit.post("/transactions/cashback", **NOW, transactionId="C-1", amount=80)
    for points in (5, -5):
        visit.post(
            "/transactions/manual", transactionId=f"M{points}", username="u", reason="r", points=points
        )
    visit.call("DELETE", "/transactions/hold/H")
    visit.post("/coupons/lock", coupons=["C"])
    visit.post("/coupons/burn", coupons=["C"])
    for method, path in (
        ("POST", "/coupons/C/validate"),
        ("GET", "/customers/ann/balance"),
        ("GET", "/customers/ann"),
    ):
        visit.call(method, path, ANN if method == "POST" else None, {"apikey": visit.keys["apikey"]})
    visit.post("/events", events={"review": {}})
    visit.post("/customers/social-challenges", challengeId=3)
    visit.call("POST", "/batch/balance-inquiry", {"body": [ANN, ANN]})
    visit.advance("1m")
    visit.get("/batch/1", "/customers/ann/notifications", "/customers/bo/notifications")
    visit.get("/customers/ann/activities?limit=1")
    visit.read_points()


def many_holds(visit):
    for _ in range(31):
        visit.get("/transactions/hold/none")


def two_writes_at_once(visit):
    other = http.client.HTTPConnection(visit.connection.host, visit.connection.port)
    headers = visit.keys | {"content-type": "application/json"}
    other.request("POST", "/api/v4.0/integrations/customers", json.dumps(ANN).encode(), headers)
    while not visit.get("/_sandbox/requests")["requests"]:
        pass
    visit.replies.clear()
    visit.order()
    other.close()


def webhooks(visit):
    visit.order()
    deliveries = visit.get("/_sandbox/webhooks")["deliveries"]
    visit.replies[-1] = [delivery["url"] for delivery in deliveries]


def coupon_calls(visit):
    for rule_id in range(1, 5):
        visit.post("/coupons/predefined", ruleId=rule_id)
    deliveries = visit.get("/_sandbox/webhooks")["deliveries"]
    visit.replies[-1] = [each for each in deliveries if each["kind"] == "coupon"]


def coupon_settings(visit):
    visit.get("/configurations/coupon")


def seeded(visit):
    visit.get("/_sandbox/clock", "/customers/ann/details", "/transactions", "/transactions/hold/H")
    visit.get("/orders/P/transactions", "/customers/ann/tier-progress", "/customers/ann/balance")
    visit.call("DELETE", "/coupons/L")
    visit.order(guest=True)


def locks(visit):
    visit.post("/coupons/burn", lockReference="L")
    visit.post("/coupons/C/validate")


def clock(visit):
    reading = visit.get("/_sandbox/clock")
    visit.replies[-1] = reading["frozen"], reading["now"][:4]


def own_keys(visit):
    visit.replies.append([key.startswith("own-") for key in visit.keys.values()])


def faults(visit):
    visit.order()
    visit.order()
    visit.get("/customers/ann/balance")
    visit.replies.append(
        [entry["reason"] for entry in visit.get("/_sandbox/requests?bodies=false")["requests"]]
    )


def slowness(visit):
    """A slow machine can be late with no delay, so the quickest of several calls is what counts."""
    times = []
    for _ in range(3):
        started = time.monotonic()
        visit.order()
        times.append(time.monotonic() - started)
    visit.replies[:] = [min(times) >= 0.2]


def ledger(visit):
    visit.post("/customers", customerId="bo", referrerCode="ANN")
    visit.get("/transactions")


def provider_state(visit):
    visit.call("POST", "/_sandbox/pact", {"state": "rich"})
    visit.read_points()
