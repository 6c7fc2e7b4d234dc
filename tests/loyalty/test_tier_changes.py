"""A tier's benefits, and losing it to a refund or to time."""

import pytest

from tests.support import error, line, ok

SILVER = {
    "name": "Silver",
    "minProgress": 100,
    "entryPoints": 10,
    "entryCoupon": {"value": 1},
    "lifetimeCoupon": {"value": 5},
    "benefits": [{"description": "A free coffee", "hyperLink": "https://example.com"}],
}
GOLD = {
    "name": "Gold",
    "minProgress": 500,
    "entryPoints": 50,
    "entryWindowDays": 7,
    "lifetimeCoupon": {"value": 9},
}
LEVELS = [{"name": "Basic", "minProgress": 0}, SILVER, GOLD]


@pytest.fixture
def with_tiers(open_shop):
    def make(factor=0, scenario=None, **keys):
        cashback = {"rewardWalletFactor": factor, "rewardRankFactor": 1}
        return open_shop(
            cashback=cashback, tiers={"levels": LEVELS, **keys}, captureWebhooks=True, scenario=scenario
        )

    return make


def test_a_lifetime_coupon_has_no_limit_and_lasts_while_its_tier_is_held(with_tiers):
    shop = with_tiers()
    ok(shop.order(100))
    owned = {each["target"]: each for each in shop.get("/customers/ann/coupons")["coupons"]}
    assert {target: (each["value"], each["usageLimit"]) for target, each in owned.items()} == {
        "Online": (1, 1),
        "Permanent": (5, None),
    }
    code = [owned["Permanent"]["code"]]
    for _ in range(3):
        ok(shop.post("/coupons/burn", coupons=code))
    ok(shop.order(400))
    assert (shop.coupons(), error(shop.post("/coupons/burn", coupons=code))) == ([1, 9], (400, 4000))


def test_entry_points_wait_for_their_own_window(with_tiers):
    shop = with_tiers()
    ok(shop.order(500))
    assert (shop.points(), len(shop.get("/customers/ann/coupons")["coupons"])) == ((60, 10, 50), 2)
    shop.sandbox.advance("7d")
    assert shop.points() == (60, 60, 0)


def test_the_configuration_shows_each_benefit(with_tiers):
    entry, lifetime, custom = with_tiers().get("/configurations/tiers")[1]["benefits"]
    assert (entry["type"], entry["walletReward"], entry["couponReward"]["discountValue"]) == (
        "Entry Reward",
        10,
        1,
    )
    assert (lifetime["type"], lifetime["couponReward"]["discountValue"]) == ("Lifetime Reward", 5)
    assert [custom[key] for key in ("type", "description", "hyperLink")] == [
        "Custom Benefits",
        *SILVER["benefits"][0].values(),
    ]


def test_a_refund_demotes_takes_back_entry_points_and_leaves_coupons(with_tiers):
    shop = with_tiers(deductRefunds=True)
    ok(shop.order(500, orderId="A"))
    ok(shop.refund("A", refundAmount=1))
    assert (shop.tier(), shop.points(), shop.coupons()) == (("Silver", 499), (10, 10, 0), [1, 5])
    assert '"tier_name":"Silver"' in shop.sandbox.webhooks()[-1]["body"]
    ok(shop.transact("redeem", points=10))
    ok(shop.refund("A"))
    assert (shop.tier(), shop.points(), shop.coupons()) == (("Basic", 0), (-10, -10, 0), [1])
    ok(shop.order(100))
    assert (shop.tier(), shop.points(), shop.coupons()) == (("Silver", 100), (0, 0, 0), [1, 1, 5])
    assert [
        (row["achievementName"], row["points"])
        for row in shop.rows()
        if row["type"] == "Cancel" and row["points"]
    ] == [
        ("Gold", 50),
        ("Silver", 10),
    ]


@pytest.mark.parametrize(
    ("by", "progress"),
    [("spend", [120, 60, 0]), ("score", [120, 60, 0]), ("orders", [1, 1, 0]), ("points", [120 + 10, 60, 0])],
)
def test_a_refund_by_line_lowers_each_measure(with_tiers, by, progress):
    shop = with_tiers(factor=1, by=by, deductRefunds=True)
    ok(shop.order(120, orderId="A", lineItems=[line(60, 2, sku="mug")]))
    seen = [shop.tier()[1]]
    for _ in range(2):
        ok(shop.refund("A", lineItems=[{"sku": "mug", "quantity": 1}]))
        seen.append(shop.tier()[1])
    assert (seen, shop.points()[0]) == (progress, 0)


