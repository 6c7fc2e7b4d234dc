"""Customers with a past. The clock is frozen at 2026-04-01 unless a test says otherwise."""

from datetime import UTC, datetime, timedelta

import pytest

from gameball_sandbox import ControlError, Gameball
from mockserver import loading
from mockserver.scenario.loader import ScenarioError
from tests.support import FROZEN, error, line, ok, run_cli

MUGS = {"orderId": "A-1", "totalPaid": 120, "lineItems": [line(60, 2, productId="mug")]}
ERINS_PAST = [
    {"at": "-362d", "points": 300},
    {"at": "-20d", "order": MUGS},
    {"at": "-10d", "redeem": 50},
    {"at": "-5d", "refund": {"orderId": "A-1", "amount": 30}},
    {"at": "-1d", "event": {"write_review": {"rating": 5}}},
]
PROGRAMME = {
    "pointsExpiryDays": 365,
    "captureWebhooks": True,
    "otp": {"enabled": True},
    "campaigns": [{"id": 1, "name": "Review", "event": "write_review", "where": {"rating": 5}, "points": 25}],
}


def having(*steps, name="ann", **keys):
    return {"customerId": name, "history": list(steps), **keys}


def order(at, paid, **fields):
    return {"at": at, "order": {"totalPaid": paid, **fields}}


@pytest.mark.parametrize("how", ["scenario", "reset", "seed"])
def test_a_history_leaves_what_the_rules_would_have_left_and_no_trace_of_itself(open_shop, how):
    customers = [having(*ERINS_PAST)]
    shop = open_shop(**PROGRAMME, scenario={"customers": [] if how == "seed" else customers})
    if how == "seed":
        shop.sandbox.seed(customers=customers)
    if how == "reset":
        ok(shop.refund("A-1"))
        shop.sandbox.reset()
    assert (shop.sandbox.requests(), shop.sandbox.webhooks()) == ([], [])

    assert [(row["transactionTime"][:10], row["type"], row["points"]) for row in shop.rows()] == [
        ("2025-04-04", "Migration", 300),
        ("2026-03-12", "PaymentReward", 120),
        ("2026-03-22", "Redemption", 50),
        ("2026-03-27", "Cancel", 30),
        ("2026-03-31", "AchievementReward", 25),
    ]
    balance = shop.balance()
    assert (balance["nextExpiringPointsAmount"], balance["nextExpiringPointsDate"]) == (
        250,
        "2026-04-04T00:00:00",
    )
    assert shop.get("/customers/ann/details")["customerAttributes"]["joinDate"] == "2025-04-04T00:00:00"
    ok(shop.refund("A-1", lineItems=[{"productId": "mug", "quantity": 1}]))
    shop.sandbox.advance("3d")
    assert (shop.points()[0], len(shop.sandbox.webhooks())) == (120 - 30 - 60 + 25, 2)


def test_steps_run_in_time_order_across_customers_with_timers_and_campaigns_between_them(open_shop):
    bo = having(order("-10d", 200), order("-100d", 100), name="bo", referredBy="ann")
    ann = having(
        {"at": "-50d", "redeem": 7},
        {"at": "-200d", "points": 1},
        customerAttributes={"dateOfBirth": "1990-03-01"},
    )
    shop = open_shop(
        cashback={"returnWindowDays": 14, "rules": [{"tier": "Gold", "rewardWalletFactor": 2}]},
        tiers={"levels": [{"name": "Gold", "minProgress": 100, "entryPoints": 5}]},
        referrals={"steps": [{"event": "place_order", "customerReward": {"points": 7}}]},
        campaigns=[
            {"id": 1, "name": "Birthday", "anniversaryOf": "dateOfBirth", "points": 30},
            {"id": 2, "name": "Gift", "at": "-150d", "points": 2},
            {"id": 3, "name": "Welcome", "event": "create_account", "points": 1000},
        ],
        scenario={"customers": [ann, bo, {"customerId": "new"}]},
    )
    assert (shop.ledger(), shop.ledger("bo"), shop.ledger("new")) == ([2, 7, -7, 30], [100, 5, 400], [])
    assert (shop.points("bo"), shop.tier("bo")) == ((505, 105, 400), ("Gold", 300))
    times = [row["transactionTime"] for row in shop.get("/transactions")["transactions"]]
    assert times == sorted(times)


def test_points_tier_activity_and_holds_apply_after_the_history(open_shop):
    levels = [{"name": "Silver", "minProgress": 50}, {"name": "Gold", "minProgress": 500}]
    customers = [
        having(order("-2d", 100, orderId="A"), points=40, tier="Gold", isActive=False),
        having(
            {"at": "-3d", "points": 30},
            order("-2d", 100, redeemedPoints=20),
            {"at": "-1d", "points": -5},
            name="bo",
            tier="Silver",
        ),
    ]
    holds = [{"holdReference": "h", "customerId": "bo", "points": 100}]
    shop = open_shop(tiers={"levels": levels}, scenario={"customers": customers, "holds": holds})
    assert (shop.ledger(), shop.tier(), error(shop.order(1))) == ([100, -60], ("Gold", 500), (422, 3009))
    assert (shop.points("bo"), shop.tier("bo")) == ((105, 5, 0), ("Silver", 100))


