import pytest

from tests.support import error, ok


@pytest.fixture
def busy_shop(open_shop):
    shop = open_shop()
    ok(shop.order(100, merchant={"name": "Mall", "branch": {"name": "East"}}))
    ok(shop.order(20, customerId="ben"))
    ok(shop.transact("redeem", points=30))
    ok(shop.order(5, cashbackConfigurations={"returnWindow": 3}))
    return shop


@pytest.mark.parametrize(
    ("query", "points"),
    [
        ("", [100, 20, 30, 5]),
        ("customerId=ann", [100, 30, 5]),
        ("direction=+", [100, 20, 5]),
        ("direction=%2B&status=active&customerId=ann", [100]),
        ("direction=-", [30]),
        ("status=Pending", [5]),
        ("status=Blocked", []),
    ],
)
def test_filters(busy_shop, query, points):
    for path in ("/transactions", "/transactions/customer-view"):
        assert [row["points"] for row in ok(busy_shop.api.get(f"{path}?{query}"))["transactions"]] == points
    assert ok(busy_shop.api.get(f"/transactions/count?{query}")) == {"count": len(points)}


def test_rows_show_the_balance_around_them_and_change_status(busy_shop):
    rows = busy_shop.rows()
    assert [(row["pointsBalanceBefore"], row["pointsBalanceAfter"]) for row in rows] == [
        (0, 100),
        (100, 70),
        (70, 75),
    ]
    assert (rows[0]["merchantName"], rows[0]["branchName"]) == ("Mall", "East")
    busy_shop.sandbox.advance("3d")
    assert busy_shop.get("/transactions/count", status="Pending") == {"count": 0}


def test_pages_hold_50_by_default_and_200_at_most(open_shop):
    shop = open_shop(
        scenario={"customers": [{"customerId": str(number), "points": number} for number in range(1, 251)]}
    )
    assert shop.get("/transactions")["count"] == 50
    first = shop.get("/transactions", limit=999)
    second = shop.get("/transactions", startAfter=first["transactions"][-1]["gameballTransactionId"])
    assert [(page["count"], page["hasMore"]) for page in (first, second)] == [(200, True), (50, False)]
    assert [row["points"] for row in first["transactions"] + second["transactions"]] == list(range(1, 251))


@pytest.mark.parametrize(
    ("query", "refusal"),
    [
        ("limit=0", (422, 3003)),
        ("limit=x", (400, 3016)),
        ("status=x", (422, 3003)),
        ("customerId=x", (404, 7000)),
    ],
)
def test_bad_queries(shop, query, refusal):
    assert error(shop.api.get(f"/transactions?{query}")) == refusal
