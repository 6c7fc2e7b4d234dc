"""HTTP as real stacks speak it."""

import contextlib
import gzip
import http.client
import json
import re
import select
import socket
import ssl
import subprocess
import sys
import time
from concurrent.futures import ThreadPoolExecutor
from urllib.parse import urlsplit

import httpx
import pytest
import trustme

from gameball_sandbox import Gameball
from tests.support import KEYS, WHEN, needs, ok, run_cli

ORDER = json.dumps(
    {"customerId": "zoé", "orderId": "o", "orderDate": WHEN, "totalPaid": 5}, ensure_ascii=False
)
BODY = ORDER.encode()


def connect(sandbox, host="127.0.0.1"):
    return socket.create_connection((host, urlsplit(sandbox.base_url).port), timeout=10)


def head(sandbox, *headers):
    lines = [
        "POST /api/v4/integrations/orders HTTP/1.1",
        "Host: x",
        "Content-Type: application/json",
        *headers,
    ]
    return "\r\n".join(
        [*lines, *(f"{name}: {value}" for name, value in sandbox.headers.items()), "", ""]
    ).encode()


def status_on(connection):
    with http.client.HTTPResponse(connection) as response:
        response.begin()
        response.read()
        return response.status


@pytest.mark.parametrize(
    ("content", "headers"),
    [
        ([BODY[:9], BODY[9:]], {}),
        (gzip.compress(BODY), {"content-encoding": "gzip"}),
        (ORDER.encode("utf-8-sig"), {}),
        (ORDER.encode("utf-16"), {"content-type": "application/json; charset=utf-16"}),
        (BODY, {"content-type": "Application/JSON; charset=UTF-8"}),
        (ORDER.encode("latin-1"), {"content-type": 'application/json;charset="ISO-8859-1"'}),
        (BODY, {"content-type": "application/json-patch+json"}),
    ],
    ids=["chunked", "gzip", "bom", "utf-16", "charset", "latin-1", "+json"],
)
def test_ways_of_sending_a_body(shop, content, headers):
    response = shop.api.post(
        "/orders", content=content, headers={"content-type": "application/json", **headers}
    )
    assert ok(response)["customerId"] == "zoé"


def test_a_content_type_with_no_body_and_a_body_on_delete(shop):
    ok(shop.api.get("/customers/bob/balance", headers={"content-type": "application/json"}))
    ok(shop.api.request("DELETE", "/transactions/hold/demo-hold", json={"customerId": "bob"}))
    assert shop.points("bob") == (5000, 5000, 0)


@pytest.mark.parametrize("pause", [0, 0.05], ids=["one packet", "two packets"])
def test_an_offer_of_h2c_is_declined_and_the_body_is_kept(gameball, pause):
    offer = head(
        gameball,
        "Connection: Upgrade, HTTP2-Settings",
        "Upgrade: h2c",
        "HTTP2-Settings: AA",
        f"Content-Length: {len(BODY)}",
    )
    with connect(gameball) as connection:
        for status in (200, 422):
            for packet in [offer, BODY] if pause else [offer + BODY]:
                connection.sendall(packet)
                time.sleep(pause)
            assert status_on(connection) == status


def test_expect_100_continue(gameball):
    with connect(gameball) as connection:
        connection.sendall(head(gameball, "Expect: 100-continue", f"Content-Length: {len(BODY)}"))
        assert connection.recv(1024).startswith(b"HTTP/1.1 100 Continue")
        connection.sendall(BODY)
        assert status_on(connection) == 200


def statuses_until_closed(connection):
    with connection.makefile("rb") as replies:
        return [int(status) for status in re.findall(rb"HTTP/1.1 (\d+) ", replies.read())]


def whole_order(sandbox, order_id="o"):
    body = BODY.replace(b'"o"', json.dumps(order_id).encode())
    return head(sandbox, f"Content-Length: {len(body)}") + body


@pytest.mark.parametrize("delay_ms", [0, 5])
def test_a_client_that_half_closes_gets_its_reply(gameball, delay_ms):
    gameball.add_fault("/orders", delay_ms=delay_ms, times=None)
    for number in range(50):
        with connect(gameball) as connection:
            connection.sendall(whole_order(gameball, str(number)))
            connection.shutdown(socket.SHUT_WR)
            assert statuses_until_closed(connection) == [200]


@pytest.mark.parametrize(
    "tail", [b"GET / HT", b"POST /orders HTTP/1.1\r\nHost: x\r\nContent-Length: 9\r\n\r\n{", b"\0\0"]
)
def test_whole_requests_are_answered_whatever_follows_them(gameball, tail):
    with connect(gameball) as connection:
        connection.sendall(whole_order(gameball) * 2 + tail)
        connection.shutdown(socket.SHUT_WR)
        assert statuses_until_closed(connection) == [200, 422]


