"""A correct shop, with bugs that SHOP_BUG switches on one at a time. It uses only the standard library."""

import contextlib
import hashlib
import hmac
import http.client
import json
import os
import uuid
from concurrent.futures import ThreadPoolExecutor
from datetime import UTC, datetime
from urllib.parse import urlsplit

BUG = os.environ.get("SHOP_BUG", "")
ID_ALREADY_USED = 9004


class Unreachable(Exception):
    """Worth another try."""


class Refused(Exception):
    def __init__(self, code):
        super().__init__(code)
        self.code = code


class Declined(Exception):
    pass


def call(method, path, body=None, secret=None):
    headers = {
        "apikey": os.environ["GAMEBALL_API_KEY"],
        "secretkey": secret or os.environ["GAMEBALL_SECRET_KEY"],
        "content-type": "application/json",
    }
    path = path if path.startswith("/_sandbox") else f"/api/v4.0/integrations{path}"
    host = urlsplit(os.environ["GAMEBALL_BASE_URL"]).netloc
    try:
        with contextlib.closing(http.client.HTTPConnection(host, timeout=5)) as connection:
            connection.request(method, path, body and json.dumps(body), headers)
            response = connection.getresponse()
            content = response.read()
    except ConnectionError as error:
        raise Unreachable from error
    if BUG == "reads-a-504-as-json" and content:
        json.loads(content)
    if response.status >= 500 or (response.status == 429 and BUG != "takes-429-as-final"):
        raise Unreachable
    reply = json.loads(content) if content else {}
    if response.status >= 400:
        raise Refused(reply.get("code"))
    return reply


def retried(send):
    for _ in range(2):
        with contextlib.suppress(Unreachable):
            return send()
    return send()


def write(path, id_key, body):
    """For a write that has an id."""

    def send():
        fresh = {id_key: new_id()} if BUG == "retries-under-a-new-id" and tries else {}
        tries.append(path)
        return call("POST", path, body | fresh)

    tries = []
    try:
        send() if BUG == "never-retries" else retried(send)
    except Refused as refusal:
        if refusal.code != ID_ALREADY_USED or BUG == "takes-9004-as-failure":
            raise


def release(path):
    # 404 means that an earlier try got through.
    with contextlib.suppress(Refused, Unreachable):
        call("DELETE", path) if BUG == "releases-once" else retried(lambda: call("DELETE", path))


def new_id():
    return uuid.uuid4().hex[:8]


def now():
    return datetime.now(UTC).isoformat()


def send_order(customer, price, discount=0, **redemption):
    order = {"customerId": customer, "orderId": new_id(), "orderDate": now(), "redemption": redemption}
    totals = {"totalPrice": price, "totalDiscount": discount, "totalPaid": price - discount}
    write("/orders", "orderId", order | totals)
    return {"id": order["orderId"], "paid": price - discount}


def check_out(customer, price, points=0, coupon=None, card="good"):
    redemption, discount = {}, 0
    with contextlib.ExitStack() as undo:
        if points:
            asked = {"customerId": customer, "transactionTime": now(), "pointsToHold": points}
            hold = call("POST", "/transactions/hold", asked)
            redemption["pointsHoldReference"], discount = hold["holdReference"], hold["holdAmount"]
            release_hold = f"/transactions/hold/{hold['holdReference']}"
            if BUG not in ("keeps-the-hold", "keeps-the-hold-on-an-error"):
                undo.callback(release, release_hold)
        if coupon:
            locks = BUG != "burns-before-the-payment"
            valid = call("POST", f"/coupons/{coupon}/validate", {"customerId": customer, "lock": locks})
            discount += valid["coupon"]["value"]
            if not locks:
                call("POST", "/coupons/burn", {"customerId": customer, "coupons": [coupon]})
            elif BUG != "keeps-the-lock":
                undo.callback(release, f"/coupons/{valid['lockReference']}")
            redemption["couponsLockReference"] = valid["lockReference"]
        if card != "good":
            if points and BUG == "keeps-the-hold-on-an-error":
                release(release_hold)
            raise Declined
        undo.pop_all()
    return send_order(customer, price, discount, **redemption)


def pay_at_the_till(customer, price, points):
    """The points are redeemed by a call of their own."""

    def redeem():
        body = {"customerId": customer, "transactionId": new_id(), "transactionTime": now(), "points": points}
        if BUG == "swallows-a-failed-redemption":
            with contextlib.suppress(Unreachable):
                call("POST", "/transactions/redeem", body)
        else:
            write("/transactions/redeem", "transactionId", body)

    if BUG != "redeems-and-orders-at-once":
        redeem()
        return send_order(customer, price, points // 10)
    with ThreadPoolExecutor() as pool:
        redeemed, sent = pool.submit(redeem), pool.submit(send_order, customer, price, points // 10)
    redeemed.result()
    return sent.result()


def give_back(customer, order, amount):
    """The return is reported twice: by the clerk, and by the payment provider."""
    return_id = new_id()
    for _ in range(2):
        ids = {
            "refundTransactionId": new_id() if BUG == "refunds-twice" else return_id,
            "reverseTransactionId": order["id"],
        }
        body = {"customerId": customer, **ids, "transactionTime": now(), "refundAmount": amount}
        with contextlib.suppress(Refused):
            write("/transactions/refund", "refundTransactionId", body)
    return "refunded"


def buy_coupon(customer, rule):
    def send():
        return call("POST", "/coupons/predefined", {"customerId": customer, "ruleId": rule})["code"]

    return retried(send) if BUG == "retries-a-coupon-purchase" else send()


def sign_up(customer):
    """Loyalty must not stop anyone from signing up."""
    signed = {"user" if BUG == "swallows-a-400" else "username": "shop", "reason": "Welcome"}
    secret = "an-old-secret" if BUG == "swallows-a-401" else None
    gift = {"customerId": customer, "transactionId": new_id(), "points": 10, **signed}
    with contextlib.suppress(Refused, Unreachable):
        retried(lambda: call("POST", "/customers", {"customerId": customer}))
        retried(lambda: call("POST", "/transactions/manual", gift, secret))
    return "welcome"


def on_webhook(signature, body, balances):
    """Returns the status to answer with."""
    expected = hashlib.sha1(body + b":" + os.environ["GAMEBALL_SECRET_KEY"].encode()).hexdigest()
    if BUG != "trusts-any-webhook" and not hmac.compare_digest(signature, expected):
        return 401
    event = json.loads(body)
    balances[event["customer_id"]] = event["data"]["total_points"]
    return 204
