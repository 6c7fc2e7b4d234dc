"""The Node client, installed from its tarball into a project whose only way to the server is its .venv."""

import os
import re
import shutil
import subprocess
import sys
from pathlib import Path

import pytest
from pydantic.alias_generators import to_camel

from gameball_sandbox import Gameball
from tests.reports.reading import cases_in
from tests.support import ROOT, needs, run_cli

HERE = Path(__file__).parent
TOOLS = HERE / "node_modules"
RUNNERS = {
    "node:test": ["--test", "--test-reporter=spec"],
    "vitest": [TOOLS / "vitest/vitest.mjs", "run", "--maxWorkers=2"],
}


def npm(*arguments, cwd):
    flags = ["--silent", "--offline", "--no-package-lock", "--no-audit", "--no-fund"]
    return subprocess.check_output([needs("npm"), *arguments, *flags], cwd=cwd, text=True).strip()


@pytest.fixture(scope="module")
def project(tmp_path_factory):
    if not (TOOLS / "vitest").is_dir():
        pytest.skip("vitest is not installed; `make test-clients` installs it with npm")
    parent = tmp_path_factory.mktemp("node")
    (parent / "node_modules").symlink_to(TOOLS)
    (parent / ".venv").symlink_to(sys.prefix)
    folder = shutil.copytree(HERE / "node", parent / "project")
    for source in ROOT.glob("docs/examples/node-shop/*.js"):
        shutil.copy(source, folder)
    (folder / "package.json").write_text('{"type": "module"}')
    npm("install", parent / npm("pack", ROOT / "clients/node", cwd=parent), cwd=folder)
    return folder


def node(*arguments, cwd, **variables):
    result = subprocess.run(
        [needs("node"), *arguments],
        cwd=cwd,
        env={"PATH": os.defpath, "NO_COLOR": "1", **variables},
        text=True,
        stdout=subprocess.PIPE,
        stderr=subprocess.STDOUT,
        timeout=90,
    )
    return result.returncode, result.stdout


def outcomes(output):
    """How many tests passed and failed, in either runner's words."""
    summary = output.rpartition("Tests ")[2] if "Test Files" in output else output
    found = (re.search(rf"(\d+) {word}ed|. {word} (\d+)", summary) for word in ("pass", "fail"))
    return tuple(int(match[1] or match[2]) if match else 0 for match in found)


def test_the_types_hold_for_the_source_the_example_and_both_runners(project):
    assert node(TOOLS / "typescript/bin/tsc", "-p", ".", cwd=project) == (0, "")


def test_it_has_every_control_of_the_python_client():
    members = {to_camel(name) for name in dir(Gameball("", "", "")) if not name.startswith("_")} - {"close"}
    declared = (ROOT / "clients/node/index.d.ts").read_text().partition("export class Gameball")[2]
    assert members - set(re.findall(r"^  (?:static |readonly )?(\w+)", declared, re.MULTILINE)) == set()


@pytest.mark.parametrize("runner", RUNNERS)
def test_the_controls_on_a_server_that_it_starts(project, runner):
    status, output = node(*RUNNERS[runner], "controls.test.js", "exported.test.js", cwd=project)
    assert (status, outcomes(output)) == (0, (13, 0)), output


@pytest.mark.parametrize("runner", RUNNERS)
def test_failures_are_explained_and_a_running_server_is_left_clean(project, runner, start_server):
    server = start_server(admin_token="t")
    variables = {"GAMEBALL_SANDBOX_URL": server.url, "GAMEBALL_SANDBOX_ADMIN_TOKEN": "t"}
    status, output = node(*RUNNERS[runner], "failing.test.js", "exported.test.js", cwd=project, **variables)
    assert (status, outcomes(output)) == (1, (3, 2)), output
    told = [
        "404 GET /api/v4.0/integrations/customers/nobody  customer does not exist",
        "paid-mismatch: totalPaid is 90",
    ]
    told += ["The nearest is POST /orders", "a mistyped fault: fault-never-struck"]
    assert [text for text in told if text not in output] == [], output
    assert "unmentioned" not in output
    assert len(server.shop.sandbox.control.get("/sandboxes").json()["sandboxes"]) == 1


@pytest.mark.parametrize("runner", RUNNERS)
def test_under_exec_a_report_has_each_tests_name_error_and_requests(project, runner, tmp_path):
    report = tmp_path / "run.html"
    run_cli("exec", "--report", report, "--", needs("node"), *RUNNERS[runner], "failing.test.js", cwd=project)
    cases = cases_in(report)
    assert {name: (case["outcome"], len(case["requests"])) for name, case in cases.items()} == {
        "an assertion": ("failed", 1),
        "a finding": ("failed", 1),
        "a mistyped fault": ("passed", 1),
    }
    assert "404 !== 200" in cases["an assertion"]["error"]


