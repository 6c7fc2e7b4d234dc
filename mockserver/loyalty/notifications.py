"""Telling a customer what has happened, and keeping what they have read."""

from bisect import bisect_left
from collections.abc import Iterable

from mockserver.formats.limits import MAX_TEXT_LENGTH
from mockserver.loyalty.account import Account
from mockserver.loyalty.programme.notifications import PLACEHOLDER, Cause
from mockserver.loyalty.records import Notification
from mockserver.loyalty.records.customers import display_name


def send(account: Account, customer: int, cause: Cause, points: int = 0, reward: str = "") -> None:
    """`reward` is the name of the campaign, tier or referral step."""
    wording = getattr(account.programme.notifications, cause)
    if wording is None or not (profile := account.customers[customer]).is_active:
        return
    values = {
        "name": display_name(profile) or profile.customer_id,
        "points": str(points),
        "balance": str(account.wallets[customer].total),
        "reward": reward,
    }
    title, body = (
        PLACEHOLDER.sub(lambda found: values.get(found[1], found[0]), text)[:MAX_TEXT_LENGTH]
        for text in (wording.title, wording.body)
    )
    account.notifications.put(Notification(account.count("notification"), customer, title, body, account.now))


def count(account: Account, customer: int, is_read: bool | None) -> int:
    return len(account.notification_index[customer, is_read])


def before(
    account: Account, customer: int, is_read: bool | None, cursor: int | None, limit: int
) -> list[Notification]:
    """Newest first."""
    ids = account.notification_index[customer, is_read]
    end = bisect_left(ids, cursor) if cursor else len(ids)
    return [account.notifications[each] for each in reversed(ids[max(0, end - limit) : end])]


def mark_read(account: Account, customer: int | None, ids: Iterable[int]) -> None:
    """Ids that are unknown or another customer's are skipped. None stands for any customer."""
    for notification in map(account.notifications.get, ids):
        if notification and customer in (None, notification.customer) and not notification.is_read:
            account.notifications.amend(notification, is_read=True)
