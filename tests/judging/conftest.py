import pytest

from tests.support import as_the_app


@pytest.fixture
def app(open_shop):
    """Ann has 1,000 points, each worth 0.10, and anyone may use SAVE twice."""
    coupons = [{"code": "SAVE", "value": 5, "limitPerCustomer": 2}]
    shop = as_the_app(open_shop(1000, {"coupons": coupons}))
    with shop.api:
        yield shop
