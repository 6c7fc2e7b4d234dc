"""POST /pact, called as each of Pact's verifiers calls it."""

import json

import httpx
import pytest

from tests.support import FROZEN, WHEN, error, ok, run_cli

STATES = {
    "rich": {"customers": [{"customerId": "ann", "points": 500}]},
    "holding": {"holds": [{"holdReference": "H", "customerId": "ann", "points": 30}]},
    "generous": {"program": {"cashback": {"rewardWalletFactor": 3}}},
    "last year": {"clock": {"start": "2025-04-01"}},
    "strict": {"keys": {"apiKey": "right-key", "secretKey": "right-secret"}},
    "anything": None,
}
SCENARIO = {"clock": FROZEN, "customers": [{"customerId": "ann", "points": 100}], "states": STATES}
PACTS_KEYS = {"apikey": "from-the-pact", "secretkey": "also-from-the-pact"}


@pytest.fixture
def shop(open_shop):
    return open_shop(scenario=SCENARIO)


@pytest.fixture
def server(start_server):
    """Keys that no sandbox has concern the whole server, so these tests have their own."""
    return start_server("--any-key", scenario=SCENARIO)


def change(shop, state, **more):
    return shop.sandbox.control.post("/pact", json={"state": state, **more})


def balance_under(server, keys):
    url = f"{server.url}/api/v4.0/integrations/customers/ann/balance"
    response = httpx.get(url, headers=keys, trust_env=False)
    return response.json()["totalPointsBalance"] if response.is_success else error(response)


@pytest.mark.parametrize(
    "call",
    [
        {"json": {"state": "rich", "params": {}, "action": "setup"}},
        {"json": {"state": "rich"}},
        {"json": {"consumer": "shop", "state": "rich", "states": ["rich"], "params": {}}},
        {"params": {"state": "rich", "action": "setup"}},
        {"params": {"state": "rich"}},
    ],
    ids=["rust", "jvm", "ruby", "rust's query", "jvm's query"],
)
def test_a_state_is_laid_over_the_scenario(shop, call):
    ok(shop.sandbox.control.post("/pact", **call))
    assert shop.points() == (500, 500, 0)


@pytest.mark.parametrize(
    "call", [{"json": {"state": ""}}, {"json": {"state": None, "states": [None]}}, {"params": {"state": ""}}]
)
def test_an_interaction_with_no_state_starts_fresh(shop, call):
    ok(change(shop, "rich"))
    ok(shop.sandbox.control.post("/pact", **call))
    assert shop.points() == (100, 100, 0)


def test_the_states_of_one_interaction_add_up_and_the_next_starts_fresh(shop):
    for state in ("rich", "holding", "generous"):
        ok(change(shop, state))
    ok(shop.order(10))
    assert shop.points() == (500 + 30, 500, 0)

    ok(change(shop, "holding"))
    assert shop.points() == (100, 70, 0)
    assert len(shop.sandbox.requests()) == 3


def test_a_teardown_ends_an_interaction_that_made_no_request(shop):
    ok(change(shop, "rich"))
    for state in ("rich", "unknown"):
        ok(change(shop, state, action="teardown"))
    ok(change(shop, "holding"))
    assert shop.points() == (100, 70, 0)


def test_a_state_may_start_the_clock_earlier_than_the_scenario_does(shop):
    ok(change(shop, "last year"))
    assert shop.sandbox.now().year == 2025


def test_params_that_are_scenario_keys_are_seeded_and_the_others_get_a_warning(shop):
    customers = [{"customerId": "ann", "points": 7}]
    reply = ok(change(shop, "rich", params={"customers": customers, "userId": 42}))
    assert shop.points() == (7, 7, 0)
    assert reply["warnings"] == [
        'in the state "rich", params that are not scenario keys have no effect: userId'
    ]

    ok(shop.sandbox.control.post("/pact", params={"state": "anything", "customers": json.dumps(customers)}))
    assert shop.points() == (7, 7, 0)


