"""A small shop. Like most, it reads its settings once, at import."""

import json
import os
from datetime import UTC, datetime
from typing import Any
from urllib.error import HTTPError
from urllib.parse import quote
from urllib.request import Request, urlopen

URL = os.environ["LOYALTY_URL"]
KEYS = {"apikey": os.environ["GAMEBALL_API_KEY"], "secretkey": os.environ["GAMEBALL_SECRET_KEY"]}


def call(method: str, path: str, **body: Any) -> Any:
    data = json.dumps(body).encode() if body else None
    request = Request(URL + path, data, KEYS | {"Content-Type": "application/json"}, method=method)
    try:
        with urlopen(request, timeout=5) as response:
            return json.loads(response.read() or "null")
    except HTTPError as error:
        error.close()  # It holds the response's socket.
        raise


def points_of(customer: str) -> int:
    return call("GET", f"/customers/{quote(customer)}/balance")["availablePointsBalance"]


def pay(customer: str, order_id: str, price: int, points: int, card: str) -> float | None:
    """What was charged to the card, or None if that was declined."""
    now = datetime.now(UTC).isoformat()
    hold = call("POST", "/transactions/hold", customerId=customer, pointsToHold=points, transactionTime=now)
    if card == "declined":
        call("DELETE", f"/transactions/hold/{hold['holdReference']}")
        return None
    due = price - hold["holdAmount"]
    order = {"totalPrice": price, "totalDiscount": hold["holdAmount"], "totalPaid": due}
    order["redemption"] = {"pointsHoldReference": hold["holdReference"]}
    call("POST", "/orders", customerId=customer, orderId=order_id, orderDate=now, **order)
    return due
