"""The rules and campaigns that nearly applied to a request, each with what stood in its way."""

from collections.abc import Iterable, Iterator, Sequence
from datetime import datetime
from itertools import chain, islice

from mockserver.api.models import Reply
from mockserver.control.explanation import wording
from mockserver.control.explanation.movements import Changes
from mockserver.control.explanation.wording import listed
from mockserver.formats.spelling import nearest
from mockserver.formats.text import counted
from mockserver.loyalty.audiences import Audience
from mockserver.loyalty.basket import Line
from mockserver.loyalty.campaigns import Campaign, CampaignProgress, StampsCampaign
from mockserver.loyalty.campaigns.event import Miss
from mockserver.loyalty.conditions import Metadata, Where, all_hold, plain_values, value_in
from mockserver.loyalty.earning import Earning

_MOST_SHOWN = 50
_MOST_COMPARED = 100  # Of a list of names, since each pair is compared letter by letter.
_ALIKE = 0.8
_SLIP = "It needs exactly"


class NearMiss(Reply):
    name: str
    reasons: list[str]


def near_misses(
    earning: Earning | None, misses: Sequence[Miss], changes: Changes, now: datetime
) -> list[NearMiss]:
    # A request fires several events, and a campaign may miss one and count another.
    counted = {after.campaign_id for _, after in changes if isinstance(after, CampaignProgress)}
    missed = {miss.campaign.id: miss for miss in misses if miss.campaign.id not in counted}
    of_events = ((miss.campaign.name, _against_event(miss, now)) for miss in missed.values())
    found = [each for each in chain(of_events, _of_earning(earning, now) if earning else ()) if each[1]]
    found.sort(key=lambda each: not each[1][0].startswith(_SLIP))  # Those are the likeliest to be mistakes.
    return [NearMiss(name=name, reasons=reasons) for name, reasons in found[:_MOST_SHOWN]]


def _of_earning(earning: Earning, now: datetime) -> Iterator[tuple[str, list[str]]]:
    """What is for other goods or merchants altogether is no near miss."""
    if earning.rates is None:
        return
    programme, tier, tags, basket, facts = earning.rates.judged_on
    cashback, parts = programme.cashback, [*earning.lines, *filter(None, [earning.rest])]
    lines = [part.line for part in parts]
    barred, earners = ([each.line for each in parts if each.is_barred is side] for side in (True, False))
    yield "The orders that earn", list(_against_conditions(cashback.where, facts))
    if cashback.unless and all_hold(cashback.unless, facts):
        yield "The orders that earn", [f"An order earns nothing {wording.conditions(cashback.unless)}."]
    yield "The collections that earn", _slips_in_goods(cashback.collections, (), barred)
    yield "The collections that do not earn", _slips_in_goods(cashback.except_collections, (), earners)

    for campaign in programme.ranked_multipliers:
        uncovered = [line for line in lines if not campaign.covers(line.sku, line.collections)]
        slips = _slips_in_goods(campaign.collections, campaign.skus, uncovered)
        if any(part.campaign is campaign for part in parts):
            yield campaign.name, slips
        elif slips or len(uncovered) < len(lines):
            reasons = [*slips, *_against_campaign(campaign, now, tier, tags)]
            reasons += _against_conditions(campaign.where, facts)
            reasons += ["The customer has reached its limit."] if campaign in earning.rates.used_up else []
            is_beaten = not reasons and any(part.campaign for part in parts)
            yield campaign.name, ["Another multiplier is at least as high."] if is_beaten else reasons

    for rule in cashback.ranked_rules:
        unmatched = [line for line in lines if rule.collection and rule.collection not in line.collections]
        slips = _slips_in_goods([rule.collection] if rule.collection else (), (), unmatched)
        name, is_near = f"Cashback of {wording.rate(cashback, rule)}", slips or len(unmatched) < len(lines)
        if rule.merchant not in (None, basket.merchant):
            misspelt = list(_slips([rule.merchant], filter(None, [basket.merchant]), "merchant"))
            slips, is_near = slips + misspelt, is_near and bool(misspelt)
        if any(part.rule is rule for part in parts):
            yield name, slips
        elif is_near:
            reasons = [*slips, *_against_tier([rule.tier] if rule.tier else (), tier)]
            reasons += _against_conditions(rule.where, facts)
            is_beaten = not reasons and any(part.rule for part in parts)
            yield name, ["Another rule comes first."] if is_beaten else reasons


