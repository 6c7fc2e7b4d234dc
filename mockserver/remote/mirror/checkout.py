"""The programme's names, and how points are earned and spent."""

from decimal import Decimal

from mockserver.remote.draft import NULL, Draft
from mockserver.remote.fields import Fields, folded
from mockserver.remote.mirror import rewards

_RATE = ("rewardWalletFactor", "walletRewardFactor")
_CASHBACK, _RULES = "program.cashback", "program.cashback.rules"


def copy_names(draft: Draft, widget: Fields) -> None:
    draft.put(
        "program",
        isEnabled=False if widget.switch("gameballEnabled") is False else None,
        programName=widget.text("programName"),
        pointsName=widget.text("walletPointsName"),
        scoreName=widget.text("rankPointsName"),
        currency=widget.text("currency"),
    )
    if not widget.text("currency"):
        draft.note("program", "Set currency, if it is not USD.")
    draft.note(
        "program",
        "If your account has them, set pointsExpiryDays or pointsExpiryMonths, timeZone, otp, requireHash, "
        "channelMerging, rewardGuests, highSecurity, couponEngine, promotions and notifications. "
        "None is copied.",
    )


def copy_cashback(
    draft: Draft, default: Fields, tier_rules: list[Fields], widget: Fields, levels: list[Fields]
) -> None:
    threshold, score = default.number("amountRewardThreshold"), default.number("rewardRankFactor")
    settings = {"rewardWalletFactor": default.number(*_RATE), "amountRewardThreshold": threshold}
    draft.put(_CASHBACK, enabled=widget.switch("cashbackEnabled"), **settings, rewardRankFactor=score)
    for key in (key for key, value in settings.items() if value is None):
        draft.note(_CASHBACK, f"Set {key}, which the account did not give. It is 1 until then.")
    draft.note(
        _CASHBACK,
        "Every line, its tax and shipping earn here, at once. If yours do not, set excludeTax, "
        "excludeShipping, returnWindowDays, collections, exceptCollections, where or unless.",
    )
    draft.note(_RULES, "Add any rules by collection, merchant or condition, and any fixed points.")
    for tier, rule in _rates_of_tiers(tier_rules, levels).items():
        notes, rate = [], rule.number(*_RATE)
        if rate and (own := rule.number("amountRewardThreshold")) and own != (threshold or 1):
            notes.append(f"Check this rate. It is {rate} for each {own}, restated for the default threshold.")
            rate = Decimal(f"{rate * (threshold or 1) / own:.10f}")
        elif not own and (threshold or 1) != 1:
            notes.append(f"Check that this rate is for each {threshold} paid, as the default rate is.")
        if (own := rule.number("rewardRankFactor")) is not None and own != (score or 0):
            notes.append(f"This tier's own rewardRankFactor of {own} cannot be modelled.")
        draft.append(_RULES, {"tier": tier, "rewardWalletFactor": rate}, notes)


def copy_redemption(draft: Draft, redemption: Fields) -> None:
    section, value = "program.redemption", redemption.number("redemptionFactor")
    draft.put(section, redemptionFactor=value)
    if value is None:
        draft.note(section, "Set redemptionFactor, the value of a point. It is 0.1 until then.")
    if rules := redemption.parts("redemptionRules"):
        draft.note(section, "Every rule is open to all here. Add tiers or tags to those that are not.")
    for rule in rules:
        notes: list[str] = []
        coupon = rewards.coupon(rule.part("coupon"), notes, rule.text("ruleType"))
        price = rule.number("pointsToRedeem")
        entry = {
            "id": rule.number("id"),
            "pointsToRedeem": price or NULL,
            "isActive": False if rule.switch("isActive") is False else None,
            "coupon": coupon,
        }
        lacks_value = bool(
            price and coupon and coupon["type"] in ("fixed", "percentage") and not coupon["value"]
        )
        if lacks_value:
            worth = rule.number("valueOfPoint") or "not given"
            notes.append(f"Give this rule's coupon a value, and remove the #. Its valueOfPoint is {worth}.")
        draft.append(f"{section}.rules", entry, notes, is_in_force=not lacks_value)


def _rates_of_tiers(rules: list[Fields], levels: list[Fields]) -> dict[str | None, Fields]:
    """They stand among the tiers' benefits, among the cashback rules, or both."""
    benefits = {
        level.text("name"): benefit
        for level in levels
        for benefit in level.parts("benefits")
        if folded(benefit.text("type") or "").startswith("loyaltypoints") and benefit.number(*_RATE)
    }
    return benefits | {rule.text("tierName"): rule for rule in rules}
