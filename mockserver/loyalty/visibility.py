"""Which campaigns, redemption rules and promotions a customer is shown."""

from mockserver.loyalty import customers, events
from mockserver.loyalty.account import Account
from mockserver.loyalty.campaigns import Campaign, MultiplierCampaign
from mockserver.loyalty.programme import RedemptionRule
from mockserver.loyalty.programme.promotions import Promotion
from mockserver.loyalty.records import Customer


def campaigns_on_offer(
    account: Account, customer: Customer | None, sku: str | None, collection: str | None
) -> list[Campaign]:
    """Those that the customer can achieve. Naming goods narrows them to the multipliers that cover those."""
    campaigns = [
        each
        for each in account.programme.campaigns
        if not customer or events.can_achieve(account, customer, each)
    ]
    if not sku and not collection:
        return campaigns
    collections = (collection,) if collection else ()
    return [
        each for each in campaigns if isinstance(each, MultiplierCampaign) and each.covers(sku, collections)
    ]


def campaigns_with_progress(account: Account, customer: Customer, campaign_id: int | None) -> list[Campaign]:
    """The whole list also has those that are locked or not running. One that is asked for must be open."""
    if campaign_id is None:
        return [each for each in account.programme.campaigns if each.admits_tags(customer.tags)]
    campaign, tier = account.programme.campaign(campaign_id), account.standings[customer.number].tier
    return [campaign] if campaign and campaign.is_open(account.now, tier, customer.tags) else []


def is_unlocked(account: Account, customer: Customer, campaign: Campaign) -> bool:
    return not campaign.tiers or account.standings[customer.number].tier in campaign.tiers


def redemption_rules(account: Account, customer: Customer | None) -> list[RedemptionRule]:
    rules = account.programme.redemption.rules
    return [rule for rule in rules if not customer or customers.is_in(account, customer, rule)]


def promotions(account: Account, customer: Customer) -> list[Promotion]:
    return [each for each in account.programme.promotions if customers.is_in(account, customer, each)]
