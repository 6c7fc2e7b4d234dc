"""The keys of earning, tiers, referrals and the programme's switches."""

from dataclasses import asdict

from pydantic.alias_generators import to_camel

from mockserver.loyalty import campaigns as campaign_models
from mockserver.loyalty import dialect, programme
from mockserver.loyalty.programme import coupon_engine, notifications, referrals, tiers
from tests.scenario.every_key import probes
from tests.scenario.every_key.table import (
    AUDIENCE,
    BY_SCORE,
    COUPON,
    NEVER,
    RECEIVER,
    REWARD,
    TEXT,
    Change,
    Kind,
    at,
    given,
    idle,
    shown,
)


def earning_kinds():
    rule = {"merchant": "shop", "rewardWalletFactor": 2}
    cashback = {
        "enabled": False,
        "rewardWalletFactor": 2,
        "amountRewardThreshold": 5,
        "rewardRankFactor": 1,
        "excludeTax": True,
        "excludeShipping": True,
        "returnWindowDays": 3,
        "rounding": "unit",
        "collections": ["mugs"],
        "exceptCollections": ["mugs"],
        "rules": [rule],
        "where": NEVER,
        "unless": {"total_paid": 110},
    }
    yield Kind(programme.Cashback, "cashback", at("program", "cashback"), {}, probes.earning, cashback)
    scopes = {"tier": "Top", "merchant": "other"}
    scopes |= {"collection": Change("mugs", instead={"merchant": None}), "where": NEVER}
    place = at("program", "cashback", "rules", 0)
    changes = scopes | {
        "rewardWalletFactor": 3,
        "fixedPoints": Change(3, instead={"rewardWalletFactor": None}),
    }
    yield Kind(programme.CashbackRule, "rate rule", place, rule, probes.earning, changes)
    changes = scopes | {"rewardWalletFactor": idle(3), "fixedPoints": 3}
    yield Kind(
        programme.CashbackRule,
        "fixed rule",
        place,
        {"merchant": "shop", "fixedPoints": 2},
        probes.earning,
        changes,
    )
    tests = {
        "equals": 1,
        "contains": "7",
        "atLeast": 500,
        "between": [3, 4],
        "greaterThan": 110,
        "lessThan": 1,
    }
    tests |= {"oneOf": [1], "notEquals": 110}
    place = at("program", "cashback", "where", "total_paid")
    yield Kind(campaign_models.Condition, "condition", place, {"atLeast": 0}, probes.earning, tests)


def tier_kinds():
    level, benefit = {"name": "Low", "minProgress": 1}, {"description": "a"}
    changes = {
        "by": "orders",
        "deductRefunds": True,
        "expiryMonths": 3,
        "startDate": "+1d",
        "levels": [level],
    }
    yield Kind(tiers.Tiers, "tiers", at("program", "tiers"), {}, probes.tiers, changes)
    changes = {
        "name": "Lower",
        "minProgress": 500,
        "entryPoints": 5,
        "entryCoupon": COUPON,
        "lifetimeCoupon": COUPON,
    }
    changes |= {"entryWindowDays": given(3, entryPoints=5), "benefits": shown([benefit])}
    place = at("program", "tiers", "levels", 0)
    yield Kind(tiers.Tier, "tier", place, level, probes.tiers, changes)
    yield Kind(None, "tier with no points", place, level, probes.tiers, {"entryWindowDays": idle(3)})
    changes = {"description": "b", "hyperLink": "h"}
    yield Kind(
        tiers.CustomBenefit,
        "benefit",
        lambda each: place(level | {"benefits": [each]}),
        benefit,
        probes.configuration,
        changes,
    )


def referral_kinds():
    reward, extra = {"points": 7}, {"points": 7, "forEvery": 1}
    step = {"event": "place_order", "customerReward": reward}
    changes = {"windowMinutes": 1, "steps": [step | {"event": "other"}]}
    yield Kind(
        referrals.Referrals,
        "referrals",
        at("program", "referrals"),
        {"steps": [step]},
        probes.referrals,
        changes,
    )
    place = at("program", "referrals", "steps", 0, around=BY_SCORE)
    changes = {"event": "other", "where": NEVER, "customerReward": {"points": 8}, "friendReward": reward}
    changes |= {"extraReward": extra, "name": Change("n", {"event": "create_account"}, probes.ledger)}
    yield Kind(referrals.ReferralStep, "step", place, step, probes.referrals, changes)
    for key, kind, entry, own in (
        ("customerReward", referrals.ReferralReward, reward, {}),
        ("friendReward", referrals.ReferralReward, reward, {}),
        ("extraReward", referrals.ExtraReward, extra, {"forEvery": 2}),
    ):
        yield Kind(
            kind, key, lambda each, key=key: place(step | {key: each}), entry, probes.referrals, REWARD | own
        )


