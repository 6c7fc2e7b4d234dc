import io
import json
import subprocess
import sys
from signal import SIGINT, SIGTERM
from types import SimpleNamespace
from urllib.parse import urlsplit

import pytest

from mockserver.cli import main
from mockserver.cli.serving import forward_signal
from mockserver.scenario import loader
from tests.support import EXAMPLES, basic_order, needs, run_cli

PLACE_ORDER = """
import json, os, sys, httpx
keys = {"apikey": os.environ["GAMEBALL_API_KEY"], "secretkey": os.environ["GAMEBALL_SECRET_KEY"]}
with httpx.Client(base_url=os.environ["GAMEBALL_BASE_URL"], headers=keys, trust_env=False) as client:
    reply = client.post("/api/v4/integrations/orders", json=json.loads(sys.argv[1]))
    client.post("/_sandbox/reset")
print(reply.json()["rewardedPoints"])
"""
GOOD, BAD = json.dumps(EXAMPLES["1"]), json.dumps(basic_order(orderId="BAD", totalTax=1))


@pytest.fixture
def cli(tmp_path, monkeypatch, capsys):
    """Run a command in this process, in a folder that holds `files`."""
    monkeypatch.chdir(tmp_path)

    def run(*arguments, **files):
        for name, content in files.items():
            (tmp_path / name).write_bytes(content.encode() if isinstance(content, str) else content)
        return main(arguments), *capsys.readouterr()

    return run


@pytest.mark.parametrize("name", ["scenario.yaml", "mine.json"])
def test_init_writes_a_valid_scenario_and_never_overwrites(cli, name):
    assert cli("init", name)[0] == 0
    assert cli("check", name) == (0, f"{name}: ok, 1 customer and 1 coupon\n", "")
    assert cli("init", name) == (1, "", f"{name} already exists, and is left as it is\n")


def test_check_reports_every_file_and_accepts_overlays(cli):
    status, out, err = cli(
        "check",
        "bad",
        "demo",
        "overlay",
        bad="sed: 1",
        overlay="coupons: [{code: A, value: 5, customerId: alice}]",
    )
    assert (status, err) == (1, "bad:1: sed is not a known key; did you mean seed?\n")
    assert out.endswith("overlay: ok, as an overlay on demo\n")
    assert cli("check", "overlay")[0] == 1


@pytest.mark.parametrize(
    ("text", "line"),
    [
        (f"{GOOD}\n\n{BAD}\n", 3),
        (f"[\n{GOOD},\n{BAD}\n]", 3),
        (f"[{GOOD}, {BAD}]", 1),
        (f"{GOOD}\r\n{BAD}".encode("utf-16"), 2),
    ],
    ids=["lines", "array", "array on one line", "utf-16"],
)
def test_audit_reads_each_layout_and_places_its_findings(cli, text, line):
    status, out, _ = cli("audit", "f", f=text)
    assert (status, out.splitlines()[1]) == (1, "2 orders: 1 finding, 0 advice")
    assert out.startswith(f"f:{line}: order BAD: tax-mismatch: totalTax is 1, expected 75")
    assert out.splitlines()[0].endswith("(customer +11234567890)")
    [finding] = json.loads(cli("audit", "--json", "f")[1])["findings"]
    assert (finding["line"], finding["orderId"], finding["code"]) == (line, "BAD", "tax-mismatch")


def test_audit_passes_clean_orders_and_fails_on_advice_only_when_asked(cli):
    assert cli("audit", "f", f=json.dumps(list(EXAMPLES.values()), indent=2)) == (
        0,
        "10 orders: 0 findings, 0 advice\n",
        "",
    )
    assert cli("audit", "f", f=json.dumps(basic_order(colour=1), indent=2))[0] == 0
    assert cli("audit", "--fail-on-advice", "f")[0] == 1


