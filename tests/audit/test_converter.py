from decimal import Decimal

import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from gameball_sandbox import ControlError
from mockserver.api.resources.orders import audit_document
from mockserver.audit.converter import convert
from mockserver.formats import jsonio
from tests.support import WHEN, ok


def item(original, paid, **fields):
    required = {"id": "SKU001", "name": "Jacket", "quantity": 1, "currency": "USD", "tax": 0}
    return required | {"originalPrice": original, "paidPrice": paid, **fields}


def figures(result):
    return [each["discount"] for each in result["items"]], result["total"], result["savings"]


def test_the_complete_example_converts_and_can_be_placed(shop):
    jacket = item(
        219.00,
        175.20,
        promotionAmount=43.80,
        productId="PROD-001",
        variantNo="VAR-001",
        promotionId="summer",
        promotionType="percentage",
    )
    order = {
        "orderId": "ORD-12345",
        "voucher": "SAVE10",
        "voucherDiscount": 17.52,
        "voucherType": "percentage",
        "items": [jacket],
    }
    result = shop.sandbox.convert(order | {"customerId": "ann", "orderDate": WHEN})
    assert figures(result) == ([43.80], 157.68, 61.32)
    assert (result["order"]["totalDiscount"], result["order"]["extra"]["voucher"]) == (61.32, "SAVE10")
    assert ok(shop.api.post("/orders", json=result["order"]))["rewardedPoints"] == 157
    assert shop.sandbox.findings() == []


@pytest.mark.parametrize(
    ("items", "order", "units", "expected"),
    [
        (
            [item(59.90, 47.92, promotionAmount=11.98)],
            {"voucherDiscount": 4.79},
            None,
            ([11.98], 43.13, 16.77),
        ),
        ([item(29.90, 0, promotionAmount=29.90)], {}, None, ([29.90], 0, 29.90)),
        ([item(100, 80, promotionAmount=20)], {}, None, ([20], 80, 20)),
        ([item(219000000, 175200000, promotionAmount=43800000)], {}, "micro", ([43.80], 175.20, 43.80)),
        ([item(359990000, 359990000)], {"voucherDiscount": 100000000}, "micro", ([0], 259.99, 100)),
        ([item(2000000, 2000000)], {}, "major", ([0], 2000000, 0)),
        ([item(50, 40, promotionAmount=10, quantity=3)], {"shipping": 5}, None, ([10], 125, 30)),
        (
            [item(10, 10), item(20, 15, promotionAmount=5), item(30, 24), item(7, 0)],
            {"voucherDiscount": 4},
            None,
            ([0, 5, 6, 7], 45, 22),
        ),
    ],
    ids=["combined", "free", "sale", "micro", "no discount", "major", "three units", "several items"],
)
def test_examples(gameball, items, order, units, expected):
    assert figures(gameball.convert({"items": items, **order}, units)) == expected


@pytest.mark.parametrize(("paid", "tax", "price"), [(47.92, 8, 39.92), (171.94, 12.74, 159.20)])
def test_tax_comes_out_of_the_price_and_is_multiplied_by_the_quantity(gameball, paid, tax, price):
    [line] = gameball.convert({"items": [item(paid, paid, tax=tax, quantity=2)]})["order"]["lineItems"]
    assert (line["price"], line["taxes"]) == (price, 2 * tax)


@pytest.mark.parametrize(
    ("order", "cause"),
    [
        ({"items": [item(219000000, 175200000)]}, r"may mean 219000000 or 219: set units"),
        ({"items": [item(100, 80, promotionAmount=10)]}, r"items\[0\].promotionAmount is 10, expected 20"),
        ({"items": [item(1, 1), item(1, 1, currency="EUR")]}, r"items\[1\].currency is EUR"),
        ({"items": [item(1, 2)]}, "above the originalPrice"),
        ({"items": [item(1, 1)], "voucherDiscount": 2}, "voucherDiscount is above"),
        ({"items": [{"id": "a"}]}, r"items\[0\].quantity is missing"),
    ],
)
def test_refusals(gameball, order, cause):
    with pytest.raises(ControlError, match=cause):
        gameball.convert(order)


def test_unknown_keys_and_missing_names_are_warned_of_and_ignored(gameball):
    unnamed = {key: value for key, value in item(10, 8, colour="red").items() if key != "name"}
    result = gameball.convert({"items": [item(5, 5, colour="blue"), unnamed], "voucherDiscont": 1})
    assert figures(result) == ([0, 2], 13, 2)
    assert [each.get("title") for each in result["order"]["lineItems"]] == ["Jacket", None]
    assert result["warnings"] == [
        "voucherDiscont is not a known key, and is ignored; did you mean voucherDiscount?",
        "items[0].colour is not a known key, and is ignored",
        "items[1].name is missing, so its line has no title",
    ]


@pytest.mark.parametrize("text", ['{"items": [}', "{items: [1,}", '[{"id": "a"]', '"items": [1]}', "{"])
def test_bad_json_is_called_json(gameball, text):
    response = gameball.control.post(
        "/orders/convert", content=text, headers={"content-type": "application/json"}
    )
    assert "is not valid JSON" in response.json()["error"]


def money(highest):
    return st.decimals(0, highest, places=2)


@st.composite
def valid_orders(draw):
    items = []
    for _ in range(draw(st.integers(1, 6))):
        original = draw(money(5000))
        quantity = draw(st.integers(1, 5) | st.decimals(Decimal("0.01"), 20, places=2))
        items.append(item(original, draw(money(original)), tax=draw(money(original)), quantity=quantity))
    goods = sum(each["paidPrice"] * each["quantity"] for each in items)
    # The second choice looks exactly like line discounts that were sent per unit.
    lookalike = sum(
        (each["originalPrice"] - each["paidPrice"]) * each["quantity"] * (each["quantity"] - 1)
        for each in items
    )
    voucher = draw(money(goods) | st.just(max(0, min(goods, lookalike))))
    return {"items": items, "voucherDiscount": voucher, "shipping": draw(money(50))}


@settings(derandomize=True, deadline=None, database=None, max_examples=200)
@given(valid_orders())
def test_any_valid_input_converts_to_an_order_with_no_findings(order):
    converted = jsonio.loads(convert(order).model_dump_json().encode())
    assert audit_document(converted["order"]) == []
    assert (
        converted["total"]
        == sum(each["paidPrice"] * each["quantity"] for each in order["items"])
        - order["voucherDiscount"]
        + order["shipping"]
    )
