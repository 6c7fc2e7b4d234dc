"""What the control API says about a request, a customer and the programme."""

import pytest

from gameball_sandbox import Gameball
from tests.support import error, line, ok

GOLD = {"levels": [{"name": "Gold", "minProgress": 9000}]}


def read(shop, path, **query):
    return ok(shop.sandbox.control.get(path, params=query))


def last_request(shop):
    return read(shop, f"/requests/{shop.sandbox.requests()[-1]['id']}")


def double(**keys):
    return {"campaigns": [{"id": 1, "name": "It", "multiplier": 2, **keys}]}


def bonus(**keys):
    return {"campaigns": [{"id": 1, "name": "It", "event": "place_order", "points": 5, **keys}]}


@pytest.mark.parametrize(
    ("program", "reason"),
    [
        (double(collections=["shoes"]), "the collection “shoes”, and the order has “Shoes”"),
        (double(collections=["Shoe"]), "the collection “Shoe”, and the order has “Shoes”"),
        (double(collections=["boots"]), "“boots”, which the order sends as a category"),
        (double(skus=["sku-1"]), "the SKU “sku-1”, and the order has “SKU-1”"),
        (double(startDate="-9d", endDate="-1d"), "It ended on 2026-03-31 00:00 UTC."),
        (double(tiers=["Gold"]) | {"tiers": GOLD}, "It needs the tier Gold, and the customer had none."),
        (double(tags=["vip"]), "It needs the tag vip, and the customer had none."),
        (bonus(startDate="+1d"), "It starts on 2026-04-02 00:00 UTC."),
        (bonus(where={"total_paid": {"atLeast": 50}}), "if total_paid is at least 50, but it was 20."),
        (bonus(stamps=[{"channel_type": "pos"}]), "if channel_type is pos, but none was sent."),
        (bonus(total={"key": "weight", "reach": 9}), "It goes by weight, and none was sent."),
        ({"cashback": {"unless": {"sku": "SKU-1"}}}, "An order earns nothing if sku is SKU-1."),
        (bonus(maxAchievement=0), "0 times, its limit."),
        ({"cashback": {"rules": [{"collection": "shoes", "fixedPoints": 1}]}}, "the order has “Shoes”"),
        ({"cashback": {"rules": [{"merchant": "kiosk", "fixedPoints": 1}]}}, "the order has “Kiosk”"),
        ({"cashback": {"collections": ["shoes"]}}, "the order has “Shoes”"),
        ({"cashback": {"exceptCollections": ["shoes"]}}, "the order has “Shoes”"),
        (double(collections=["Shoes"]), None),
        (double(collections=["coffee"], skus=["SKU-2"], tags=["vip"]), None),
        (bonus(), None),
    ],
)
def test_what_nearly_matched(open_shop, program, reason):
    shop = open_shop(**program)
    goods = [line(20, sku="SKU-1", collection=["Shoes"], category=["Boots"])]
    ok(shop.order(20, lineItems=goods, merchant={"uniqueId": "Kiosk"}))
    reasons = [each for miss in last_request(shop)["nearMisses"] for each in miss["reasons"]]
    assert [reason in each for each in reasons] == ([True] if reason else [])


def test_a_request_is_explained_by_what_held_then(open_shop):
    shop = open_shop(**double(tags=["vip"]))
    ok(shop.order(20))
    then = last_request(shop)
    shop.sandbox.seed(
        customers=[{"customerId": "ann", "tags": ["vip"]}], program=double(name="Other", tags=[])
    )
    assert (last_request(shop), len(then["nearMisses"])) == (then, 1)


def test_a_reward_previews_campaigns_are_explained(open_shop):
    shop = open_shop(**bonus())
    for path, body in (("orders", {"totalPaid": 100}), ("events", {"events": {"place_order": {}}})):
        ok(shop.post(f"/{path}/reward-preview", **body))
        assert last_request(shop)["forecasts"] == [{"name": "It", "points": 5, "reward": "5 points"}]


def test_after_a_restore_an_old_request_names_nobody_who_has_taken_its_place(open_shop):
    shop = open_shop(tiers=GOLD)
    before = shop.sandbox.snapshot()
    ok(shop.order(9000, customerId="zed"))
    shop.sandbox.restore(before)
    shop.sandbox.seed(customers=[{"customerId": "other"}])
    effects = last_request(shop)["effects"]
    assert (effects["movements"][0]["rowId"], effects["news"]) == (
        None,
        ["A customer entered the tier Gold."],
    )


def test_a_lost_tier_and_a_refund_that_is_capped_say_so(open_shop):
    rules = [{"collection": "a", "rewardWalletFactor": 5}]
    shop = open_shop(tiers=GOLD | {"deductRefunds": True}, cashback={"rules": rules})
    ok(
        shop.order(
            10_000, orderId="A", lineItems=[line(5000, sku="x", collection=["a"]), line(5000, sku="y")]
        )
    )
    ok(shop.refund("A", lineItems=[{"sku": "x"}]))
    assert last_request(shop)["effects"]["news"] == ["With less progress, ann fell from Gold to no tier."]
    ok(shop.refund("A", refundAmount=2500))  # A quarter of 30,000 is more than the 5,000 that are left.
    assert "that were left, so it cancels 5,000 points" in " ".join(last_request(shop)["refund"]["steps"])


