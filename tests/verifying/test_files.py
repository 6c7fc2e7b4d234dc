"""`verify` on whole files and folders."""

import json
import shutil
import socket
from pathlib import Path

import pytest
import vcr

from mockserver.formats.limits import MAX_HAR_BYTES, MAX_STUB_FILE_BYTES
from tests.docs.examples import blocks
from tests.support import as_the_app, basic_order, ok, run_cli

FILES = Path(__file__).with_name("files")


@pytest.mark.parametrize(
    ("name", "checked", "skipped"),
    [
        ("true.har", 3, {"other-host": 1, "preflight": 1}),
        ("true", 3, {"templated": 2, "request-body": 1, "reply": 1, "other-api": 1, "other-file": 1}),
        ("true-cassette.yaml", 2, {}),
    ],
)
def test_a_true_file_passes_and_nothing_is_sent(verify, monkeypatch, name, checked, skipped):
    monkeypatch.setattr(socket.socket, "connect", lambda *given: pytest.fail("it opened a connection"))
    status, report = verify(FILES / name, "--fail-on-advice")
    assert (status, report["problems"], report["checked"], report["skipped"]) == (0, [], checked, skipped)


@pytest.mark.parametrize(
    ("name", "expected"),
    [
        (
            "false.har",
            [
                ("entry 1", "paid-mismatch", "totalPaid is 90, expected 100"),
                ("entry 1", "wrong-status", "no 201. The nearest real status is 200"),
                ("entry 1", "unknown-reply-field", "nearest real name is rewardedPoints"),
                ("entry 1", "unknown-reply-field", "[a key] is not a field"),
                ("entry 2", "unknown-route", "/customers/{customerId}/balance"),
            ],
        ),
        (
            "false-mappings.json",
            [
                ("mapping 1", "wrong-type", "totalPointsBalance is text, expected a whole number"),
                ("mapping 1", "unknown-reply-field", "nearest real name is availablePoints"),
                ("mapping 2", "refused-request", "400 and the code 3000: transaction time is missing"),
                ("mapping 3", "wrong-status", "the code 9008 comes with 422"),
            ],
        ),
        (
            "false-cassette.yaml",
            [
                ("interaction 1", "wrong-error-code", "9008 (customer has too few points) is another"),
                ("interaction 2", "unknown-route", "takes POST, not PUT"),
            ],
        ),
    ],
)
def test_a_false_file_fails_and_says_where(verify, name, expected):
    status, report = verify(FILES / name)
    found = [(each["place"], each["code"], each["message"]) for each in report["problems"]]
    assert (status, [each[:2] for each in found]) == (1, [each[:2] for each in expected])
    assert [each for each, (*_, words) in zip(found, expected, strict=True) if words not in each[2]] == []


def test_a_recorded_success_with_one_key_of_two_gets_advice(verify, tmp_path):
    (tmp_path / "a.har").write_text((FILES / "true.har").read_text().replace("SecretKey", "Other"))
    status, report = verify(tmp_path)
    assert (status, [each["code"] for each in report["problems"]]) == (0, ["missing-key"])


@pytest.mark.parametrize("flags", [[], ["--json"]])
def test_no_key_is_printed(flags):
    result = run_cli("verify", *flags, FILES / "false.har")
    assert (result.returncode, "live-" in result.stdout + result.stderr) == (1, False)


def test_the_guide_shows_what_is_printed():
    [shown] = blocks("docs/guides/contracts.md", "text")
    assert run_cli("verify", "false-mappings.json", cwd=FILES).stdout == shown.replace(
        "mappings/gameball.json", "false-mappings.json"
    )


@pytest.mark.parametrize("serializer", ["yaml", "json"])
@pytest.mark.parametrize("dialect", ["reference", "observed"])
def test_what_vcrpy_records_of_the_sandbox_is_true(verify, open_shop, tmp_path, serializer, dialect):
    shop = as_the_app(open_shop(500, dialect=dialect))
    with shop.api, vcr.use_cassette(tmp_path / "cassettes/test_checkout", serializer=serializer):
        ok(shop.api.delete(f"/transactions/hold/{shop.held(10)['pointsHoldReference']}"))
        ok(shop.api.post("/orders", json=basic_order()))
        ok(shop.event("review"))
        assert [each.status_code for each in (shop.hold(pointsToHold=900), shop.hold())] == [422, 400]
        shop.balance()
    status, report = verify(tmp_path, "--dialect", dialect, "--fail-on-advice")
    assert (status, report["checked"], report["problems"]) == (0, 7, [])
    assert verify(tmp_path, "--dialect", {"reference": "observed", "observed": "reference"}[dialect])[0] == 1


