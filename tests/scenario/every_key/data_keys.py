"""The keys outside the programme: customers, their histories, holds, locks and faults."""

from mockserver.scenario import model, steps
from tests.scenario.every_key import probes
from tests.scenario.every_key.table import (
    LEVELS,
    SHOP,
    Change,
    Kind,
    at,
    given,
    idle,
)
from tests.support import line


def data_kinds():
    def as_ann(entry):
        return SHOP | {"customers": [{"customerId": "ann", **entry}, {"customerId": "bea"}]}

    changes = {
        "customerId": "anna",
        "email": "a@b.c",
        "mobile": "1",
        "points": 1,
        "tier": "Top",
        "guest": True,
    }
    changes |= {
        "isActive": False,
        "tags": ["a"],
        "referralCode": "A",
        "referredBy": "bea",
        "pendingPoints": 1,
    }
    yield Kind(model.SeededCustomer, "customer", as_ann, {}, probes.seeded, changes)

    def with_totals(entry):
        """The entry's `by` is the measure that tiers go by."""
        totals = {key: value for key, value in entry.items() if key != "by"}
        return as_ann({"totals": totals}) | {"program": {"tiers": {"by": entry["by"], "levels": LEVELS}}}

    changes = {"spend": 5, "orders": 5, "points": 5, "lastOrderDate": "2026-01-01"}
    changes |= {measure: given(5, by=measure) for measure in ("score", "referrals")}
    yield Kind(model.Totals, "totals", with_totals, {"by": "spend"}, probes.seeded, changes)
    texts = (
        "displayName firstName lastName email mobile gender country city zip preferredLanguage source channel"
    )
    changes = dict.fromkeys(texts.split(), "x") | dict.fromkeys(("dateOfBirth", "joinDate"), "2000-01-01")
    changes |= {"utms": [{"a": 1}], "devices": [{"a": 1}], "paymentMethods": ["x"], "custom": {"a": 1}}
    yield Kind(
        model.SeededAttributes,
        "attributes",
        lambda each: as_ann({"customerAttributes": each}),
        {},
        probes.seeded,
        changes,
    )
    yield Kind(
        None,
        "attributes beside the customer's own",
        lambda each: as_ann({"email": "a", "mobile": "1", "customerAttributes": each}),
        {},
        probes.seeded,
        {"email": idle("b"), "mobile": idle("2")},
    )
    hold, changes = (
        {"holdReference": "H", "customerId": "ann", "points": 1},
        {"holdReference": "I", "points": 2},
    )
    place = at("holds", 0, around={"customers": [{"customerId": "bea", "points": 9}]})
    yield Kind(model.PinnedHold, "hold", place, hold, probes.seeded, changes | {"customerId": "bea"})
    lock = {"lockReference": "L", "customerId": "ann", "coupons": ["C"]}
    place = at("locks", 0, around={"coupons": [{"code": code, "value": 1, "usageLimit": 1} for code in "CD"]})
    changes = {"lockReference": "M", "customerId": "bea", "coupons": ["D"]}
    yield Kind(model.PinnedLock, "lock", place, lock, probes.locks, changes)
    changes = {
        "path": "/customers/*",
        "method": given("POST", path="*", times=None),
        "customerId": "bea",
        "times": 2,
    }
    changes |= {
        "code": 9008,
        "status": 500,
        "body": "x",
        "contentType": given("text/html", body="x"),
        "when": "after",
    }
    changes |= {
        "drop": Change("after", instead={"status": None}),
        "delayMs": Change(200, {"times": None}, probes.slowness),
    }
    yield Kind(
        model.FaultRule, "fault", at("faults", 0), {"path": "/orders", "status": 503}, probes.faults, changes
    )
    yield Kind(
        model.ClockSettings, "clock", at("clock"), {}, probes.clock, {"start": "2020-01-01", "frozen": False}
    )
    changes = {"apiKey": "own-key", "secretKey": "own-secret"}
    yield Kind(model.Keys, "keys", at("keys"), {}, probes.own_keys, changes)
    states = Change(
        {"rich": {"customers": [{"customerId": "ann", "points": 900}]}}, probe=probes.provider_state
    )
    yield Kind(model.Scenario, "scenario", at(), {}, probes.spending, {"seed": 1, "states": states})


