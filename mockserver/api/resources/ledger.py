"""Reading the ledger."""

from typing import Annotated, Any, Literal

from pydantic import BeforeValidator, Field

from mockserver.api.coupon_names import COUPON_NAMES
from mockserver.api.declaration import Keys, operation
from mockserver.api.models import Figure, LocalTime, PageSize, Query, Reply
from mockserver.formats.fields import Count, Name
from mockserver.loyalty import customers, ledger
from mockserver.loyalty.account import Account
from mockserver.loyalty.records import Row, RowStatus, RowType, Source


class LedgerFilter(Query):
    customer_id: Name | None = None
    # An unescaped + in a query arrives as a space.
    direction: Annotated[Literal["+", "-"], BeforeValidator(lambda sign: sign.replace(" ", "+"))] | None = (
        None
    )
    status: Annotated[RowStatus, BeforeValidator(str.capitalize)] | None = None

    def selection(self, account: Account) -> ledger.Selection:
        customer = customers.named(account, self.customer_id).number if self.customer_id else None
        return ledger.Selection(customer, self.direction, self.status)


class LedgerQuery(LedgerFilter):
    start_after: Count = Field(0, description="The last gameballTransactionId of the page before.")
    limit: PageSize = 50

    def page(self, account: Account) -> tuple[list[Row], bool]:
        """The rows, and whether more follow."""
        rows = ledger.rows_after(account, self.selection(account), self.start_after, self.limit + 1)
        return rows[: self.limit], len(rows) > self.limit


class LedgerRow(Reply):
    transaction_id: str | None
    gameball_transaction_id: str
    type: RowType
    direction: Literal["+", "-"]
    customer_id: str
    points: int
    amount: Figure
    transaction_time: LocalTime
    status: RowStatus
    coupon_code: str | None
    is_coupon_used: bool | None
    coupon_type: str | None
    merchant_name: str | None
    branch_name: str | None
    reason: str | None
    achievement_name: str | None
    achievement_type: str | None
    achieved_reward_campaign_id: str | None
    achieved_tier_id: int | None
    expiry_date: LocalTime | None
    points_balance_before: int
    points_balance_after: int


class CustomerViewRow(LedgerRow):
    customer_name: str | None
    customer_email: str | None
    is_customer_deleted: bool


class LedgerPage(Reply):
    transactions: list[LedgerRow]
    count: int
    has_more: bool


class CustomerViewPage(Reply):
    transactions: list[CustomerViewRow]
    count: int
    has_more: bool


class LedgerCount(Reply):
    count: int


@operation("GET", "/transactions", keys=Keys.BOTH)
def list_transactions(account: Account, query: LedgerQuery) -> LedgerPage:
    """Page through the ledger, oldest first."""
    rows, has_more = query.page(account)
    return LedgerPage(
        transactions=[LedgerRow(**fields_of(account, row)) for row in rows],
        count=len(rows),
        has_more=has_more,
    )


@operation("GET", "/transactions/customer-view", keys=Keys.BOTH)
def list_transactions_with_customers(account: Account, query: LedgerQuery) -> CustomerViewPage:
    """Page through the ledger, with each customer's name and email."""
    rows, has_more = query.page(account)
    views = [
        CustomerViewRow(
            **fields_of(account, row),
            customer_name=customers.display_name(customer),
            customer_email=customer.email,
            is_customer_deleted=customer.is_deleted,
        )
        for row in rows
        for customer in [account.customers[row.customer]]
    ]
    return CustomerViewPage(transactions=views, count=len(rows), has_more=has_more)


@operation("GET", "/transactions/count", keys=Keys.BOTH)
def count_transactions(account: Account, query: LedgerFilter) -> LedgerCount:
    """Count the ledger's rows."""
    return LedgerCount(count=ledger.count(account, query.selection(account)))


def fields_of(account: Account, row: Row) -> dict[str, Any]:
    source = row.source
    lot = account.lots.get(row.id)
    coupon = ledger.coupon_of(account, source)
    return {
        "transaction_id": source.transaction_id,
        "gameball_transaction_id": str(row.id),
        "type": row.type,
        "direction": row.direction,
        "customer_id": account.customers[row.customer].customer_id,
        "points": row.points,
        "amount": row.amount,
        "transaction_time": row.time,
        "status": row.status,
        "coupon_code": source.coupon_code,
        "is_coupon_used": coupon.uses > 0 if coupon else None,
        "coupon_type": COUPON_NAMES[coupon.terms.type].in_ledger if coupon else None,
        "merchant_name": source.merchant_name,
        "branch_name": source.branch_name,
        "reason": source.reason,
        "achievement_name": source.achievement,
        "achievement_type": source.achievement and _achievement_type(source),
        "achieved_reward_campaign_id": str(source.campaign_id) if source.campaign_id else None,
        "achieved_tier_id": source.tier_order,
        "expiry_date": lot.expires_at if lot else None,
        "points_balance_before": row.balance_after - row.change,
        "points_balance_after": row.balance_after,
    }


def _achievement_type(source: Source) -> str:
    if source.referral:
        return "Referral"
    return "VIP" if source.tier_order else "Reward Campaign"
