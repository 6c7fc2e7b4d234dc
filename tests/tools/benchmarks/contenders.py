"""Starting each server that the benchmark measures, on loopback."""

import contextlib
import http.client
import json
import re
import socket
import subprocess
import sys
import time
from pathlib import Path

from tests.support import EXAMPLES, KEYS, ROOT

WORK = ROOT / ".bench"
RIVALS = ["wiremock@3.13.3", "@stoplight/prism-cli@5"]
PREFIX = "/api/v4.0/integrations"
HEADERS = {"apikey": KEYS[0], "secretkey": KEYS[1], "Content-Type": "application/json"}
FIXED_REPLY = {
    "customerId": "c1",
    "redeemedPoints": 0,
    "rewardedPoints": 575,
    "lineItems": [
        {"productId": "PROD-12345", "quantity": 2, "decimalPoints": 345, "points": 345, "score": 0},
        {"productId": "PROD-67890", "quantity": 1, "decimalPoints": 230, "points": 230, "score": 0},
    ],
}


def order(order_id, customer_id):
    return json.dumps(EXAMPLES["1"] | {"orderId": order_id, "customerId": customer_id}, separators=(",", ":"))


def install_rivals():
    WORK.mkdir(exist_ok=True)
    if not (WORK / "node_modules").is_dir():
        subprocess.run(
            ["npm", "install", "--silent", "--ignore-scripts", "--prefix", WORK, *RIVALS], check=True
        )
    _write_stub("orders", {"method": "POST", "url": f"{PREFIX}/orders"}, FIXED_REPLY)
    _write_stub("catch-all", {"method": "ANY", "urlPattern": ".*"}, {"holdReference": "any"})


def _write_stub(folder, request, reply):
    response = {"status": 200, "jsonBody": reply, "headers": {"Content-Type": "application/json"}}
    (mappings := WORK / folder / "mappings").mkdir(parents=True, exist_ok=True)
    (mappings / "stub.json").write_text(json.dumps({"request": request, "response": response}))


def sandbox(port, *flags):
    return [sys.executable, "-m", "mockserver", "--port", port, *flags]


def sandbox_in(checkout):
    """Another checkout's server, on this environment's packages."""
    return lambda port: ["env", "-C", checkout, *sandbox(port)]


def sandbox_with_db(port):
    WORK.mkdir(parents=True, exist_ok=True)
    for stale in WORK.glob("bench.db*"):
        stale.unlink()
    return sandbox(port, "--db", WORK / "bench.db")


def wiremock(port, stub="orders"):
    jar = next(WORK.glob("node_modules/wiremock/build/*.jar"))
    flags = [
        "--port",
        port,
        "--bind-address",
        "127.0.0.1",
        "--root-dir",
        WORK / stub,
        "--max-request-journal-entries",
        1000,
    ]
    return ["java", "-jar", jar, *flags]


def prism(port):
    return [
        WORK / "node_modules/.bin/prism",
        "mock",
        "--port",
        port,
        "--multiprocess=false",
        ROOT / "openapi/gameball.json",
    ]


def empty_handler(port):
    return [
        sys.executable,
        "-m",
        "uvicorn",
        "tests.tools.benchmarks.empty:app",
        "--port",
        port,
        "--no-access-log",
    ]


class Server:
    def __init__(self, process, port):
        self.process = process
        self.port = port
        self.connection = http.client.HTTPConnection("127.0.0.1", port)

    def call(self, method, path, body=None):
        self.connection.request(method, path, body and body.encode(), HEADERS)
        response = self.connection.getresponse()
        content = response.read()
        if response.status >= 300:
            raise RuntimeError(f"{method} {path} answered {response.status}: {content}")
        return content

    def resident_bytes(self):
        return 1024 * int(
            re.search(r"VmRSS:\s*(\d+)", Path(f"/proc/{self.process.pid}/status").read_text())[1]
        )


@contextlib.contextmanager
def running(command_for, *flags):
    """Yield a server that has answered one order; `launch_seconds` is how long that took."""
    with socket.create_server(("127.0.0.1", 0)) as probe:
        port = probe.getsockname()[1]
    command = list(map(str, command_for(port, *flags)))
    started = time.perf_counter()
    with subprocess.Popen(command, cwd=ROOT, stdout=subprocess.DEVNULL, stderr=subprocess.DEVNULL) as process:
        server = Server(process, port)
        try:
            _await_first_order(server)
            server.launch_seconds = time.perf_counter() - started
            yield server
        finally:
            server.connection.close()
            process.kill()


def _await_first_order(server):
    while server.process.poll() is None:
        try:
            server.call("POST", f"{PREFIX}/orders", order("first", "c0"))
            return
        except ConnectionError:
            server.connection.close()
            time.sleep(0.005)
    raise RuntimeError(f"{server.process.args} exited")
