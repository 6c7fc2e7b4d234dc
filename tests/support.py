"""What the tests share: a shop that talks to a sandbox, and the vendor's example orders."""

import copy
import hashlib
import itertools
import os
import shutil
import subprocess
import sys
import time
from pathlib import Path

import httpx
import pytest

lazy from mockserver.cli import command_group

ROOT = Path(__file__).parents[1]
SAMPLES = ROOT / "tests/storage/samples"
WHEN = "2026-03-25T14:30:00Z"
FROZEN = {"start": "2026-04-01T00:00:00Z", "frozen": True}
KEYS = ("sandbox-api-key", "sandbox-secret-key")


class Shop:
    """Calls as customer `ann` unless told otherwise, with a new id for each transaction."""

    def __init__(self, sandbox):
        self.sandbox = sandbox
        self.api = sandbox.api
        self._ids = (f"auto-{number}" for number in itertools.count(1))

    def post(self, path, **fields):
        return self.api.post(path, json={"customerId": "ann", **fields})

    def order(self, paid, **fields):
        return self.post(
            "/orders", **{"orderId": next(self._ids), "orderDate": WHEN, "totalPaid": paid, **fields}
        )

    def preview(self, paid, **fields):
        return self.post(
            "/orders/cashback", **{"totalPaid": paid, "totalDiscount": 0, "totalShipping": 0, **fields}
        )

    def transact(self, kind, **fields):
        return self.post(
            f"/transactions/{kind}", **{"transactionId": next(self._ids), "transactionTime": WHEN, **fields}
        )

    def manual(self, **fields):
        return self.transact("manual", username="support", reason="goodwill", **fields)

    def hold(self, **fields):
        return self.post("/transactions/hold", transactionTime=WHEN, **fields)

    def held(self, points, **fields):
        """The redemption block for a new hold."""
        return {"pointsHoldReference": ok(self.hold(pointsToHold=points, **fields))["holdReference"]}

    def refund(self, original, **fields):
        ids = {"refundTransactionId": next(self._ids), "reverseTransactionId": original}
        return self.post("/transactions/refund", **{**ids, "transactionTime": WHEN, **fields})

    def event(self, name, metadata=None, **fields):
        return self.post("/events", events={name: metadata or {}}, **fields)

    def tier(self, customer="ann"):
        """Its name, and the progress."""
        report = self.get(f"/customers/{customer}/tier-progress")
        return report["current"] and report["current"]["name"], report["progress"]

    def coupons(self, customer="ann"):
        """The values of the personal coupons that have not expired, lowest first."""
        owned = self.get(f"/customers/{customer}/coupons")["coupons"]
        return sorted(coupon["value"] for coupon in owned if not coupon["isExpired"])

    def validate(self, code, **fields):
        return self.post(f"/coupons/{code}/validate", **fields)

    def get(self, path, **query):
        return ok(self.api.get(path, params=query))

    def balance(self, customer="ann"):
        return self.get(f"/customers/{customer}/balance")

    def points(self, customer="ann"):
        """Total, available and pending."""
        balance = self.balance(customer)
        return balance["totalPointsBalance"], balance["avaliablePointsBalance"], balance["pendingPoints"]

    def rows(self, customer="ann"):
        return self.get("/transactions", customerId=customer, limit=200)["transactions"]

    def pages(self, path, key, id_key, limit, **query):
        """Every entry of a list, read so many at a time."""
        entries = []
        while True:
            cursor = {"startAfter": entries[-1][id_key]} if entries else {}
            page = self.get(path, limit=limit, **cursor, **query)
            assert page["count"] == len(page[key]) <= limit
            entries += page[key]
            if not page["hasMore"]:
                return entries

    def ledger(self, customer="ann"):
        """The signed points of each row that a scenario did not write."""
        return [
            int(f"{row['direction']}{row['points']}")
            for row in self.rows(customer)
            if row["type"] != "Migration"
        ]


