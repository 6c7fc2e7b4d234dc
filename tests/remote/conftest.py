import os

import pytest

from mockserver.cli import main


@pytest.fixture(autouse=True)
def _no_account_in_the_environment(monkeypatch):
    for name in [name for name in os.environ if name.startswith("GAMEBALL_")]:
        monkeypatch.delenv(name)


@pytest.fixture
def run(capsys):
    """Run a command against a sandbox that stands in for the account. Gives its status, output and errors."""

    def run(command, sandbox, *flags):
        account = [
            "--url",
            sandbox.base_url,
            "--api-key",
            sandbox.api_key,
            "--secret-key",
            sandbox.secret_key,
        ]
        status = main([command, *account, *map(str, flags)])
        return status, *capsys.readouterr()

    return run
