import httpx
import pytest
from shop import Shop


@pytest.fixture
def shop(gameball):
    with httpx.Client(
        base_url=gameball.api_url, headers=gameball.headers, verify=False, trust_env=False
    ) as http:
        yield Shop(http)


def test_two_like_orders(shop):
    shop.sell("alice", 120), shop.sell("alice", 120)
    shop.flush()
    assert shop.points("alice") == 1000 + 2 * 120


def test_paying_with_points(shop):
    shop.sell("alice", 120, points=100)
    shop.flush()
    assert shop.points("alice") == 1000 - 100 + 110


def test_a_return_that_is_queued_with_its_order(shop):
    shop.give_back("alice", shop.sell("alice", 120), 30)
    shop.flush()
    assert shop.points("alice") == 1000 + 120 - 30
