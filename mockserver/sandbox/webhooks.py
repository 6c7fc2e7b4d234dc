"""The outbox of webhooks and coupon calls. server/courier.py sends them."""

import hashlib
from collections.abc import Iterable, Iterator, Sequence
from datetime import datetime, timedelta
from operator import attrgetter

from msgspec.structs import replace

from mockserver.formats import jsonio
from mockserver.loyalty import customers
from mockserver.loyalty.account import TIMERS
from mockserver.loyalty.records import Customer, Notification
from mockserver.loyalty.tables import Change
from mockserver.sandbox import coupon_calls
from mockserver.sandbox.world import Attempt, Delivery, News, NewsKind, World

LOG_SIZE = 1_000
ATTEMPT_SECONDS = 5
RETRY_MINUTES = (5, 20, 60)
_CLIENT_ID = "1"
_DROPPED = "dropped_delivery"


def hold_back(world: World, changes: Sequence[Change]) -> None:
    """Leave the webhooks for these changes to the next `announce`, so that each customer gets one."""
    for kind, number in _news_in(world, changes) if _has_webhooks(world) else ():
        if (kind, number) not in world.news:
            world.news.put(News(kind, number, len(world.news)))


def announce(world: World, changes: Sequence[Change], secret_key: str) -> None:
    """Queue a webhook for each customer whose points, tier or profile have changed, and each notification."""
    url = world.programme.webhook_url
    if not _has_webhooks(world):
        return
    held = [(each.kind, each.number) for each in sorted(world.news.values(), key=attrgetter("position"))]
    for key in held:
        world.news.remove(key)
    found = dict.fromkeys([*held, *_news_in(world, changes)])
    changed = (world.customers[number] for kind, number in found if kind == "customer")
    news: list[Customer | Notification] = [customer for customer in changed if not customer.is_deleted]
    news += filter(None, (world.notifications.get(number) for kind, number in found if kind != "customer"))
    for delivery_id, each in _with_room(world, news):
        customer_id, body = _profile_update(world, each) if isinstance(each, Customer) else _push(world, each)
        signed = (delivery_id, url, customer_id, body, signature(body, secret_key))
        world.deliveries.put(
            Delivery(*signed, world.now) if url else Delivery(*signed, None, state="captured")
        )


def queue_coupon_calls(world: World, changes: Sequence[Change]) -> None:
    if engine := world.programme.coupon_engine:
        for delivery_id, coupon in _with_room(world, list(coupon_calls.coupons_in(world, engine, changes))):
            world.deliveries.put(coupon_calls.delivery_for(world, engine, coupon, delivery_id))


def dropped(world: World) -> int:
    """How many webhooks the outbox had no room for, or gave up while they were pending or captured."""
    return world.counted(_DROPPED)


def signature(body: str, secret_key: str) -> str:
    return hashlib.sha1(f"{body}:{secret_key}".encode(), usedforsecurity=False).hexdigest()


def signed_anew(delivery: Delivery, secret_key: str) -> Delivery:
    """The secret may have changed since the webhook was queued, with a restore or a restart."""
    if delivery.coupon_call:
        return delivery
    return replace(delivery, signature=signature(delivery.body, secret_key))


def headers_of(delivery: Delivery) -> dict[str, str]:
    if delivery.coupon_call:
        return dict(delivery.coupon_call.headers)
    return {
        "Content-Type": "application/json",
        "X-GB-Webhook-Version": "v4",
        "X-GB-Signature": delivery.signature,
    }


def next_due(world: World) -> Delivery | None:
    queue = world.delivery_index[TIMERS]
    return world.deliveries[queue[0][1]] if queue and queue[0][0] <= world.read_clock() else None


def has_coupon_calls_due(world: World) -> bool:
    return any(world.deliveries[number].coupon_call for _, number in world.delivery_index[TIMERS])


