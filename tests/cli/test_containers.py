"""What a container asks of the server."""

import os
import subprocess
import sys
import textwrap

import pytest
import trustme
import yaml

from tests.docs.examples import blocks
from tests.support import eventually, get_unprivileged_prefix, ok, parse_command_line, run_cli

TEXT = "GAMEBALL_SANDBOX_SCENARIO_TEXT"
SERVICE = yaml.safe_load(blocks("docs/guides/docker.md", "yaml")[2])["jobs"]["test"]["services"]["gameball"]


@pytest.fixture
def pem(tmp_path):
    trustme.CA().issue_cert("localhost").private_key_and_cert_chain_pem.write_to_path(tmp_path / "tls.pem")
    return tmp_path / "tls.pem"


@pytest.mark.parametrize(("flags", "has_bob"), [([], False), (["--scenario", "demo"], True)])
def test_the_guides_scenario_in_a_variable_is_laid_over_any_others(start_server, monkeypatch, flags, has_bob):
    monkeypatch.setenv(TEXT, textwrap.indent(SERVICE["env"][TEXT], "  "))
    shop = start_server(*flags).shop
    ok(shop.order(10, customerId="alice"))
    assert shop.points("alice")[0] == 500 + 2 * 10
    assert shop.api.get("/customers/bob").is_success is has_bob


def test_a_mistake_in_that_variable_is_placed():
    result = run_cli("--port", 0, variables={TEXT: "seed: 1\ncustomers: [{customerId: a, pionts: 1}]"})
    assert (result.returncode, result.stderr.startswith(f"{TEXT}:2: customers[0].pionts")) == (1, True)


def test_the_port_variable_of_a_kubernetes_service_is_ignored(monkeypatch):
    monkeypatch.setenv("GAMEBALL_SANDBOX_PORT", "tcp://127.0.0.1:80")
    assert [parse_command_line(*words)["port"] for words in (["serve"], ["health"], ["exec", "true"])] == [
        8400,
        8400,
        0,
    ]


def test_health_finds_a_server_whose_port_and_tls_came_by_flags(start_server, tmp_path, pem):
    file = tmp_path / "url"
    variables = {"GAMEBALL_SANDBOX_URL_FILE": str(file), "GAMEBALL_SANDBOX_PORT": "1"}
    server = start_server("--tls-cert", pem, "--tls-key", pem, "--url-file", file)
    eventually(file.exists)
    assert run_cli("health", variables=variables).stdout == f"ok: {server.url}\n"
    assert run_cli("health", "--port", 1, variables=variables).returncode == 1
    server.stop()
    assert (file.exists(), run_cli("health", variables=variables).returncode) == (False, 1)


def test_a_url_file_that_cannot_be_written_is_only_a_warning(start_server, tmp_path):
    server = start_server("--url-file", tmp_path / "absent/url")
    assert server.shop.points("alice")[0] == 1000
    assert "cannot be written" in server.stop()


@pytest.mark.parametrize("closed", ["file", "folder"])
@pytest.mark.parametrize(
    "flags",
    [
        ["--tls-cert", __file__, "--tls-key"],
        ["--scenario"],
        ["check"],
        ["explore", "true", "--db"],
    ],
    ids=["key", "scenario", "check", "explore's db"],
)
def test_a_file_that_the_user_may_not_read_is_called_that(pem, flags, closed):
    (path := pem if closed == "file" else pem.parent).chmod(0)
    command = [*get_unprivileged_prefix(), sys.executable, "-m", "mockserver", *flags, pem]
    variables = os.environ | {"GAMEBALL_SANDBOX_PORT": "0"}
    result = subprocess.run(command, env=variables, capture_output=True, text=True, timeout=30)
    path.chmod(0o700)
    assert result.returncode > 0
    assert (
        result.stderr.removeprefix("Running the command as it is.\n")
        == f"{pem}: cannot be read: Permission denied for user {os.getuid()}\n"
    )