def _against_event(miss: Miss, now: datetime) -> list[str]:
    campaign, progress = miss.campaign, miss.progress
    reasons = list(_against_campaign(campaign, now, miss.tier, miss.tags))
    if not miss.may_earn:
        reasons.append("The customer is a guest, or is inactive.")
    if campaign.is_exhausted(progress):
        reasons.append(f"The customer has had it {counted(progress.achieved, 'time')}, its limit.")
    elif miss.rewards_left == 0:
        reasons.append("The customer has reached its limit for the day.")
    reasons += _against_conditions(campaign.where, miss.metadata)
    if isinstance(campaign, StampsCampaign):
        reasons += _against_conditions(
            campaign.next_stamp(progress), miss.metadata, "The next stamp comes if"
        )
    if not reasons and (milestone := getattr(campaign, "total", None) or getattr(campaign, "distinct", None)):
        reasons.append(f"It goes by {milestone.key}, and none was sent.")
    return reasons


def _against_campaign(
    campaign: Campaign, now: datetime, tier: str | None, tags: Sequence[str]
) -> Iterator[str]:
    start, end = campaign.dates(now)
    if start and now < start:
        yield f"It starts on {wording.moment(start)}."
    if end and end <= now:
        yield f"It ended on {wording.moment(end)}."
    yield from _against_tier(campaign.tiers, tier)
    if not Audience.model_construct(tags=campaign.tags).admits_tags(tags):
        yield f"It needs the tag {listed(campaign.tags)}, and the customer had {listed(tags, 'and')}."
    if not Audience.model_construct(except_tags=campaign.except_tags).admits_tags(tags):
        yield f"It is not for those tagged {listed(campaign.except_tags)}."


def _against_tier(wanted: Sequence[str], tier: str | None) -> Iterator[str]:
    if wanted and tier not in wanted:
        yield f"It needs the tier {listed(wanted)}, and the customer had {tier or 'none'}."


def _against_conditions(where: Where, metadata: Metadata, lead: str = "It applies if") -> Iterator[str]:
    for key, tests in where.items():
        if not tests.holds_for(value := value_in(metadata, key)):
            sent = dict.fromkeys(map(str, plain_values(value)))
            found = f"it was {listed(sent, 'and')}" if sent else "none was sent"
            yield f"{lead} {wording.condition(key, tests)}, but {found}."


def _slips_in_goods(collections: Sequence[str], skus: Sequence[str], lines: list[Line]) -> list[str]:
    slips = [
        *_slips(collections, (name for line in lines for name in line.collections), "collection"),
        *_slips(skus, (line.sku for line in lines if line.sku), "SKU"),
    ]
    elsewhere = {
        "category": {name.casefold() for line in lines for name in line.categories or ()},
        "tag": {name.casefold() for line in lines for name in line.tags or ()},
        "productId": {line.product_id.casefold() for line in lines if line.product_id},
    }
    for wanted, kind, fields in (
        (collections, "collection", ("category", "tag")),
        (skus, "SKU", ("productId",)),
    ):
        slips += (
            f"{_SLIP} the {kind} “{name}”, which the order sends as a {field}."
            for name in wanted
            for field in fields
            if name.casefold() in elsewhere[field]
        )
    return slips[:_MOST_SHOWN]


def _slips(wanted: Sequence[str], sent: Iterable[str], kind: str) -> Iterator[str]:
    names = list(islice(dict.fromkeys(sent), _MOST_COMPARED))
    # One SKU is much like the next, so only their case and spaces are forgiven.
    likeness = 1 if kind == "SKU" else _ALIKE
    by_bare_name = {name.strip(): name for name in names}
    for name in wanted[:_MOST_COMPARED]:
        if alike := nearest(name.strip(), by_bare_name, likeness):
            yield f"{_SLIP} the {kind} “{name}”, and the order has “{by_bare_name[alike]}”."
