"""Campaigns that the clock pays. Each due date is a record, so that no request looks for them."""

from datetime import date, datetime, timedelta
from heapq import merge
from typing import get_args

from mockserver.formats.times import parse_time
from mockserver.loyalty import customers, events, ledger
from mockserver.loyalty.account import Account
from mockserver.loyalty.campaigns import (
    AnniversaryCampaign,
    RewardCampaign,
    ScheduledCampaign,
    SocialCampaign,
)
from mockserver.loyalty.conditions import value_in
from mockserver.loyalty.errors import InvalidRequest
from mockserver.loyalty.ids import FIRST_CUSTOMER_NUMBER
from mockserver.loyalty.records import Anniversary, Customer, RowStatus, ScheduledReward, SocialClaim

_CUSTOMERS_AT_A_TIME = 500


def schedule(account: Account, campaign: ScheduledCampaign) -> None:
    """A time that is already past pays nobody."""
    if (due_at := campaign.time(account.now)) >= account.now:
        account.scheduled_rewards.put(ScheduledReward(campaign.id, due_at))


def pay_audience(account: Account, due: ScheduledReward) -> None:
    """Pay some, and stay due for the rest, so that a large audience holds nothing else up."""
    account.scheduled_rewards.remove(due.campaign_id)
    campaign = account.programme.campaign(due.campaign_id)
    if isinstance(campaign, ScheduledCampaign) and campaign.at == due.due_at:
        done = min(due.customers_done + _CUSTOMERS_AT_A_TIME, len(account.customers))
        for position in range(due.customers_done, done):
            pay(account, account.customers[FIRST_CUSTOMER_NUMBER + position], campaign)
        if done < len(account.customers):
            account.scheduled_rewards.put(ScheduledReward(due.campaign_id, due.due_at, done))


def plan_anniversaries(account: Account, customer: Customer) -> None:
    """Call this whenever one of the customer's dates may have changed."""
    for campaign in account.programme.anniversaries:
        _plan(account, customer, campaign, account.now)


def pay_anniversary(account: Account, due: Anniversary) -> None:
    account.anniversaries.remove((due.customer, due.campaign_id))
    campaign, customer = account.programme.campaign(due.campaign_id), account.customers[due.customer]
    if isinstance(campaign, AnniversaryCampaign) and not customer.is_deleted:
        pay(account, customer, campaign)
        _plan(account, customer, campaign, account.now + timedelta(days=1))


def claim_social(account: Account, customer: Customer, campaign_id: int) -> None:
    """Any id is taken. Whether there is a reward for it shows only when it falls due."""
    if (customer.number, campaign_id) in account.social_claims:
        raise InvalidRequest(
            "can't send this action multiple times", hint="it is already waiting for its reward"
        )
    due_at = account.now + timedelta(minutes=account.programme.social_delay_minutes)
    account.social_claims.put(SocialClaim(customer.number, campaign_id, due_at))


def pay_social(account: Account, due: SocialClaim) -> None:
    account.social_claims.remove((due.customer, due.campaign_id))
    if isinstance(campaign := account.programme.campaign(due.campaign_id), SocialCampaign):
        pay(account, account.customers[due.customer], campaign)


def pay(account: Account, customer: Customer, campaign: RewardCampaign) -> None:
    if events.can_achieve(account, customer, campaign):
        events.achieve(account, campaign, events.progress_in(account, customer, campaign))
        customers.promote(account, customer)


def _plan(account: Account, customer: Customer, campaign: AnniversaryCampaign, earliest: datetime) -> None:
    day = _date_of(account, customer, campaign.anniversary_of)
    progress = events.progress_in(account, customer, campaign)
    if day and (due_at := campaign.next_time(day, progress, earliest, account.programme.zone)):
        account.anniversaries.put(Anniversary(customer.number, campaign.id, due_at))
    elif (customer.number, campaign.id) in account.anniversaries:
        account.anniversaries.remove((customer.number, campaign.id))


def _date_of(account: Account, customer: Customer, attribute: str) -> date | None:
    attributes = customer.attributes or {}
    written = value_in(attributes, attribute) or value_in(attributes.get("custom", {}), attribute)
    # A date that the shop wrote means the day that it names, whatever zone it is in.
    if isinstance(written, str) and (midnight := parse_time(written[:10])):
        return midnight.date()
    time = customer.joined_at if attribute.casefold() == "joindate" else None
    if attribute.casefold() == "firstorderdate":
        time = _first_order_at(account, customer)
    return time.astimezone(account.programme.zone).date() if time else None


def _first_order_at(account: Account, customer: Customer) -> datetime | None:
    if not account.standings[customer.number].orders:
        return None
    for row_id in merge(
        *(account.ledger_index[customer.number, "+", status] for status in get_args(RowStatus))
    ):
        row = account.ledger[row_id]
        purchase = ledger.purchase_of(account, row)
        if purchase and purchase.earned and purchase.earned.is_order:
            return row.time
    return None