def test_a_referrers_reward_is_shown_as_another_customers(open_shop):
    step = {"event": "review", "customerReward": {"points": 7}, "friendReward": {"points": 2}}
    shop = open_shop(referrals={"steps": [step]})
    shop.sandbox.seed(customers=[{"customerId": "bob", "referredBy": "ann"}])
    ok(shop.event("review", customerId="bob"))
    effects = last_request(shop)["effects"]
    assert [
        (each["customerId"], each["change"], each["gameballId"] == effects["gameballId"])
        for each in effects["movements"]
    ] == [("ann", 7, False), ("bob", 2, True)]
    referrals = read(shop, f"/customers/{effects['gameballId']}")["referrals"]
    assert (referrals["referredBy"]["customerId"], referrals["referredBy"]["hasDoneEveryStep"]) == (
        "ann",
        True,
    )


def test_refunds_by_amount_by_line_and_of_the_rest(open_shop):
    shop = open_shop(100, **double(skus=["a"]))
    ok(
        shop.order(
            90, orderId="A", lineItems=[line(25, 2, sku="a"), line(50, sku="b")], redemption=shop.held(100)
        )
    )
    told = []
    for what in ({"refundAmount": 9}, {"lineItems": [{"sku": "a", "quantity": 1}]}, {}):
        ok(shop.refund("A", **what))
        told.append(last_request(shop)["refund"])
    by_amount, by_line, rest = (" ".join(each["steps"]) for each in told)
    assert "had earned 135 points, 45 of them from a multiplier" in by_amount
    assert "the same share of 90 points: 9 points" in by_amount
    assert told[1]["lines"] == [{"product": "a", "returned": 1, "quantity": 2, "points": 90}]
    assert "its line's points: 45 points" in by_line
    assert "returns 25 points" in by_line
    assert f"all that is left: {135 - 9 - 45} points" in rest


def test_a_refund_tells_of_points_that_had_expired_or_were_spent(open_shop):
    shop = open_shop(pointsExpiryDays=1)
    ok(shop.order(100, orderId="A"))
    ok(shop.transact("redeem", points=30))
    shop.sandbox.advance("1d")
    ok(shop.refund("A"))
    steps = " ".join(last_request(shop)["refund"]["steps"])
    assert ("70 of those had already expired" in steps, "now owes 30" in steps) == (True, True)


def test_the_search_finds_any_id_and_nothing_else(open_shop):
    shop = open_shop(100, {"coupons": [{"code": "SAVE"}]})
    hold, lock = shop.held(5), ok(shop.validate("SAVE", lock=True))["lockReference"]
    ok(
        shop.order(
            9, orderId="Zoë-1", redemption=hold | {"couponsLockReference": lock}, extra={"a": "needle"}
        )
    )
    ok(shop.refund("Zoë-1", refundTransactionId="R-1"))
    shop.api.post("/orders", content='{"customerId": "bob", "orderId": "cut-short')
    shop.get("/orders/Zoë-1/transactions")
    found = {
        hold["pointsHoldReference"]: [1, 3],
        lock: [2, 3],
        "save": [2, 3],
        "ZOË": [3, 4, 6],
        "bob": [5],
        "needle": [],
        "3016": [],
    }
    assert {
        text: [each["id"] for each in read(shop, "/requests", search=text)["requests"]] for text in found
    } == found
    assert [(each["orderId"], each["transactionId"]) for each in shop.sandbox.requests()[2:4]] == [
        ("Zoë-1", None),
        ("Zoë-1", "R-1"),
    ]


def test_adjusting_points_writes_a_manual_row_and_a_refusal_changes_nothing(open_shop):
    shop = open_shop(10, captureWebhooks=True)
    path = f"/customers/{shop.get('/customers/ann')['gameballId']}/points"
    for points in (500, -3):
        ok(shop.sandbox.control.post(path, json={"points": points, "reason": "Goodwill"}))
    assert [row["type"] for row in shop.rows()[1:]] == ["ManualAccumulation", "ManualDeduction"]
    assert (shop.points()[0], len(shop.sandbox.webhooks())) == (507, 2)
    before = shop.sandbox.snapshot()
    for points in (0, -508, 1.5, True, None):
        assert error(shop.sandbox.control.post(path, json={"points": points})) == (422, None)
    assert shop.sandbox.control.post("/customers/1/points", json={"points": 1}).status_code == 404
    assert shop.sandbox.snapshot() == before


@pytest.mark.gameball("showcase")
def test_the_programme_reads_back_as_a_scenario_and_in_words(shop):
    program = read(shop, "/program")
    copy = Gameball.create(shop.sandbox.base_url, {"program": program})
    assert (ok(copy.control.get("/program")), program["cashback"]["rewardRankFactor"]) == (program, 1)
    copy.remove()
    sections = read(shop, "/program/description")["sections"]
    words = {each["name"]: each["text"] for section in sections for each in section["statements"]}
    assert words.keys() >= {each["name"] for each in program["campaigns"]}
    assert words["For tier Gold"] == "3 points for each 1 paid."
    assert (
        words["Write a review"]
        == "25 points and a score of 5 for write_review, at most 10 times, at most 1 a day."
    )
    assert words["Three mugs for two"] == "Buy 2, get 1 free on mugs."


def test_a_snapshot_cannot_be_merged_and_a_files_mistake_changes_nothing(open_shop):
    shop = open_shop()
    before = shop.sandbox.snapshot()
    half_good = {"customers": [{"customerId": "new"}, {"customerId": "x", "tier": "Tin"}]}
    for document, told in ((before, "f: is a snapshot"), (half_good, "f: customers[1].tier")):
        reply = shop.sandbox.control.post("/seed", json={"layers": [{"name": "f", "document": document}]})
        assert reply.json()["error"].startswith(told)
    assert shop.sandbox.snapshot() == before
