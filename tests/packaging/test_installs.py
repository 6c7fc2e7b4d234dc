"""Each way of installing, used from outside the repository."""

import contextlib
import os
import signal
import subprocess
import sys
from pathlib import Path

import pytest

from gameball_sandbox import Gameball
from tests.docs.examples import block_with, run_the_readmes_checkout
from tests.support import KEYS, ROOT, Shop, needs

pytestmark = pytest.mark.packaging

USERS_TEST = """
import httpx
import pytest

@pytest.mark.gameball("storefront")
def test_checkout(gameball):
    who = {"customerId": "regular"}
    spend = {**who, "transactionTime": "2026-03-25", "amountToHold": 10}
    hold = gameball.api.post("/transactions/hold", json=spend)
    redemption = {"pointsHoldReference": hold.json()["holdReference"]}
    order = {**who, "orderId": "o", "orderDate": "2026-03-25", "totalPaid": 90, "redemption": redemption}
    assert gameball.api.post("/orders", json=order).json()["rewardedPoints"] == 2 * 90

def test_pages(gameball):
    for path in ("docs", "docs/swagger-ui-bundle.js", "openapi.json", "_sandbox/inspector/app.js"):
        assert httpx.get(f"{gameball.base_url}/{path}", trust_env=False).status_code == 200
"""


@pytest.mark.parametrize("kind", ["wheel", "sdist", "git"])
def test_an_install_runs_a_checkout(install, distributions, tmp_path, kind):
    if kind == "git":
        needs("git")
    scripts = install(distributions[kind], "pytest")
    (tmp_path / "test_shop.py").write_text(USERS_TEST)
    for command in (
        ["gameball-sandbox", "init"],
        ["gameball-sandbox", "check", "scenario.yaml"],
        ["pytest", "test_shop.py"],
    ):
        subprocess.run([scripts / command[0], *command[1:]], cwd=tmp_path, check=True)


@pytest.mark.parametrize(("platform", "has_uvloop"), [("windows", False), ("macos", True)])
def test_the_dependencies_have_wheels_for_other_platforms(uv, tmp_path, platform, has_uvloop):
    flags = ["--python-platform", platform, "--only-binary", ":all:", "--no-header"]
    uv("pip", "compile", ROOT / "pyproject.toml", *flags, "-o", tmp_path / "resolved")
    assert ("uvloop==" in (tmp_path / "resolved").read_text()) is has_uvloop


def test_make_run_sets_up_a_fresh_clone_and_serves(tmp_path):
    subprocess.run([needs("git"), "clone", "-q", ROOT, tmp_path], check=True)
    command = [needs("make"), "-s", "run", "ARGS=--port 0 --stop-with-stdin"]
    with subprocess.Popen(
        command, cwd=tmp_path, stdin=subprocess.PIPE, stdout=subprocess.PIPE, text=True
    ) as make:
        url = next(line for line in make.stdout if line.startswith("Gameball sandbox ready on ")).split()[-1]
        with contextlib.closing(Gameball(url, *KEYS)) as gameball:
            assert Shop(gameball).points("alice")[0] == 1000
    assert make.returncode == 0


def readme_line(start):
    [line] = (line for line in block_with("README.md", start).splitlines() if line.startswith(start))
    return line.partition("#")[0]


@pytest.mark.parametrize("way_in", [["git clone", "make run"], ["uvx"]], ids=" and ".join)
def test_the_readmes_way_in_serves_its_checkout(tmp_path, way_in):
    needs("git")
    needs("make")
    variables = os.environ | {
        "REPO": ROOT.as_uri(),
        "PATH": os.pathsep.join([os.environ["PATH"], str(Path(sys.executable).parent)]),  # For uvx.
        "UV_PYTHON_DOWNLOADS": "never",
        "GAMEBALL_SANDBOX_PORT": "0",
    }
    command = [needs("sh"), "-ec", "\n".join(map(readme_line, way_in))]
    options = {"cwd": tmp_path, "env": variables, "text": True, "start_new_session": True}
    with subprocess.Popen(command, stdout=subprocess.PIPE, **options) as shell:
        try:
            ready = next(line for line in shell.stdout if line.startswith("Gameball sandbox ready on "))
            run_the_readmes_checkout(ready.split()[-1])
        finally:
            os.killpg(shell.pid, signal.SIGTERM)
