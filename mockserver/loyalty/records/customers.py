"""Who the customers are, who referred them, and the codes that were sent to them."""

from datetime import datetime
from typing import Any, Literal

from mockserver.loyalty.tables import Record

AliasKind = Literal["id", "email", "mobile", "referral"]


class Customer(Record):
    number: int
    customer_id: str
    joined_at: datetime
    email: str | None = None
    mobile: str | None = None
    guest: bool = False
    is_active: bool = True
    is_deleted: bool = False
    is_referred: bool = False
    tags: tuple[str, ...] = ()
    attributes: dict[str, Any] | None = None
    registered_at: datetime | None = None  # If that was later than joining as a guest.
    referral_code: str | None = None  # If a scenario chose one.


def display_name(customer: Customer) -> str | None:
    attributes = customer.attributes or {}
    full_name = " ".join(attributes[key] for key in ("firstName", "lastName") if attributes.get(key))
    return attributes.get("displayName") or full_name or None


class Alias(Record):
    """A customer id, email, mobile number or referral code that leads to a profile."""

    kind: AliasKind
    value: str
    customer: int


class Referral(Record):
    customer: int  # The friend.
    referrer: int
    steps_done: tuple[int, ...] = ()  # Positions in the programme's steps.
    is_active: bool = False
    is_listed: bool = True  # A deleted friend still counts toward extra rewards.
    activated_at: datetime | None = None


class OneTimePassword(Record):
    """The latest code sent to a customer."""

    customer: int
    code: str
    points: int
    expires_at: datetime


class SentOtp(Record):
    id: int
    customer: int
    code: str
    expires_at: datetime


class CustomerHash(Record):
    customer: int
    value: str
