"""What `mirror` and `parity` have in common."""

import contextlib
import socket
import threading
import time

import pytest

from mockserver.cli import main

BOTH = pytest.mark.parametrize("command", [["mirror"], ["parity", "--yes"]], ids=lambda words: words[0])


@pytest.fixture
def fail(run, gameball, tmp_path):
    """The last line of a run that must fail, and leave its output file as it was."""

    def fail(command, *flags):
        file = tmp_path / "mine.yaml"
        file.write_text("mine")
        status, printed, errors = run(command[0], gameball, *command[1:], "-o", file, *flags)
        assert (status, printed, file.read_text(), list(tmp_path.iterdir())) == (1, "", "mine", [file])
        assert gameball.secret_key not in errors
        [line] = errors.splitlines()[8 if "WRITES" in errors else 0 :]
        return line

    return fail


@BOTH
@pytest.mark.parametrize(
    ("fault", "told"),
    [
        ({"status": 429}, "answered 429: the account is over its rate limit"),
        ({"status": 502, "body": "<h1>Bad\ngateway</h1>"}, "answered 502 with an HTML page"),
        ({"body": "<html>Log in</html>"}, "answered 200 with an HTML page"),
        ({"body": '{"redemptionFa'}, "not JSON"),
        ({"code": 5000}, "answered 500/5000"),
        ({"delay_ms": 1500}, "timed out after 1 s"),
        ({"drop": "before"}, "failed: "),
    ],
)
def test_a_failure_of_the_account_is_one_line(fail, gameball, command, fault, told):
    gameball.add_fault("/configurations/redemption", **fault)
    assert told in fail(command, "--timeout", 1)


@BOTH
@pytest.mark.parametrize(
    ("flags", "told"),
    [
        (["--api-key", "wrong"], "401/1000: check the API key"),
        (["--api-key", "clé"], "not plain ASCII"),
        (["--url", "127.0.0.1:1"], "must start with https://"),
        (["--url", "http://me:password@127.0.0.1"], "no user name"),
    ],
)
def test_a_wrong_key_or_address_is_one_line(fail, command, flags, told):
    assert told in fail(command, *flags)


@pytest.mark.parametrize(
    "start", [b"HTTP/1.1 200 OK\r\nX-Slow: ", b"HTTP/1.1 200 OK\r\nContent-Length: 99\r\n\r\n"]
)
def test_the_timeout_is_a_deadline_however_the_reply_drips(fail, start):
    def drip():
        with listener.accept()[0] as connection, contextlib.suppress(OSError):
            connection.sendall(start)
            while not is_over.wait(0.2) and time.monotonic() < began + 15:
                connection.sendall(b" ")

    with socket.create_server(("127.0.0.1", 0)) as listener:
        is_over, began = threading.Event(), time.monotonic()
        (sender := threading.Thread(target=drip)).start()
        line = fail(["mirror"], "--url", f"http://127.0.0.1:{listener.getsockname()[1]}", "--timeout", 1)
        was_still_dripping = sender.is_alive()
        is_over.set()
        sender.join()
    assert ("timed out after 1 s" in line, was_still_dripping) == (True, True)


def test_a_wrong_secret_stops_parity_before_it_writes(fail, gameball):
    assert "check the secret key" in fail(["parity", "--yes"], "--secret-key", "wrong")
    assert {each["method"] for each in gameball.requests()} == {"GET"}


@BOTH
@pytest.mark.parametrize(
    ("status", "told"), [(307, "a redirect, which is not followed"), (200, "check --url")]
)
def test_another_server_is_not_taken_for_the_account(fail, receiver, command, status, told):
    receiver.status = status
    assert told in fail(command, "--url", receiver.url)


@BOTH
def test_an_output_that_cannot_be_written_fails_before_any_request(run, gameball, tmp_path, command):
    for path in (tmp_path, tmp_path / "absent" / "mine.yaml"):
        status, _, errors = run(command[0], gameball, *command[1:], "-o", path)
        assert (status, f"{path} cannot be written" in errors, gameball.requests()) == (1, True, [])


@BOTH
def test_there_is_no_default_url_and_variables_stand_in_for_the_flags(gameball, monkeypatch, capsys, command):
    gameball.allow("burned-without-order")  # One of the probes burns a coupon by itself.
    monkeypatch.setenv("GAMEBALL_API_KEY", gameball.api_key)
    monkeypatch.setenv("GAMEBALL_SECRET_KEY", gameball.secret_key)
    assert main(command) == 2
    assert capsys.readouterr().err == "Missing option '--url' (env var: 'GAMEBALL_BASE_URL').\n"
    monkeypatch.setenv("GAMEBALL_BASE_URL", f"{gameball.base_url}/api/v4.0/integrations/")
    assert main(command) == 0
