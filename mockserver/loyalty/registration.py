"""The calls that may bring a new customer, and what signing up sets off."""

from collections.abc import Iterable, Sequence
from typing import Any

from mockserver.loyalty import customers, dated_rewards, events, notifications, referrals
from mockserver.loyalty.account import Account
from mockserver.loyalty.built_in_events import CREATE_ACCOUNT
from mockserver.loyalty.customers import Identity
from mockserver.loyalty.events import Event
from mockserver.loyalty.records import Customer

_SIGNING_UP = Event(CREATE_ACCOUNT, {})


def admit(
    account: Account, identity: Identity, known: Customer | None, guest: bool | None = None
) -> Customer:
    """Find, create or register a customer. `known` is what looking them up gave."""
    customer = customers.find_or_create(account, identity, guest)
    if known is None:
        dated_rewards.plan_anniversaries(account, customer)
    if _has_signed_up(known, customer):
        _sign_up(account, customer)
    return customer


def save(
    account: Account,
    identity: Identity,
    attributes: dict[str, Any],
    *,
    guest: bool = False,
    referrer_code: str | None = None,
    added_tags: Iterable[str] = (),
    followed_by: Sequence[Event] = (),
) -> Customer:
    """Create a customer, or update what is given. Signing up comes last, so that campaigns see all of it.

    `followed_by` are the events that the same call goes on to report.
    """
    known = customers.look_up(account, identity)
    customer = customers.find_or_create(account, identity, guest)
    customer = customers.update(
        account,
        customer,
        email=identity.email or None,
        mobile=identity.mobile or None,
        attributes=attributes or None,
        tags=customers.with_tags(customer.tags, added_tags),
    )
    dated_rewards.plan_anniversaries(account, customer)
    is_linked = referrer_code and referrals.link(account, customer, referrer_code)
    if _has_signed_up(known, customer):
        _sign_up(account, customer, has_own_event=_has_sign_up(followed_by))
    elif is_linked and not customer.guest:
        events.follow_referral(account, customer, _SIGNING_UP)
    return account.customers[customer.number]


def report(account: Account, identity: Identity, happened: Sequence[Event]) -> None:
    """Fire a shop's own events."""
    known = customers.look_up(account, identity)
    if _has_sign_up(happened):
        customer = customers.find_or_create(account, identity)
        dated_rewards.plan_anniversaries(account, customer)
        if known is None and not account.is_importing:
            notifications.send(account, customer.number, "welcome")
    else:
        customer = admit(account, identity, known)
    customers.require_active(customer)
    for event in happened:
        events.fire(account, customer, event)


def _has_sign_up(happened: Sequence[Event]) -> bool:
    """The shop's event stands for the built-in one, or a new customer would sign up twice."""
    return any(event.name.casefold() == CREATE_ACCOUNT for event in happened)


def _sign_up(account: Account, customer: Customer, *, has_own_event: bool = False) -> None:
    if account.is_importing:
        events.follow_referral(account, customer, _SIGNING_UP)
    else:
        notifications.send(account, customer.number, "welcome")
        if not has_own_event:
            events.fire(account, customer, _SIGNING_UP)


def _has_signed_up(known: Customer | None, customer: Customer) -> bool:
    return not customer.guest and (known is None or known.guest)
