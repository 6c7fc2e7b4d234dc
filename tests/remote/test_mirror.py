import pytest

from gameball_sandbox import Gameball
from mockserver.formats import documents
from tests.support import FROZEN, Shop, line, ok, run_cli


@pytest.fixture
def mirrored(run, open_shop):
    """The programme and the comments that an account gives, whose routes answer as in `replies`."""

    def mirror(**replies):
        account = open_shop().sandbox
        for route, body in replies.items():
            account.add_fault(f"/configurations/{route.replace('_', '-')}", body=body)
        status, text, _ = run("mirror", account)
        assert status == 0
        Gameball.create(account.base_url, documents.parse(text)).remove()
        comments = (row.strip().removeprefix("#") for row in text.splitlines() if row.strip()[0] == "#")
        return documents.parse(text)["program"], "".join(comments)

    return mirror


def cashback_of_a_new_customer(shop, carts):
    ok(shop.post("/customers", customerId="new"))
    return [
        ok(shop.order(paid, customerId="new", lineItems=lines))["rewardedPoints"] for paid, lines in carts
    ]


@pytest.mark.gameball("showcase")
def test_the_showcases_mirror_passes_check_and_earns_the_same(shop, open_shop, run, tmp_path):
    file = tmp_path / "mine.yaml"
    assert run("mirror", shop.sandbox, "-o", file)[:2] == (0, "")
    assert {(each["method"], each["path"].split("/")[4]) for each in shop.sandbox.requests()} == {
        ("GET", "configurations")
    }
    text = file.read_text()
    assert run_cli("check", "--strict", file).returncode == 0
    assert shop.sandbox.api_key not in text
    assert shop.sandbox.secret_key not in text

    copy = open_shop(scenario=documents.parse(text))
    carts = [(600, [line(300, 2)]), (1400.5, []), (90, [line(40), line(60)])]  # As Bronze, Silver and Gold.
    assert cashback_of_a_new_customer(shop, carts) == [600, 2801, 270]
    assert cashback_of_a_new_customer(copy, carts) == [600, 2801, 270]
    for route in ("cashback", "tiers", "referrals"):
        assert copy.get(f"/configurations/{route}") == shop.get(f"/configurations/{route}")


@pytest.mark.gameball("showcase")
def test_a_multiplier_earns_once_its_comment_is_followed(shop, run):
    _, text, _ = run("mirror", shop.sandbox)
    hidden = "# - {id: 4, name: Triple stars on coffee, multiplier: 3"
    completed = text.replace(hidden, f"{hidden[2:]}, collections: [coffee]")
    earned = []
    for each in (text, completed):
        copy = Gameball.create(shop.sandbox.base_url, documents.parse(each) | {"clock": FROZEN})
        earned += cashback_of_a_new_customer(Shop(copy), [(20, [line(20, collection=["coffee"])])])
        copy.remove()
    assert earned == [20, 60]
    assert "# - {id: 8, name: Write a review, event: FILL_IN, points: 25" in text


def test_replies_in_the_shapes_of_the_vendors_tutorials(mirrored):
    no_coupon = {"couponType": "0", "discountValue": None, "product": None, "collections": []}
    benefits = [
        {"type": "Entry Reward", "rankReward": 0, "walletReward": 12, "couponReward": no_coupon},
        {"type": "Loyalty Points Earning Custom Configuration", "rewardWalletFactor": 70.0},
    ]
    coupon = {"type": "percentage_discount", "value": 10, "expiryDate": "2025-12-31T23:59:59Z"}
    step = {
        "eventName": "create_account",
        "customerReward": {"points": 100},
        "friendReward": {"coupon": coupon},
    }
    rule = {
        "id": 2138,
        "pointsToRedeem": 100,
        "coupon": {"couponType": "fixed_rate_discount", "discountValue": 10},
    }
    program, comments = mirrored(
        tiers=[{"name": "Bronze", "minProgress": 30, "order": 1, "icon": "level-a2", "benefits": benefits}],
        referrals={"referralMethod": "CustomerAndFriend", "eventName": "place_order", "steps": [step]},
        redemption={"redemptionRules": [rule]},
    )
    assert program["tiers"]["levels"] == [{"name": "Bronze", "minProgress": 30, "entryPoints": 12}]
    assert program["cashback"]["rules"] == [{"tier": "Bronze", "rewardWalletFactor": 70}]
    assert program["redemption"] == {
        "rules": [{"id": 2138, "pointsToRedeem": 100, "coupon": {"type": "fixed", "value": 10}}]
    }
    assert program["referrals"]["steps"] == [
        {
            "event": "create_account",
            "customerReward": {"points": 100},
            "friendReward": {"coupon": {"type": "percentage", "value": 10}},
        }
    ]
    for doubt in ("its type (0)", "ends on a fixed date", "Set redemptionFactor", "Set `by`"):
        assert doubt in comments


