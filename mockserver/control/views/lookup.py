"""Finding what an id names, whether or not the journal still mentions it."""

from collections.abc import Iterator
from typing import Literal

from pydantic import Field

from mockserver.api.models import Reply
from mockserver.control.declaration import control
from mockserver.formats.fields import Name
from mockserver.formats.settings import Settings
from mockserver.loyalty import customers
from mockserver.loyalty.account import Account
from mockserver.loyalty.customers import Identity
from mockserver.sandbox.sandbox import Sandbox

Kind = Literal["customer", "transaction", "hold", "lock", "coupon"]


class Wanted(Settings):
    id: Name = ""


class Place(Reply):
    kind: Kind
    gameball_id: int | None = Field(description="Of the customer whom it belongs to.")
    customer_id: str | None
    row_id: int | None = Field(None, description="A transaction's first ledger row.")
    state: str | None = Field(None, description="A hold's.")


class Places(Reply):
    places: list[Place]


@control("GET", "/lookup")
def look_up_id(sandbox: Sandbox, query: Wanted) -> Places:
    """Find the customer, order, transaction, hold, lock or coupon that has exactly this id."""
    return Places(places=list(_places_of(sandbox.world, query.id)))


def _places_of(account: Account, wanted: str) -> Iterator[Place]:
    def place(kind: Kind, owner: int | None, row_id: int | None = None, state: str | None = None) -> Place:
        customer_id = account.customers[owner].customer_id if owner else None
        return Place(kind=kind, gameball_id=owner, customer_id=customer_id, row_id=row_id, state=state)

    if customer := customers.look_up(account, Identity(wanted)):
        yield place("customer", customer.number)
    if transaction := account.transactions.get(wanted):
        yield place("transaction", transaction.customer, row_id=next(iter(transaction.rows), None))
    if hold := account.holds.get(wanted):
        yield place("hold", hold.customer, state=hold.state)
    if lock := account.locks.get(wanted):
        yield place("lock", lock.customer)
    if coupon := account.coupons.get(wanted.casefold()):
        yield place("coupon", coupon.owner)
