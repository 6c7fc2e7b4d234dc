"""The Node client among hooks, retries, mocks and concurrent tests."""

import json
import re
import threading
from http.server import BaseHTTPRequestHandler, HTTPServer
from pathlib import Path

import pytest

from gameball_sandbox.version import __version__

JEST = ["jest", "--json", "--outputFile=report.json", "--testMatch=**/*.jest.*js", "--testEnvironment"]
GATES = '--testEnvironmentOptions={"failOnFindings": true, "failOnLooseEnds": true}'
pytestmark = pytest.mark.xdist_group("node")


@pytest.fixture(scope="module")
def project(copy_of):
    return copy_of(Path(__file__).parent / "node")


@pytest.fixture
def server(start_server):
    """A running one, in which nothing may be left."""
    server = start_server()
    yield {"GAMEBALL_SANDBOX_URL": server.url}
    assert len(server.shop.sandbox.control.get("/sandboxes").json()["sandboxes"]) == 1


def report_of(project):
    return json.loads((project.folder / "report.json").read_text())


def orders_in(text):
    return sorted(set(re.findall(r"\(order (of-\w+)", text)))


def test_jest_blames_the_right_test_among_hooks_and_concurrent_ones(project, server):
    modules = {"NODE_OPTIONS": "--experimental-vm-modules"}
    _, output = project.run(*JEST, "gameball-sandbox/jest", GATES, "hooks", "exported", **server, **modules)
    tests = [test for file in report_of(project)["testResults"] for test in file["assertionResults"]]
    failed = {
        test["fullName"]: orders_in(str(test["failureMessages"])) for test in tests if test["failureMessages"]
    }
    assert failed == {"concurrent guilty": ["of-concurrent"], "hooks guilty": ["of-hooks"]}, output
    assert len(tests) == 6 + 2


def test_a_server_that_is_slow_to_start_times_no_test_of_jests_out(project):
    slow = '--testEnvironmentOptions={"command": ["sh", "slow-server.sh"]}'
    status, output = project.run(*JEST, "gameball-sandbox/jest", slow, "--testTimeout=2000", "suite")
    assert (status, "2 passed" in output) == (0, True), output


def test_jest_checks_the_server_version_once_for_all_files_of_a_process(project):
    paths = []

    class StubHandler(BaseHTTPRequestHandler):
        def do_GET(self):
            paths.append(self.path)
            self.send_response(200)
            self.send_header("Content-Type", "application/json")
            self.end_headers()
            self.wfile.write(json.dumps({"version": __version__, "faults": []}).encode())

    for name in ("first", "second"):
        (project.folder / f"version-{name}.jest.js").write_text("""
            const { Gameball } = require("gameball-sandbox");
            const gameball = new Gameball(process.env.GAMEBALL_SANDBOX_URL, "key", "secret");
            test("lists faults", () => expect(gameball.faults()).resolves.toEqual([]));
        """)
    with HTTPServer(("127.0.0.1", 0), StubHandler) as stub:
        threading.Thread(target=stub.serve_forever, daemon=True).start()
        command = [*JEST, "gameball-sandbox/jest", "--runInBand", "version-"]
        status, output = project.run(*command, GAMEBALL_SANDBOX_URL=f"http://127.0.0.1:{stub.server_port}")
        stub.shutdown()
    assert (status, paths) == (0, ["/_sandbox/health", "/_sandbox/faults", "/_sandbox/faults"]), output


def test_jest_says_which_environment_it_needs(project):
    status, output = project.run(*JEST, "node", "suite")
    assert (status, 'needs testEnvironment: "gameball-sandbox/jest"' in output) == (1, True), output


def test_a_mistyped_option_of_jests_is_refused(project):
    mistyped = '--testEnvironmentOptions={"failOnFinding": true}'
    status, output = project.run(*JEST, "gameball-sandbox/jest", mistyped, "suite")
    assert (status, "has no option failOnFinding;" in output) == (1, True), output


