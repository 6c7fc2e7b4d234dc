import signal
import socket
import subprocess
import sys
import time
from concurrent.futures import ThreadPoolExecutor
from urllib.parse import urlsplit

import httpx
import pytest

from mockserver.server.options import Options
from mockserver.server.running import exposure_warning
from tests.support import eventually, ok, run_cli


@pytest.mark.parametrize("number", [signal.SIGTERM, signal.SIGINT])
def test_a_signal_stops_the_server_within_two_seconds_whatever_is_waiting(start_server, tmp_path, number):
    server = start_server("--db", tmp_path / "state.db")
    server.shop.sandbox.add_fault("/orders", delay_ms=60_000)
    with (
        ThreadPoolExecutor() as pool,
        socket.create_connection(("127.0.0.1", urlsplit(server.url).port)) as stalled,
    ):
        stalled.sendall(b"POST /api/v4/integrations/orders HTTP/1.1\r\nHost: x\r\nContent-Length: 9\r\n\r\n{")
        delayed = pool.submit(server.shop.order, 1)
        eventually(lambda: not server.shop.sandbox.faults())
        started = time.monotonic()
        server.process.send_signal(number)
        assert server.process.wait(10) == 0
        assert time.monotonic() - started < 2
    assert isinstance(delayed.exception(), httpx.TransportError)
    assert "Traceback" not in server.stop()


def test_a_console_that_nobody_reads_holds_nothing_up(start_server):
    shop = start_server().shop
    for _ in range(400):  # Each writes some 500 bytes, and a pipe holds 65,536.
        ok(shop.validate("x" * 250, customerId="alice"))


def test_logged_errors_that_nobody_reads_hold_nothing_up():
    flood = """
import logging, sys
from mockserver.server.console import for_problems
with for_problems(sys.stderr):
    for _ in range(1000):
        logging.getLogger("any").error("x" * 1000)
"""
    with subprocess.Popen([sys.executable, "-c", flood], stderr=subprocess.PIPE) as process:
        assert (process.wait(10), process.stderr.read(3)) == (0, b"xxx")


def test_a_taken_port_gets_one_line(gameball_url):
    port = urlsplit(gameball_url).port
    result = run_cli("--port", port)
    assert (result.returncode, result.stderr) == (
        1,
        f"port {port} on 127.0.0.1 is already in use; choose another with --port\n",
    )


@pytest.mark.parametrize(
    ("flags", "variables", "line"),
    [
        (["--scenario", "missing.yaml"], {}, "missing.yaml: no such file or bundled scenario"),
        ([], {"GAMEBALL_SANDBOX_SCENARIO": "demo,storefrnt"}, "did you mean storefront?"),
        (["--db", "no/such/folder.db"], {}, "no/such/folder.db: cannot be opened"),
        (["--tls-cert", "README.md"], {}, "--tls-cert and --tls-key go together"),
        (["--tls-cert", __file__, "--tls-key", __file__], {}, "are not a PEM certificate"),
        ([], {"GAMEBALL_SANDBOX_ANY_KEY": "maybe"}, "'GAMEBALL_SANDBOX_ANY_KEY'): 'maybe' is not a valid"),
    ],
)
def test_a_bad_setting_gets_one_line(flags, variables, line):
    result = run_cli("--port", 0, *flags, variables=variables)
    assert (result.returncode > 0, result.stdout, result.stderr.count("\n")) == (True, "", 1)
    assert line in result.stderr


def test_only_a_wide_address_with_no_token_is_warned_about():
    cases = [
        Options(),
        Options(host="::1"),
        Options(host="0.0.0.0", admin_token="t"),
        Options(host="0.0.0.0"),
    ]
    assert [bool(exposure_warning(options)) for options in cases] == [False, False, False, True]
