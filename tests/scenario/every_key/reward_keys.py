"""The keys of campaigns, coupons and promotions."""

from mockserver.loyalty import campaigns as campaign_models
from mockserver.loyalty import coupon_terms
from mockserver.loyalty.campaigns import milestone, streak
from mockserver.loyalty.programme import promotions, tiers
from mockserver.scenario import model
from mockserver.scenario.merging import merge
from tests.scenario.every_key import probes
from tests.scenario.every_key.table import (
    AUDIENCE,
    BY_SCORE,
    COUPON,
    DATES,
    NEVER,
    NO_CHOICE,
    REWARD,
    SHOP,
    Change,
    Kind,
    at,
    given,
    idle,
    nested,
    shown,
)


def campaign_kinds():
    every = {
        **AUDIENCE,
        **DATES,
        "id": shown(2),
        "name": shown("b"),
        "description": shown("d"),
        "pointsExpiryDays": 30,
    }
    paying = every | REWARD
    daily = given(1, maxAchievement=-1)
    event = paying | {"event": "other", "where": NEVER, "times": 7, "maxAchievement": 2, "maxPerDay": daily}
    on_orders = {"event": "place_order", "points": 7}
    total, distinct = {"key": "total_paid", "reach": 100}, {"key": "product_id", "reach": 3}
    days = {"rewards": [{"fromDay": 1, "points": 7}]}
    multiplier = {"multiplier": 3, "collections": ["mugs"], "skus": ["tea-1"], "where": NEVER}
    kinds = {
        "MultiplierCampaign": ({"multiplier": 2}, every | multiplier | {"maxAchievement": 1, "maxPerDay": 1}),
        "EventCampaign": (on_orders, event),
        "TotalCampaign": (on_orders | {"total": total}, event | {"total": total | {"reach": 999}}),
        "DistinctCampaign": (
            on_orders | {"distinct": distinct},
            event | {"distinct": distinct | {"reach": 99}},
        ),
        "StampsCampaign": (on_orders | {"stamps": [{}]}, event | {"stamps": [NEVER]}),
        "StreakCampaign": (
            {"event": "place_order", "streak": days},
            event
            | {
                "streak": {"rewards": [{"fromDay": 2, "points": 7}]},
                "maxAchievement": 1,
                "maxPerDay": idle(1),
            },
        ),
        "SocialCampaign": ({"social": True, "points": 7}, paying | {"maxAchievement": 2}),
        "AnniversaryCampaign": (
            {"anniversaryOf": "dateOfBirth", "points": 7},
            paying | {"anniversaryOf": "joinDate", "maxAchievement": 2},
        ),
        "ScheduledCampaign": ({"at": "+1d", "points": 7}, paying | {"at": "+900d"}),
    }
    place = at("program", "campaigns", 0, around=BY_SCORE)
    for name, (entry, changes) in kinds.items():
        kind, entry = getattr(campaign_models, name), {"id": 1, "name": "a", **entry}
        changes = {key: value for key, value in changes.items() if (kind, key) not in NO_CHOICE}
        yield Kind(kind, name, place, entry, probes.campaigns, changes)
        if "points" in entry:
            lifetime = {"pointsExpiryDays": idle(30, points=None, coupon=COUPON)}
            yield Kind(None, f"{name} with a coupon", place, entry, probes.campaigns, lifetime)

    def inside(entry, *path):
        return lambda part: place(merge({"id": 1, "name": "a", **entry}, nested(path, part)))

    for kind, key, goal in ((milestone.Total, "total", total), (milestone.Distinct, "distinct", distinct)):
        yield Kind(kind, key, inside(on_orders, key), goal, probes.campaigns, {"key": "weight", "reach": 999})
    a_streak, badge = kinds["StreakCampaign"][0], {"day": 1, "name": "a"}
    changes = {"rewards": [{"fromDay": 1, "points": 8}], "badges": shown([badge])}
    yield Kind(streak.StreakTerms, "streak", inside(a_streak, "streak"), days, probes.campaigns, changes)
    band, changes = days["rewards"][0], REWARD | {"fromDay": 2}
    yield Kind(streak.Band, "band", inside(a_streak, "streak", "rewards", 0), band, probes.campaigns, changes)
    changes = {"day": 2, "name": "b"}
    yield Kind(
        streak.Badge, "badge", inside(a_streak, "streak", "badges", 0), badge, probes.configuration, changes
    )


