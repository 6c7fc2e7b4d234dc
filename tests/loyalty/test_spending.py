"""A limit that is added to the gate holds for every way of spending."""

import pytest

from mockserver.api import parsing
from mockserver.api.catalogue import all_operations
from mockserver.api.v3.catalogue import OPERATIONS as V3_OPERATIONS
from mockserver.formats.mistakes import Invalid
from mockserver.loyalty import spending
from mockserver.loyalty.errors import LimitExceeded
from mockserver.sandbox.journal import Notes
from mockserver.sandbox.starts import new_world
from mockserver.scenario.validation import validate
from tests.support import WHEN

ANN, MINIMUM = {"customerId": "ann"}, 50
WAYS = {
    "hold_points": lambda points: {**ANN, "transactionTime": WHEN, "pointsToHold": points},
    "redeem_points": lambda points: {**ANN, "transactionTime": WHEN, "transactionId": "T", "points": points},
    "send_otp": lambda points: {**ANN, "points": points},
    "generate_coupon": lambda points: {**ANN, "ruleId": points},
    "send_order": lambda points: {
        "playerUniqueId": "ann",
        "orderId": "A",
        "totalPrice": points,
        "totalPaid": 0,
        "redeemedAmount": points,
    },
}


@pytest.fixture(autouse=True)
def with_a_minimum(monkeypatch):
    def allow(account, customer, points, proof=None):
        if points < MINIMUM:
            raise LimitExceeded("too few to redeem")

    monkeypatch.setattr(spending, "allow", allow)


def world(*history):
    rules = [{"id": points, "pointsToRedeem": points, "coupon": {}} for points in (MINIMUM - 1, MINIMUM)]
    customer = {**ANN, "history": [{"at": "-2d", "points": 100}, *history]}
    return new_world(
        validate(
            {"program": {"redemption": {"redemptionFactor": 1, "rules": rules}}, "customers": [customer]}
        )
    )


@pytest.mark.parametrize("name", WAYS)
def test_every_request_that_spends_passes_the_gate(name):
    [operation] = (each for each in (*all_operations(), *V3_OPERATIONS) if each.name == name)

    def spend(points):
        notes = {"notes": Notes()} if "notes" in operation.parameters else {}
        operation.handler(world(), body=parsing.parse(operation.body_model, WAYS[name](points), []), **notes)

    spend(MINIMUM)
    with pytest.raises(LimitExceeded):
        spend(MINIMUM - 1)


@pytest.mark.parametrize("step", [{"redeem": 49}, {"order": {"totalPaid": 1, "redeemedPoints": 49}}])
def test_a_history_passes_the_gate(step):
    with pytest.raises(Invalid, match="is refused: too few to redeem"):
        world({"at": "-1d", **step})
