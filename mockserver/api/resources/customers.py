"""Customers: profiles, tags and hashes."""

from typing import Annotated, Any

from pydantic import Field
from pydantic.alias_generators import to_snake

from mockserver.api.declaration import Keys, operation
from mockserver.api.models import Channel, Figure, Identified, LocalTime, Reply, Request, Success
from mockserver.audit import vendor_rules
from mockserver.formats.fields import MANY, Amount, Count, FreeForm, Name, Names, Text
from mockserver.formats.times import without_zone
from mockserver.loyalty import customers, deletion, events, registration, verification
from mockserver.loyalty.account import Account
from mockserver.loyalty.basket import to_cents
from mockserver.loyalty.customers import Identity
from mockserver.loyalty.errors import MissingField
from mockserver.loyalty.records import Customer
from mockserver.sandbox.journal import Notes

_THE_CUSTOMER = {"customerId": "$request.body#/customerId"}
_NOT_STORED = {"email", "mobile", "total_spent", "total_orders", "avg_order_amount", "last_order_date"}


class Attributes(Request):
    display_name: Text | None = None
    first_name: Text | None = None
    last_name: Text | None = None
    email: Name | None = None
    mobile: Name | None = None
    gender: Name | None = None
    date_of_birth: Name | None = None
    join_date: Name | None = None
    country: Name | None = None
    city: Name | None = None
    zip: Name | None = None
    preferred_language: Name | None = None
    source: Name | None = None
    channel: Channel = None
    utms: Annotated[list[FreeForm], MANY] | None = None
    devices: Annotated[list[FreeForm], MANY] | None = None
    payment_methods: Names | None = None
    custom: FreeForm | None = None
    # Accepted and ignored: these follow from the customer's orders.
    total_spent: Amount | None = None
    total_orders: Count | None = None
    avg_order_amount: Amount | None = None
    last_order_date: Name | None = None

    def stored(self) -> dict[str, Any]:
        return self.model_dump(by_alias=True, exclude_none=True, exclude=_NOT_STORED)


class CustomerRequest(Identified):
    added_by_sdks = frozenset({"isGuest", "pushProvider", "pushServiceProvider"})

    customer_attributes: Attributes | None = None
    device_token: Text | None = None
    os_type: Name | None = None
    referrer_code: Name | None = None
    guest: bool | None = None

    @property
    def identity(self) -> Identity:
        attributes = self.customer_attributes or Attributes()
        return Identity(self.customer_id, self.email or attributes.email, self.mobile or attributes.mobile)


class CustomerCreated(Reply):
    gameball_id: int


class PublicAttributes(Reply):
    gender: str | None = None
    country: str | None = None
    city: str | None = None
    zip: str | None = None
    source: str | None = None
    custom: dict[str, Any] = Field(default_factory=dict)
    utms: list[dict[str, Any]] = Field(default_factory=list)
    devices: list[dict[str, Any]] = Field(default_factory=list)
    payment_methods: list[str] = Field(default_factory=list)
    tags: list[str]
    total_spent: Figure
    total_orders: int
    last_order_date: LocalTime | None
    manual_date: str | None = None


class AllAttributes(PublicAttributes):
    display_name: str | None = None
    first_name: str | None = None
    last_name: str | None = None
    email: str | None
    mobile: str | None
    date_of_birth: str | None = None
    join_date: str
    preferred_language: str | None = None
    channel: str | None = None
    avg_order_amount: Figure


class PublicProfile(Reply):
    gameball_id: int
    customer_id: str
    customer_attributes: PublicAttributes
    referral_code: str
    referral_link: str
    dynamic_referral_link: str | None = None
    is_referred: bool


class FullProfile(PublicProfile):
    customer_attributes: AllAttributes


class ActivationRequest(Request):
    is_active: bool


class Activation(Reply):
    customer_id: str
    is_active: bool
    state_changed: bool


class TagsRequest(Request):
    tags: Text = Field(description="Separated by commas.")

    def split(self) -> list[str]:
        tags = split_tags(self.tags)
        if not tags:
            raise MissingField("tags is missing")
        return tags


class Hash(Reply):
    hash: str


@operation(
    "POST",
    "/customers",
    keys=Keys.API_KEY,
    example={
        "customerId": "erin",
        "email": "erin@example.com",
        "customerAttributes": {"displayName": "Erin"},
    },
    links=dict.fromkeys(("get_customer", "get_balance", "attach_tags", "delete_customer"), _THE_CUSTOMER),
)
def save_customer(account: Account, body: CustomerRequest) -> CustomerCreated:
    """Create a customer, or update the fields that are sent."""
    attributes = (body.customer_attributes or Attributes()).stored()
    customer = registration.save(
        account, body.identity, attributes, guest=bool(body.guest), referrer_code=body.referrer_code
    )
    return CustomerCreated(gameball_id=customer.number)