def test_an_unknown_state_fails_lists_the_known_ones_and_leaks_nothing(server):
    ok(change(server.shop, "rich"))
    response = change(server.shop, "holdng")
    ok(change(server.shop, "generous"))

    assert response.status_code == 422
    assert all(f'"{name}"' in response.json()["error"] for name in STATES)
    assert server.shop.points() == (100, 100, 0)
    assert "did you mean holding?" in server.shop.sandbox.requests()[0]["reason"]
    assert "did you mean holding?" in server.stop()


@pytest.mark.parametrize(
    ("body", "cause"),
    [
        ({"providerState": "rich"}, "state is missing"),
        ({"state": "rich", "action": "set up"}, "action must be 'setup' or 'teardown'"),
        ({"state": "rich", "params": {"customers": 3}}, "customers must be a list"),
        (
            {"state": "rich", "params": {"holds": [STATES["holding"]["holds"][0] | {"customerId": "x"}]}},
            "x, which",
        ),
    ],
)
def test_a_bad_call_names_its_cause_and_changes_nothing(shop, body, cause):
    response = shop.sandbox.control.post("/pact", json=body)
    assert (response.status_code, cause in response.json()["error"]) == (422, True)
    assert shop.points() == (100, 100, 0)


def test_the_pacts_own_keys_lead_to_the_state_until_the_teardown(server):
    assert balance_under(server, PACTS_KEYS) == 100  # In a sandbox that --any-key makes.
    ok(change(server.shop, "rich"))
    assert [balance_under(server, PACTS_KEYS) for _ in range(2)] == [500, 500]
    assert balance_under(server, {"apikey": "from-the-pact"}) == (401, 1001)
    assert balance_under(server, PACTS_KEYS | {"apikey": "another-tests"}) == 100

    ok(change(server.shop, "rich", action="teardown"))
    assert server.shop.points() == (100, 100, 0)


def test_a_state_with_keys_lets_in_no_others(start_server):
    server, right = start_server(scenario=SCENARIO), {"apikey": "right-key", "secretkey": "right-secret"}
    seen = []
    for keys in (right, PACTS_KEYS, right | {"secretkey": "wrong"}, {}):
        ok(change(server.shop, "strict"))
        seen.append(balance_under(server, keys))
    assert seen == [100, (401, 1000), (401, 1001), (401, 1000)]


def test_an_interaction_leaves_no_loose_end(server):
    ok(change(server.shop, "rich"))
    hold = {"customerId": "ann", "transactionTime": WHEN, "pointsToHold": 5}
    url = f"{server.url}/api/v4.0/integrations/transactions/hold"
    ok(httpx.post(url, json=hold, headers=PACTS_KEYS, trust_env=False))
    assert server.shop.sandbox.loose_ends() == []


def test_states_outlast_a_restart(start_server, tmp_path):
    first = start_server("--db", tmp_path / "state.db")
    ok(first.shop.sandbox.control.put("/scenario", json=SCENARIO))
    first.stop()
    shop = start_server("--db", tmp_path / "state.db").shop
    ok(change(shop, "rich"))
    assert shop.points() == (500, 500, 0)


def test_states_in_a_seed_get_a_warning(shop):
    reply = ok(shop.sandbox.control.post("/seed", json={"states": STATES}))
    assert reply["warnings"][0].startswith("states have no effect in a seed")


def test_check_places_a_mistake_in_a_state_and_lets_a_state_amend_an_entry(tmp_path):
    (tmp_path / "shop.yaml").write_text(
        "holds: [{holdReference: G, customerId: ann, points: 1},"
        " {holdReference: H, customerId: ann, points: 1}]\n"
        "customers: [{customerId: ann, points: 9}]\n"
        "states:\n"
        "  larger: {holds: [{holdReference: H, points: 2}]}\n"
        "  wrong:\n"
        "    holds:\n"
        "      - {holdReference: H, pionts: 2}\n"
    )
    result = run_cli("check", "shop.yaml", cwd=tmp_path)
    assert (
        result.stderr
        == "shop.yaml:7: states.wrong.holds[0].pionts is not a known key; did you mean points?\n"
    )
