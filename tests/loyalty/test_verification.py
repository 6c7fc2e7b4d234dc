import pytest

from tests.support import error, ok

otp_on = pytest.mark.gameball("otp", {"customers": [{"customerId": "ann", "points": 1000}]})


def sent_code(shop, **spend):
    assert shop.post("/transactions/otp", **spend).content == b""
    return shop.sandbox.otps(spend.get("customerId", "ann"))[0]["code"]


@otp_on
def test_a_code_works_once_for_its_customer_and_its_points(shop):
    code = sent_code(shop, amount=10)
    assert len(code) == 6
    assert error(shop.hold(pointsToHold=100)) == (400, 3000)
    assert error(shop.hold(pointsToHold=99, otp=code)) == (422, 3003)
    assert error(shop.hold(pointsToHold=100, otp=code, customerId="alice")) == (422, 3003)
    held = shop.held(100, otp=code)
    assert error(shop.transact("redeem", points=100, otp=code)) == (422, 3003)
    ok(shop.transact("redeem", holdReference=held["pointsHoldReference"]))


@otp_on
def test_a_code_is_replaced_by_the_next_and_expires(shop):
    first, second = sent_code(shop, points=5), sent_code(shop, points=5)
    assert error(shop.transact("redeem", points=5, otp=first)) == (422, 3003)
    shop.sandbox.advance("5m")
    assert "expired" in shop.transact("redeem", points=5, otp=second).json()["message"]


@otp_on
def test_a_refused_request_does_not_use_up_the_code(shop):
    code = sent_code(shop, points=1500)
    assert error(shop.transact("redeem", points=1500, otp=code)) == (422, 9008)
    ok(shop.order(500))
    ok(shop.transact("redeem", points=1500, otp=code))


def test_ignore_otp_and_a_fixed_code_always_pass(open_shop):
    shop = open_shop(100, otp={"enabled": True, "code": "007007"})
    for proof in ({"ignoreOTP": True}, {"otp": "007007"}, {"otp": "007007"}):
        ok(shop.transact("redeem", points=10, **proof))
    assert shop.points()[0] == 70


def test_a_hash_works_once_where_it_is_required(open_shop):
    shop = open_shop(100, requireHash=True)
    value = shop.get("/customers/ann/hash")["hash"]
    assert (len(value), value.isdigit()) == (6, True)
    assert error(shop.transact("redeem", points=1)) == (400, 3000)
    ok(shop.transact("redeem", points=1, hash=value))
    assert error(shop.hold(pointsToHold=1, hash=value)) == (422, 3003)