def test_what_a_browser_records_of_the_sandbox_is_true(verify, browser, gameball, receiver, tmp_path):
    with browser.new_context(record_har_path=tmp_path / "browser.har") as context:
        page = context.new_page()
        page.goto(receiver.url)
        call = "([url, headers, body]) => fetch(url, {method: 'POST', headers, body}).then((r) => r.text())"
        headers = {**gameball.headers, "Content-Type": "application/json"}
        for order in (basic_order(), basic_order(totalPaid=500)):
            page.evaluate(call, [f"{gameball.api_url}/orders", headers, json.dumps(order)])
    _, report = verify(tmp_path / "browser.har")
    assert (report["checked"], [each["code"] for each in report["problems"]]) == (2, ["paid-mismatch"])


@pytest.mark.parametrize(
    ("content", "cause"),
    [
        ("", "is not a HAR file, WireMock mappings or a vcrpy cassette"),
        ("PK\x03\x04\0", "unpack it"),
        ('{"log": {"entries": []}}', "has nothing to check"),
        ('{"log": {"entries": [{"request": {"method": "GET", "url": "//a.com/"}}]}}', "give --base-url"),
        ('{"log": {"entries": [{"request": {"url"', "is not a valid HAR file"),
        ('{"log": {"entries": [{"request": {}}]}}', "at its entry 1"),
        ('{"mappings": [{"request": 1}]}', "mapping 1 has a bad request"),
        ('{"mappings": [}', "is not valid json"),
        ('{"consumer": {}, "interactions": []}', "is a pact"),
        ("interactions:\n- request: {}", "interaction 1 lacks a method"),
        ("interactions:\n- [", "is not valid YAML"),
    ],
)
def test_a_file_with_nothing_to_check_is_an_error(verify, tmp_path, content, cause):
    (tmp_path / "file.json").write_text(content)
    status, report = verify(tmp_path / "file.json", FILES / "true.har")
    assert (status, [cause in each["message"] for each in report["errors"]]) == (2, [True])


def test_a_folder_needs_something_to_check_and_its_broken_files_are_errors(verify, tmp_path):
    (tmp_path / "package.json").write_text("{}")
    assert verify(tmp_path)[0] == 2
    shutil.copy(FILES / "true.har", tmp_path)
    assert verify(tmp_path)[0] == 0
    for length in (0, 300):
        (tmp_path / "cut.har").write_bytes((FILES / "true.har").read_bytes()[:length])
        assert verify(tmp_path)[0] == 2


@pytest.mark.parametrize("name", ["absent.json", "../mappings/stub.json"])
def test_a_body_file_must_be_among_the_stubs_files(verify, tmp_path, name):
    shutil.copytree(FILES / "true", tmp_path, dirs_exist_ok=True)
    stub = {"request": {"url": "/api/v4.0/integrations/leaderboard"}, "response": {"bodyFileName": name}}
    (tmp_path / "mappings/stub.json").write_text(json.dumps(stub))
    status, report = verify(tmp_path)
    assert (status, f"has the bodyFileName {name}" in report["errors"][0]["message"]) == (2, True)


@pytest.mark.parametrize(("start", "limit"), [(b"", MAX_HAR_BYTES), (b"interactions:", MAX_STUB_FILE_BYTES)])
def test_a_file_that_is_too_large_is_refused(verify, tmp_path, start, limit):
    with (tmp_path / "large").open("wb") as file:
        file.write(start)
        file.truncate(limit + 1)
    status, report = verify(tmp_path / "large")
    assert (status, f"larger than {limit >> 20} MiB" in report["errors"][0]["message"]) == (2, True)
