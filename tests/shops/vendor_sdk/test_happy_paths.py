import pytest
import shop


def points(gameball):
    return gameball.api.get("/customers/alice/balance").json()["totalPointsBalance"]


def test_a_checkout_and_a_return(gameball):
    shop.give_back("alice", shop.check_out("alice", 120, discount=10), 30)
    assert points(gameball) == 1000 - 100 + 110 - 30


def test_a_declined_card(gameball):
    with pytest.raises(shop.Declined):
        shop.check_out("alice", 120, discount=10, card="declined")
    assert points(gameball) == 1000


def test_cashback(gameball):
    shop.reward("alice", 25)
    assert points(gameball) == 1000 + 25
