"""The whole programme in plain words."""

from collections.abc import Iterator
from datetime import datetime

from pydantic.alias_generators import to_camel

from mockserver.api.models import Reply
from mockserver.control.explanation import wording
from mockserver.control.explanation.wording import listed, sentence
from mockserver.formats.text import counted, number
from mockserver.loyalty import campaigns
from mockserver.loyalty.campaigns.base import NO_LIMIT, Repeatable
from mockserver.loyalty.programme import Programme

Entries = Iterator[tuple[str, str]]

MEASURES = {
    "spend": "money spent",
    "points": "points earned",
    "orders": "orders placed",
    "score": "score",
    "referrals": "friends referred",
}
_SWITCHES = {
    "require_hash": ("Hash", "Spending points needs the customer's hash."),
    "reward_guests": ("Guests", "Guests earn too."),
    "high_security": ("Keys", "Every call needs the secret key."),
    "rate_limits": ("Rate limits", "The vendor's limits apply."),
    "strict_orders": ("Orders", "An order whose figures contradict each other is refused."),
}


class Statement(Reply):
    name: str
    text: str


class Section(Reply):
    title: str
    statements: list[Statement]


def sections_of(programme: Programme, now: datetime) -> list[Section]:
    sections = {
        "Earning": _earning(programme),
        "Spending": _spending(programme),
        "Tiers": _tiers(programme),
        "Campaigns": ((each.name, _campaign(each, now)) for each in programme.campaigns),
        "Promotions": _promotions(programme, now),
        "Referrals": _referrals(programme),
        "Settings": _settings(programme),
    }
    return [
        Section(title=title, statements=statements)
        for title, entries in sections.items()
        if (statements := [Statement(name=name, text=text) for name, text in entries])
    ]


def _earning(programme: Programme) -> Entries:
    cashback = programme.cashback
    yield "Cashback", sentence(wording.rate(cashback) if cashback.enabled else "switched off")
    for rule in cashback.ranked_rules:
        scope = ", ".join(wording.scopes(rule)) or "any order"
        yield f"For {scope}", sentence(wording.rate(cashback, rule), wording.conditions(rule.where))
    left_out = [
        *(["tax"] if cashback.exclude_tax else []),
        *(["shipping"] if cashback.exclude_shipping else []),
        *(f"the collection {name}" for name in cashback.except_collections),
    ]
    if left_out:
        yield "Earns nothing", sentence(listed(left_out, "and"))
    if cashback.collections:
        yield "Only these earn", sentence(f"lines in the collection {listed(cashback.collections)}")
    if cashback.where or cashback.unless:
        clauses = wording.conditions(cashback.where), wording.conditions(cashback.unless, "but not if")
        yield "An order earns", sentence(*clauses)
    if days := cashback.return_window_days:
        yield "Return window", f"New points are pending for {counted(days, 'day')}."
    days_valid, months = programme.points_expiry_days, programme.points_expiry_months
    lifetime = counted(days_valid, "day") if days_valid else months and counted(months, "month")
    yield "Expiry", f"Points last {lifetime}." if lifetime else "Points never expire."


def _spending(programme: Programme) -> Entries:
    redemption = programme.redemption
    yield "A point", f"Worth {redemption.redemption_factor:f} {programme.currency}."
    yield "A hold", f"Lasts {counted(redemption.hold_minutes, 'minute')}."
    yield "A coupon lock", f"Lasts {counted(programme.coupon_lock_minutes, 'minute')}."
    for rule in redemption.rules:
        buys = "any number of points can be spent at their value"
        if (price := rule.points_to_redeem) and rule.coupon:
            buys = f"a coupon for {wording.discount(rule.coupon)} costs {counted(price, 'point')}"
        yield (
            f"Rule {rule.id}",
            sentence(buys, wording.audience(rule), not rule.is_active and "but it is inactive"),
        )
    if programme.otp.enabled:
        yield "One-time passwords", "Spending points needs one."


def _tiers(programme: Programme) -> Entries:
    tiers = programme.tiers
    if tiers.levels:
        period = tiers.expiry_months and f"over the last {tiers.expiry_months} months"
        yield "Progress", sentence(MEASURES[tiers.by], period, tiers.deduct_refunds and "less refunds")
    for level in tiers.levels:
        benefits = (
            level.entry_points and f"{counted(level.entry_points, 'point')} on entry",
            level.entry_coupon and f"a coupon for {wording.discount(level.entry_coupon)} on entry",
            level.lifetime_coupon and f"{wording.discount(level.lifetime_coupon)} while it is held",
            *(f"“{benefit.description}”" for benefit in level.benefits),
        )
        gives = sentence(*benefits) if any(benefits) else ""
        yield level.name, f"From {number(level.min_progress)}. {gives}".strip()