@operation("GET", "/customers/{customerId}", keys=Keys.API_KEY)
def get_customer(account: Account, customer_id: str) -> PublicProfile:
    """Read a customer, without personal data."""
    customer = customers.named(account, customer_id)
    events.check_in(account, customer)
    return PublicProfile(
        **_profile(customer, customer_id),
        customer_attributes=PublicAttributes(**attributes_of(account, customer)),
    )


@operation("GET", "/customers/{customerId}/details", keys=Keys.BOTH)
def get_customer_details(account: Account, customer_id: str) -> FullProfile:
    """Read a customer, with personal data."""
    customer = customers.named(account, customer_id)
    events.check_in(account, customer)
    return FullProfile(
        **_profile(customer, customer_id),
        customer_attributes=AllAttributes(**attributes_of(account, customer)),
    )


@operation("PUT", "/customers/{customerId}/activate", keys=Keys.API_KEY, example={"isActive": True})
def set_customer_active(
    account: Account, customer_id: str, body: ActivationRequest, notes: Notes
) -> Activation:
    """Let a customer earn and redeem, or stop them."""
    notes.findings += vendor_rules.on_customer_id(customer_id)
    customer = customers.named(account, customer_id)
    customers.update(account, customer, is_active=body.is_active)
    return Activation(
        customer_id=customer_id, is_active=body.is_active, state_changed=customer.is_active != body.is_active
    )


@operation("POST", "/customers/{customerId}/tags", keys=Keys.BOTH, example={"tags": "vip, newsletter"})
def attach_tags(account: Account, customer_id: str, body: TagsRequest) -> Success:
    """Add tags to a customer."""
    customers.retag(account, customers.named(account, customer_id), added=body.split())
    return Success(message="Tags attached successfully")


@operation("DELETE", "/customers/{customerId}/tags", keys=Keys.BOTH, example={"tags": "newsletter"})
def remove_tags(account: Account, customer_id: str, body: TagsRequest) -> Success:
    """Take tags off a customer."""
    return _remove_tags(account, customer_id, body.split())


@operation("DELETE", "/customers/{customerId}/tags/{tag}", keys=Keys.BOTH)
def remove_tag(account: Account, customer_id: str, tag: str) -> Success:
    """Take one tag off a customer."""
    return _remove_tags(account, customer_id, [tag])


@operation("GET", "/customers/{customerId}/hash", keys=Keys.BOTH)
def get_customer_hash(account: Account, customer_id: str) -> Hash:
    """Issue six digits that verify one hold or redemption."""
    return Hash(hash=verification.issue_hash(account, customers.named(account, customer_id)))


@operation("DELETE", "/customers/{customerId}", keys=Keys.BOTH)
def delete_customer(account: Account, customer_id: str) -> None:
    """Erase a customer, and release their holds and locks. The ledger keeps its rows."""
    deletion.delete(account, customers.named(account, customer_id))


@operation("POST", "/customers/{customerId}/delete", keys=Keys.BOTH)
def delete_customer_by_post(account: Account, customer_id: str) -> None:
    """Erase a customer, for a client that cannot send DELETE."""
    delete_customer(account, customer_id)


def split_tags(text: str) -> list[str]:
    return [tag for part in text.split(",") if (tag := part.strip())]


def _remove_tags(account: Account, customer_id: str, tags: list[str]) -> Success:
    customers.retag(account, customers.named(account, customer_id), removed=tags)
    return Success(message="Tags removed successfully")


def _profile(customer: Customer, customer_id: str) -> dict[str, Any]:
    return {
        "gameball_id": customer.number,
        "customer_id": customer_id,
        "referral_code": customers.referral_code(customer),
        "referral_link": customers.referral_link(customer),
        "is_referred": customer.is_referred,
    }


def attributes_of(account: Account, customer: Customer) -> dict[str, Any]:
    """Everything known; each reply model takes only the fields that it declares."""
    standing = account.standings[customer.number]
    return {
        "join_date": without_zone(customer.joined_at),
        **{to_snake(key): value for key, value in (customer.attributes or {}).items()},
        "email": customer.email,
        "mobile": customer.mobile,
        "tags": list(customer.tags),
        "total_spent": standing.spend,
        "total_orders": standing.orders,
        "avg_order_amount": to_cents(standing.spend / standing.orders) if standing.orders else 0,
        "last_order_date": standing.last_order_at,
    }