@pytest.mark.parametrize(
    ("request_line", "status"),
    [
        ("GET /_sandbox/health HTTP/1.0", 200),
        ("GET /_sandbox/health HTTP/1.1", 200),
        ("GET /api/v4/integrations/customers/bob HTTP/1.1", 400),  # RFC 9112, section 3.2.
    ],
)
def test_only_the_control_api_accepts_http_1_1_with_no_host(gameball, request_line, status):
    with connect(gameball) as connection:
        connection.sendall(f"{request_line}\r\napikey: {gameball.api_key}\r\n\r\n".encode())
        assert status_on(connection) == status


def test_thousands_of_pipelined_requests_are_not_one_long_head(gameball):
    request = (
        f"GET /api/v4/integrations/customers/bob HTTP/1.1\r\nHost: x\r\napikey: {gameball.api_key}\r\n\r\n"
    ).encode()
    with connect(gameball) as connection, ThreadPoolExecutor() as pool:
        statuses = pool.submit(statuses_until_closed, connection)
        connection.sendall(request * 3000)
        connection.shutdown(socket.SHUT_WR)
        assert statuses.result() == [200] * 3000


def test_a_dropped_connection_takes_the_requests_behind_it_along_quietly(start_server):
    server = start_server("--quiet")
    sandbox = server.shop.sandbox
    sandbox.add_fault("/orders", drop="after")
    with connect(sandbox) as connection, contextlib.suppress(ConnectionResetError):
        connection.sendall(whole_order(sandbox, "first") + whole_order(sandbox, "second"))
        assert statuses_until_closed(connection) == []
    assert server.shop.ledger("zoé") == [5]
    assert "ASGI" not in server.stop()


@pytest.mark.parametrize(("limit", "sheds"), [("-n", True), ("-Sn", False)], ids=["hard", "soft"])
def test_leaked_connections_do_not_stop_the_server(limit, sheds):
    script = f'ulimit {limit} 256; exec "$0" -m gameball_sandbox --port 0 --quiet --stop-with-stdin'
    pipes = {"stdin": subprocess.PIPE, "stdout": subprocess.PIPE, "stderr": subprocess.STDOUT, "text": True}
    with contextlib.ExitStack() as stack:
        server = stack.enter_context(subprocess.Popen([needs("sh"), "-c", script, sys.executable], **pipes))
        sandbox = stack.enter_context(
            contextlib.closing(Gameball(server.stdout.readline().split()[-1], *KEYS))
        )
        leaked = []
        for number in range(400):
            leaked.append(stack.enter_context(connect(sandbox)))
            leaked[-1].sendall(whole_order(sandbox, str(number)))
            assert status_on(leaked[-1]) == 200
        closed = select.select([leaked[0], leaked[-1]], [], [], 0)[0]
        assert closed == ([leaked[0]] if sheds else [])
        assert ("near the limit on open files" in server.communicate()[0]) is sheds


def test_an_endless_head_is_refused(gameball):
    with connect(gameball) as connection:
        connection.sendall(b"GET / HTTP/1.1\r\nX: " + b"x" * 66_000)
        assert status_on(connection) == 400


def test_localhost_may_resolve_to_ipv6(gameball):
    try:
        socket.create_server(("::1", 0), family=socket.AF_INET6).close()
    except OSError:
        pytest.skip("this machine has no IPv6 loopback")
    with connect(gameball, "::1") as connection:
        connection.sendall(head(gameball, f"Content-Length: {len(BODY)}") + BODY)
        assert status_on(connection) == 200


@pytest.mark.parametrize("seconds", [6, pytest.param(180, marks=pytest.mark.soak)])
def test_an_idle_connection_outlives_uvicorns_five_seconds(gameball, seconds):
    request = head(gameball, f"Content-Length: {len(BODY)}") + BODY
    with connect(gameball) as connection:
        connection.sendall(request)
        assert status_on(connection) == 200
        time.sleep(seconds)
        connection.sendall(request)
        assert status_on(connection) == 422


def test_tls(start_server, tmp_path):
    authority, pem = trustme.CA(), tmp_path / "server.pem"
    authority.issue_cert("127.0.0.1").private_key_and_cert_chain_pem.write_to_path(pem)
    server = start_server("--tls-cert", pem, "--tls-key", pem)
    trust = ssl.create_default_context(cadata=authority.cert_pem.bytes().decode())
    sandbox = server.shop.sandbox
    response = httpx.post(
        f"{sandbox.api_url}/orders",
        json=json.loads(ORDER),
        headers=sandbox.headers,
        verify=trust,
        trust_env=False,
    )
    assert (server.url[:8], ok(response)["rewardedPoints"]) == ("https://", 5)
    assert run_cli("health", "--port", urlsplit(server.url).port, "--tls-cert", pem).returncode == 0
