"""A consumer's pact, written and verified by pact-python."""

import os
import shutil
import subprocess
import sys

import pytest

from tests.docs.examples import blocks
from tests.support import ROOT

pytestmark = pytest.mark.contract
EXAMPLE = ROOT / "docs/examples/pact-shop"
PACT, PROVIDER = "pacts/shop-gameball.json", "test_provider.py"
WITH_THE_FIXTURE = """
import pytest
from pact import Verifier

@pytest.mark.gameball("scenario.yaml")
def test_pact(gameball):
    verifier = Verifier("gameball", "127.0.0.1").add_transport(url=gameball.base_url).add_source("pacts")
    verifier.add_custom_header("apikey", gameball.api_key).filter("^(a hold|the [bcs].*)")
    verifier.state_handler(f"{gameball.base_url}/_sandbox/pact", body=True).verify()
    assert len(gameball.requests()) == 5
"""


def run(folder, *arguments):
    command = [sys.executable, "-m", "pytest", "-p", "no:schemathesis", "-p", "no:cacheprovider", *arguments]
    variables = os.environ | {"PACT_DO_NOT_TRACK": "true", "NO_PROXY": "127.0.0.1,localhost"}
    return subprocess.run(command, cwd=folder, env=variables, capture_output=True, text=True, timeout=120)


@pytest.fixture(scope="module")
def consumer(tmp_path_factory):
    folder = shutil.copytree(EXAMPLE, tmp_path_factory.mktemp("pact") / "shop")
    result = run(folder, "test_consumer.py")
    assert result.returncode == 0, result.stdout
    return folder


@pytest.fixture
def project(consumer, tmp_path):
    return shutil.copytree(consumer, tmp_path / "shop")


def replace_in(path, old, new):
    assert old in path.read_text()
    path.write_text(path.read_text().replace(old, new))


def test_the_guide_quotes_the_example_and_it_has_at_most_five_lines():
    [quoted], [scenario] = (blocks("docs/guides/contracts.md", each) for each in ("python", "yaml"))
    assert quoted in (EXAMPLE / PROVIDER).read_text()
    assert scenario == (EXAMPLE / "scenario.yaml").read_text()
    assert len(quoted.splitlines()) <= 5


@pytest.mark.parametrize("teardown", [False, True])
@pytest.mark.parametrize("body", [True, False])
def test_a_true_pact_passes_under_its_own_keys(project, body, teardown):
    replace_in(project / PROVIDER, "body=True", f"body={body}, teardown={teardown}")
    result = run(project, PROVIDER, "-s")
    assert result.returncode == 0, result.stdout
    assert result.stdout.count("has a matching body") == 6


def test_a_pact_is_verified_in_a_tests_own_sandbox_and_leaves_no_loose_end(project):
    (project / PROVIDER).write_text(WITH_THE_FIXTURE)
    result = run(project, PROVIDER, "--gameball-fail-on-loose-ends")
    assert result.returncode == 0, result.stdout


@pytest.mark.parametrize(
    ("true", "false", "complaint"),
    [
        ('"availablePointsBalance": 500', '"availablePoints": 500', "availablePoints"),
        ('"status": 404', '"status": 400', "1.1) has status code 400"),
        ("SAVE20 exists", "SAVE20 is there", '"SAVE20 is there" is not among the scenario'),
    ],
)
def test_a_false_pact_fails(project, true, false, complaint):
    replace_in(project / PACT, true, false)
    result = run(project, PROVIDER)
    assert (result.returncode, complaint in result.stdout) == (1, True), result.stdout