def as_the_app(shop):
    """A shop whose calls are not marked as the test's own. Close its `api` afterwards."""
    app, sandbox = Shop(shop.sandbox), shop.sandbox
    app.api = httpx.Client(base_url=sandbox.api_url, headers=sandbox.headers, trust_env=False, verify=False)
    return app


def ok(response):
    assert response.is_success, f"{response.status_code}: {response.text}"
    return response.json() if response.content else None


def error(response):
    return response.status_code, response.json().get("code")


def line(price, quantity=1, **fields):
    return {"price": price, "quantity": quantity, **fields}


def example_order(number, total_discount, *, first_line_discount=0, redemption=None):
    """One of the vendor's order calculation examples: two lines worth 575 with tax."""
    order = {
        "customerId": "+11234567890",
        "orderId": f"INV-2026-00{number}",
        "orderDate": WHEN,
        "totalPrice": 575,
        "totalDiscount": total_discount,
        "totalTax": 75,
        "totalPaid": 575 - total_discount,
        "channel": "pos",
        "lineItems": [
            line(150, 2, productId="PROD-12345", sku="SKU-VIT-C-1000", title="Vitamin C 1000mg", taxes=45)
            | {
                "discount": first_line_discount,
                "category": ["Vitamins", "Supplements"],
                "tags": ["immunity", "antioxidant"],
            },
            line(
                200, 1, productId="PROD-67890", sku="SKU-MOIST-50ML", title="Face Moisturizer 50ml", taxes=30
            )
            | {"discount": 0, "category": ["Skin Care", "Face Care"], "tags": ["moisturizer", "hydration"]},
        ],
    }
    return order | ({"redemption": redemption} if redemption else {})


_HOLD = {"pointsHoldReference": "HOLD-ABC123"}
_LOCK = {"couponsLockReference": "LOCK-XYZ789"}
EXAMPLES = {
    "1": example_order(1234, 0),
    "2": example_order(1235, 50, first_line_discount=50),
    "3": example_order(1236, 75),
    "4": example_order(1237, 100, redemption=_HOLD),
    "5": example_order(1238, 50, redemption={**_LOCK, "couponCodes": ["SUMMER50"]}),
    "6": example_order(1239, 100, redemption={**_HOLD, **_LOCK, "couponCodes": ["LOYALTY25"]}),
    "7": example_order(1240, 100),
    "8a": example_order(1241, 345, first_line_discount=345),
    "8b": example_order(1242, 103.5, first_line_discount=103.5),
    "8c": example_order(1243, 20, first_line_discount=20),
}


def basic_order(**changes):
    return copy.deepcopy(EXAMPLES["1"]) | changes


def run_cli(*arguments, variables=None, **options):
    command = [sys.executable, "-m", "mockserver", *map(str, arguments)]
    env = os.environ | (variables or {})
    return subprocess.run(command, capture_output=True, text=True, timeout=60, env=env, **options)


def parse_command_line(name, *arguments):
    """Return the parameters that the command `name` would receive."""
    return command_group.commands[name].make_context(name, list(arguments)).params


def kill(server):
    server.process.kill()
    server.stop()


def eventually(check, seconds=10):
    deadline = time.monotonic() + seconds
    while not (result := check()):
        assert time.monotonic() < deadline, "the condition did not come true in time"
        time.sleep(0.02)
    return result


def needs(*names):
    """The path of the first of these programs that is installed."""
    path = next(filter(None, map(shutil.which, names)), None)
    if path is None:
        pytest.skip(f"{names[0]} is not installed")
    return path


def get_unprivileged_prefix():
    """Return the command prefix under which file permissions apply to root too."""
    return [needs("setpriv"), "--bounding-set=-dac_override,-dac_read_search"] if os.getuid() == 0 else []


def is_signed(headers, body, secret):
    return headers["X-GB-Signature"] == hashlib.sha1(body + b":" + secret.encode()).hexdigest()
