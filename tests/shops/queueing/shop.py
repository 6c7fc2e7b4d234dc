"""A correct shop that never waits for Gameball at the till: it queues its writes, and flushes them later."""

import contextlib
import itertools
from collections import deque

import httpx

ID_ALREADY_USED = 9004
MOST_TRIES = 5
WHEN = "2026-03-25T14:30:00Z"
numbers = itertools.count(1)  # Ids go on from test to test, and from run to run.


class Shop:
    def __init__(self, http):
        self.http, self.outbox = http, deque()

    def sell(self, customer, price, points=0):
        order = {"customerId": customer, "orderId": f"A-{next(numbers)}", "orderDate": WHEN}
        if points:
            spent = {"transactionId": order["orderId"], "transactionTime": WHEN, "points": points}
            self.outbox.append(("/transactions/redeem", {"customerId": customer, **spent}, 1))
        self.outbox.append(("/orders", order | {"totalPaid": price - points // 10}, 1))
        return order["orderId"]

    def give_back(self, customer, order_id, amount):
        ids = {"refundTransactionId": f"R-{next(numbers)}", "reverseTransactionId": order_id}
        refund = {"customerId": customer, **ids, "transactionTime": WHEN, "refundAmount": amount}
        self.outbox.append(("/transactions/refund", refund, 1))

    def flush(self):
        """What fails goes to the back of the queue, so that it holds nobody up."""
        while self.outbox:
            path, body, tries = self.outbox.popleft()
            if not self._is_delivered(path, body):
                assert tries < MOST_TRIES, f"{path} keeps failing"
                self.outbox.append((path, body, tries + 1))

    def _is_delivered(self, path, body):
        with contextlib.suppress(httpx.TransportError):
            response = self.http.post(path, json=body)
            is_repeat = response.status_code == 422 and response.json()["code"] == ID_ALREADY_USED
            return response.is_success or is_repeat
        return False

    def points(self, customer):
        return self.http.get(f"/customers/{customer}/balance").json()["totalPointsBalance"]
