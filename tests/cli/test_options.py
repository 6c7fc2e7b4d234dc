"""Parsing the command line and its environment variables."""

import subprocess
import sys

import pytest

from gameball_sandbox import __version__
from mockserver.cli import main
from tests.support import parse_command_line


@pytest.mark.parametrize(
    ("name", "text", "expected"),
    [
        ("scenario", " my shop.yaml, b.csv,", ("my shop.yaml", "b.csv")),
        ("webhook_host", "a,b", ("a", "b")),
        ("scenario_text", "  a: 1, 2\n  b: 3\n", "a: 1, 2\nb: 3"),
        ("port", " 9000\n", 9000),
        ("port", " ", 8400),
        ("admin_token", "", None),
        ("dialect", "Observed", "observed"),
        ("any_key", "Yes", True),
        ("watch", "off", False),
    ],
)
def test_a_variable_sets_its_option(monkeypatch, name, text, expected):
    monkeypatch.setenv(f"GAMEBALL_SANDBOX_{name.upper()}", text)
    assert parse_command_line("serve")[name] == expected


def test_a_flag_replaces_its_variable_and_keeps_its_commas(monkeypatch):
    monkeypatch.setenv("GAMEBALL_SANDBOX_SCENARIO", "demo")
    assert parse_command_line("serve", "--scenario", "a,b.yaml")["scenario"] == ("a,b.yaml",)


def test_arguments_after_the_separator_belong_to_the_command():
    command = ("npm", "test", "--", "--quiet", "-h")
    parameters = parse_command_line("exec", "--", *command)
    assert (parameters["command"], parameters["quiet"]) == (command, False)


@pytest.mark.parametrize(
    ("arguments", "expected"),
    [
        (["--prot", "1"], "'--port'"),
        (["chekc"], "'check'"),
        (["--port", "65536"], "0<=x<=65535"),
        (["--host", " "], "must not be empty"),
        (["exec"], "COMMAND"),
        (["exec", "--report", "run.txt", "true"], "must end in .html"),
        (["verify", "--base-url", "ftp://a", "file"], "must be an address"),
        (["init", "a", "\x1b[2J"], r"\x1b[2J"),
    ],
)
def test_a_usage_error_is_one_line_with_exit_status_2(capsys, arguments, expected):
    assert main(arguments) == 2
    [line] = capsys.readouterr().err.splitlines()
    assert expected in line


def test_version_prints_the_program_and_its_version(capsys):
    assert (main(["--version"]), capsys.readouterr().out) == (0, f"gameball-sandbox {__version__}\n")


def test_declaring_the_commands_imports_no_dependency_but_click():
    dependencies = "{'asyncio', 'httpx', 'msgspec', 'psutil', 'pydantic', 'uvicorn', 'yaml'}"
    code = f"import sys, mockserver.cli; print(sorted({dependencies} & set(sys.modules)))"
    assert subprocess.check_output([sys.executable, "-c", code], text=True) == "[]\n"
