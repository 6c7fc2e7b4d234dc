"""Tiers, campaigns and referrals."""

from decimal import Decimal
from typing import Any

from pydantic.alias_generators import to_camel

from mockserver.formats.text import shorten
from mockserver.loyalty.campaigns.base import NO_LIMIT
from mockserver.loyalty.conditions import Condition
from mockserver.remote.draft import Draft
from mockserver.remote.fields import Fields, folded
from mockserver.remote.mirror import rewards

_BLANK = "FILL_IN"
_CAMPAIGNS, _STEPS = "program.campaigns", "program.referrals.steps"
_TESTS = {folded(name): to_camel(name) for name in Condition.model_fields}


def copy_tiers(draft: Draft, levels: list[Fields]) -> None:
    if levels:
        draft.note(
            "program.tiers",
            "Set `by` to what minProgress counts: spend, points, orders, score or referrals. It is spend "
            "until then. Set deductRefunds, expiryMonths, startDate and entryWindowDays if you use them.",
        )
    for level in levels:
        notes: list[str] = []
        entry = {"name": level.text("name"), "minProgress": level.number("minProgress", "minPorgress")}
        draft.append("program.tiers.levels", entry | _benefits(level.parts("benefits"), notes), notes)


def _benefits(benefits: list[Fields], notes: list[str]) -> dict[str, Any]:
    keys: dict[str, Any] = {}
    for benefit in benefits:
        name = benefit.text("type") or "none"
        kind, reward = folded(name), rewards.reward(benefit, notes)
        if kind == "entryreward" and "entryPoints" not in keys:
            keys |= {"entryPoints": reward["points"], "entryCoupon": reward["coupon"]}
        elif kind == "lifetimereward" and "lifetimeCoupon" not in keys:
            keys["lifetimeCoupon"] = reward["coupon"]
        elif kind.startswith("custombenefit"):
            shown = {key: text for key in ("description", "hyperLink") if (text := benefit.text(key))}
            keys.setdefault("benefits", []).append({"description": "", **shown})
        elif not kind.startswith("loyaltypoints"):  # That is a cashback rule.
            notes.append(f"One of its benefits, of the type {shorten(name)}, cannot be modelled.")
        if reward["points"] and kind != "entryreward":
            notes.append(f"The {reward['points']} points of its {shorten(name)} cannot be modelled.")
        if reward["score"]:
            notes.append(f"Its reward of {reward['score']} score cannot be modelled.")
    return keys


def copy_campaigns(draft: Draft, campaigns: list[Fields], levels: list[Fields]) -> None:
    if campaigns:
        draft.note(_CAMPAIGNS, "Add any exceptTags and pointsExpiryDays. Dates are read as UTC.")
    for campaign in campaigns:
        notes: list[str] = []
        availability, dates = campaign.part("availability"), campaign.part("activation")
        entry = {
            "id": campaign.number("id"),
            "name": campaign.text("name"),
            "description": campaign.text("description"),
            "startDate": dates.text("startDate"),
            "endDate": dates.text("endDate"),
            "tiers": _tiers_from(availability.number("minTier"), levels, notes),
            "tags": availability.texts("tags"),
        }
        own_keys, is_complete = _kind_and_reward(campaign, notes)
        draft.append(_CAMPAIGNS, entry | own_keys, notes, is_in_force=is_complete)


def _kind_and_reward(campaign: Fields, notes: list[str]) -> tuple[dict[str, Any], bool]:
    """Its keys, and whether they are enough to put it in force."""
    first, *others = campaign.parts("rewards") or [Fields(None)]
    if others:
        notes.append(f"Only the first of its {len(others) + 1} rewards is copied.")
    reward, name = rewards.reward(first, notes), campaign.text("type") or "none"
    if (factor := first.number("walletRewardFactor", "rewardWalletFactor")) and not any(reward.values()):
        notes.append(
            "Add the collections, skus or where that limit this multiplier, if any, and remove the #."
        )
        is_limited = campaign.switch("isRepeatable") is False or (campaign.number("maxAchievement") or 0) > 0
        return {
            "multiplier": factor,
            "maxAchievement": _limit_of(campaign, notes) if is_limited else None,
        }, False
    repeated = reward | {"maxAchievement": _limit_of(campaign, notes)}
    match folded(name):
        case "signup":
            return {"event": "create_account", **repeated}, True
        case "socialmedia":
            return {"social": True, **repeated}, True
        case "birthday":
            notes.append("Check that the date is the customer's birthday, and not another of their dates.")
            return {"anniversaryOf": "dateOfBirth", **repeated}, True
        case "scheduledchallenge":
            start = campaign.part("activation").text("startDate")
            notes.append(
                "Check `at`, which is its start date." if start else "Fill in `at`, and remove the #."
            )
            return {"at": start or _BLANK, "startDate": None, **reward}, bool(start)
        case "eventbased":
            notes.append("Fill in the event and any where, times, total, stamps or streak, and remove the #.")
        case _:
            notes.append(f"The type {shorten(name)} cannot be modelled. An event could stand in for it.")
    return {"event": _BLANK, **repeated}, False


def _limit_of(campaign: Fields, notes: list[str]) -> Decimal | int:
    is_repeatable, limit = campaign.switch("isRepeatable"), campaign.number("maxAchievement")
    if is_repeatable is False:
        return 1
    if not limit:
        notes.append("Check maxAchievement, which the account did not give. -1 is no limit.")
    return limit or (NO_LIMIT if is_repeatable else 1)


def _tiers_from(lowest: Decimal | None, levels: list[Fields], notes: list[str]) -> list[str | None]:
    if not lowest:
        return []
    names = [each.text("name") for at, each in enumerate(levels, 1) if (each.number("order") or at) >= lowest]
    if not names:
        notes.append(f"Set its tiers. It is for tier {lowest} and above, and there is no such tier.")
    return names


def copy_referrals(draft: Draft, referrals: Fields) -> None:
    is_set_up = (
        referrals.text("eventName") or referrals.part("customerReward") or referrals.part("friendReward")
    )
    steps = referrals.parts("steps") or ([referrals] if is_set_up else [])
    if steps:
        draft.note(_STEPS, "The API shows one condition of a step at most. Add any others under where.")
    for step in steps:
        notes: list[str] = []
        own, friends = step.part("customerReward"), step.part("friendReward")
        extra = own.part("extraReward")
        is_for_friend = len(steps) > 1 or folded(referrals.text("referralMethod") or "") != "customeronly"
        bonus = rewards.reward(extra, notes)
        entry = {
            "name": step.text("stepName"),
            "event": step.text("eventName"),
            "where": _where(step.part("eventMetaData"), notes),
            "customerReward": {"points": 0, **{k: v for k, v in rewards.reward(own, notes).items() if v}},
            "friendReward": rewards.reward(friends, notes) if is_for_friend else None,
            "extraReward": bonus | {"forEvery": extra.number("forEvery")} if any(bonus.values()) else None,
        }
        draft.append(_STEPS, entry, notes)


def _where(condition: Fields, notes: list[str]) -> dict[str, Any]:
    key, operator = condition.text("name"), condition.text("operator") or "none"
    if key is None:
        return {}
    test = _TESTS.get(folded(operator))
    if test is None:
        notes.append(f"Its condition on {shorten(key)} is left out: {shorten(operator)} is no test of ours.")
        return {}
    return {
        key: {test: condition.texts("value") if test in ("between", "oneOf") else condition.text("value")}
    }
