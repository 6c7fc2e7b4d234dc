"""A refund that has lines, with or without an amount beside them."""

import pytest

from tests.support import error, line, ok

MUG, TEA = {"productId": "mug"}, {"productId": "tea"}


def advice(response):
    ok(response)
    return response.headers.get("x-sandbox-findings")


@pytest.fixture
def shipped(open_shop):
    def place(*lines, paid=120, **program):
        shop = open_shop(**program)
        ok(shop.order(paid, orderId="A", totalShipping=20, lineItems=list(lines or [line(100, **MUG)])))
        return shop

    return place


def test_every_line_with_all_that_was_paid_is_a_full_refund(shipped):
    shop = shipped()
    response = shop.refund("A", lineItems=[MUG], refundAmount=120)
    assert (ok(response)["refundAmount"], advice(response), shop.ledger()) == (120, None, [120, -120])
    assert error(shop.refund("A")) == (422, 9001)


def test_a_gift_card_that_paid_need_not_be_listed_in_a_full_refund(shipped):
    shop = shipped(line(100, **MUG), line(-30, productId="card"), paid=90)
    assert ok(shop.refund("A", lineItems=[MUG], refundAmount=90))["refundAmount"] == 90
    assert shop.ledger() == [90, -90]


def test_every_line_with_no_amount_leaves_the_shipping_and_says_so(shipped):
    shop = shipped()
    response = shop.refund("A", lineItems=[MUG])
    assert (ok(response)["refundAmount"], shop.points()[0]) == (100, 20)
    [finding] = shop.sandbox.findings()
    assert (finding["code"], finding["advice"]) == ("shipping-not-refunded", True)
    assert "the 20 paid beside them" in finding["message"]
    assert "keeps 20 points" in finding["message"]


def test_only_the_refund_of_the_last_line_speaks_of_shipping(shipped):
    shop = shipped(line(60, **MUG), line(40, **TEA))
    assert [advice(shop.refund("A", lineItems=[each])) for each in (MUG, TEA)] == [
        None,
        "shipping-not-refunded",
    ]


def test_shipping_that_earned_nothing_or_is_kept_on_purpose_gets_no_advice(shipped):
    assert advice(shipped(cashback={"excludeShipping": True}).refund("A", lineItems=[MUG])) is None
    assert advice(shipped().refund("A", lineItems=[MUG], refundAmount=100)) is None


@pytest.mark.parametrize("amount", [10, 80, 120, -60])
def test_lines_win_over_another_amount_with_advice(shipped, amount):
    shop = shipped(line(60, **MUG), line(40, **TEA))
    assert ok(shop.refund("A", lineItems=[MUG], refundAmount=amount))["refundAmount"] == 60
    [finding] = shop.sandbox.findings()
    assert (finding["code"], finding["advice"], shop.ledger()) == ("refund-amount-ignored", True, [120, -60])
    assert f"refundAmount is {amount}, but the lineItems decide, so 60 is refunded" in finding["message"]


@pytest.mark.parametrize("amount", [25, 40, 50, 39.99, 0])
def test_an_amount_that_is_the_lines_value_in_any_sense_gets_no_advice(open_shop, amount):
    """Half of an order of 100 that was paid with a voucher of 20, 30 in points and 50 in cash."""
    shop = open_shop(300)
    ok(shop.order(50, orderId="A", lineItems=[line(50, 2, **MUG)], redemption=shop.held(300)))
    assert advice(shop.refund("A", lineItems=[MUG | {"quantity": 1}], refundAmount=amount)) is None