def _campaign(campaign: campaigns.Campaign, now: datetime) -> str:
    repeats = campaign.limit != NO_LIMIT and f"at most {counted(campaign.limit, 'time')}"
    daily = isinstance(campaign, Repeatable) and campaign.max_per_day
    return sentence(
        _what_it_pays(campaign, now),
        wording.conditions(getattr(campaign, "where", {})),
        "once" if campaign.limit == 1 else repeats,
        daily and f"at most {number(daily)} a day",
        wording.audience(campaign),
        wording.dates(*campaign.dates(now)),
        campaign.points_expiry_days
        and f"with points that last {counted(campaign.points_expiry_days, 'day')}",
    )


def _what_it_pays(campaign: campaigns.Campaign, now: datetime) -> str:
    reward = wording.reward(campaign) if isinstance(campaign, campaigns.RewardCampaign) else ""
    match campaign:
        case campaigns.MultiplierCampaign():
            goods = listed([*campaign.collections, *campaign.skus] or ["everything"])
            return f"{number(campaign.multiplier)} times the cashback on {goods}"
        case campaigns.StreakCampaign():
            bands = (f"{wording.reward(band)} from day {band.from_day}" for band in campaign.streak.rewards)
            return f"for each day in a row with {campaign.event}: {listed(bands, 'and')}"
        case campaigns.StampsCampaign():
            stamps = listed((wording.conditions(stamp) or "on any" for stamp in campaign.stamps), "then")
            return f"{reward} for {counted(campaign.steps, 'stamp')} from {campaign.event} ({stamps})"
        case campaigns.TotalCampaign(total=total):
            reach = number(total.reach * campaign.times)
            return f"{reward} when {total.key} of {campaign.event} adds up to {reach}"
        case campaigns.DistinctCampaign(distinct=distinct):
            return (
                f"{reward} when {campaign.event} has had {distinct.reach} different values of {distinct.key}"
            )
        case campaigns.EventCampaign():
            return f"{reward} for {campaign.event}" + (
                f" {campaign.times} times" if campaign.times > 1 else ""
            )
        case campaigns.AnniversaryCampaign():
            return f"{reward} on the anniversary of {campaign.anniversary_of}"
        case campaigns.ScheduledCampaign():
            return f"{reward} on {wording.moment(campaign.time(now))}"
        case _:
            return f"{reward} for a social action"


def _promotions(programme: Programme, now: datetime) -> Entries:
    for each in programme.promotions:
        free = f"buy {each.buy_quantity}, get {each.get_quantity} free{wording.limits(each)}"
        clauses = (
            free if each.type == "buyXgetY" else wording.discount(each),
            wording.audience(each),
            each.usage_limit and f"{counted(each.usage_limit, 'time')} in all",
            each.limit_per_customer and f"{counted(each.limit_per_customer, 'time')} for each customer",
        )
        yield each.title, sentence(*clauses, wording.dates(*each.dates(now)))


def _referrals(programme: Programme) -> Entries:
    for position, step in enumerate(programme.referrals.steps, 1):
        friend, extra = step.friend_reward, step.extra_reward
        clauses = (
            f"on the friend's {step.event}",
            wording.conditions(step.where),
            f"the referrer gets {wording.reward(step.customer_reward)}",
            friend and f"and the friend {wording.reward(friend)}",
        )
        more = f" Every {counted(extra.for_every, 'friend')} add {wording.reward(extra)}." if extra else ""
        yield step.name or f"Step {position}", sentence(*clauses) + more


def _settings(programme: Programme) -> Entries:
    quirks = (
        f"{to_camel(name)} {'on' if value else 'off'}"
        for name, value in programme.quirks
        if value is not None
    )
    if not programme.is_enabled:
        yield "Switched off", "Calls succeed, and move no points or coupons."
    yield "Dialect", ", ".join([programme.dialect, *quirks])
    yield "Time zone", programme.time_zone
    yield from (entry for name, entry in _SWITCHES.items() if getattr(programme, name))
    if programme.busy_ms:
        yield (
            "Busy",
            f"A write takes {number(programme.busy_ms)} ms, and meanwhile its customer's others are refused.",
        )
    if programme.channel_merging:
        yield "Merging", f"Customers with the same {programme.channel_merging} are one."
    if causes := [name.replace("_", " ") for name, text in programme.notifications if text]:
        yield "Notifications", sentence(*causes)
    if programme.webhook_url or programme.capture_webhooks:
        yield (
            "Webhooks",
            f"Sent to {programme.webhook_url}" if programme.webhook_url else "Captured, and not sent.",
        )
    if engine := programme.coupon_engine:
        outcome = "captured" if programme.capture_webhooks else "sent"
        yield "Coupon engine", f"For each new coupon, {engine.method} {engine.url} is {outcome}."