@pytest.mark.parametrize(
    ("text", "complaint", "orders"),
    [
        ("", "f: holds no order", 0),
        ('{\n"a" 1}', "f:2: is not valid JSON", 0),
        (f'{GOOD}\n{{"a\n{GOOD}', "f:2: is not valid json", 2),
        ("[{}]", "f:1: total paid is missing", 0),
        (f'{{"body": [{GOOD}, {{}}, {GOOD}]}}', "f:1: body[1]: total paid is missing", 2),
        ('{"total_price": "9.00", "line_items": []}', "f:1: seems to be a Shopify order", 0),
        ('{"order": {"total": "9.00", "line_items": []}}', "f:1: seems to be a WooCommerce order", 0),
        ('{"items": [{"paidPrice": 1}]}', "f:1: seems to be an order with tax-inclusive prices. Use", 0),
        ('{"log": {"entries": []}}', "f: seems to be a HAR file. Use `gameball-sandbox verify`", 0),
    ],
)
def test_audit_says_what_it_could_not_read(cli, text, complaint, orders):
    status, out, err = cli("audit", "f", f=text)
    assert (status, err[: len(complaint)], out[:8]) == (2, complaint, f"{orders} orders")


def test_audit_sends_a_sheet_to_check(cli):
    assert "use `gameball-sandbox check`" in cli("audit", "c.csv", **{"c.csv": "Email\na"})[2]
    assert "missing.csv: cannot be read" in cli("audit", "missing.csv")[2]


def test_audit_checks_each_order_of_a_batch(cli):
    wrong = basic_order(orderId="BAD", totalDiscount=20)
    status, out, _ = cli("audit", "f", f=json.dumps({"body": [basic_order(), wrong]}))
    assert (status, out.splitlines()[-1]) == (1, "2 orders: 1 finding, 0 advice")
    assert out.startswith("f:1: order BAD: paid-mismatch: totalPaid is 575, expected 555")


@pytest.mark.parametrize(
    ("figures", "findings"),
    [
        ({"totalPaid": 80, "redeemedAmount": 0}, 0),
        ({"totalPaid": 50, "totalDiscount": 30, "redeemedAmount": 30}, 0),
        ({"totalPaid": 80, "totalDiscount": 0, "redeemedAmount": 30}, 1),
        ({"totalPaid": 80, "totalDiscount": 30}, 1),
    ],
)
def test_audit_reads_an_order_of_v3(cli, figures, findings):
    order = {"playerUniqueId": "ann", "orderId": "V-1", "totalPrice": 80, **figures}
    report = json.loads(cli("audit", "--json", "f", f=json.dumps(order))[1])
    assert [(each["customerId"], each["advice"]) for each in report["findings"]] == [
        ("ann", False)
    ] * findings


def test_convert(cli):
    item = {
        "id": "a",
        "name": "قميص",
        "quantity": 1,
        "originalPrice": 219000000,
        "paidPrice": 175200000,
        "tax": 0,
        "currency": "USD",
    }
    status, _, err = cli("convert", "f", f=json.dumps({"items": [item]}))
    assert (status, "set units to major or micro" in err) == (1, True)
    output = cli("convert", "f", "--units", "micro")[1]
    assert cli("audit", "converted", converted=output) == (0, "1 order: 0 findings, 0 advice\n", "")
    result = json.loads(output)
    assert (result["total"], result["order"]["lineItems"][0]["title"]) == (175.2, "قميص")


def test_convert_warns_on_standard_error_and_calls_bad_json_json(cli):
    item = {"id": "a", "quantity": 1, "originalPrice": 5, "paidPrice": 5, "tax": 0, "currency": "USD"}
    status, out, err = cli("convert", "f", f=json.dumps({"items": [item]}))
    assert (status, json.loads(out)["total"]) == (0, 5)
    assert err == "Warning: f: items[0].name is missing, so its line has no title\n"
    assert cli("convert", "f", f="{items: [}")[2].startswith("f:1: is not valid JSON")


def help_of(command, capsys):
    assert main([command, "--help"]) == 0
    return " ".join(capsys.readouterr().out.split())


def test_each_commands_help_speaks_of_that_command(capsys):
    commands = ("serve", "init", "check", "exec", "verify", "audit", "convert", "mirror", "parity", "health")
    helps = {command: help_of(command, capsys) for command in commands}
    assert {command for command, text in helps.items() if "to listen on" in text} == {"serve", "exec"}
    assert "The server's port. [env var: GAMEBALL_SANDBOX_PORT; default: 8400;" in helps["health"]
    assert "picks a free one. [env var: GAMEBALL_SANDBOX_PORT; default: 0;" in helps["exec"]


