"""The manual's recipes for CI, and installing on other platforms."""

import subprocess

import pytest
import yaml

from tests.docs.examples import blocks
from tests.support import ROOT, needs

COMPOSE, JOB, SERVICE = blocks("docs/guides/docker.md", "yaml")


@pytest.mark.pipelines
@pytest.mark.parametrize("workflow", [JOB, SERVICE], ids=["job", "service"])
def test_actionlint_accepts_the_workflow(workflow):
    result = subprocess.run([needs("actionlint"), "-"], input=workflow, capture_output=True, text=True)
    assert (result.returncode, result.stdout) == (0, "")


@pytest.mark.pipelines
def test_docker_compose_accepts_the_compose_file(tmp_path):
    (tmp_path / "compose.yaml").write_text(COMPOSE)
    config = subprocess.check_output([needs("docker-compose"), "config"], cwd=tmp_path)
    assert yaml.safe_load(config)["services"].keys() == {"gameball", "shop"}


@pytest.mark.packaging
@pytest.mark.parametrize(
    "platform",
    ["x86_64-apple-darwin", "aarch64-apple-darwin", "x86_64-pc-windows-msvc", "aarch64-manylinux_2_28"],
)
def test_the_pins_resolve_to_wheels(uv, tmp_path, platform):
    """uv fails if one does not."""
    wanted = ["-r", ROOT / "pyproject.toml", "-c", ROOT / "constraints.txt", "--only-binary", ":all:"]
    where = ["--python-platform", platform, "--python-version", "3.15", "--target", tmp_path]
    uv("pip", "install", "--dry-run", *wanted, *where)
