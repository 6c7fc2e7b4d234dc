import json
import re
import subprocess
import sys
from functools import partial
from pathlib import Path

import pytest

from tests.support import ROOT, ok, run_cli
from tests.tools.generated import FILES

SEEDED = {"customers": [{"customerId": "alice", "points": 10**9}]}
ABOUT_REPLIES = ("wrong-status", "wrong-error-code", "unknown-reply-field", "wrong-type", "unknown-value")
ANY_DIGITS = re.compile(r"\d+")


@pytest.mark.parametrize("name", FILES)
def test_generated_files_have_not_drifted(name):
    is_current = (ROOT / name).read_text() == FILES[name]()
    assert is_current, "run `make generate`"


def run_examples(client, base_url, document):
    statuses = {}
    for path, methods in document["paths"].items():
        for method, operation in methods.items():
            parameters = operation.get("parameters", [])
            examples = {each["name"]: each.get("example") for each in parameters}
            body = (
                operation.get("requestBody", {}).get("content", {}).get("application/json", {"example": None})
            )
            if "example" in body and all(examples[name] for name in re.findall(r"{(\w+)}", path)):
                query = {
                    each["name"]: each["example"]
                    for each in parameters
                    if "example" in each and each["in"] == "query"
                }
                url = base_url + path.format(**examples)
                response = client.request(method, url, params=query, json=body["example"])
                statuses[operation["operationId"]] = (
                    response.is_success and "x-sandbox-reason" not in response.headers
                )
    return statuses


@pytest.mark.parametrize(
    ("name", "lacking"),
    [
        pytest.param("openapi.json", [], marks=pytest.mark.gameball("showcase"), id="showcase"),
        pytest.param("openapi.json", ["get_stamps_progress", "get_streak_progress"], id="demo"),
        pytest.param("openapi-v3.json", [], id="v3"),
    ],
)
def test_every_vendor_example_works_in_the_order_shown(gameball, name, lacking):
    document = ok(gameball.api.get(f"{gameball.base_url}/{name}"))
    statuses = run_examples(gameball.api, gameball.base_url, document)
    assert [name for name, passed in statuses.items() if not passed] == lacking
    assert len(statuses) == sum(map(len, document["paths"].values()))
    assert gameball.findings() == []


def test_the_control_examples_work(gameball):
    statuses = run_examples(gameball.control, gameball.base_url, ok(gameball.control.get("/openapi.json")))
    assert set(statuses.values()) == {True}


def test_the_docs_page_works_offline(gameball, page):
    requested = []
    page.on("request", lambda request: requested.append(request.url))
    page.goto(f"{gameball.base_url}/docs")
    page.get_by_text("Read the tiers and their benefits").click()
    page.get_by_role("button", name="Execute").click()
    page.get_by_text("AUTHENTICATION_ERROR").wait_for()
    page.goto(f"{gameball.base_url}/docs?v3")
    page.get_by_text("Read a player's points").wait_for()
    assert [url for url in requested if not url.startswith((gameball.base_url, "data:"))] == []


def run_schemathesis(server, document, config, folder, links, *flags):
    """The paths that succeeded, after checking that nothing failed and that links were followed."""
    report = folder / "calls.har"
    command = [
        sys.executable,
        "-m",
        "schemathesis.cli",
        "--config-file",
        Path(__file__).with_name(config),
        "run",
    ]
    command += [f"{server.url}/{document}", "--report", "har", "--report-har-path", report, *flags]
    result = subprocess.run(command, cwd=folder, capture_output=True, text=True)
    assert result.returncode == 0, result.stdout[-8000:] + result.stderr
    assert int(re.search(r"API Links: +(\d+) covered", result.stdout)[1]) >= links, result.stdout
    # Whatever the sandbox answers is true to the API, so `verify` must raise no false alarm on it.
    problems = json.loads(run_cli("verify", "--json", report).stdout)["problems"]
    assert [each for each in problems if each["code"] in ABOUT_REPLIES] == []
    calls = json.loads(report.read_text())["log"]["entries"]
    return {
        ANY_DIGITS.sub("0", call["request"]["url"].partition("/integrations")[2].partition("?")[0])
        for call in calls
        if call["response"]["status"] in (200, 202)
    }


@pytest.mark.contract
@pytest.mark.parametrize("dialect", ["reference", "observed"])
def test_schemathesis_finds_nothing_and_reaches_success(start_server, tmp_path, dialect):
    server = start_server("--dialect", dialect, "--quiet", "--scenario", "showcase", scenario=SEEDED)
    flags = []
    if dialect == "observed":
        # One route is absent in this dialect. Both dialects parse alike, so the other covers the bounds.
        flags = ["--exclude-operation-id", "lock_coupons", "--phases", "examples,fuzzing,stateful"]
    assert run_schemathesis(server, "openapi.json", "schemathesis.toml", tmp_path, 5, *flags) >= {
        "/orders",
        "/transactions/hold",
        "/transactions/redeem",
        "/transactions/refund",
        "/coupons/burn",
        "/coupons/automatic",
        "/batch/orders",
        "/batch/0",
        "/batches/0/status",
        "/customers/alice/activities",
        "/customers/alice/notifications",
        "/customers/alice/stamps/0",
        "/customers/alice/streaks/0",
        "/customers/social-challenges",
        "/leaderboard",
        "/configurations/coupon",
    }


@pytest.mark.contract
def test_schemathesis_finds_nothing_in_v3(start_server, tmp_path):
    server = start_server("--quiet", "--scenario", "demo", scenario=SEEDED)
    run = partial(run_schemathesis, server, "openapi-v3.json", "schemathesis-v3.toml", tmp_path)
    succeeded = run(3)
    starts = ("save_player", "start_player_batch")  # Or every sequence starts there.
    run(2, "--phases", "stateful", *(f"--exclude-operation-id={name}" for name in starts))
    transactions = {
        f"/transaction/{kind}" for kind in ("cashback", "hold", "redeem", "refund", "manual", "list")
    }
    reads = {"/leaderboard", "/config", "/player/alice/progress", "/notifications/alice", "/batch/0"}
    writes = {"/player", "/event", "/order", "/action", "/batch", "/notifications"}
    assert succeeded >= transactions | reads | writes