def test_health(cli, start_server, monkeypatch):
    server = start_server(admin_token="t")
    monkeypatch.setenv("GAMEBALL_SANDBOX_PORT", str(urlsplit(server.url).port))
    monkeypatch.setenv("http_proxy", "http://127.0.0.1:1")
    assert cli("health") == (0, f"ok: {server.url}\n", "")
    server.stop()
    assert cli("health")[0] == 1


@pytest.mark.parametrize(
    ("flags", "order", "status"),
    [
        ([], BAD, 0),
        (["--fail-on-findings"], BAD, 1),
        (["--fail-on-findings"], json.dumps(basic_order(colour=1)), 0),
        (["--fail-on-advice"], json.dumps(basic_order(colour=1)), 1),
    ],
    ids=["not asked", "finding", "advice", "advice when asked"],
)
def test_exec_runs_a_command_against_a_server_and_can_fail_on_findings(flags, order, status):
    result = run_cli("exec", *flags, "--", sys.executable, "-c", PLACE_ORDER, order)
    assert (result.returncode, result.stdout) == (status, "575\n")
    if status:
        summary = result.stderr.splitlines()[-1]
        assert summary.startswith("  sandbox sandbox-api-key: ")
        assert summary.endswith(f"(order {json.loads(order)['orderId']}, customer +11234567890)")


def test_exec_exits_as_its_command_does():
    assert run_cli("exec", "--", sys.executable, "-c", "raise SystemExit(7)").returncode == 7
    assert run_cli("exec", "--", "no-such-program").returncode == 127


@pytest.mark.parametrize("closed", ["<&-", ">&-", "2>&-", "<&- >&- 2>&-"])
def test_exec_runs_with_a_standard_stream_closed(closed):
    script = f'"$0" -m gameball_sandbox exec -- sh -c "exit 7" {closed}'
    assert subprocess.run([needs("sh"), "-c", script, sys.executable], capture_output=True).returncode == 7


@pytest.mark.parametrize(("platform", "sent"), [("linux", [SIGINT, SIGTERM]), ("win32", [SIGTERM])])
def test_exec_forwards_only_signals_that_the_system_can_send(monkeypatch, platform, sent):
    received = []
    with monkeypatch.context() as patch:
        patch.setattr(sys, "platform", platform)
        patch.setattr(sys, "stdin", io.StringIO())
        for number in (SIGINT, SIGTERM):
            forward_signal(SimpleNamespace(send_signal=received.append), number)
    assert received == sent


def test_check_warns_and_only_strict_fails_on_it(cli):
    warning = "Warning: doubtful:2: coupons[0].value is 150%, which is more than the whole\n"
    text = "coupons:\n  - {code: A, type: percentage, value: 150}"
    assert cli("check", "doubtful", doubtful=text) == (0, "doubtful: ok, 0 customers and 1 coupon\n", warning)
    assert cli("check", "--strict", "doubtful") == (1, "", warning)
    assert cli("check", "--strict", *loader.bundled_names())[::2] == (0, "")


def test_a_file_with_no_programme_is_checked_under_the_one_before_it(cli):
    past = "customers: [{customerId: a, history: [{at: -5d, order: {totalPaid: 9}}, {at: -1d, redeem: 5}]}]"
    status, _, err = cli(
        "check", "rules", "past", rules="program: {cashback: {returnWindowDays: 14}}", past=past
    )
    assert (status, "is refused: customer has too few points" in err) == (1, True)
    assert (
        cli("check", "--strict", "demo", "more", more="coupons: [{code: WELCOME10, usageLimit: 5}]")[0] == 0
    )
    assert "150%" in cli("check", "demo", "much", much="coupons: [{code: WELCOME10, value: 150}]")[2]

    status, _, err = cli("check", "demo", "poor", poor="customers: [{customerId: bob, points: 1}]")
    assert (status, err.startswith("Warning: with poor laid over demo, demo:")) == (0, True)
