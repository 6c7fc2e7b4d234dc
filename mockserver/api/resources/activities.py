"""A customer's activities: the points history of an account page."""

from typing import Annotated, Any

from pydantic import BeforeValidator, Field

from mockserver.api.coupon_names import COUPON_NAMES
from mockserver.api.declaration import Keys, operation
from mockserver.api.models import Figure, LocalTime, PageSize, Query, Reply
from mockserver.formats.fields import Count, whole_number_in
from mockserver.loyalty import activities, customers, ledger
from mockserver.loyalty.account import Account
from mockserver.loyalty.activities import Activity
from mockserver.loyalty.records import ActivityType, Customer, Row, RowType, Source

_TYPES = {kind.lower(): kind for kind in ActivityType}


class ActivityFilter(Query):
    activity_type: (
        Annotated[ActivityType, BeforeValidator(lambda name: _TYPES.get(name.lower(), name))] | None
    ) = None


class ActivityQuery(ActivityFilter):
    start_after: Count = Field(0, description="The last activityId of the page before.")
    limit: PageSize = 50


class ActivityEntry(Reply):
    activity_id: int
    activity_type: ActivityType
    activity_day: str
    activity_date: str
    activity_time: str
    customer_id: str
    email: str | None
    phone_number: str | None
    display_name: str | None
    is_guest: bool
    tier_name: str | None
    transaction_id: str | None
    is_manual_activity: bool
    reason: str | None
    points: int | None = Field(None, description="Negative only for a manual deduction.")
    score: int | None = None
    calculated_redemption: Figure | None = None
    actual_redemption: Figure | None = None
    family_redemption_amount: Figure | None = None
    family_redemption_points: int | None = None
    payment_reward_amount: Figure | None = None
    outstanding_points: int | None = None
    reward_threshold: Figure | None = None
    reward_points: int | None = None
    reward_factor: Figure | None = None
    currency: str | None = None
    redemption_reward_factor: Figure | None = None
    campaign_name: str | None = None
    campaign_start_date: LocalTime | None = None
    campaign_end_date: LocalTime | None = None
    campaign_enabled: bool | None = None
    coupon_used: bool | None = None
    coupon_type: str | None = None
    coupon_code: str | None = None
    coupon_group: str | None = None
    coupon_product: str | None = None
    coupon_product_id: int | None = None
    product_variant_name: str | None = None


class ActivityPage(Reply):
    activities: list[ActivityEntry]
    count: int
    has_more: bool


class ActivityCount(Reply):
    count: int


@operation("GET", "/customers/{customerId}/activities", keys=Keys.BOTH)
def list_activities(account: Account, customer_id: str, query: ActivityQuery) -> ActivityPage:
    """Page through what has happened to a customer, oldest first."""
    customer = customers.named(account, customer_id)
    found = activities.after(
        account, customer.number, query.activity_type, query.start_after, query.limit + 1
    )
    entries = [_entry(account, customer, customer_id, activity) for activity in found[: query.limit]]
    return ActivityPage(activities=entries, count=len(entries), has_more=len(found) > query.limit)


@operation("GET", "/customers/{customerId}/activities/count", keys=Keys.BOTH)
def count_activities(account: Account, customer_id: str, query: ActivityFilter) -> ActivityCount:
    """Count a customer's activities."""
    customer = customers.named(account, customer_id)
    return ActivityCount(count=activities.count(account, customer.number, query.activity_type))


def _entry(account: Account, customer: Customer, customer_id: str, activity: Activity) -> ActivityEntry:
    record, source = activity.record, activity.record.source
    time = record.recorded_at.astimezone(account.programme.zone)
    is_entry_reward = activity.type is ActivityType.TIER_UPGRADED and source.achievement
    return ActivityEntry(
        activity_id=activity.id,
        activity_type=activity.type,
        activity_day=f"{time:%A}",
        activity_date=f"{time:%B} {time.day}, {time.year}",
        activity_time=f"{time:%H:%M:%S}",
        customer_id=customer_id,
        email=customer.email,
        phone_number=customer.mobile,
        display_name=customers.display_name(customer),
        is_guest=customer.guest,
        tier_name=source.achievement if is_entry_reward else record.tier,  # Older rows have no tier.
        transaction_id=source.transaction_id,
        is_manual_activity=activity.type is ActivityType.BALANCE_ADJUSTMENT,
        reason=source.reason,
        **(_of_points(account, record) if isinstance(record, Row) else {}),
        **_of_campaign(account, source),
        **_of_coupon(account, source),
    )


def _of_points(account: Account, row: Row) -> dict[str, Any]:
    programme, lot = account.programme, account.lots.get(row.id)
    points = -row.points if row.type is RowType.MANUAL_DEDUCTION else row.points
    is_reward = row.type in (RowType.PAYMENT_REWARD, RowType.ACHIEVEMENT_REWARD)
    fields = {
        "points": points,
        "score": row.source.score or None,
        "calculated_redemption": programme.redemption.value_of(points),
        "actual_redemption": row.amount if row.type in (RowType.REDEMPTION, RowType.DISCOUNT_CODE) else None,
        "outstanding_points": lot.left if lot else None,
        "reward_points": row.points if is_reward else None,
        "currency": programme.currency,
        "redemption_reward_factor": programme.redemption.redemption_factor,
    }
    if row.type is not RowType.PAYMENT_REWARD:
        return fields
    purchase, rule = ledger.purchase_of(account, row), row.tier and programme.cashback.rule_of_tier(row.tier)
    return fields | {
        "score": (purchase and purchase.earned and purchase.earned.score) or None,
        "payment_reward_amount": fields["calculated_redemption"],
        "reward_threshold": programme.cashback.amount_reward_threshold,
        "reward_factor": rule.factor if rule else programme.cashback.reward_wallet_factor,
    }


def _of_campaign(account: Account, source: Source) -> dict[str, Any]:
    if source.campaign_id is None:
        return {}
    campaign = account.programme.campaign(source.campaign_id)
    start, end = campaign.dates(account.now) if campaign else (None, None)
    return {
        "campaign_name": source.achievement,
        "campaign_start_date": start,
        "campaign_end_date": end,
        "campaign_enabled": True,
    }


def _of_coupon(account: Account, source: Source) -> dict[str, Any]:
    coupon = ledger.coupon_of(account, source)
    if coupon is None:
        return {}
    product_id = next(iter(coupon.terms.entitled_product_ids), "")
    return {
        "coupon_used": coupon.uses > 0,
        "coupon_type": COUPON_NAMES[coupon.terms.type].in_ledger,
        "coupon_code": coupon.code,
        "coupon_product_id": whole_number_in(product_id),
    }
