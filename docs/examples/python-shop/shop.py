"""A small shop: pay partly with points, get a refund, and keep a copy of each balance from webhooks."""

import hashlib
import hmac
from typing import Any

import loyalty
from starlette.applications import Starlette
from starlette.requests import Request
from starlette.responses import Response
from starlette.routing import Route

balances: dict[str, int] = {}


class PointsLapsed(Exception):
    """The customer took too long, and must choose their points again."""


def wallet(customer: str) -> dict[str, int]:
    balance = loyalty.call("GET", f"/customers/{customer}/balance")
    return {"points": balance["availablePointsBalance"], "expiring": balance["nextExpiringPointsAmount"]}


def send_code(customer: str, points: int) -> None:
    loyalty.call("POST", "/transactions/otp", {"customerId": customer, "points": points})


def reserve(customer: str, points: int, code: str | None = None) -> dict[str, Any]:
    """A hold has no id, so it is never retried: a second try could hold the points twice."""
    hold = {"customerId": customer, "transactionTime": loyalty.now(), "pointsToHold": points, "otp": code}
    return loyalty.call("POST", "/transactions/hold", hold)


def pay(customer: str, order_id: str, price: int, hold: dict[str, Any] | None = None) -> int:
    """Place the order, and return what is left to pay by card."""
    discount = hold["holdAmount"] if hold else 0
    order = {
        "customerId": customer,
        "orderId": order_id,
        "orderDate": loyalty.now(),
        "totalPrice": price,
        "totalDiscount": discount,
        "totalPaid": price - discount,
        "redemption": hold and {"pointsHoldReference": hold["holdReference"]},
    }
    try:
        loyalty.write("/orders", order)
    except loyalty.Refused as refusal:
        if refusal.code == loyalty.HOLD_IS_GONE:
            raise PointsLapsed from refusal
        raise
    return price - discount


def refund(customer: str, order_id: str, refund_id: str, amount: int) -> None:
    ids = {"customerId": customer, "reverseTransactionId": order_id, "refundTransactionId": refund_id}
    loyalty.write("/transactions/refund", {**ids, "transactionTime": loyalty.now(), "refundAmount": amount})


async def on_webhook(request: Request) -> Response:
    expected = hashlib.sha1(await request.body() + b":" + loyalty.SECRET_KEY.encode()).hexdigest()
    if not hmac.compare_digest(request.headers.get("X-GB-Signature", "").encode(), expected.encode()):
        return Response(status_code=401)
    event = await request.json()
    balances[event["customer_id"]] = event["data"]["total_points"]
    return Response(status_code=204)


app = Starlette(routes=[Route("/webhooks/gameball", on_webhook, methods=["POST"])])