def programme_kinds():
    rule, busy = {"id": 1, "pointsToRedeem": 1, "coupon": COUPON}, {"coupons": [{"code": "C", "value": 5}]}
    changes = {"redemptionFactor": 1, "holdMinutes": 1, "rules": [rule]}
    yield Kind(programme.Redemption, "redemption", at("program", "redemption"), {}, probes.spending, changes)
    changes = AUDIENCE | {"id": 2, "pointsToRedeem": 2, "isActive": False, "coupon": COUPON | {"pin": "1"}}
    place = at("program", "redemption", "rules", 0)
    yield Kind(programme.RedemptionRule, "redemption rule", place, rule, probes.spending, changes)
    changes = {"enabled": True, "minutes": 1, "code": given("123456", enabled=True)}
    yield Kind(programme.Otp, "otp", at("program", "otp"), {}, probes.spending, changes)

    review = {"name": "a", "event": "review", "points": 1}
    busy["holds"] = [{"holdReference": "H", "customerId": "ann", "points": 1}]
    busy["program"] = {
        "cashback": {"rewardWalletFactor": 4},
        "tiers": {"levels": [{"name": "Low", "minProgress": 1}]},
        "campaigns": [
            review | {"id": 1},
            review | {"id": 2, "times": 2},
            {"id": 3, "name": "s", "social": True, "points": 1},
        ],
        "referrals": {"steps": [{"event": "create_account", "customerReward": {"points": 1}}]},
    }
    others = {"currency": "EUR", "pointsName": "P", "pointsExpiryDays": 1, "pointsExpiryMonths": 1}
    others |= {
        "isEnabled": False,
        "dialect": "observed",
        "timeZone": "Asia/Tokyo",
        "channelMerging": "email",
        "socialDelayMinutes": 0,
    }
    others |= dict.fromkeys(("requireHash", "rewardGuests", "highSecurity", "strictOrders"), True)
    others |= {key: shown("x") for key in ("programName", "scoreName", "botMainColor")}
    others |= {
        "couponLockMinutes": Change(1, probe=probes.spending),
        "couponLocks": Change("perUse", probe=probes.spending),
        "busyMs": Change(500, probe=probes.two_writes_at_once),
        "rateLimits": Change(True, probe=probes.many_holds),
        "captureWebhooks": Change(True, probe=probes.webhooks),
        "webhookUrl": Change(RECEIVER, probe=probes.webhooks),
    }
    place = at("program", around=busy)
    yield Kind(programme.Programme, "program", place, {}, probes.everything, others)
    yield Kind(
        None,
        "program with a url",
        place,
        {"webhookUrl": RECEIVER},
        probes.webhooks,
        {"captureWebhooks": idle(True)},
    )
    changes = {"queueSeconds": 100, "itemsPerSecond": 0.02}
    yield Kind(
        programme.Batches, "batches", at("program", "batches", around=busy), {}, probes.everything, changes
    )
    changes = {to_camel(name): not value for name, value in asdict(dialect.Dialect()).items()}
    yield Kind(dialect.Quirks, "quirks", at("program", "quirks", around=busy), {}, probes.everything, changes)
    changes = dict.fromkeys(map(to_camel, notifications.Cause.__args__), TEXT)
    place = at("program", "notifications", around=busy)
    yield Kind(notifications.Notifications, "notifications", place, {}, probes.everything, changes)
    place = at("program", "notifications", "cashback")
    yield Kind(notifications.Wording, "wording", place, TEXT, probes.everything, {"title": "x", "body": "x"})


def coupon_engine_kinds():
    types = ("fixed", "percentage", "product", "shipping")
    rules = [
        {"id": number, "pointsToRedeem": 1, "coupon": COUPON | {"type": kind}}
        for number, kind in enumerate(types, 1)
    ]
    engine, pair = (
        {"url": "http://127.0.0.1:9/", "payload": {"a": "{{discount_type}}"}},
        {"key": "a", "value": "b"},
    )
    around = {"program": {"redemption": {"rules": rules}, "captureWebhooks": True, "couponEngine": engine}}

    def kind(model, path, entry, changes, probe=probes.coupon_calls):
        place = at("program", "couponEngine", *path, around=around)
        return Kind(model, " ".join(["coupon engine", *map(str, path[:1])]), place, entry, probe, changes)

    changes = {"url": "http://127.0.0.1:8/", "method": "PUT", "contentType": "text/plain", "payload": "{}"}
    changes |= dict.fromkeys(map(to_camel, coupon_engine.SWITCHES.values()), False)
    yield kind(coupon_engine.CouponEngine, (), {}, changes)
    changes = {"payload": idle("{}"), "contentType": idle("text/plain")}
    yield kind(None, (), {"method": "GET", "payload": None}, changes)
    changes = dict.fromkeys(map(to_camel, coupon_engine.SWITCHES), "x")
    yield kind(coupon_engine.TypeNames, ("couponMapping",), {}, changes)
    yield kind(coupon_engine.Header, ("headers", 0), pair, dict.fromkeys(pair, "x"))
    yield kind(coupon_engine.QueryParameter, ("queryParams", 0), pair, dict.fromkeys(pair, "x"))
    platform = {"displayName": "a", "value": "b"}
    changes = dict.fromkeys(platform, "x")
    yield kind(coupon_engine.EnginePlatform, ("platforms", 0), platform, changes, probes.coupon_settings)


KINDS = [*earning_kinds(), *coupon_engine_kinds(), *tier_kinds(), *referral_kinds(), *programme_kinds()]
