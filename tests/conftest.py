import contextlib
import json
import os
import threading
from http.server import BaseHTTPRequestHandler, ThreadingHTTPServer

# httpx imports this late. If that happened under pytester, it would be unloaded, and httpx would no
# longer recognise its errors.
import httpcore  # noqa: F401
import pytest

from gameball_sandbox import Gameball
from gameball_sandbox.process import ServerProcess
from tests.support import FROZEN, KEYS, ROOT, Shop, needs

_QUIET_CHROMIUM = [
    "--disable-background-networking",
    "--disable-component-update",
    "--disable-sync",
    "--disable-quic",
]


@pytest.hookimpl(wrapper=True)
def pytest_runtest_makereport():
    """CI installs everything that the tests need, so there a skip is a failure."""
    report = yield
    if report.skipped and os.environ.get("NO_SKIPS"):
        report.outcome, report.longrepr = "failed", f"NO_SKIPS is set: {report.longrepr[-1]}"
    return report


@pytest.hookimpl(tryfirst=True)
def pytest_collection_modifyitems(items):
    for item in items:
        if "browser" in item.fixturenames or item.path.is_relative_to(ROOT / "tests/clients"):
            item.add_marker("clients")
        elif item.path.is_relative_to(ROOT / "tests/runners"):
            item.add_marker("runners")
        elif item.path.is_relative_to(ROOT / "tests/size"):
            item.add_marker("size")


@pytest.fixture
def shop(gameball):
    return Shop(gameball)


@pytest.fixture
def open_shop(gameball_url):
    """Make a shop with a frozen clock, a customer `ann`, and the programme given as keywords."""
    with contextlib.ExitStack() as stack:

        def make(points=0, scenario=None, **program):
            document = {
                "clock": FROZEN,
                "program": program,
                "customers": [{"customerId": "ann", "points": points}],
            }
            sandbox = Gameball.create(gameball_url, document | (scenario or {}))
            stack.callback(sandbox.remove)
            return Shop(sandbox)

        yield make


@pytest.fixture
def start_server(tmp_path):
    """Start a server of the test's own. Its `shop` talks to the first sandbox."""
    with contextlib.ExitStack() as stack:

        def start(*flags, scenario=None, admin_token=None):
            if scenario is not None:
                (tmp_path / "scenario.json").write_text(json.dumps(scenario))
                flags = (*flags, "--scenario", tmp_path / "scenario.json")
            server = ServerProcess(
                [*map(str, flags), *(["--admin-token", admin_token] if admin_token else [])]
            )
            stack.callback(server.stop)
            server.shop = Shop(
                stack.enter_context(contextlib.closing(Gameball(server.url, *KEYS, admin_token)))
            )
            return server

        yield start


class Receiver(ThreadingHTTPServer):
    """Takes webhooks on loopback and answers with `status` and `reply`. To a GET it serves an empty page."""

    def __init__(self):
        super().__init__(("127.0.0.1", 0), _ReceiverHandler)
        self.url = f"http://127.0.0.1:{self.server_port}/hook"
        self.status = 200
        self.reply = lambda body: b""
        self.received = []
        self.may_answer = threading.Event()
        self.may_answer.set()


class _ReceiverHandler(BaseHTTPRequestHandler):
    def do_GET(self):
        self._answer(self.server.status, {"Content-Type": "text/html", "Location": "/elsewhere"})

    def do_POST(self):
        body = self.rfile.read(int(self.headers["Content-Length"]))
        self.server.received.append((self.path, self.headers, body))
        self.server.may_answer.wait(10)
        self._answer(self.server.status, {"Location": "/elsewhere"}, self.server.reply(body))

    def do_PUT(self):
        self.do_POST()

    def _answer(self, status, headers, body=b""):
        self.send_response(status)
        for name, value in {**headers, "Content-Length": str(len(body))}.items():
            self.send_header(name, value)
        self.end_headers()
        self.wfile.write(body)

    def log_message(self, *arguments):
        pass


@pytest.fixture
def receiver():
    with Receiver() as server:
        threading.Thread(target=server.serve_forever, args=[0.01], daemon=True).start()
        yield server
        server.may_answer.set()
        server.shutdown()


@pytest.fixture(scope="module")
def browser():
    from playwright.sync_api import sync_playwright

    path = needs("chromium", "chromium-browser", "google-chrome")
    with (
        sync_playwright() as playwright,
        playwright.chromium.launch(executable_path=path, args=_QUIET_CHROMIUM) as chromium,
    ):
        yield chromium


@pytest.fixture
def page(browser):
    with browser.new_context(viewport={"width": 1280, "height": 800}) as context:
        context.set_default_timeout(15_000)
        yield context.new_page()
