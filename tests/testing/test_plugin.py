import sys

import httpx
import pytest

from tests.support import get_unprivileged_prefix

ORDER = """
def order(gameball, **fields):
    body = {"customerId": "a", "orderId": "o", "orderDate": "2026-01-01", "totalPaid": 5}
    return gameball.api.post("/orders", json=body | fields)
"""


def test_workers_share_one_server_which_stops_with_the_run(pytester):
    pytester.makepyfile(
        ORDER
        + """
import pytest

@pytest.mark.parametrize("number", range(6))
def test_fresh(gameball, worker_id, pytestconfig, number):
    assert order(gameball).status_code == 200
    (pytestconfig.rootpath / f"{worker_id}.url").write_text(gameball.base_url)
"""
    )
    pytester.runpytest_subprocess("-n", "2").assert_outcomes(passed=6)
    [url, other] = [path.read_text() for path in pytester.path.glob("*.url")]
    assert url == other
    with pytest.raises(httpx.ConnectError):
        httpx.get(url, trust_env=False)


def test_markers_options_and_the_journal_against_a_running_server(pytester, start_server):
    server = start_server(admin_token="t")
    pytester.makefile(".yaml", shop="keys: {apiKey: fixed}\nprogram: {cashback: {rewardWalletFactor: 3}}")
    pytester.makepyfile(
        ORDER
        + """
import pytest

@pytest.mark.gameball("shop.yaml", {"program": {"cashback": {"amountRewardThreshold": 0.5}}})
def test_marker(gameball):
    assert order(gameball).json()["rewardedPoints"] == 30

def test_dialect(gameball):
    gameball.reset()
    assert "availablePointsBalance" not in gameball.api.get("/customers/alice/balance").json()

def test_advice_passes(gameball):
    order(gameball, colour="red")

def test_finding_fails(gameball):
    order(gameball, totalPrice=9, totalDiscount=0)
    gameball.reset()

def test_journal(gameball):
    assert order(gameball, customerId="").status_code == 200

@pytest.mark.gameball("dmeo")
def test_typo(gameball):
    pass

@pytest.mark.gameball("demo", {"program": {"curency": "EUR"}})
def test_typo_in_a_dict(gameball):
    pass
"""
    )
    options = [
        f"--gameball-url={server.url}",
        "--gameball-admin-token=t",
        "--gameball-dialect=observed",
        "--gameball-fail-on-findings",
    ]
    result = pytester.runpytest_subprocess(*options)
    result.assert_outcomes(passed=3, failed=2, errors=2)
    result.stdout.fnmatch_lines(
        [
            "*did you mean demo?",
            "*the test's scenario: program.curency is not a known key; did you mean currency?",
            "*paid-mismatch: totalPaid is 5* (order *, customer *)",
            "*Gameball journal*",
            "400 POST */orders  customer id is missing",
        ]
    )
    assert len(server.shop.sandbox.control.get("/sandboxes").json()["sandboxes"]) == 1


def test_a_server_that_lasts_for_one_test_is_left_before_it_stops(pytester):
    pytester.makepyfile(
        """
        import pytest
        from gameball_sandbox.process import ServerProcess

        @pytest.fixture
        def gameball_url():
            server = ServerProcess()
            yield server.url
            server.stop()

        def test_it(gameball):
            assert gameball.findings() == []
        """
    )
    pytester.runpytest_subprocess().assert_outcomes(passed=1)


def test_a_run_that_uses_no_fixture_imports_no_dependency(pytester, monkeypatch):
    monkeypatch.setenv("PYTEST_DISABLE_PLUGIN_AUTOLOAD", "1")
    dependencies = "{'httpx', 'pydantic', 'starlette', 'uvicorn', 'yaml', 'msgspec', 'mockserver'}"
    pytester.makepyfile(f"import sys\ndef test_modules(): assert not {dependencies} & set(sys.modules)")
    pytester.runpytest_subprocess("-p", "gameball_sandbox.plugin").assert_outcomes(passed=1)


def test_a_marker_reports_a_file_in_an_unreadable_directory(pytester):
    (directory := pytester.mkdir("private")).joinpath("shop.yaml").write_text("seed: 1")
    test = pytester.makepyfile(
        "import pytest\n@pytest.mark.gameball('private/shop.yaml')\ndef test_order(gameball): pass"
    )
    directory.chmod(0)
    result = pytester.run(*get_unprivileged_prefix(), sys.executable, "-m", "pytest", test)
    directory.chmod(0o700)
    result.stdout.fnmatch_lines(["*Permission denied*private/shop.yaml*"])
