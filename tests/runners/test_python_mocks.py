"""The controls under the tools with which a team mocks its app's HTTP and time."""

from pathlib import Path

import pytest


@pytest.fixture
def project(copy_of):
    return copy_of(Path(__file__).parent / "python")


@pytest.mark.parametrize(("flags", "count"), [([], 4), (["--gameball-env"], 4), (["-k", "vcrpy"], 1)])
def test_the_controls_go_round_mocks_and_take_subclasses(project, flags, count):
    status, output = project.run("pytest", *flags)
    assert (status, f" {count} passed" in output) == (0, True), output


@pytest.mark.parametrize("blocking", ["--disable-socket", "--allow-hosts=192.0.2.1"])
def test_pytest_sockets_refusal_names_the_flag_that_helps(project, blocking):
    status, output = project.run("pytest", "-k", "respx", blocking)
    assert (status, "Run pytest with --allow-hosts=127.0.0.1" in output) == (1, True), output
    assert project.run("pytest", "-k", "respx", blocking, "--allow-hosts=127.0.0.1")[0] == 0
