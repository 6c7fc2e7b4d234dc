"""What is legal and surely not meant, and how mistakes are worded."""

import pytest

from gameball_sandbox import GameballWarning
from mockserver import loading
from mockserver.loyalty import built_in_events
from mockserver.loyalty.basket import Basket
from mockserver.loyalty.customers import Identity
from mockserver.loyalty.purchases import Purchase
from mockserver.loyalty.records import Source
from mockserver.scenario.loader import Named, ScenarioError

EVENT = "id: 1, name: a, points: 1, event"


def warnings(text):
    return loading.load([Named("s", text.encode())]).warnings


def mistakes(text):
    with pytest.raises(ScenarioError) as caught:
        warnings(text)
    return caught.value.lines


def campaign(keys):
    return f"program:\n  campaigns:\n  - {{{keys}}}"


@pytest.mark.parametrize(
    ("text", "told"),
    [
        ("coupons: [{code: A}]", "s:1: coupons[0] is a fixed coupon with no value"),
        (
            campaign("id: 1, name: a, event: e, coupon: {type: percentage, value: 150}"),
            "s:3: program.campaigns[0].coupon.value is 150%",
        ),
        (
            "coupons: [{code: A, value: 1, startDate: +2d, expiryDate: +1d}]",
            "expiryDate is not after startDate",
        ),
        (
            campaign(f"{EVENT}: e, startDate: 2026-02-01, endDate: 2026-01-01"),
            "endDate is not after startDate",
        ),
        ("program: {currency: dollars}", "program.currency is dollars, which is not a currency code"),
        ("program: {currency: eur}", "did you mean EUR?"),
        (campaign(f"{EVENT}: place_order, where: {{total_prize: 5}}"), "where.total_prize names total_prize"),
        (campaign(f"{EVENT}: place_order, total: {{key: totalPaid, reach: 5}}"), "did you mean total_paid?"),
        ("program: {cashback: {unless: {total_prize: 5}}}", "did you mean total_price?"),
        (campaign(f"{EVENT}: place_ordr"), "did you mean place_order?"),
        (campaign("id: 1, name: a, points: 1, anniversaryOf: birthday"), "did you mean dateOfBirth?"),
        ("faults:\n- {path: /ordrs, status: 503}", "s:2: faults[0] on /ordrs can never strike"),
        (
            campaign(f"{EVENT}: order_refunded, where: {{sku: a}}"),
            "by itself it has only order_id, refund_id",
        ),
        (campaign(f"{EVENT}: create_account, where: {{city: a}}"), "by itself it has no metadata"),
        (campaign(f"{EVENT}: e, maxPerDay: 1"), "maxPerDay has no effect, because maxAchievement is 1"),
        ("coupons: [{code: A, value: 1, usageLimit: 1, limitPerCustomer: 3}]", "because usageLimit is 1"),
        ("program: {otp: {code: '123456'}}", "program.otp.code has no effect"),
        ("", "s: is empty"),
        ("# Soon\ncustomers:\n", "s: is empty"),
    ],
    ids=lambda value: value[-30:],
)
def test_each_doubt_is_one_warning(text, told):
    [warning] = warnings(text)
    assert told in warning


@pytest.mark.parametrize(
    "text",
    [
        "coupons: [{code: A, type: shipping}, {code: C, value: 150}]",
        "program: {otp: {enabled: false, code: '123456'}}",
        "coupons: [{code: B, type: percentage, value: 100}]",
        "coupons: [{code: A, value: 1, expiryDate: -1d}]",
        campaign(f"{EVENT}: place_order, where: {{Total_Price: 5, total_tax: 1, tax: 1, card_id: 1}}"),
        campaign(f"{EVENT}: own_event, where: {{total_prize: 5}}"),
    ],
)
def test_what_may_be_meant_gets_none(text):
    assert warnings(text) == []


def test_the_keys_that_we_know_of_an_order_are_those_that_it_has():
    facts = Purchase("A", Identity("ann"), Source(), Basket(1)).facts()
    assert {key for key in facts if not key.startswith("_")} == set(built_in_events.METADATA["place_order"])


def test_the_server_warns_at_start_up_and_a_seed_only_of_its_own_doubts(start_server):
    server = start_server(scenario={"program": {"currency": "$"}})
    assert "Warning: " in server.output.partition("program.currency is $")[0]
    assert (
        "warnings"
        not in server.shop.sandbox.control.post("/seed", json={"program": {"pointsName": "P"}}).json()
    )
    with pytest.warns(GameballWarning, match="150%"):
        server.shop.sandbox.seed(coupons=[{"code": "A", "type": "percentage", "value": 150}])


@pytest.mark.parametrize(
    "keys", ["city: Cairo", "tier: T{0}", "referredBy: nobody{0}", "history: [{{at: -1d, redeem: 1{0}}}]"]
)
def test_repeats_that_differ_in_a_name_or_a_number_are_one_line(keys):
    rows = "".join(f"\n- {{customerId: c{n}, {keys.format(n)}}}" for n in range(50))
    [mistake] = mistakes(f"customers:{rows}")
    assert "and 49 more like it" in mistake


def test_a_few_missing_tiers_have_a_line_each():
    rows = "".join(f"\n- {{customerId: c{n}, tier: {'Gold' if n % 2 else 'Tin'}}}" for n in range(332))
    more = "which is not there (and 165 more like it; next, line"
    assert mistakes(f"customers:{rows}") == [
        f"s:2: customers[0].tier names the tier Tin, {more} 4, 6, 8)",
        f"s:3: customers[1].tier names the tier Gold, {more} 5, 7, 9)",
    ]


@pytest.mark.parametrize(
    ("text", "hint"),
    [
        ("currency: EUR", " here; it belongs under program"),
        ("rewardWalletFactor: 2", " here; it belongs under program.cashback"),
        ("program: {customers: []}", " here; it belongs at the top level"),
        ("program: {redemption: {excludeTax: true}}", " here; it belongs under program.cashback"),
        (
            "customers: [{customerId: a, city: Cairo}]",
            " here; it belongs under customers[0].customerAttributes",
        ),
        ("customers: [{customerId: a, expiredPoints: 5}]", ""),
        ("trigger: x", ""),
        ("program: {trigger: x}", ""),
        ("coupons: [{code: A, maxOrderValue: 5}]", ""),
        (campaign(f"{EVENT}: e, trigger: x"), "; did you mean event?"),
        ("customers: [{customerId: a, phone: 5}]", "; did you mean mobile?"),
        ("customers: [{customerId: a, is_active: true}]", "; did you mean isActive?"),
        ("customers: [{customerId: a, pionts: 5}]", "; did you mean points?"),
        ("program: {pointExpiryDay: 5}", "; did you mean pointsExpiryDays?"),
    ],
)
def test_an_unknown_key_gets_a_hint_only_if_it_is_sure(text, hint):
    [mistake] = mistakes(text)
    assert mistake.endswith(f" is not a known key{hint}")
