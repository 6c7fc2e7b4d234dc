"""The rules and campaigns that are open to one purchase, and what each makes a line earn."""

from collections.abc import Iterable
from decimal import Decimal
from itertools import accumulate, pairwise

import msgspec
from msgspec.structs import replace

from mockserver.formats.jsonio import figure
from mockserver.loyalty import customers, events, line_facts
from mockserver.loyalty.account import Account
from mockserver.loyalty.basket import ONE, Basket, Line
from mockserver.loyalty.campaigns import MultiplierCampaign
from mockserver.loyalty.conditions import Metadata, all_hold
from mockserver.loyalty.programme import Cashback, CashbackRule
from mockserver.loyalty.records import ZERO, Customer


class Part(msgspec.Struct, frozen=True, gc=False):
    """How one line, or the rest of the payment, came to its points."""

    line: Line
    discount_share: Decimal
    base: Decimal
    rule: CashbackRule | None
    rate: Decimal
    campaign: MultiplierCampaign | None
    exact_points: Decimal
    exact_base_points: Decimal  # What it would earn with no campaign.
    exact_score: Decimal
    points: int
    base_points: int
    is_barred: bool = False  # By the programme's collections.


class Rates:
    def __init__(self, account: Account, customer: Customer | None, basket: Basket, facts: Metadata) -> None:
        programme = account.programme
        cashback = self.cashback = programme.cashback
        tier, tags = (account.standings[customer.number].tier, customer.tags) if customer else (None, ())
        self.judged_on = programme, tier, tags, basket, facts  # To explain what nearly matched.
        self.barred = _barred(account, customer)
        self.withheld = (
            self.barred or _too_little(account, basket) or (_ineligible(cashback, facts) if facts else None)
        )
        self.is_limited = cashback.collections or cashback.except_collections
        self.rounding = cashback.rounding
        self.threshold = cashback.amount_reward_threshold
        self.default_factor = cashback.reward_wallet_factor
        self.rank_factor = cashback.reward_rank_factor
        # A rate with a condition on a line's discount or tax is only for the lines that meet it.
        self._on_a_line = {
            id(rule): line_facts.on_amounts(rule.where, facts)
            for rule in cashback.rules
            if rule.where and rule.fixed_points is None
        }
        # The rules and the campaigns are ranked, best first.
        self.rules = [
            rule
            for rule in cashback.ranked_rules
            if rule.tier in (None, tier)
            and rule.merchant in (None, basket.merchant)
            and (not rule.where or self._is_met(rule, facts))
        ]
        self.used_up = [
            each for each in programme.limited_multipliers if not _is_left(account, customer, each)
        ]
        self.campaigns = [
            each
            for each in programme.ranked_multipliers
            if each.is_open(account.now, tier, tags)
            and (not each.where or all_hold(each.where, facts))
            and each not in self.used_up
        ]

    def price(self, line: Line, discount_share: Decimal, excluded: Decimal, is_item: bool = True) -> Part:
        base = max(ZERO, line.net - discount_share - excluded)
        if self.is_limited and self.cashback.bars(line.collections):
            return Part(line, discount_share, base, None, ZERO, None, ZERO, ZERO, ZERO, 0, 0, is_barred=True)
        rule, campaign = self._rule_for(line, is_item), self._campaign_for(line)
        factor = ZERO if self.barred else rule.factor if rule else self.default_factor
        earning = ZERO if self.withheld else base
        # Dividing last keeps 30 at 1 point for every 3 an exact 10.
        plain = exact = earning * factor / self.threshold
        points = base_points = self._round_down(plain, line.quantity)
        if campaign:
            exact = earning * factor * campaign.multiplier / self.threshold
            points = self._round_down(exact, line.quantity)
        rate, score = factor / self.threshold, earning * self.rank_factor
        part = Part(
            line, discount_share, base, rule, rate, campaign, exact, plain, score, points, base_points
        )
        if rule and rule.fixed_points and not rule.where and not self.withheld:
            return _worth(part, rule.fixed_points * line.quantity)
        return part

    @property
    def points_for_the_order(self) -> int | None:
        """What a rule by condition gives the order as a whole."""
        return (
            self.rules[0].fixed_points if self.rules and self.rules[0].where and not self.withheld else None
        )

    def _is_met(self, rule: CashbackRule, facts: Metadata) -> bool:
        on_a_line = self._on_a_line.get(id(rule), {})
        on_the_order = {key: condition for key, condition in rule.where.items() if key not in on_a_line}
        return all_hold(on_the_order, facts) and (
            not on_a_line or any(self._covers(rule, line, is_item=True) for line in facts[line_facts.LINES])
        )

    def _covers(self, rule: CashbackRule, line: Line, is_item: bool) -> bool:
        if on_a_line := self._on_a_line.get(id(rule)):
            return is_item and all_hold(on_a_line, line_facts.of_amounts([line]))
        if rule.collection is not None and rule.collection not in line.collections:
            return False
        # Fixed points are for each item or, from the first rule alone, for the whole order.
        return rule.fixed_points is None or (rule is self.rules[0] if rule.where else is_item)

    def _rule_for(self, line: Line, is_item: bool) -> CashbackRule | None:
        for rule in self.rules:
            if self._covers(rule, line, is_item):
                return rule
        return None

    def _campaign_for(self, line: Line) -> MultiplierCampaign | None:
        for campaign in self.campaigns:
            if campaign.covers(line.sku, line.collections):
                return campaign
        return None

    def _round_down(self, points: Decimal, quantity: Decimal) -> int:
        if self.rounding == "unit" and quantity:
            return int(int(points / quantity) * quantity)
        return int(points)


