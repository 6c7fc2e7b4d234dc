"""Shops that have only happy-path tests. Each planted bug must be named, and no correct shop blamed."""

import os
import re
import shutil
import subprocess
import sys
from pathlib import Path

import pytest

from tests.support import ROOT

pytestmark = pytest.mark.exploring

HERE = Path(__file__).parent
ORDERS, REFUNDS, REDEMPTIONS = "POST /orders", "POST /transactions/refund", "POST /transactions/redeem"
WITH_EFFECT, WITHOUT = "lost-reply and gateway-timeout", "unavailable and rate-limited"
RELEASES = ["DELETE /coupons/{lockReference}", "DELETE /transactions/hold/{holdReferenceId}"]
HOLD_STAYS = f"left-half-done: POST /coupons/{{code}}/validate, under lost-reply, gateway-timeout, {WITHOUT}"


def on_each_write(code, failures, routes=(ORDERS, REFUNDS, REDEMPTIONS)):
    return {f"{code}: {route}, under {failures}" for route in routes}


# Every loose end and every failing verdict that each bug must cause.
BUGS = {
    "": set(),
    "never-retries": on_each_write("failed-though-applied", WITH_EFFECT)
    | on_each_write("write-lost", WITHOUT, [ORDERS, REFUNDS]),
    # The second report of a return has the first id, which a 503 has left unused.
    "retries-under-a-new-id": on_each_write("repeated-after-lost-reply", WITH_EFFECT)
    | on_each_write("left-half-done", WITHOUT, [REFUNDS]),
    "takes-9004-as-failure": on_each_write("failed-though-applied", WITH_EFFECT, [ORDERS, REDEMPTIONS]),
    "reads-a-504-as-json": on_each_write(
        "failed-though-applied",
        "gateway-timeout",
        [ORDERS, REFUNDS, REDEMPTIONS, "POST /transactions/manual"],
    ),
    "takes-429-as-final": on_each_write("write-lost", "rate-limited", [ORDERS])
    | on_each_write("left-half-done", "rate-limited", RELEASES),
    "swallows-a-failed-redemption": on_each_write("write-lost", WITHOUT, [REDEMPTIONS]),
    "retries-a-coupon-purchase": on_each_write(
        "repeated-after-lost-reply", WITH_EFFECT, ["POST /coupons/predefined"]
    ),
    "releases-once": on_each_write("left-half-done", WITHOUT, RELEASES),
    "keeps-the-hold-on-an-error": {HOLD_STAYS},
    "redeems-and-orders-at-once": {"concurrent-calls: under busy"},
    "trusts-any-webhook": {"forged-webhook-accepted: under forged-webhook"},
    "keeps-the-hold": {"hold-left-open", HOLD_STAYS},
    "keeps-the-lock": {"lock-left-open"},
    "burns-before-the-payment": {"burned-without-order"}
    | on_each_write("left-half-done", WITH_EFFECT, ["POST /coupons/burn"]),
    "refunds-twice": {"refund-repeated"},
    "swallows-a-400": {"write-refused"},
    "swallows-a-401": {"write-refused"},
}
PYTEST = [sys.executable, "-m", "pytest", "-p", "no:schemathesis", "-p", "no:hypothesispytest"]
EXPLORE = [sys.executable, "-m", "mockserver", "explore", "--fail-on-loose-ends", "--"]
RUNNERS = {
    "pytest": [*PYTEST, "--gameball-env", "--gameball-explore", "--gameball-fail-on-loose-ends"],
    "unittest": [*EXPLORE, sys.executable, "-S", "-m", "unittest"],
}


def explore(source, command, folder, **variables):
    """The exit status, the alarms, and the output."""
    shutil.copytree(source, folder, dirs_exist_ok=True)
    result = subprocess.run(command, cwd=folder, env=os.environ | variables, capture_output=True, text=True)
    # Either of two writes at once may be the one that is refused.
    output = re.sub(r"POST \S+, under busy", "under busy", result.stdout)
    verdicts = re.findall(r"^FAILED ([a-z-]+: .*under .*)", output, re.MULTILINE)
    loose_ends = re.findall(r"^  ([a-z-]+) in ", result.stdout, re.MULTILINE)
    return result.returncode, {*verdicts, *loose_ends}, result.stdout + result.stderr


@pytest.mark.parametrize("runner", RUNNERS)
@pytest.mark.parametrize("bug", BUGS)
def test_a_planted_bug_is_named_by_the_right_code(bug, runner, tmp_path):
    status, alarms, output = explore(HERE / "planted", RUNNERS[runner], tmp_path, SHOP_BUG=bug)
    assert (status, alarms) == (int(bool(bug)), BUGS[bug]), output


@pytest.mark.parametrize(
    ("shop", "command"),
    [
        (HERE / "queueing", [*PYTEST, "--gameball-explore", "--gameball-fail-on-loose-ends"]),
        (HERE / "queueing", [*EXPLORE, *PYTEST]),
        (HERE / "vendor_sdk", RUNNERS["pytest"]),
        (ROOT / "docs/examples/python-shop", [*PYTEST, "--gameball-explore", "-n", "2"]),
    ],
    ids=["queueing", "queueing-as-a-command", "vendor-sdk", "example"],
)
def test_a_correct_shop_raises_no_alarm(shop, command, tmp_path):
    status, alarms, output = explore(shop, command, tmp_path)
    assert (status, alarms) == (0, set()), output
    assert re.search(r"^POST /orders? +survived +survived +survived +survived$", output, re.MULTILINE), output
    assert "Not judged" not in output
