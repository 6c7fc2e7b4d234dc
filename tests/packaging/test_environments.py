"""The wheel in environments where another package or module is named `mockserver`."""

import os
import subprocess

import pytest

from tests.docs.examples import blocks, run_the_readmes_checkout

pytestmark = pytest.mark.packaging

MORE_TESTS = """
import pytest

@pytest.mark.gameball("otp")
def test_a_marker(gameball):
    assert gameball.api.get("/customers/bob").status_code == 404

def test_a_finding(gameball):
    order = {"customerId": "a", "orderId": "o", "orderDate": "2026-01-01", "totalPaid": 5}
    gameball.api.post("/orders", json={**order, "totalPrice": 9, "totalDiscount": 0})
"""


def use_as_the_readme_says(scripts, project, more_tests="", **variables):
    options = {"cwd": project, "env": os.environ | variables, "text": True, "stdout": subprocess.PIPE}
    serve = [scripts / "gameball-sandbox", "--port", "0", "--stop-with-stdin"]
    with subprocess.Popen(serve, stdin=subprocess.PIPE, **options) as server:
        run_the_readmes_checkout(server.stdout.readline().split()[-1])

    (project / "test_shop.py").write_text(blocks("README.md", "python")[0] + MORE_TESTS + more_tests)
    passed = 2 + more_tests.count("def test")
    for command in ([scripts / "pytest"], [scripts / "python", "-m", "pytest"]):
        report = subprocess.run([*command, "--gameball-fail-on-findings"], **options).stdout
        assert f"1 failed, {passed} passed in" in report
        assert "paid-mismatch" in report.partition("Gameball journal")[2]


@pytest.mark.parametrize("on_the_path", [False, True])
def test_in_a_project_with_its_own_mockserver_module(install, distributions, tmp_path, on_the_path):
    (tmp_path / "mockserver.py").write_text("OWNER = 'the shop'")
    theirs = "def test_theirs():\n    from mockserver import OWNER"
    variables = {"PYTHONPATH": str(tmp_path)} if on_the_path else {}
    use_as_the_readme_says(install(distributions["wheel"], "pytest"), tmp_path, theirs, **variables)


def test_with_mockservers_client_installed_over_us_and_then_removed(uv, install, distributions, tmp_path):
    install(distributions["wheel"], "pytest")
    scripts = install("mockserver-client")
    use_as_the_readme_says(
        scripts, tmp_path, "def test_theirs():\n    from mockserver import MockServerClient"
    )
    uv("pip", "uninstall", "--python", scripts.parent, "mockserver-client")
    use_as_the_readme_says(scripts, tmp_path)
