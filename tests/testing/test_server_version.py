"""The client's check of the server's version."""

import json
import threading
from http.server import BaseHTTPRequestHandler, HTTPServer

import pytest

from gameball_sandbox import ControlError, Gameball, __version__


class HealthHandler(BaseHTTPRequestHandler):
    def do_GET(self):
        self.server.paths.append(self.path)
        body = json.dumps(self.server.health | {"faults": []}).encode()
        self.send_response(200)
        self.send_header("Content-Type", "application/json")
        self.send_header("Content-Length", str(len(body)))
        self.end_headers()
        self.wfile.write(body)

    def log_message(self, *arguments):
        pass


@pytest.fixture
def stub(tmp_path):
    with HTTPServer(("127.0.0.1", 0), HealthHandler) as server:
        # The path keeps the URL unique, since an earlier test may have used this port.
        server.url, server.paths = f"http://127.0.0.1:{server.server_port}/{tmp_path.name}", []
        threading.Thread(target=server.serve_forever, args=[0.01], daemon=True).start()
        yield server
        server.shutdown()


@pytest.mark.parametrize("version", ["0.1.0", "0.2.0", "0.3.9"])
def test_an_older_server_is_rejected_with_both_versions_before_any_write(stub, version):
    stub.health = {"version": version}
    with pytest.raises(ControlError) as raised:
        Gameball.create(stub.url.replace("//", "//user:password@"))
    assert str(raised.value) == (
        f"The server at {stub.url} is gameball-sandbox {version}, and this client is {__version__}. "
        f"Upgrade the server to {__version__} or later."
    )


@pytest.mark.parametrize("version", [__version__, "0.100.0", "10.0.0"])
def test_a_current_or_newer_server_is_checked_once(stub, version):
    stub.health = {"version": version}
    assert [Gameball(stub.url, "key", "secret").faults() for _ in range(2)] == [[], []]
    assert [path.rpartition("/")[2] for path in stub.paths] == ["health", "faults", "faults"]


def test_a_server_with_no_version_is_rejected(stub):
    stub.health = {"status": "ok"}
    with pytest.raises(ControlError, match="is not gameball-sandbox"):
        Gameball.create(stub.url)


def test_the_fixture_reports_an_older_server(stub, pytester):
    stub.health = {"version": "0.2.0"}
    pytester.makepyfile("def test_order(gameball): pass")
    result = pytester.runpytest_subprocess("--gameball-url", stub.url)
    result.assert_outcomes(errors=1)
    result.stdout.fnmatch_lines([f"*is gameball-sandbox 0.2.0, and this client is {__version__}.*"])