def record_attempt(world: World, delivery: Delivery, outcome: int | str) -> None:
    """An attempt counts as made when it fell due, so one jump of the clock plays out every retry."""
    time = delivery.due_at or world.now
    attempt = Attempt(time, status=outcome) if isinstance(outcome, int) else Attempt(time, error=outcome)
    attempts = (*delivery.attempts, attempt)
    if attempt.status and 200 <= attempt.status < 300:
        world.deliveries.amend(delivery, attempts=attempts, due_at=None, state="delivered")
    elif len(attempts) > len(RETRY_MINUTES):
        world.deliveries.amend(delivery, attempts=attempts, due_at=None, state="failed")
    else:
        wait = timedelta(minutes=RETRY_MINUTES[len(attempts) - 1])
        world.deliveries.amend(delivery, attempts=attempts, due_at=attempt.time + wait)


def record_coupon_call(world: World, delivery: Delivery, status: int | None, problem: str | None) -> None:
    """It is tried once, because the vendor's customer is waiting for the code."""
    attempt = Attempt(delivery.due_at or world.now, status, problem)
    world.deliveries.amend(
        delivery, attempts=(attempt,), due_at=None, state="failed" if problem else "delivered"
    )


def _with_room[Item](world: World, items: Sequence[Item]) -> Iterable[tuple[int, Item]]:
    """The newest that the outbox can hold, each with its id. Older deliveries give way to them."""
    if not items:
        return ()
    last_id = world.count("delivery", len(items))
    unsent = max(0, len(items) - LOG_SIZE)
    for old in range(last_id - len(items) - LOG_SIZE + 1, last_id - LOG_SIZE + 1):
        if delivery := world.deliveries.get(old):
            unsent += delivery.state in ("pending", "captured")
            world.deliveries.remove(old)
    if unsent:
        world.count(_DROPPED, unsent)
    kept = items[-LOG_SIZE:]
    return enumerate(kept, last_id - len(kept) + 1)


def _has_webhooks(world: World) -> bool:
    return world.programme.webhook_url is not None or world.programme.capture_webhooks


def _news_in(world: World, changes: Iterable[Change]) -> Iterator[tuple[NewsKind, int]]:
    # A hold moves points within the wallet, which the webhook's figures do not show.
    for table, key, before, after in changes:
        if table is world.customers or (table is world.standings and before and before.tier != after.tier):
            yield "customer", key
        elif table is world.ledger and after.points:
            yield "customer", after.customer
        elif table is world.notifications and not before:
            yield "notification", key


def _profile_update(world: World, customer: Customer) -> tuple[str, str]:
    wallet, tier = world.wallets[customer.number], world.standings[customer.number].tier
    data = {
        "email": customer.email,
        "mobile_number": customer.mobile,
        "tier_name": tier,
        "tier_order": world.programme.tiers.order_of(tier) or None,
        "referral_code": customers.referral_code(customer),
        "referral_link": customers.referral_link(customer),
        "activated_points": wallet.total - wallet.pending,
        "pending_points": wallet.pending,
        "total_points": wallet.total,
    }
    return _envelope("customer.profile.updated", customer, world.now, data)


def _push(world: World, sent: Notification) -> tuple[str, str]:
    data = [{"local": "en", "icon": None, "body": sent.body, "title": sent.title}]
    return _envelope("customer.notification.push", world.customers[sent.customer], sent.created_at, data)


def _envelope(event: str, customer: Customer, time: datetime, data: object) -> tuple[str, str]:
    """The customer's id and the body.

    It is written as JavaScript would write it, because receivers serialise it again to check the signature.
    """
    payload = {
        "event": event,
        "client_id": _CLIENT_ID,
        "customer_id": customer.customer_id,
        "gb_customer_id": customer.number,
        "created_at": time.isoformat(timespec="milliseconds").replace("+00:00", "Z"),
        "data": data,
    }
    return customer.customer_id, jsonio.dumps(payload).decode()
