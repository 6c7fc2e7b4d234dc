import os
import shutil
import subprocess
import sys
from pathlib import Path

import pytest

from tests.packaging.conftest import distributions, uv  # noqa: F401
from tests.support import ROOT, needs

PYTHON_TOOLS = "django freezegun pytest pytest-httpx pytest-socket respx tblib vcrpy".split()


class Project:
    """A user's folder, with the wheel's commands on its PATH and none of our variables."""

    def __init__(self, folder, commands):
        self.folder = folder
        path = [commands, folder / "node_modules/.bin", Path(needs("node")).parent, os.defpath]
        self.variables = {"PATH": os.pathsep.join(map(str, path)), "HOME": str(folder), "NO_COLOR": "1"}
        self.variables |= {
            "PYTHONDONTWRITEBYTECODE": "1",
            "LANG": "C.UTF-8",
            "NPM_CONFIG_UPDATE_NOTIFIER": "false",
        }

    def run(self, *command, **variables):
        result = subprocess.run(
            command,
            cwd=self.folder,
            env=self.variables | variables,
            text=True,
            stdout=subprocess.PIPE,
            stderr=subprocess.STDOUT,
            timeout=150,
        )
        return result.returncode, result.stdout

    def npm(self, *arguments):
        flags = ["--loglevel=error", "--no-package-lock", "--no-audit", "--no-fund"]
        subprocess.run([needs("npm"), *map(str, arguments), *flags], cwd=self.folder, check=True)

    def edit(self, name, old, new):
        path = self.folder / name
        assert old in path.read_text(), f"{name} no longer has {old}"
        path.write_text(path.read_text().replace(old, new))


@pytest.fixture(scope="session")
def commands(uv, distributions, tmp_path_factory):  # noqa: F811
    folder = tmp_path_factory.mktemp("wheel")
    uv("venv", "--python", sys.executable, "--no-project", "--allow-existing", folder)
    # Projects run with PYTHONDONTWRITEBYTECODE, so without bytecode each server launch would recompile.
    flags = ["--python", folder, "--compile-bytecode"]
    uv("pip", "install", *flags, distributions["wheel"], *PYTHON_TOOLS)
    return folder / "bin"


@pytest.fixture(scope="session")
def copy_of(commands, tmp_path_factory):
    """A project copied out of the checkout. One with a package.json gets the packed client."""
    packed = tmp_path_factory.mktemp("tarball")
    Project(packed, commands).npm("pack", ROOT / "clients/node")

    def copy(source):
        ignore = shutil.ignore_patterns("node_modules", "package-lock.json")
        folder = shutil.copytree(source, tmp_path_factory.mktemp("project") / source.name, ignore=ignore)
        project = Project(folder, commands)
        if (folder / "package.json").exists():
            project.edit("package.json", "../../../clients/node", str(next(packed.glob("*.tgz"))))
            project.npm("install")
        return project

    return copy