def shared_out(points: int, parts: list[Part]) -> list[Part]:
    """Share whole points among the parts by what each cost, so that a refund by line takes its share."""
    weights = [ZERO if part.is_barred else part.base for part in parts]
    if not any(weights):
        weights = [ZERO if part.is_barred else ONE for part in parts]
    if not (whole := sum(weights)):
        return parts
    shares = _differences(points * weight / whole for weight in accumulate(weights))
    worth = [_worth(part, Decimal(share)) for part, share in zip(parts, shares, strict=True)]
    multiplied = _differences(accumulate(part.exact_points for part in worth))
    return [replace(part, points=count) for part, count in zip(worth, multiplied, strict=True)]


def _differences(running_totals: Iterable[Decimal]) -> list[int]:
    """Whole steps that add up to the last total, rounded down once."""
    return [end - start for start, end in pairwise([0, *map(int, running_totals)])]


def _worth(part: Part, fixed: Decimal) -> Part:
    exact = fixed * (part.campaign.multiplier if part.campaign else ONE)
    return replace(
        part, exact_points=exact, exact_base_points=fixed, points=int(exact), base_points=int(fixed)
    )


def _is_left(account: Account, customer: Customer | None, campaign: MultiplierCampaign) -> bool:
    return events.has_rewards_left(account, customer, campaign) if customer else campaign.limit != 0


def _barred(account: Account, customer: Customer | None) -> str | None:
    if not account.programme.cashback.enabled:
        return "cashback is switched off"
    if customer and not customers.earns(account, customer):
        return "guests do not earn" if customer.is_active else "the customer is inactive"
    return None


def _too_little(account: Account, basket: Basket) -> str | None:
    threshold = account.programme.cashback.amount_reward_threshold
    if basket.total_paid < threshold and not account.dialect.earns_below_threshold:
        return f"less than the amountRewardThreshold of {figure(threshold)} was paid"
    return None


def _ineligible(cashback: Cashback, facts: Metadata) -> str | None:
    if not all_hold(cashback.where, facts):
        return "the order does not meet cashback.where"
    return "the order meets cashback.unless" if cashback.unless and all_hold(cashback.unless, facts) else None
