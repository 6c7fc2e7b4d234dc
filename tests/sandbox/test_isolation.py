import base64
import contextlib
import json

import pytest

from gameball_sandbox import ControlError, Gameball
from tests.support import FROZEN, Shop, error, ok

frozen_demo = pytest.mark.gameball(
    "demo", {"clock": FROZEN, "customers": [{"customerId": "ann", "points": 500}]}
)


def story(shop):
    """The bodies of a run that draws every kind of id, and meets a timer, a fault and a refusal."""
    shop = Shop(shop.sandbox)
    replies = [
        shop.hold(pointsToHold=10),
        shop.validate("FREESHIP", lock=True),
        shop.post("/coupons/predefined", ruleId=1),
        shop.api.get("/customers/ann/hash"),
        shop.post("/transactions/otp", points=1),
        shop.sandbox.control.get("/otps"),
        shop.order(10, customerId="new"),
        shop.hold(pointsToHold=99999),
        shop.sandbox.control.post("/clock", json={"advance": "1h"}),
        shop.api.get("/customers/ann/balance"),
        shop.api.get("/transactions"),
        shop.sandbox.control.get("/state"),
    ]
    return [reply.content for reply in replies]


def test_sandboxes_never_meet(open_shop):
    first, second = open_shop(100), open_shop(100)
    ok(first.order(5, orderId="o"))
    first.sandbox.advance("1d")
    first.sandbox.add_fault("*", status=500)
    assert second.sandbox.requests() == []
    ok(second.order(7, orderId="o"))
    assert (second.points()[0], second.sandbox.now().day) == (107, 1)


@frozen_demo
def test_a_reset_sandbox_answers_byte_for_byte_as_a_new_one(shop):
    first = story(shop)
    shop.sandbox.add_fault("*", status=500)
    shop.sandbox.reset()
    assert shop.sandbox.requests() == []
    assert story(shop) == first


def test_ids_follow_from_the_seed(open_shop):
    references = [open_shop(1, scenario={"seed": seed}).held(1) for seed in (1, 1, 2)]
    assert references[0] == references[1] != references[2]


@frozen_demo
def test_a_restored_snapshot_carries_on_as_the_original(shop, open_shop):
    shop.held(25)
    ok(shop.order(40, orderId="earlier", cashbackConfigurations={"returnWindow": 1}))
    shop.sandbox.add_fault("/customers/*/balance", code=2001)
    other = open_shop()
    other.sandbox.restore(shop.sandbox.snapshot())
    assert story(other) == story(shop)


@pytest.mark.parametrize(
    ("spoil", "cause"),
    [
        (lambda state: state.update(version=4), "has version 4"),
        (lambda state: state.pop("format"), "is not a snapshot"),
        (lambda state: state["tables"].pop("ledger"), "lacks the table ledger"),
        (lambda state: state["tables"]["wallets"][0].update(available="lots"), "bad record in wallets"),
        (lambda state: state["tables"]["wallets"][0].update(available=1), "disagrees with the ledger"),
        (lambda state: state["tables"]["coupons"].clear(), "coupons lacks"),
        (lambda state: state["tables"]["ledger"][0].update(amount="NaN"), "bad time or number"),
        (
            lambda state: state["tables"]["ledger"][0].update(recorded_at="2026-01-01T00:00:00"),
            "bad time or number",
        ),
        (lambda state: state["tables"]["setup"][0]["programme"].update(currency=[]), "currency must be text"),
        (lambda state: state["tables"]["clock"].clear(), "clock is missing"),
    ],
)
def test_a_bad_snapshot_changes_nothing(gameball, spoil, cause):
    before = gameball.snapshot()
    spoiled = json.loads(json.dumps(before))
    spoil(spoiled)
    with pytest.raises(ControlError, match=cause):
        gameball.restore(spoiled)
    assert gameball.snapshot() == before


def test_a_seed_merges_into_what_is_there(shop):
    shop.sandbox.seed(
        program={"cashback": {"rewardWalletFactor": 3}},
        customers=[{"customerId": "alice", "points": 40}, {"customerId": "ann", "tier": "Gold"}],
        holds=[{"holdReference": "h", "customerId": "bob", "points": 800}],
        locks=[{"lockReference": "l", "customerId": "ann", "coupons": ["save20"]}],
    )
    assert (shop.points("alice")[0], shop.points("bob")[1]) == (40, 5000 - 200 - 800)
    assert [ok(shop.order(10, customerId=name))["rewardedPoints"] for name in ("alice", "ann")] == [30, 20]
    assert ok(shop.api.delete("/coupons/l"))["releasedCoupons"] == ["SAVE20"]