@pytest.mark.parametrize(
    ("step", "told"),
    [
        (
            "{at: -1d, redeem: 11}",
            "history[1] is refused: customer has too few points: 11 needed, 10 available",
        ),
        ("{at: -9d, redeem: 1}", "history[1] is refused: customer has too few points"),
        (
            "{at: -1d, order: {orderId: 007, totalPaid: 1}}",
            "history[1] is refused: transaction id already exists",
        ),
        ("{at: -1d, refund: {orderId: 7}}", "history[1] is refused: no order has the id 7 by then"),
        ("{at: +1d, points: 1}", "history[1].at must not be later than the clock"),
        ("{at: -99999d, points: 1}", "history[1].at must lie in the years 1900 to 2999"),
        ("{at: -1d, points: 1, redeem: 1}", "history[1] needs exactly one of"),
        ("{at: 5d, points: 1}", "history[1].at needs a sign"),
    ],
)
def test_a_step_that_cannot_be_is_a_mistake_with_its_line(tmp_path, step, told):
    path, first = tmp_path / "past.yaml", "{at: -5d, order: {orderId: 007, totalPaid: 10}}"
    path.write_text(f"customers:\n- customerId: erin\n  history:\n  - {first}\n  - {step}")
    with pytest.raises(ScenarioError) as caught:
        loading.load(["demo", path])
    [mistake] = caught.value.lines
    assert mistake.startswith(f"{path}:5: customers[0].{told}")


def test_check_and_the_server_both_stop_at_a_refused_step(tmp_path):
    (tmp_path / "past.yaml").write_text("customers:\n- customerId: erin\n  history: [{at: -1d, redeem: 5}]")
    for command in (["check"], ["--port", 0, "--scenario"]):
        result = run_cli(*command, "past.yaml", cwd=tmp_path)
        assert (result.returncode, result.stderr.count("\n")) == (1, 1)
        assert result.stderr.startswith("past.yaml:3: customers[0].history[0] is refused")


def test_a_refused_seed_changes_nothing(open_shop, gameball_url):
    shop = open_shop(pointsExpiryDays=1)
    before, customers = shop.sandbox.snapshot(), [having(order("-9d", 5), {"at": "-1d", "redeem": 5})]
    with pytest.raises(ControlError, match="too few points"):
        shop.sandbox.seed(customers=customers)
    assert shop.sandbox.snapshot() == before
    with pytest.raises(ControlError, match="too few points"):
        Gameball.create(gameball_url, {"program": {"pointsExpiryDays": 1}, "customers": customers})


def test_the_clock_may_start_relative_to_now_and_a_history_counts_back_from_there(open_shop):
    shop = open_shop(
        scenario={"clock": {"start": "-30d", "frozen": True}, "customers": [having(order("-1d", 5))]}
    )
    now = shop.sandbox.now()
    assert abs(now - (datetime.now(UTC) - timedelta(days=30))) < timedelta(minutes=1)
    assert datetime.fromisoformat(shop.rows()[0]["transactionTime"] + "Z") == now - timedelta(days=1)
    shop.sandbox.seed(clock={"start": "+1h"})
    assert shop.sandbox.now() == now + timedelta(hours=1)


@pytest.mark.parametrize("frozen", [True, False])
def test_copies_of_a_fixed_start_share_nothing_that_changes(start_server, frozen):
    server = start_server(scenario={"clock": FROZEN | {"frozen": frozen}, "customers": [having(*ERINS_PAST)]})
    shop, before = server.shop, server.shop.sandbox.snapshot()["tables"]
    for _ in range(2):
        ok(shop.transact("redeem", points=340))
        ok(shop.post("/customers", email="ann@example.com", customerAttributes={"custom": {"a": 1}}))
        shop.sandbox.advance("1d")
        shop.sandbox.reset()
        assert shop.sandbox.snapshot()["tables"] | {"clock": before["clock"]} == before
        assert timedelta() <= shop.sandbox.now() - datetime(2026, 4, 1, tzinfo=UTC) < timedelta(seconds=5)


def test_a_history_seeded_late_neither_resets_todays_limit_nor_refunds_a_later_order(open_shop):
    daily = {"id": 1, "name": "Visit", "event": "visit", "points": 5, "maxPerDay": 1, "maxAchievement": -1}
    shop = open_shop(campaigns=[daily])
    ok(shop.event("visit"))
    shop.sandbox.seed(
        customers=[having({"at": "-5d", "event": {"visit": None}}, order("-2d", 1, orderId="A"))]
    )
    ok(shop.event("visit"))
    assert shop.ledger() == [5, 5, 1]
    with pytest.raises(ControlError, match="no order has the id A by then"):
        shop.sandbox.seed(customers=[having({"at": "-3d", "refund": {"orderId": "A"}})])