@pytest.mark.parametrize(
    ("command", "both_passed"),
    [
        ([*JEST, "gameball-sandbox/jest", GATES, "suite"], "2 passed"),
        (["node", "--test", "--test-reporter=spec", "suite.node.js"], "pass 2"),
    ],
)
def test_a_suites_own_sandbox_lasts_for_its_tests_and_is_judged(project, server, command, both_passed):
    status, output = project.run(*command, **server)
    assert (status, orders_in(output), both_passed in output) == (1, ["of-suite"], True), output


@pytest.mark.parametrize("flags", [[], ["--parallel", "--jobs=2"]])
def test_mocha_runs_every_test_after_a_finding(project, flags):
    report = ["--reporter=json", "--reporter-option=output=report.json"]
    _, output = project.run("mocha", "hooks.mocha.mjs", "--check-leaks", *report, *flags)
    report = report_of(project)
    failed = {each["title"].partition(" hook")[0]: each["err"]["stack"] for each in report["failures"]}
    assert {title: orders_in(text) for title, text in failed.items()} == {
        "guilty": ["of-hooks"],
        "too slow": [],
        '"after all"': ["of-suite"],
    }, output
    passed = {each["title"] for each in report["passes"]}
    assert passed == {"tidied up afterwards", "orders", "sees it", "passes when retried"}


def test_mochas_other_tests_are_reported_when_one_of_the_suites_own_hooks_fails(project):
    _, output = project.run("mocha", "throwing.mocha.mjs", "--reporter=tap")
    lines = [line for line in output.splitlines() if line.startswith(("ok", "not ok"))]
    assert [re.sub(r" \d+| hook.*", "", line) for line in lines] == [
        "ok throwing first",
        'not ok throwing "after each"',
        "not ok other guilty",
    ], output


def test_a_playwright_test_has_its_own_sandbox_and_keeps_the_projects_options(project, server):
    status, output = project.run("playwright", "test", "own", **server)
    assert (status, orders_in(output)) == (1, ["of-own"]), output
    assert re.search(r"1 failed\n.* \W guilty .*\n *2 passed", output), output


def test_in_a_shared_sandbox_exec_answers_for_customers_that_no_test_has(project):
    _, output = project.run(
        *"gameball-sandbox exec --quiet --fail-on-findings -- playwright test shared".split()
    )
    of_playwright, _, of_exec = output.partition("The sandbox reported 2 findings:")
    assert re.search(r"1 failed\n.* \W guilty by a claim .*\n *2 passed", of_playwright), output
    assert "nobody's: it has no customers of its own" in of_playwright
    assert "POST /clock changes the shared sandbox" in of_playwright
    assert re.search(r"\W guilty by a claim: paid-mismatch.*of-claim", of_exec)
    assert re.search(r"sandbox sandbox-api-key: paid-mismatch.*of-nobody", of_exec)


def test_without_its_flags_exec_still_tells_of_those(project):
    _, output = project.run(*"gameball-sandbox exec --quiet -- playwright test shared".split())
    assert re.findall(r"^Warning: sandbox .*\(order (.*),", output, re.MULTILINE) == ["of-nobody"], output


@pytest.mark.parametrize(
    ("tests", "allow", "status", "told"),
    [
        ("once", "", 1, r"FAILED write-lost.*Seen in: [^\n]*orders once"),
        ("once", "write-lost", 0, r"write-lost \(allowed\)"),
        (".", "", 2, "shares a sandbox in which one has faults of its own:.*orders once"),
    ],
)
def test_exploring_a_shared_sandbox_names_its_tests(project, tests, allow, status, told):
    command = ["--only", "unavailable", "--", "playwright", "test", "explored", "--workers=1", "-g", tests]
    result, output = project.run("gameball-sandbox", "explore", *command, ALLOW=allow)
    assert (result, bool(re.search(told, output, re.DOTALL))) == (status, True), output


def test_the_controls_go_round_mocks_fake_timers_and_a_fake_dom(project):
    status, output = project.run("vitest", "run", "mocks")
    assert (status, "3 passed" in output) == (0, True), output


def test_the_types_hold_for_commonjs_mocha_and_playwright(project):
    assert project.run("tsc", "-p", ".") == (0, "")