@pytest.mark.parametrize(
    ("fragment", "cause"),
    [
        (
            {"holds": [{"holdReference": "h", "customerId": "carol", "points": 1}]},
            r"holds\[0\].points cannot be held",
        ),
        ({"coupons": [{"code": "A", "customerId": "nobody"}]}, "names the customer nobody"),
        ({"keys": {"apiKey": "other"}}, "keys cannot change"),
        ({"clock": {"start": "2000-01-01"}}, "clock.start is in the past"),
    ],
)
def test_a_bad_seed_changes_nothing(gameball, fragment, cause):
    before = gameball.snapshot()
    with pytest.raises(ControlError, match=cause):
        gameball.seed(fragment, program={"currency": "EUR"}, customers=[{"customerId": "new", "points": 5}])
    assert gameball.snapshot() == before


def test_any_key_gives_each_key_a_copy_up_to_the_cap(start_server):
    server = start_server("--any-key", "--max-sandboxes", 3)
    with contextlib.ExitStack() as stack:
        one, two, three = (
            Shop(stack.enter_context(contextlib.closing(Gameball(server.url, key, "any")))) for key in "123"
        )
        ok(one.order(5, customerId="alice"))
        assert [each.points("alice")[0] for each in (one, two, server.shop)] == [1005, 1000, 1000]
        refused = three.order(5)
        assert (error(refused), "limit of 3 sandboxes" in refused.json()["message"]) == ((503, 5003), True)
        with pytest.raises(ControlError, match=r"409.*limit of 3"):
            Gameball.create(server.url)
        one.sandbox.remove()
        ok(three.order(5))


def test_given_keys_are_used_once_and_the_first_sandbox_stays(start_server):
    control = start_server().shop.sandbox.control
    scenario = "keys: {apiKey: mine, secretKey: 007}"
    made = control.post("/sandboxes", content=scenario)
    assert (made.status_code, made.json()) == (201, {"apiKey": "mine", "secretKey": "007"})
    assert control.post("/sandboxes", content=scenario).status_code == 409
    assert [each["apiKey"] for each in control.get("/sandboxes").json()["sandboxes"]] == [
        "sandbox-api-key",
        "mine",
    ]
    removals = [
        control.delete(f"/sandboxes/{key}").status_code for key in ("mine", "mine", "sandbox-api-key")
    ]
    assert removals == [204, 404, 409]


def test_another_scenario_under_the_same_keys_is_what_a_reset_returns_to(shop):
    sandbox = shop.sandbox
    ok(sandbox.control.put("/scenario", json={"customers": [{"customerId": "ann", "points": 7}]}))
    ok(shop.order(10))
    sandbox.reset()
    assert (shop.points()[0], shop.api.get("/customers/alice").status_code) == (7, 404)
    assert sandbox.control.put("/scenario", json={"customers": 1}).status_code == 422
    ok(sandbox.control.put("/scenario?dialect=observed"))
    sandbox.reset()
    assert "availablePointsBalance" not in shop.balance("alice")


def test_layers_are_merged_and_checked_and_no_name_is_opened_as_a_file(shop, tmp_path):
    def put(*layers):
        return shop.sandbox.control.put("/scenario", json={"layers": layers})

    def file(text):
        return {"name": "shop.yaml", "file": base64.b64encode(text.encode("utf-16")).decode()}

    ok(put({"name": "demo"}, file("program: {pointsName: Stars}"), {"name": "mine", "document": {"seed": 3}}))
    assert (shop.points("alice")[0], shop.balance("alice")["pointsName"]) == (1000, "Stars")
    assert put({"name": "demo"}, file("\nsead: 1")).json()["mistakes"] == [
        "shop.yaml:2: sead is not a known key; did you mean seed?"
    ]
    (tmp_path / "real.yaml").write_text("seed: 1")
    assert "no such file or bundled scenario" in put({"name": str(tmp_path / "real.yaml")}).json()["error"]
    assert put({"name": "x", "file": "é"}).json()["mistakes"] == ["layers[0].file must be base64"]
