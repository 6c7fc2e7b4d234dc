import pytest

from tests.support import error, ok

TIERS = {"levels": [{"name": "Silver", "minProgress": 1000}, {"name": "Gold", "minProgress": 2000}]}


def board(shop, **query):
    return [
        (each["customerId"], each["progress"]) for each in shop.get("/leaderboard", **query)["leaderboard"]
    ]


def spend(shop, **paid):
    for customer, amount in paid.items():
        ok(shop.order(amount, customerId=customer, orderId=f"{customer}-{amount}"))


def test_the_vendors_sample(open_shop):
    shop = open_shop(tiers=TIERS)
    spend(shop, ann=1800, bob=2500)
    reply = shop.get("/leaderboard", customerId="ann")
    assert [(each["rank"], each["progress"], each["tierName"]) for each in reply["leaderboard"]] == [
        (1, 2500, "Gold"),
        (2, 1800, "Silver"),
    ]
    assert (reply["customerRank"], reply["customersCount"]) == (2, 2)
    asked = ({}, {"playerUniqueId": "bob"}, {"customerId": "nobody"})
    assert [shop.get("/leaderboard", **query)["customerRank"] for query in asked] == [None, 1, None]


def test_it_follows_orders_refunds_and_who_is_a_member(open_shop):
    shop = open_shop(tiers=TIERS | {"deductRefunds": True})
    spend(shop, bob=10, ann=10, cy=5, dee=0)
    ok(shop.order(99, customerId="guest", guest=True))
    assert board(shop) == [("ann", 10), ("bob", 10), ("cy", 5)]
    spend(shop, cy=20)
    ok(shop.refund("ann-10", refundAmount=4))
    ok(shop.post("/orders/reward-preview", customerId="preview", totalPaid=500))
    assert board(shop) == board(shop, **{"from": "2026-01-01"}) == [("cy", 25), ("bob", 10), ("ann", 6)]
    ok(shop.api.delete("/customers/cy"))
    shop.sandbox.seed(customers=[{"customerId": "bob", "isActive": False}])
    assert board(shop) == [("ann", 6)]


def test_all_time_counts_what_has_lapsed_less_its_refunds(open_shop):
    shop = open_shop(tiers=TIERS | {"deductRefunds": True, "expiryMonths": 3})
    for paid in (100, 60):
        spend(shop, ann=paid)
    shop.sandbox.advance("100d")
    ok(shop.refund("ann-100"))
    assert board(shop) == board(shop, to="2030-01-01") == [("ann", 60)]


def test_it_shows_fifty_and_ranks_all(open_shop):
    members = [{"customerId": f"c{points}", "points": points} for points in range(1, 61)]
    shop = open_shop(scenario={"customers": members}, tiers={"by": "points"})
    reply = shop.get("/leaderboard", customerId="c1")
    assert (len(reply["leaderboard"]), reply["customerRank"], reply["customersCount"]) == (50, 60, 60)


def test_a_period_a_tag_and_a_campaign_narrow_it(open_shop):
    shop = open_shop(campaigns=[{"id": 3, "name": "Critic", "event": "review", "points": 7}])
    shop.sandbox.advance("1h")
    spend(shop, ann=100)
    shop.sandbox.advance("1d")
    spend(shop, ann=1, bob=50)
    ok(shop.event("review", customerId="bob"))
    shop.sandbox.seed(customers=[{"customerId": "bob", "tags": ["VIP"]}])
    assert board(shop, **{"from": "2026-04-02 00:00"}) == [("bob", 50), ("ann", 1)]
    assert board(shop, to="2026-04-01 23:59") == board(shop, to="2026-04-01") == [("ann", 100)]
    assert shop.get("/leaderboard", customerTag="vip", customerId="bob")["customerRank"] == 1
    assert (board(shop, rewardCampaignId=3), board(shop, rewardCampaignTag="any")) == ([("bob", 7)], [])
    assert error(shop.api.get("/leaderboard?from=yesterday")) == error(shop.order(1, orderDate="yesterday"))


@pytest.mark.parametrize(("dialect", "status"), [("reference", 200), ("observed", 401)])
def test_the_dialect_says_whether_it_needs_the_secret(open_shop, dialect, status):
    shop = open_shop(dialect=dialect)
    del shop.api.headers["secretkey"]
    assert shop.api.get("/leaderboard").status_code == status
