"""One test of a shop's suite: a reset, and then balance, hold, order, refund and balance."""

import json

from tests.support import EXAMPLES, WHEN
from tests.tools.benchmarks.contenders import PREFIX

ALICE_NOW = {"customerId": "alice", "transactionTime": WHEN}
HOLD = json.dumps({**ALICE_NOW, "amountToHold": 100})
REFUND = json.dumps({**ALICE_NOW, "refundTransactionId": "R-1", "reverseTransactionId": "A-1"})
# The vendor's example of an order with 100 off, paid in points.
ORDER = EXAMPLES["4"] | {"orderId": "A-1", "customerId": "alice"}


def run(server):
    server.call("POST", "/_sandbox/reset")
    server.call("GET", f"{PREFIX}/customers/alice/balance")
    hold = json.loads(server.call("POST", f"{PREFIX}/transactions/hold", HOLD))["holdReference"]
    server.call("POST", f"{PREFIX}/orders", json.dumps(ORDER | {"redemption": {"pointsHoldReference": hold}}))
    server.call("POST", f"{PREFIX}/transactions/refund", REFUND)
    server.call("GET", f"{PREFIX}/customers/alice/balance")
