import json

import pytest

from mockserver.cli import main


@pytest.fixture
def verify(capsys):
    """The exit status and the JSON report."""

    def run(*arguments):
        status = main(["verify", "--json", *map(str, arguments)])
        return status, json.loads(capsys.readouterr().out)

    return run


@pytest.fixture
def verify_stub(verify, tmp_path):
    """The codes that one WireMock mapping gets, and the report. Advice ends in a question mark."""

    def run(request, response, *flags):
        (tmp_path / "stub.json").write_text(json.dumps({"request": request, "response": response}))
        _, report = verify(tmp_path / "stub.json", *flags)
        return [each["code"] + "?" * each["advice"] for each in report["problems"]], report

    return run
