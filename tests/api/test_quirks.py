"""Each row of the dialect table is a switch of its own."""

import pytest

from mockserver.loyalty.dialect import Quirks
from tests.support import line, ok

PROGRAM = {"cashback": {"rewardWalletFactor": 10, "amountRewardThreshold": 10}}
COUPONS = {"coupons": [{"code": "A"}]}


def with_api_key_only(shop, method, path, **body):
    return shop.api.request(method, path, json=body or None, headers={"secretkey": ""}).status_code


def refund_equivalent(shop):
    ok(shop.order(50, orderId="o"))
    return ok(shop.refund("o"))["refundEquivalentPoints"]


def order_with_a_locked_code(shop):
    ok(shop.validate("A", lock=True))
    return shop.order(10, redemption={"couponCodes": ["A"]}).status_code


def reads(shop):
    routes = ("balance", "tier-progress", "reward-campaigns-progress")
    return {with_api_key_only(shop, "GET", f"/customers/ann/{route}") for route in routes}


def release(shop):
    return shop.api.delete(f"/transactions/hold/{shop.held(1)['pointsHoldReference']}").status_code


# A probe, what it sees with the quirk on and off, and whether `reference` and `observed` have it on.
PROBES = {
    "spellsFieldsRight": (
        lambda shop: "availablePointsBalance" in shop.balance(),
        True,
        False,
        (True, False),
    ),
    "unlistedAmountEarns": (
        lambda shop: ok(shop.order(30, lineItems=[line(20)]))["rewardedPoints"],
        30,
        20,
        (True, False),
    ),
    "previewSpreadsGap": (
        lambda shop: ok(shop.preview(15, lineItems=[line(20)]))["totalPoints"],
        15,
        20,
        (True, False),
    ),
    "hasLockRoute": (
        lambda shop: shop.post("/coupons/lock", coupons=["A"]).status_code,
        200,
        404,
        (True, False),
    ),
    "linesArePerUnit": (
        lambda shop: ok(shop.order(40, lineItems=[line(20, 2)]))["lineItems"][0]["points"],
        20,
        40,
        (False, True),
    ),
    "refundReportsPointsMoved": (refund_equivalent, 50, 500, (False, True)),
    "cashbackEchoesAmount": (
        lambda shop: ok(shop.transact("cashback", amount=50))["rewardAmount"],
        50,
        5,
        (False, True),
    ),
    "validationNeedsSecret": (
        lambda shop: with_api_key_only(shop, "POST", "/coupons/A/validate", customerId="ann"),
        401,
        200,
        (False, True),
    ),
    "emptyEventReply": (
        lambda shop: shop.post("/events", events={"a": {}}).status_code,
        202,
        200,
        (False, True),
    ),
    "emptyReleaseReply": (release, 204, 200, (False, True)),
    "ownLockAllowsCode": (order_with_a_locked_code, 200, 400, (False, True)),
    "readsNeedSecret": (reads, {401}, {200}, (True, True)),
    "earnsBelowThreshold": (lambda shop: ok(shop.order(9))["rewardedPoints"], 9, 0, (False, False)),
}


def test_every_quirk_has_a_probe():
    assert PROBES.keys() == Quirks().model_dump().keys()


@pytest.mark.parametrize("quirk", PROBES)
def test_a_quirk_overrides_its_row_in_either_dialect(open_shop, quirk):
    probe, on, off, defaults = PROBES[quirk]
    for dialect, is_on in zip(("reference", "observed"), defaults, strict=True):
        plain = open_shop(100, COUPONS, **PROGRAM, dialect=dialect)
        switched = open_shop(100, COUPONS, **PROGRAM, dialect=dialect, quirks={quirk: not is_on})
        assert (probe(plain), probe(switched)) == ((on, off) if is_on else (off, on))


def test_quirks_outlast_a_seed_a_restore_and_a_restart_in_another_dialect(start_server, tmp_path):
    scenario = {
        "program": {"quirks": {"hasLockRoute": True}},
        "customers": [{"customerId": "ann"}],
        **COUPONS,
    }
    server = start_server("--db", tmp_path / "db", scenario=scenario)
    server.shop.sandbox.seed(program={"quirks": {"emptyEventReply": False}})
    server.shop.sandbox.restore(server.shop.sandbox.snapshot())
    server.stop()
    shop = start_server("--db", tmp_path / "db", "--dialect", "observed", scenario=scenario).shop
    seen = [PROBES[quirk][0](shop) for quirk in ("hasLockRoute", "emptyEventReply", "spellsFieldsRight")]
    assert seen == [200, 200, False]