def test_progress_trails_and_demotion_waits_for_the_review(with_tiers):
    shop = with_tiers(expiryMonths=3)
    for day, paid, expected in [
        ("2026-04-01", 300, ("Silver", 300)),
        ("2026-05-01", 200, ("Gold", 500)),
        ("2026-07-01", 0, ("Gold", 200)),
        ("2026-07-31", 150, ("Gold", 350)),
        ("2026-08-01", 0, ("Silver", 150)),
        ("2026-10-31", 0, ("Silver", 0)),
        ("2026-11-01", 0, ("Basic", 0)),
    ]:
        shop.sandbox.set_time(day)
        shop.sandbox.seed(customers=[{"customerId": "bystander"}])
        ok(shop.order(paid))
        assert shop.tier() == expected, day
    assert (shop.points()[0], shop.coupons()) == (60, [1])


def test_a_customer_who_keeps_spending_keeps_the_tier_and_its_one_coupon(with_tiers):
    shop = with_tiers(expiryMonths=3)
    for _ in range(6):
        ok(shop.order(100))
        shop.sandbox.advance("80d")
    assert (shop.tier(), len(shop.get("/customers/ann/coupons")["coupons"])) == (("Silver", 100), 2)


def test_a_seeded_tier_has_its_lifetime_coupon_and_lasts_one_period(with_tiers):
    shop = with_tiers(expiryMonths=6, scenario={"customers": [{"customerId": "ann", "tier": "Gold"}]})
    shop.sandbox.set_time("2026-09-30")
    assert (shop.tier(), shop.points()[0], shop.coupons()) == (("Gold", 500), 0, [9])
    shop.sandbox.set_time("2999-01-01")
    assert (shop.tier(), shop.coupons()) == (("Basic", 0), [])


def test_nothing_before_the_start_counts_nor_does_its_refund(with_tiers):
    shop = with_tiers(startDate="+1d", deductRefunds=True)
    ok(shop.order(900, orderId="early"))
    shop.sandbox.advance("1d")
    ok(shop.order(100))
    ok(shop.refund("early"))
    assert shop.tier() == ("Silver", 100)


def test_refunding_what_has_lapsed_or_a_tier_that_awaits_its_review_demotes_nobody(with_tiers):
    shop = with_tiers(expiryMonths=3, deductRefunds=True)
    ok(shop.order(90, orderId="old"))
    shop.sandbox.advance("60d")
    ok(shop.order(50, orderId="new"))
    shop.sandbox.advance("40d")
    ok(shop.refund("old"))
    ok(shop.refund("new", refundAmount=20))
    assert (shop.tier(), shop.points()[0]) == (("Silver", 30), 10)
    shop.sandbox.advance("60d")
    assert shop.tier() == ("Basic", 0)


def test_entry_points_do_not_keep_a_customer_in_the_tier_that_paid_them(with_tiers):
    shop = with_tiers(factor=1, by="points", deductRefunds=True)
    ok(shop.order(100, orderId="A"))
    ok(shop.refund("A", refundAmount=1))
    assert (shop.tier(), shop.points()[0]) == (("Basic", 99), 99)


def test_a_seed_that_adds_a_period_keeps_refunds_deducted_and_later_ones_deduct(with_tiers):
    shop = with_tiers(deductRefunds=True)
    for name, paid in (("A", 600), ("B", 100)):
        ok(shop.order(paid, orderId=name))
    ok(shop.refund("A"))
    shop.sandbox.advance("1h")
    shop.sandbox.seed(program={"tiers": {"expiryMonths": 12}})
    assert shop.tier() == ("Silver", 100)
    ok(shop.refund("B"))
    assert (shop.tier(), shop.points()[0]) == (("Basic", 0), 0)


def test_progress_never_falls_below_0(with_tiers):
    shop = with_tiers(deductRefunds=True)
    ok(shop.order(600, orderId="A"))
    shop.sandbox.seed(customers=[{"customerId": "ann", "tier": "Silver"}])
    ok(shop.refund("A"))
    assert shop.tier() == ("Basic", 0)