def test_version_check_against_stub_servers(project):
    status, output = node(*RUNNERS["node:test"], "version.test.js", cwd=project)
    assert (status, outcomes(output)) == (0, (8, 0)), output


def test_expected_failure_has_no_loose_ends_and_no_report_case(project, tmp_path):
    report = tmp_path / "run.html"
    command = [needs("node"), *RUNNERS["node:test"], "expected-failure.test.js"]
    result = run_cli("exec", "--report", report, "--", *command, cwd=project)
    output = result.stdout + result.stderr
    assert (result.returncode, "hold-left-open" in output) == (0, False), output
    assert cases_in(report) == {}


def test_inaccessible_scenario_file_raises_eacces(project, gameball_url):
    # Root bypasses file modes, so the script drops its privileges after it has loaded the client.
    script = """
        const { Gameball } = require("gameball-sandbox");
        if (process.getuid() === 0) process.setuid(65534);
        const options = { scenario: "private/shop.yaml" };
        Gameball.create(process.argv[1], options).catch((error) => console.log(error.code));
    """
    (project / "private").mkdir(mode=0)
    try:
        assert node("-e", script, gameball_url, cwd=project) == (0, "EACCES\n")
    finally:
        (project / "private").rmdir()


def test_the_example_shop_installs_the_folder_and_runs_as_an_editor_would_run_it(tmp_path):
    for folder in ("clients/node", "docs/examples/node-shop"):
        shutil.copytree(ROOT / folder, tmp_path / folder, ignore=shutil.ignore_patterns("node_modules"))
    shop = tmp_path / "docs/examples/node-shop"
    npm("install", cwd=shop)
    run = ["--test-reporter=spec", shop / "shop.test.js"]
    assert "set GAMEBALL_SANDBOX_COMMAND" in node(*run, cwd=tmp_path.anchor, HOME=str(tmp_path))[1]

    (tmp_path / ".venv").symlink_to(sys.prefix)
    status, output = node(*run, cwd=tmp_path.anchor)
    assert (status, outcomes(output)) == (0, (8, 0)), output


@pytest.mark.parametrize("runner", RUNNERS)
@pytest.mark.parametrize(("gate", "expected"), [("", (0, (3, 0))), ("1", (1, (2, 1)))])
def test_a_loose_end_is_told_and_fails_its_test_only_if_asked(project, runner, gate, expected):
    status, output = node(*RUNNERS[runner], "loose-ends.test.js", cwd=project, GATE=gate)
    assert (status, outcomes(output)) == expected, output
    assert ("hold on 7 points" in output, "hold on 8" in output, "hold on 9" in output) == (
        True,
        False,
        False,
    )


def test_the_example_shop_is_blamed_only_if_it_takes_429_as_final(project, tmp_path):
    def explore(*flags):
        return run_cli("explore", *flags, "--", needs("node"), "--test", "shop.test.js", cwd=shop)

    shop = shutil.copytree(project, project.with_name(tmp_path.name))
    result = explore()
    assert result.returncode == 0, result.stdout
    client = shop / "loyalty.js"
    client.write_text(client.read_text().replace(" || response.status === 429", ""))
    result = explore("--only", "rate-limited POST /transactions/refund")
    assert (result.returncode, "Seen in:        a partial refund takes back" in result.stdout) == (1, True)


@pytest.mark.parametrize("export", ["", "1"])
def test_a_failure_skips_neither_the_apps_hooks_nor_our_cleaning_up(project, start_server, export):
    server = start_server()
    variables = {"GAMEBALL_SANDBOX_URL": server.url, "EXPORT": export}
    status, output = node(*RUNNERS["node:test"], "hooks.test.js", cwd=project, **variables)
    assert (status, outcomes(output)[0], "/customers/slow" in output) == (1, 1, True), output
    assert len(server.shop.sandbox.control.get("/sandboxes").json()["sandboxes"]) == 1


def test_exported_keys_last_when_vitest_runs_several_files_in_one_module_cache(project, start_server):
    server = start_server()
    shutil.copy(project / "exported.test.js", project / "exported-again.test.js")
    run = [*RUNNERS["vitest"][:2], "--no-isolate", "--no-file-parallelism", "exported"]
    status, output = node(*run, cwd=project, GAMEBALL_SANDBOX_URL=server.url)
    assert (status, outcomes(output)) == (0, (4, 0)), output
    assert len(server.shop.sandbox.control.get("/sandboxes").json()["sandboxes"]) == 1
