"""Break one rule at a time in a copy of the project, and check that the tests notice."""

import os
import re
import shutil
import subprocess
import sys
import tempfile
from pathlib import Path

from tests.support import ROOT

SUITES = ["tests/loyalty", "tests/storage", "tests/reliability"]
MUTATIONS = {
    "a hold can be spent twice": ("loyalty/holds.py", 'state="used", slices=()', "slices=()"),
    "a coupon passes its limit": ("loyalty/coupons.py", "and uses >= limit", "and uses > limit"),
    "a refund exceeds the original": (
        "loyalty/refund_totals.py",
        "cash = min(earned.paid, cash_by_amount + ",
        "cash = max(ZERO, cash_by_amount + ",
    ),
    "a refused request keeps its changes": ("sandbox/sandbox.py", "world.roll_back(mark)", "pass"),
    "expired points are taken twice": ("loyalty/points.py", "min(points - from_lot, lot.expired)", "0"),
    "the newest lot is spent first": (
        "loyalty/points.py",
        "lot = account.lots[lots[0][1]]",
        "lot = account.lots[lots[-1][1]]",
    ),
    "a referral pays again": ("loyalty/referrals.py", " if each not in referral.steps_done]", "]"),
    "a lost tier keeps its entry points": (
        "loyalty/tiers.py",
        "        _take_back_entry_points(account, customer, tier, source)\n",
        "",
    ),
    "a batch's item runs twice": (
        "sandbox/jobs.py",
        "world.job_items[job.id, job.tried].json",
        "world.job_items[job.id, job.size - 1].json",
    ),
    "a reply leaves before its write": (
        "server/pipeline.py",
        "await self._registry.keeper.durable()",
        "pass",
    ),
}


def first_failure(file, right, wrong):
    with tempfile.TemporaryDirectory() as folder:
        copy = Path(folder)
        for name in ("gameball_sandbox", "mockserver", "scenarios", "tests"):
            shutil.copytree(ROOT / name, copy / name, ignore=shutil.ignore_patterns("__pycache__"))
        shutil.copy(ROOT / "pyproject.toml", copy)
        target = copy / "mockserver" / file
        source = target.read_text()
        if source.count(right) != 1:
            sys.exit(f"{file} no longer holds exactly one {right!r}")
        target.write_text(source.replace(right, wrong))
        command = [sys.executable, "-m", "pytest", "-x", "-q", *SUITES]
        result = subprocess.run(
            command, cwd=copy, env=os.environ | {"PYTHONPATH": folder}, capture_output=True, text=True
        )
    failed = re.search(r"^FAILED (\S+)", result.stdout, re.MULTILINE)
    return failed and failed[1]


if __name__ == "__main__":
    survivors = 0
    for rule, mutation in MUTATIONS.items():
        failure = first_failure(*mutation)
        print(f"{rule}: {f'caught by {failure}' if failure else 'NOT CAUGHT'}", flush=True)
        survivors += not failure
    sys.exit(bool(survivors))
