"""A customer's notifications. Replies hold the fields of both the vendor's OpenAPI file and its tutorials."""

from typing import Annotated, Any

from pydantic import BeforeValidator, Field

from mockserver.api.declaration import Keys, operation
from mockserver.api.models import PageSize, Query, Reply, Request, Success, UtcTime
from mockserver.formats.fields import MANY, Count, Name, Names, whole_number_in
from mockserver.loyalty import customers, notifications
from mockserver.loyalty.account import Account
from mockserver.loyalty.records import Notification


def _true_or_false(text: Any) -> bool:
    if text.lower() not in ("true", "false"):
        raise ValueError("must be true or false")
    return bool(text.lower() == "true")


class NotificationFilter(Query):
    is_read: Annotated[bool, BeforeValidator(_true_or_false)] | None = None
    lang: Name | None = Field(None, description="Accepted. The text is the same in every language.")


class NotificationQuery(NotificationFilter):
    start_after: Count = Field(0, description="The last id of the page before.")
    limit: PageSize = 50


class NotificationEntry(Reply):
    id: str
    notification_id: str
    title: str
    body: str
    is_read: bool
    created_at: UtcTime
    lang: str = "en"
    icon: str | None = None

    @classmethod
    def of(cls, sent: Notification) -> NotificationEntry:
        return cls(
            id=str(sent.id),
            notification_id=str(sent.id),
            title=sent.title,
            body=sent.body,
            is_read=sent.is_read,
            created_at=sent.created_at,
        )


class NotificationPage(Reply):
    notifications: list[NotificationEntry]
    count: int
    has_more: bool
    next_cursor: str | None


class NotificationCount(Reply):
    count: int


class MarkReadRequest(Request):
    exactly_one = ("notification_ids", "notifications_ids")

    notification_ids: Names | None = None
    notifications_ids: Annotated[list[Count], MANY] | None = Field(None, description="The tutorials' name.")

    def ids(self) -> list[int]:
        return self.notifications_ids or list(filter(None, map(whole_number_in, self.notification_ids or ())))


@operation("GET", "/customers/{customerId}/notifications", keys=Keys.API_KEY)
def list_notifications(account: Account, customer_id: str, query: NotificationQuery) -> NotificationPage:
    """Page through a customer's notifications, newest first."""
    number = customers.named(account, customer_id).number
    found = notifications.before(account, number, query.is_read, query.start_after, query.limit + 1)
    entries = list(map(NotificationEntry.of, found[: query.limit]))
    has_more = len(found) > query.limit
    return NotificationPage(
        notifications=entries,
        count=len(entries),
        has_more=has_more,
        next_cursor=entries[-1].id if has_more else None,
    )


@operation("GET", "/customers/{customerId}/notifications/count", keys=Keys.API_KEY)
def count_notifications(account: Account, customer_id: str, query: NotificationFilter) -> NotificationCount:
    """Count a customer's notifications."""
    number = customers.named(account, customer_id).number
    return NotificationCount(count=notifications.count(account, number, query.is_read))


@operation(
    "PUT", "/customers/{customerId}/notifications/read", keys=Keys.BOTH, example={"notificationIds": ["1"]}
)
def mark_notifications_read(account: Account, customer_id: str, body: MarkReadRequest) -> Success:
    """Mark some of a customer's notifications as read."""
    notifications.mark_read(account, customers.named(account, customer_id).number, body.ids())
    return Success(message="Notifications marked as read")
