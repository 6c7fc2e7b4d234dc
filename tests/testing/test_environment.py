"""An app that is configured at import, and the signs that a test missed its sandbox."""

import pytest

APP = """
import os
import httpx

http = httpx.Client(base_url=os.environ["SHOP_URL"], headers={
    "apikey": os.environ["GAMEBALL_API_KEY"], "secretkey": os.environ["SHOP_SECRET"]}, trust_env=False)
AT_IMPORT = http.get("/customers/alice/balance").json()["totalPointsBalance"]

def order(**fields):
    body = {"customerId": "alice", "orderId": "o", "orderDate": "2026-01-01", "totalPaid": 5}
    http.post("/orders", json=body | fields).raise_for_status()
    return http.get("/customers/alice/balance").json()["totalPointsBalance"]
"""
INI = """
[pytest]
gameball_env_vars =
    SHOP_URL = {base_url}/api/v4.0/integrations
    SHOP_SECRET={secret_key}
"""
TESTS = """
import os
import pytest
import app

@pytest.mark.parametrize("number", range(4))
def test_fresh_without_asking(number, pytestconfig):
    assert (app.AT_IMPORT, app.order()) == (1000, 1005)
    name = os.environ.get("PYTEST_XDIST_WORKER", "main")
    (pytestconfig.rootpath / f"{name}.keys").write_text(f"{app.http.base_url} {app.http.headers['apikey']}")

@pytest.mark.gameball({"program": {"cashback": {"rewardWalletFactor": 3}}})
def test_a_marker(gameball):
    assert app.order() == 15
    gameball.reset()
    assert (app.order(), gameball.api_key) == (15, app.http.headers["apikey"])

def test_a_finding():
    app.order(totalPrice=9, totalDiscount=0)
"""


@pytest.mark.parametrize("workers", [0, 2])
def test_an_app_that_conftest_imports_gets_fresh_state_under_one_set_of_keys(pytester, workers):
    pytester.makeini(INI)
    pytester.makeconftest("import app")
    pytester.makepyfile(app=APP, test_app=TESTS)
    result = pytester.runpytest_subprocess("--gameball-fail-on-findings", "-n", str(workers))
    result.assert_outcomes(passed=5, failed=1, warnings=0)
    result.stdout.fnmatch_lines(["*paid-mismatch*", "FAILED*test_a_finding*"])
    urls, keys = zip(*(path.read_text().split() for path in pytester.path.glob("*.keys")), strict=True)
    assert (len(set(urls)), len(set(keys))) == (1, workers or 1)


def test_the_flag_alone_uses_a_running_server_and_leaves_nothing_on_it(pytester, start_server):
    server = start_server()
    pytester.makepyfile(
        f"""
        import os
        URL, KEY = os.environ["GAMEBALL_BASE_URL"], os.environ["GAMEBALL_SECRET_KEY"]

        def test_it(gameball):
            assert (URL, KEY) == ("{server.url}", gameball.secret_key)
        """
    )
    pytester.runpytest_subprocess("--gameball-env", f"--gameball-url={server.url}").assert_outcomes(passed=1)
    assert len(server.shop.sandbox.control.get("/sandboxes").json()["sandboxes"]) == 1


@pytest.mark.parametrize(
    ("setting", "cause"),
    [
        ("gameball_env_vars = URL={url}", "*must be a name, = and a value with one of {base_url}*"),
        ("gameball_env = URL={base_url}", "*gameball_env is true or false*"),
        ("gameball_env = true\naddopts = --gameball-scenario dmeo", "*did you mean demo?"),
    ],
)
def test_a_mistake_in_the_settings_stops_the_run(pytester, setting, cause):
    pytester.makeini(f"[pytest]\n{setting}")
    result = pytester.runpytest_subprocess()
    assert result.ret == pytest.ExitCode.USAGE_ERROR
    result.stderr.fnmatch_lines([cause])


DOUBTFUL = """
import pytest

def test_strays(gameball):
    gameball.api.get("/customers/alice", headers={"apikey": "sandbox-api-key"})

def test_a_mistyped_fault(gameball):
    gameball.add_fault("/order", status=503)

@pytest.mark.gameball("demo", {"faults": [{"path": "/ordrs", "status": 503}]})
def test_one_in_a_marker(gameball):
    pass

def test_a_fault_that_strikes(gameball):
    gameball.add_fault("/orders", status=503)
    gameball.api.post("/orders")
"""


def test_doubts_are_warnings_that_no_filter_turns_into_failures(pytester):
    pytester.makepyfile(test_shop=DOUBTFUL)
    result = pytester.runpytest_subprocess("-W", "error", "--gameball-fail-on-findings")
    result.assert_outcomes(passed=4, warnings=5)
    result.stdout.fnmatch_lines(
        [
            "*test_shop.py:3: GameballWarning: *1 request went to another*sandbox-api-key*--gameball-env.",
            "*test_shop.py:7: GameballWarning: *Did you mean /orders*",
            "*test_shop.py:6: GameballWarning: fault-never-struck: The fault on /order never struck*",
            "*The nearest is POST /orders.",
            "*fault-never-struck: The fault on /ordrs*",
        ]
    )
    pytester.runpytest_subprocess("--gameball-fail-on-advice").assert_outcomes(passed=2, failed=2)


IN_FIXTURES = """
import pytest
import app

def bad_order(name):
    app.order(orderId=name, totalPrice=9, totalDiscount=0)

@pytest.fixture(scope="session")
def wide():
    bad_order("session-start")
    yield
    bad_order("session-end")

@pytest.fixture
def narrow():
    yield
    bad_order("teardown")

def test_first(wide): pass
def test_second(narrow): pass
def test_third(): pass
"""


def test_findings_that_fixtures_make_do_not_escape_the_gate(pytester):
    pytester.makeini(INI)
    pytester.makepyfile(app=APP, test_app=IN_FIXTURES)
    result = pytester.runpytest_subprocess("--gameball-fail-on-findings", "-rN")
    result.assert_outcomes(failed=1, passed=2, errors=2)
    result.stdout.fnmatch_lines(
        [
            "*teardown of test_second*",
            "*order teardown*",
            "*order session-end*",
            "*test_first*",
            "*order session-start*",
        ]
    )