def history_kinds():
    keys = """total_price total_discount channel_type note product_id sku collection title category tag vendor
        weight size"""
    on_orders = [{"event": "place_order", "where": {key: {"oneOf": ["x", 7]}}} for key in keys.split()]
    rewards = [
        {"id": number, "name": "a", "points": 1, **each}
        for number, each in enumerate([*on_orders, {"event": "x"}], 1)
    ]
    cashback = {
        "excludeTax": True,
        "excludeShipping": True,
        "rules": [{"merchant": "x", "rewardWalletFactor": 2}, {"collection": "y", "rewardWalletFactor": 3}],
    }
    first = {
        "at": "-9d",
        "order": {"orderId": "P", "totalPaid": 100, "lineItems": [line(20, 5, productId="a", sku="a")]},
    }

    def with_step(step):
        customer = {"customerId": "ann", "history": [first, {"at": "-1d", **step}]}
        return SHOP | {"program": {"campaigns": rewards, "cashback": cashback}, "customers": [customer]}

    def with_order(**fields):
        return with_step({"order": {"totalPaid": 50, **fields}})

    def with_refund(**fields):
        return with_step({"refund": {"orderId": "P", **fields}})

    others = {"order": {"totalPaid": 5}, "redeem": 5, "refund": {"orderId": "P"}, "event": {"x": {}}}
    changes = {key: Change(value, instead={"points": None}) for key, value in others.items()}
    yield Kind(
        steps.Step,
        "step of a history",
        with_step,
        {"points": 1},
        probes.seeded,
        changes | {"at": "-2d", "points": 2},
    )
    changes = dict.fromkeys(
        ("totalPaid", "totalPrice", "totalDiscount", "totalShipping", "totalTax", "redeemedPoints"), 7
    )
    changes |= {
        "orderId": "Q",
        "channel": "x",
        "extra": {"note": "x"},
        "lineItems": [line(50, productId="x")],
    }
    yield Kind(steps.PastOrder, "past order", lambda each: with_order(**each), {}, probes.seeded, changes)
    changes = {"uniqueId": "x", "name": "x"}
    yield Kind(
        steps.PastMerchant,
        "past merchant",
        lambda each: with_order(merchant=each),
        {},
        probes.seeded,
        changes,
    )
    changes = {"uniqueId": idle("x"), "name": "x"}
    yield Kind(
        steps.PastBranch,
        "past branch",
        lambda each: with_order(merchant={"branch": each}),
        {},
        probes.seeded,
        changes,
    )
    yield Kind(
        steps.PastReturnWindow,
        "past window",
        lambda each: with_order(cashbackConfigurations=each),
        {},
        probes.seeded,
        {"returnWindow": 5},
    )
    descriptions = {"title": "x", "vendor": "x", "weight": 7, "extra": {"size": "x"}}
    descriptions |= {key: ["x"] for key in ("collection", "category", "tags")}
    figures = {"price": 10.5, "quantity": 2, "taxes": 7, "discount": 7.3}
    changes = descriptions | figures | {"productId": "x", "sku": "x", "price": 20, "quantity": 3}
    yield Kind(
        steps.PastLine,
        "past line",
        lambda each: with_order(lineItems=[each]),
        {"price": 10.5, "collection": ["y"]},
        probes.seeded,
        changes,
    )
    changes = (
        {key: idle(value) for key, value in descriptions.items()} | figures | {"productId": "a", "sku": "a"}
    )
    yield Kind(
        steps.PastLine,
        "refunded line",
        lambda each: with_refund(lineItems=[each]),
        {"price": 10},
        probes.seeded,
        changes,
    )
    one = [{"productId": "a", "quantity": 1}]
    changes = {"amount": 5, "lineItems": one}
    yield Kind(steps.PastRefund, "past refund", lambda each: with_refund(**each), {}, probes.seeded, changes)
    yield Kind(
        None,
        "refund by line",
        lambda each: with_refund(**each),
        {"lineItems": one},
        probes.seeded,
        {"amount": idle(5)},
    )


KINDS = [*data_kinds(), *history_kinds()]
