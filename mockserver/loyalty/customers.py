"""Finding, creating and changing customers, and merging them across channels."""

from collections.abc import Iterable
from typing import Any
from urllib.parse import quote

import msgspec

from mockserver.loyalty import tiers
from mockserver.loyalty.account import Account
from mockserver.loyalty.audiences import Audience
from mockserver.loyalty.errors import Inactive, UnknownCustomer
from mockserver.loyalty.ids import FIRST_CUSTOMER_NUMBER
from mockserver.loyalty.records import Alias, AliasKind, Customer, Standing, Wallet
from mockserver.loyalty.records.customers import display_name as display_name
from mockserver.loyalty.tables import Index

_REFERRAL_PREFIX = "REF"


class Identity(msgspec.Struct, frozen=True):
    customer_id: str | None
    email: str | None = None
    mobile: str | None = None

    def aliases(self) -> dict[AliasKind, str]:
        found: dict[AliasKind, str] = {"id": self.customer_id} if self.customer_id else {}
        if self.email and (email := self.email.strip().casefold()):
            found["email"] = self.email if email == self.email else email  # Most are then stored once.
        if self.mobile and (mobile := self.mobile.strip()):
            found["mobile"] = mobile
        return found


def look_up(account: Account, identity: Identity) -> Customer | None:
    alias = account.aliases.get(("id", identity.customer_id))
    if alias is None and (kind := account.programme.channel_merging):
        alias = account.aliases.get((kind, identity.aliases().get(kind)))
    return account.customers[alias.customer] if alias else None


def find(account: Account, identity: Identity) -> Customer:
    customer = look_up(account, identity)
    if customer is None:
        raise UnknownCustomer
    _link(account, customer, identity)
    return customer


def named(account: Account, customer_id: str) -> Customer:
    return find(account, Identity(customer_id))


def by_id_or_merging_key(account: Account, name: str) -> Customer:
    """`name` is the customer's id, or else the email or mobile by which channels are merged."""
    customer = look_up(account, Identity(name, email=name, mobile=name))
    if customer is None:
        raise UnknownCustomer
    return customer


def find_or_create(account: Account, identity: Identity, guest: bool | None = None) -> Customer:
    """`guest=False` registers a guest. A registered customer never becomes a guest again.

    This fires no event; `registration.admit` does.
    """
    customer = look_up(account, identity)
    if customer is None:
        customer = create(account, identity, guest=bool(guest))
        promote(account, customer)
        return customer
    _link(account, customer, identity)
    if customer.guest and guest is False:
        customer = account.customers.amend(customer, guest=False, registered_at=account.now)
        promote(account, customer)
    if (identity.email and not customer.email) or (identity.mobile and not customer.mobile):
        email, mobile = customer.email or identity.email, customer.mobile or identity.mobile
        return account.customers.amend(customer, email=email, mobile=mobile)
    return customer


def promote(account: Account, customer: Customer) -> None:
    """A guest who does not earn enters their tiers, with the entry rewards, on registering."""
    if earns(account, customer):
        tiers.promote(account, customer.number)


def create(account: Account, identity: Identity, *, guest: bool = False, **profile: Any) -> Customer:
    number = FIRST_CUSTOMER_NUMBER + len(account.customers)
    email, mobile = identity.email or None, identity.mobile or None
    customer = Customer(number, identity.customer_id or "", account.now, email, mobile, guest, **profile)
    account.customers.put(customer)
    account.wallets.put(Wallet(number))
    account.standings.put(Standing(number))
    _link(account, customer, identity)
    return customer


def update(account: Account, customer: Customer, **changes: Any) -> Customer:
    """Change the fields that are not None. Attributes that are left out are kept."""
    changes = {name: value for name, value in changes.items() if value is not None}
    if "attributes" in changes:
        changes["attributes"] = _merged(customer.attributes or {}, changes["attributes"])
    updated = msgspec.structs.replace(customer, **changes)
    if updated == customer:
        return customer
    old, new = (Identity(None, each.email, each.mobile) for each in (customer, updated))
    for key in old.aliases().items() - new.aliases().items():
        if (alias := account.aliases.get(key)) and alias.customer == customer.number:
            account.aliases.remove(key)
    _link(account, updated, new)
    return account.customers.put(updated)


def erase(account: Account, customer: Customer) -> None:
    """Forget who the customer was. Their number stays, because ledger rows refer to it."""
    for key in list(account.view(_aliases_by_customer)[customer.number]):
        account.aliases.remove(key)
    account.customers.put(
        Customer(customer.number, customer.customer_id, customer.joined_at, is_active=False, is_deleted=True)
    )


def retag(
    account: Account, customer: Customer, added: Iterable[str] = (), removed: Iterable[str] = ()
) -> None:
    update(account, customer, tags=with_tags(customer.tags, added, removed))


def with_tags(tags: Iterable[str], added: Iterable[str] = (), removed: Iterable[str] = ()) -> tuple[str, ...]:
    """Tags that differ only in case are one tag, spelled as it first was."""
    by_folded: dict[str, str] = {}
    for tag in (*tags, *added):
        by_folded.setdefault(tag.casefold(), tag)
    for tag in removed:
        by_folded.pop(tag.casefold(), None)
    return tuple(by_folded.values())


def referral_code(customer: Customer) -> str:
    return customer.referral_code or f"{_REFERRAL_PREFIX}{customer.number}"


def referral_link(customer: Customer) -> str:
    return f"https://example.com/?referralCode={quote(referral_code(customer), safe='')}"


def choose_referral_code(account: Account, customer: Customer, code: str) -> None:
    if customer.referral_code:
        account.aliases.remove(("referral", customer.referral_code))
    account.aliases.put(Alias("referral", code, customer.number))
    update(account, customer, referral_code=code)


def with_referral_code(account: Account, code: str) -> Customer | None:
    if alias := account.aliases.get(("referral", code)):
        return account.customers[alias.customer]
    digits = code.removeprefix(_REFERRAL_PREFIX)
    owner = account.customers.get(int(digits)) if digits != code and digits.isdecimal() else None
    return owner if owner and not owner.referral_code else None


def is_in(account: Account, customer: Customer, audience: Audience) -> bool:
    return audience.admits(account.standings[customer.number].tier, customer.tags)


def earns(account: Account, customer: Customer) -> bool:
    programme = account.programme
    return programme.is_enabled and customer.is_active and (not customer.guest or programme.reward_guests)


def require_active(customer: Customer) -> None:
    if not customer.is_active:
        raise Inactive("customer is inactive")


def require_redeemer(customer: Customer) -> None:
    require_active(customer)
    if customer.guest:
        raise Inactive("a guest customer cannot redeem")


def _link(account: Account, customer: Customer, identity: Identity) -> None:
    """An alias stays with the first profile that used it."""
    for kind, value in identity.aliases().items():
        if (kind, value) not in account.aliases:
            account.aliases.put(Alias(kind, value, customer.number))


def _aliases_by_customer(account: Account) -> Index[Alias]:
    return account.aliases.index(lambda alias: [(alias.customer, (alias.kind, alias.value))])


def _merged(old: dict[str, Any], new: dict[str, Any]) -> dict[str, Any]:
    merged = old | new
    if "custom" in old and "custom" in new:
        merged["custom"] = old["custom"] | new["custom"]
    return merged