TERMS = {
    **AUDIENCE,
    "value": 6,
    "usageLimit": 1,
    "limitPerCustomer": 1,
    "capping": 1,
    "minReward": 50,
    "minOrderValue": 500,
    "entitledProductIds": ["tea"],
    "entitledVariantIds": ["tea-1"],
    "entitledCollectionIds": ["kettles"],
    "entitledMerchantIds": ["other"],
    "combinesWith": {"orderDiscounts": True},
    "name": shown("n"),
}


def coupon_kinds():
    """The shop works out a discount, so its terms need only reach the shop. Cashback must change."""
    own = {"code": "D", "customerId": "bea", "startDate": "+1d", "expiryDate": "-1d"}
    own["timesUsed"] = given(3, usageLimit=3)
    for name in coupon_terms.CouponType.__args__:
        changes = TERMS | own | {"type": "shipping" if name == "fixed" else "fixed"}
        entry, probe = {"code": "C", "type": name, "value": 5}, probes.coupons
        if name.endswith("-cashback"):
            changes |= {"entitledProductIds": ["kettle"], "entitledVariantIds": ["kettle-1"]}
            changes["combinesWith"] = Change(TERMS["combinesWith"], probe=probe)
            changes |= {"capping": idle(1), "minReward": idle(50)} if name == "fixed-cashback" else {}
            probe = probes.cashback_coupon
        yield Kind(model.SeededCoupon, f"{name} coupon", at("coupons", 0), entry, probe, changes)
    changes = dict.fromkeys(("orderDiscounts", "productDiscounts", "shippingDiscounts"), True)
    yield Kind(
        coupon_terms.CombinesWith,
        "combinesWith",
        lambda entry: SHOP | {"coupons": [{"code": "C", "value": 5, "combinesWith": entry}]},
        {},
        probes.coupons,
        changes,
    )

    template = TERMS | {"type": "percentage", "usageLimit": 2, "expiryAfter": 3, "codePrefix": "X"}
    template |= {"limitPerCustomer": given(1, usageLimit=2), "name": "n", "url": idle("u"), "pin": idle("1")}
    level, step = {"name": "Low", "minProgress": 1}, {"event": "create_account"}
    holders = {
        "sold": lambda coupon: {"redemption": {"rules": [{"id": 1, "pointsToRedeem": 1, "coupon": coupon}]}},
        "campaign": lambda coupon: {
            "campaigns": [{"id": 1, "name": "a", "event": "place_order", "coupon": coupon}]
        },
        "referral": lambda coupon: {"referrals": {"steps": [step | {"customerReward": {"coupon": coupon}}]}},
        "entry": lambda coupon: {"tiers": {"levels": [level | {"entryCoupon": coupon}]}},
        "lifetime": lambda coupon: {"tiers": {"levels": [level | {"lifetimeCoupon": coupon}]}},
    }
    for name, holder in holders.items():
        yield Kind(
            tiers.LifetimeCoupon if name == "lifetime" else coupon_terms.CouponTemplate,
            f"{name} coupon",
            lambda coupon, holder=holder: at("program")(holder(coupon)),
            COUPON,
            probes.coupons,
            template | ({"url": "u", "pin": "1"} if name == "sold" else {}),
        )


def promotion_kinds():
    percentages = {"capping": idle(1), "minReward": idle(50)}
    free = percentages | {
        "value": idle(6),
        "entitledProductIds": ["kettle"],
        "entitledVariantIds": ["kettle-1"],
    }
    kinds = {
        "fixed": (COUPON, percentages),
        "percentage": (COUPON, {}),
        "product": (COUPON, {}),
        "shipping": ({}, free),
        "buyXgetY": ({"buyQuantity": 1, "getQuantity": 1}, free | {"buyQuantity": 3, "getQuantity": 3}),
    }
    for name, (entry, own) in kinds.items():
        no_units = {"buyQuantity": None, "getQuantity": None, "value": 5}
        other_type = Change("percentage" if name == "fixed" else "fixed", instead=no_units)
        changes = TERMS | DATES | {"id": 2, "name": "n", "type": other_type} | own
        changes["combinesWith"] = idle(TERMS["combinesWith"])
        entry = {"id": 1, "type": name, **entry}
        kind = promotions.Promotion if name == "buyXgetY" else None  # The others refuse its two quantities.
        yield Kind(
            kind, f"{name} promotion", at("program", "promotions", 0), entry, probes.promotions, changes
        )


KINDS = [*campaign_kinds(), *coupon_kinds(), *promotion_kinds()]
