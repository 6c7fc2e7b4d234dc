"""A player's notifications."""

from typing import Annotated

from pydantic import Field

from mockserver.api.declaration import Keys
from mockserver.api.models import Reply, Request, UtcTime
from mockserver.api.resources import notifications as v4
from mockserver.api.v3.declaration import twin_of
from mockserver.api.v3.models import Done, NameList, Paged
from mockserver.formats.fields import Name, whole_number_in
from mockserver.loyalty import customers, notifications
from mockserver.loyalty.account import Account
from mockserver.loyalty.customers import Identity


class PlayerNotificationQuery(Paged, v4.NotificationFilter):
    email: Name | None = None
    mobile: Name | None = None


class PlayerNotification(Reply):
    notification_id: str
    title: str
    body: str
    is_read: bool
    created_at: UtcTime
    lang: str


class PlayerNotifications(Reply):
    notifications: list[PlayerNotification]
    count: int = Field(description="On this page.")
    total: int


class ReadNotifications(Request):
    takes_loose_types = True

    notification_ids: Annotated[NameList, Field(min_length=1)]


@twin_of(
    "list_notifications",
    route="GET /notifications/{playerUniqueId}",
    keys=Keys.API_KEY,
    reply="partly documented",
)
def list_player_notifications(
    account: Account, player_unique_id: str, query: PlayerNotificationQuery
) -> PlayerNotifications:
    """Page through a player's notifications, newest first."""
    named = Identity(player_unique_id, query.email or player_unique_id, query.mobile or player_unique_id)
    number = customers.find(account, named).number
    found = notifications.before(account, number, query.is_read, None, query.page * query.limit)
    page = query.page_of(found)
    return PlayerNotifications(
        notifications=[PlayerNotification(**dict(v4.NotificationEntry.of(each))) for each in page],
        count=len(page),
        total=notifications.count(account, number, query.is_read),
    )


@twin_of(
    "mark_notifications_read",
    route="PUT /notifications",
    keys=Keys.API_KEY,
    reply="ours",
    example={"notificationIds": ["1"]},
)
def mark_player_notifications(account: Account, body: ReadNotifications) -> Done:
    """Mark notifications as read, whoever's they are."""
    notifications.mark_read(account, None, filter(None, map(whole_number_in, body.notification_ids)))
    return Done()
