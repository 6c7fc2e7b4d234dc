import os
import subprocess
import sys

import pytest

from tests.support import ROOT


@pytest.fixture(scope="session")
def uv():
    def run(*arguments):
        # Only interpreters that are already installed are used.
        variables = os.environ | {"UV_PYTHON_DOWNLOADS": "never"}
        subprocess.run([sys.executable, "-m", "uv", "-q", *map(str, arguments)], env=variables, check=True)

    return run


@pytest.fixture(scope="session")
def distributions(uv, tmp_path_factory):
    folder = tmp_path_factory.mktemp("dist")
    uv("build", ROOT, "--out-dir", folder)
    return {
        "wheel": next(folder.glob("*.whl")),
        "sdist": next(folder.glob("*.tar.gz")),
        "git": f"git+{ROOT.as_uri()}",
    }


@pytest.fixture
def install(uv, tmp_path):
    """Install packages into a new environment, and get the folder of its commands."""

    def run(*requirements):
        uv("venv", "--python", sys.executable, "--no-project", "--allow-existing", tmp_path / ".env")
        uv("pip", "install", "--python", tmp_path / ".env", *requirements)
        return tmp_path / ".env/bin"

    return run