def test_other_spellings_quoted_numbers_and_another_threshold(mirrored):
    gold = {"TierName": "Gold", "reward_wallet_factor": 3, "AmountRewardThreshold": 5}
    program, comments = mirrored(
        cashback={
            "DefaultCashbackRule": {"RewardWalletFactor": "2", "amount_reward_threshold": 10.0, "new": [1]},
            "tierCashbackRules": [gold, None],
        },
        tiers={"tiers": [{"Name": "Gold", "minPorgress": "500", "benefits": None}]},
    )
    assert program["cashback"] == {
        "enabled": True,
        "rewardWalletFactor": 2,
        "amountRewardThreshold": 10,
        "rules": [{"tier": "Gold", "rewardWalletFactor": 6}],
    }
    assert (program["tiers"]["levels"], "3 for each 5" in comments) == (
        [{"name": "Gold", "minProgress": 500}],
        True,
    )


def test_what_a_scenario_would_refuse_is_commented_out_with_the_reason(mirrored):
    sign_up = {
        "id": 1,
        "name": "A",
        "type": "SignUp",
        "isRepeatable": False,
        "rewards": [{"walletReward": 5}],
    }
    program, comments = mirrored(
        redemption={"redemptionFactor": 0, "redemptionRules": [{"id": 1, "pointsToRedeem": None}]},
        tiers=[{"name": name, "minProgress": least} for name, least in (("a", 1), ("b", 1), ("c", -1))],
        reward_campaigns=[sign_up, sign_up, sign_up | {"id": 2, "rewards": None}, {"type": "Spin The Wheel"}],
    )
    assert program["redemption"] == {"rules": [{"id": 1, "pointsToRedeem": None}]}
    assert ([each["name"] for each in program["tiers"]["levels"]], len(program["campaigns"])) == (["a"], 1)
    for reason in ("must be above 0", "same minProgress", "Spin The Wheel cannot"):
        assert reason in comments


@pytest.mark.parametrize("odd", ["null", "[]", "7", '"text"', '[[null], {"name": {}, "benefits": [[]]}]'])
def test_a_reply_of_any_shape_still_gives_a_valid_scenario(mirrored, odd):
    program, _ = mirrored(
        **dict.fromkeys(("widget", "redemption", "tiers", "referrals", "reward_campaigns"), odd)
    )
    assert program.keys() == {"cashback"}


@pytest.mark.parametrize(
    "name", ["a\nprogram: 1", "x\u2028- y\x85z", "} # \\ '\"", "007", "null", "ذهبي 🥇", "*a"]
)
def test_the_accounts_text_stays_text_in_entries_and_in_comments(mirrored, name):
    program, _ = mirrored(
        tiers=[{"name": name, "minProgress": 1}], reward_campaigns=[{"id": 1, "name": name, "type": name}]
    )
    assert (program["tiers"]["levels"], "campaigns" in program) == ([{"name": name, "minProgress": 1}], False)


def test_what_the_account_leaves_open_is_not_guessed_in_silence(mirrored):
    benefits = [
        {"type": "Loyalty Points Earning Custom Configuration", "walletRewardFactor": 2},
        {"type": "Lifetime Reward", "walletReward": 8},
    ]
    rule = {"id": 1, "pointsToRedeem": 100, "valueOfPoint": 0.25, "ruleType": "fixed_rate_settings"}
    program, comments = mirrored(
        cashback={"defaultCashbackRule": {"rewardWalletFactor": 1, "amountRewardThreshold": 10}},
        tiers=[{"name": "Gold", "minProgress": 1, "benefits": benefits}],
        redemption={"redemptionRules": [rule]},
        reward_campaigns=[{"id": 1, "name": "A", "type": "SignUp", "rewards": [{"walletReward": 5}]}],
        referrals={"data": {"eventName": None, "customerReward": {"point": 5}}},
        widget="null",
    )
    assert (program.keys(), program["campaigns"][0]["maxAchievement"]) == (
        {"cashback", "tiers", "campaigns"},
        1,
    )
    told = "for each 10 paid|8 points|valueOfPoint is 0.25|Check maxAchievement|event is missing|no data"
    assert [each for each in told.split("|") if each not in comments] == []


def test_a_key_that_the_account_echoes_is_not_written(run, open_shop):
    account = open_shop().sandbox
    escaped = f"\\u{ord(account.secret_key[0]):04x}{account.secret_key[1:]}"
    account.add_fault("/configurations/widget", body=f'{{"programName": "Ask {escaped}"}}')
    assert "programName: 'Ask [a key]'" in run("mirror", account)[1]


def test_a_route_that_the_account_lacks_is_named(run, gameball):
    gameball.add_fault("/configurations/referrals", status=404)
    assert "GET /configurations/referrals answered 404" in run("mirror", gameball)[1]
