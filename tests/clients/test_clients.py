"""Real HTTP stacks, each running the same checkout over a socket."""

import json
import os
import subprocess
import sys
from pathlib import Path

import pytest
from playwright.sync_api import Error as PageError

from tests.support import ROOT, needs

HERE = Path(__file__).parent
BALANCE_AFTER = 1000 - 100 + 90


def variables(gameball):
    return {
        "GAMEBALL_BASE_URL": gameball.base_url,
        "GAMEBALL_API_KEY": gameball.api_key,
        "GAMEBALL_SECRET_KEY": gameball.secret_key,
    }


def output_of(gameball, *command, **more):
    env = os.environ | variables(gameball) | {"no_proxy": "127.0.0.1"} | more
    return json.loads(subprocess.check_output(command, env=env, timeout=90))


def check_out(gameball, *command, **more):
    assert output_of(gameball, *command, **more)["availablePointsBalance"] == BALANCE_AFTER
    assert gameball.findings() == []


def test_curl(gameball):
    needs("curl")
    check_out(gameball, needs("sh"), HERE / "checkout.sh")


def test_node(gameball):
    check_out(gameball, needs("node"), HERE / "checkout.mjs")


def test_java_which_offers_h2c(gameball):
    needs("javac")
    check_out(gameball, needs("java"), HERE / "Checkout.java")
    assert "Upgrade" in gameball.requests()[0]["request"]["headers"]["connection"]


def generate_sdk(document, folder):
    (folder / "config.yaml").write_text("post_hooks: []")
    # The generator has its own environment, because it pins an older httpx.
    generate = [sys.executable, "-m", "uv", "tool", "run", "--python", sys.executable]
    generate += ["openapi-python-client==0.29.1", "generate", "--path", ROOT / "openapi" / document]
    generate += ["--meta", "none", "--output-path", "sdk", "--config", "config.yaml", "--fail-on-warning"]
    subprocess.run(generate, cwd=folder, check=True)


def test_a_client_generated_from_the_control_document_makes_a_copy_of_the_servers_sandbox(
    start_server, tmp_path
):
    generate_sdk("control.json", tmp_path)
    server = start_server()
    program = (
        "import sys, sdk; from sdk.api.sandboxes import create_sandbox;"
        "from sdk.models import Layer, ScenarioOrLayers as Body; client = sdk.Client(sys.argv[1]);"
        "create_sandbox.sync(client=client); create_sandbox.sync(client=client, body=Body());"
        "create_sandbox.sync(client=client, body=Body(layers=[Layer(name='demo')]))"
    )
    subprocess.run([sys.executable, "-c", program, server.url], cwd=tmp_path, check=True)
    sandboxes = server.shop.sandbox.control.get("/sandboxes").json()["sandboxes"]
    assert [each["customers"] for each in sandboxes] == [3] * 4


def test_a_generated_sdk(gameball, tmp_path):
    generate_sdk("gameball.json", tmp_path)
    check_out(gameball, sys.executable, HERE / "checkout_sdk.py", PYTHONPATH=str(tmp_path))


@pytest.mark.parametrize("dialect", ["reference", "observed"])
def test_the_vendors_python_sdk(gameball, dialect):
    gameball.seed(program={"dialect": dialect})
    report = output_of(gameball, sys.executable, HERE / "checkout_vendor_sdk.py")
    assert report["pointsBalance"] == 1000 - 100 + 110 - 30 + 25 - 20 + 5
    assert (report["tags"], report["repeated"]) == ("vip", 305)
    assert gameball.findings() == []


def test_a_session_token_made_by_nodes_jose(gameball):
    node = needs("node")
    if not (HERE / "node_modules/jose").is_dir():
        pytest.skip("jose is not installed; `make test-clients` installs it with npm")
    created = output_of(gameball, node, HERE / "session.mjs")
    assert gameball.api.get("/customers/erin").json()["gameballId"] == created["gameballId"]


def test_a_page_of_another_origin_can_check_out_and_read_errors_but_not_control(gameball, page, receiver):
    gameball.allow("hold-left-open", "write-refused")
    page.goto(receiver.url)
    page.add_script_tag(
        type="module", content=(HERE / "checkout.mjs").read_text() + "\nwindow.checkout = checkout;"
    )
    page.wait_for_function("!!window.checkout")
    run = "variables => window.checkout(variables)"
    assert page.evaluate(run, variables(gameball))["availablePointsBalance"] == BALANCE_AFTER
    with pytest.raises(PageError, match="422 transaction id already exists"):
        page.evaluate(run, variables(gameball))
    with pytest.raises(PageError, match="Failed to fetch"):
        page.evaluate("url => fetch(url)", f"{gameball.base_url}/_sandbox/sandboxes")
