"""The programme, as the vendor's configuration routes show it."""

from decimal import Decimal

from pydantic import Field

from mockserver.api.coupon_names import COUPON_NAMES
from mockserver.api.declaration import Keys, operation
from mockserver.api.models import Figure, LocalTime, Query, Reply
from mockserver.api.reward_models import CampaignConfiguration, CouponReward, Reward
from mockserver.formats.fields import Name
from mockserver.loyalty import customers, visibility
from mockserver.loyalty.account import Account
from mockserver.loyalty.programme import Programme, Tier
from mockserver.loyalty.records import Customer


class CustomerQuery(Query):
    customer_id: Name | None = None

    def customer(self, account: Account) -> Customer | None:
        """Naming one who is not there is an error."""
        return customers.named(account, self.customer_id) if self.customer_id else None

    def tier(self, account: Account) -> str | None:
        customer = self.customer(account)
        return account.standings[customer.number].tier if customer else None


class CampaignFilter(CustomerQuery):
    collection_id: Name | None = None
    product_sku: Name | None = None


class CashbackRate(Reply):
    amount_reward_threshold: Figure
    reward_wallet_factor: Figure
    reward_rank_factor: Figure
    reward_factor: Figure = Field(description="The percentage of an amount that comes back as points' value.")


class TierCashbackRate(CashbackRate):
    tier_name: str


class CashbackConfiguration(Reply):
    default_cashback_rule: CashbackRate
    tier_cashback_rules: list[TierCashbackRate]


class RedemptionRuleConfiguration(Reply):
    id: int
    points_to_redeem: int | None = Field(description="null for the flexible rule.")
    value_of_point: Figure
    rule_type: str
    coupon: CouponReward | None
    image: str | None = None
    creation_date: LocalTime
    is_active: bool


class RedemptionConfiguration(Reply):
    redemption_factor: Figure
    redemption_rules: list[RedemptionRuleConfiguration]


class Benefit(Reward):
    type: str
    description: str | None = None
    hyper_link: str | None = None
    reward_wallet_factor: Figure | None = Field(
        None, description="The tutorial's name for walletRewardFactor."
    )


class TierConfiguration(Reply):
    name: str
    min_progress: Figure
    order: int
    icon: str | None = None
    benefits: list[Benefit]


@operation("GET", "/configurations/cashback", keys=Keys.API_KEY)
def get_cashback_configuration(account: Account, query: CustomerQuery) -> CashbackConfiguration:
    """Read the default cashback rate and each tier's, or only that of a customer's tier."""
    programme = account.programme
    names = [query.tier(account)] if query.customer_id else [tier.name for tier in programme.tiers.levels]
    return CashbackConfiguration(
        default_cashback_rule=CashbackRate(**_rate(programme, programme.cashback.reward_wallet_factor)),
        tier_cashback_rules=[
            TierCashbackRate(tier_name=name, **_rate(programme, rule.factor))
            for name in names
            if name and (rule := programme.cashback.rule_of_tier(name))
        ],
    )


@operation("GET", "/configurations/redemption", keys=Keys.API_KEY)
def get_redemption_configuration(account: Account, query: CustomerQuery) -> RedemptionConfiguration:
    """Read the value of a point, and the rules by which points buy coupons."""
    customer = query.customer(account)
    redemption = account.programme.redemption
    rules = [
        RedemptionRuleConfiguration(
            id=rule.id,
            points_to_redeem=rule.points_to_redeem,
            value_of_point=redemption.redemption_factor,
            rule_type=COUPON_NAMES[rule.coupon.type if rule.coupon else "fixed"].as_rule,
            coupon=rule.coupon and CouponReward.of(rule.coupon),
            creation_date=account.setup.record.started_at,
            is_active=rule.is_active,
        )
        for rule in visibility.redemption_rules(account, customer)
    ]
    return RedemptionConfiguration(redemption_factor=redemption.redemption_factor, redemption_rules=rules)


@operation("GET", "/configurations/tiers", keys=Keys.API_KEY)
def get_tiers_configuration(account: Account) -> list[TierConfiguration]:
    """Read the tiers and their benefits, lowest first."""
    return [
        TierConfiguration(
            name=tier.name,
            min_progress=tier.min_progress,
            order=order,
            benefits=_benefits(account.programme, tier),
        )
        for order, tier in enumerate(account.programme.tiers.levels, 1)
    ]


@operation("GET", "/configurations/reward-campaigns", keys=Keys.API_KEY)
def get_campaigns_configuration(account: Account, query: CampaignFilter) -> list[CampaignConfiguration]:
    """Read the campaigns, or those that a customer can achieve or that cover a product."""
    campaigns = visibility.campaigns_on_offer(
        account, query.customer(account), query.product_sku, query.collection_id
    )
    return [CampaignConfiguration.of(account, campaign) for campaign in campaigns]


def reward_factor(programme: Programme, wallet_factor: Decimal) -> Decimal:
    value = wallet_factor * programme.redemption.redemption_factor
    return 100 * value / programme.cashback.amount_reward_threshold


def _rate(programme: Programme, wallet_factor: Decimal) -> dict[str, Decimal]:
    cashback = programme.cashback
    return {
        "amount_reward_threshold": cashback.amount_reward_threshold,
        "reward_wallet_factor": wallet_factor,
        "reward_rank_factor": cashback.reward_rank_factor,
        "reward_factor": reward_factor(programme, wallet_factor),
    }


def _benefits(programme: Programme, tier: Tier) -> list[Benefit]:
    benefits = []
    if tier.entry_points or tier.entry_coupon:
        coupon = CouponReward.of(tier.entry_coupon) if tier.entry_coupon else None
        benefits.append(Benefit(type="Entry Reward", wallet_reward=tier.entry_points, coupon_reward=coupon))
    if rule := programme.cashback.rule_of_tier(tier.name):
        benefits.append(
            Benefit(
                type="Loyalty Points Earning Custom Configuration",
                wallet_reward_factor=rule.reward_wallet_factor,
                reward_wallet_factor=rule.reward_wallet_factor,
            )
        )
    if tier.lifetime_coupon:
        benefits.append(Benefit(type="Lifetime Reward", coupon_reward=CouponReward.of(tier.lifetime_coupon)))
    return benefits + [Benefit(type="Custom Benefits", **dict(each)) for each in tier.benefits]
