import pytest

from tests.support import WHEN, Shop


class V3Shop(Shop):
    """Calls v3 as player `ann`. What it inherits calls v4, to see the same state from there."""

    def call(self, method, path, headers=None, **options):
        url = f"{self.sandbox.base_url}/api/v3.0/integrations{path}"
        return self.api.request(method, url, headers=headers, **options)

    def send(self, path, headers=None, **fields):
        return self.call("POST", path, headers, json={"playerUniqueId": "ann", **fields})

    def send_order(self, paid, **fields):
        return self.send(
            "/order", **{"orderId": next(self._ids), "totalPrice": paid, "totalPaid": paid, **fields}
        )

    def send_transaction(self, kind, **fields):
        return self.send(
            f"/transaction/{kind}", **{"transactionId": next(self._ids), "transactionTime": WHEN, **fields}
        )

    def send_hold(self, amount, **fields):
        return self.send("/transaction/hold", amount=amount, transactionTime=WHEN, **fields)


@pytest.fixture
def open_v3(open_shop):
    return lambda *arguments, **program: V3Shop(open_shop(*arguments, **program).sandbox)


@pytest.fixture(params=["reference", "observed"])
def shop(request, open_v3):
    """Ann has 1,000 points, each worth 0.10. v3 answers alike in both dialects."""
    return open_v3(1000, dialect=request.param)
