"""The kinds of campaign, mistakes in the programme, and the scenario that uses all of it."""

import pytest

from mockserver.loyalty.campaigns import Campaign
from mockserver.loyalty.programme import Programme
from mockserver.scenario import loader
from tests.release.surface import leaves, scenario_keys
from tests.support import FROZEN, line, ok


def fixed_rules(*scopes):
    return "program:\n cashback:\n  rules:" + "".join(f"\n  - {{{each}, fixedPoints: 1}}" for each in scopes)


def mistakes(tmp_path, text):
    (tmp_path / "s.yaml").write_text(text)
    with pytest.raises(loader.ScenarioError) as caught:
        loader.load([tmp_path / "s.yaml"])
    return [each.rpartition("s.yaml:")[2] for each in caught.value.lines]


@pytest.mark.parametrize(
    ("keys", "told"),
    [
        (["multiplier: 2", "points: 5"], "6: program.campaigns[0].points is for another kind of campaign"),
        (["at: +1d", "maxPerDay: 1", "points: 5"], "6: program.campaigns[0].maxPerDay is for another kind"),
        (["multipler: 2"], "5: program.campaigns[0].multipler is not a known key; did you mean multiplier?"),
        (
            ["event: e", "coupon: {valeu: 5}"],
            "6: program.campaigns[0].coupon.valeu is not a known key; did you mean value?",
        ),
        (
            ["event: e", "points: 1", "total: {key: k, reach: 0}"],
            "7: program.campaigns[0].total.reach must be above 0",
        ),
        (["points: 1", "total: {key: k, reach: 1}"], "3: program.campaigns[0].event is missing"),
        (["event: e", "at: +1d"], "3: program.campaigns[0] has both event and at"),
        (
            ["event: e", "points: 1", "streak: {rewards: [{fromDay: 1, points: 1}]}"],
            "3: program.campaigns[0] pays by streak.rewards",
        ),
        (["anniversaryOf: joinDate"], "3: program.campaigns[0] needs either points or coupon"),
        (
            ["event: e", "coupon: {tiers: [Tin]}"],
            "6: program.campaigns[0].coupon.tiers[0] names the tier Tin",
        ),
    ],
)
def test_a_mistake_in_a_campaign_names_its_line_and_key(tmp_path, keys, told):
    text = "program:\n  campaigns:\n    - id: 1\n      name: a\n" + "".join(f"      {key}\n" for key in keys)
    assert mistakes(tmp_path, text)[-1].startswith(told)


@pytest.mark.parametrize(
    ("text", "told"),
    [
        (
            "program: {timeZone: Europe/Berln}",
            "must be an IANA time zone such as Europe/Berlin; did you mean Europe/Berlin?",
        ),
        ("program: {timeZone: ../../etc/passwd}", "must be an IANA time zone"),
        ("program: {promotions: [{id: 1, type: buyXgetY}]}", "needs buyQuantity and getQuantity"),
        ("program: {promotions: [{id: 1, value: 1}, {id: 1, value: 2}]}", "duplicate"),
        ("program: {promotions: [{id: 1, value: 1, tiers: [Tin]}]}", "names the tier Tin"),
        ("program: {notifications: {welcom: {title: a, body: b}}}", "did you mean welcome?"),
        ("program: {batches: {itemsPerSecond: 0}}", "must be above 0"),
        ("program: {timeZone: Europe}", "must be an IANA time zone"),
        ("program: {pointsExpiryDays: 1, pointsExpiryMonths: 1}", "set the other to null"),
        ("program: {tiers: {expiryMonths: 4}}", "must be 3, 6, 12 or 24"),
        ("program: {cashback: {rules: [{collection: a}]}}", "needs rewardWalletFactor or fixedPoints"),
        (
            fixed_rules("collection: a", "where: {a: b}"),
            "cannot have both",
        ),
        (
            fixed_rules("where: {a: b}", "where: {A: {equals: b}}"),
            "duplicate",
        ),
        (
            "program: {referrals: {steps: [{event: e, customerReward: {}}]}}",
            "customerReward needs points or coupon",
        ),
        ("customers: [{customerId: a, referredBy: a}]", "must be another customer"),
        ("customers: [{customerId: a, referredBy: b}]", "names the customer b, which is not there"),
        (
            "customers: [{customerId: a, referralCode: X}, {customerId: b, referralCode: X}]",
            "already belongs to a",
        ),
    ],
)
def test_other_mistakes(tmp_path, text, told):
    [mistake] = mistakes(tmp_path, text)
    assert told in mistake


def test_another_kinds_keys_may_stand_at_their_defaults_as_they_could_in_the_first_release():
    idle = {"event": None, "where": {}, "times": 1, "points": None, "coupon": None, "maxAchievement": "1"}
    entries = [
        {"id": 1, "name": "a", "multiplier": 2, **idle},
        {"id": 2, "name": "b", "event": "e", "points": 1, "multiplier": None, "collections": [], "skus": []},
    ]
    campaigns = loader.load([{"program": {"campaigns": entries}}]).scenario.program.campaigns
    assert [each.vendor_type for each in campaigns] == ["PointsMultiplier", "EventBased"]
    assert (
        Programme(campaigns=[Campaign(**entries[0]), Campaign.model_validate(entries[1])]).campaigns
        == campaigns
    )


def test_an_event_may_be_named_false():
    entry = {"id": 1, "name": "a", "event": False, "points": 1}
    assert loader.load([{"program": {"campaigns": [entry]}}]).scenario.program.campaigns[0].event == "false"


def test_showcase_uses_every_key_of_the_programmes_features():
    used = {path.partition(" ")[0] for path in leaves(loader.Reading(["showcase"]).document, "")}
    names = {word.partition("[")[0] for path in used for word in path.split(".")}
    wanted = """exceptCollections where unless greaterThan oneOf fixedPoints anniversaryOf at entryCoupon
        entryWindowDays lifetimeCoupon benefits tags exceptTags total distinct maxPerDay deductRefunds
        expiryMonths startDate pointsExpiryMonths pointsExpiryDays timeZone friendReward extraReward
        referralCode referredBy score stamps streak fromDay badges social promotions buyQuantity
        notifications programName scoreName"""
    assert set(wanted.split()) - names == set()
    assert set(wanted.split()) <= {key.rpartition(".")[2] for key in scenario_keys()}


def test_a_year_in_the_showcase_survives_a_restart_and_a_snapshot(start_server, tmp_path):
    def start():
        return start_server(
            "--scenario", "showcase", "--db", tmp_path / "state.db", scenario={"clock": FROZEN}
        )

    server = start()
    shop = server.shop
    ok(shop.post("/customers", referrerCode="ALICE10"))
    ok(
        shop.order(
            600, orderId="A", lineItems=[line(500, sku="pot"), line(100, sku="beans", collection=["coffee"])]
        )
    )
    assert shop.ledger() == [0, 50, 600, 200, 100, 0]
    assert (shop.ledger("alice"), shop.tier()) == ([100, 200], ("Silver", 600))
    before = shop.sandbox.snapshot()
    server.process.kill()
    server.stop()

    shop = start().shop
    assert shop.sandbox.snapshot() == before
    shop.sandbox.restore(before)
    shop.sandbox.advance("364d")
    assert shop.ledger("alice") == [100, 200, 0, 200, -200]
    assert (shop.points()[0], shop.tier()) == (50 + 600 + 100, ("Silver", 600))
    shop.sandbox.advance("1d")
    assert (shop.points()[0], shop.tier(), shop.tier("bob")) == (100, ("Bronze", 0), ("Bronze", 0))
