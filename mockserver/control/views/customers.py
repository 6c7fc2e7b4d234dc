"""Customers, with their progress, referrals and points that are about to change."""

import heapq
from collections.abc import Iterator
from typing import Literal, Self

from pydantic import Field

from mockserver.api.models import Figure, Reply, UtcTime
from mockserver.control.declaration import NotThere, control
from mockserver.control.explanation.programme import MEASURES
from mockserver.control.views.paging import Page, Search
from mockserver.loyalty import customers, tiers
from mockserver.loyalty.account import Account
from mockserver.loyalty.ids import FIRST_CUSTOMER_NUMBER
from mockserver.loyalty.records import Customer
from mockserver.sandbox.sandbox import Sandbox

_MOST_LISTED = 10


class CustomerView(Reply):
    gameball_id: int
    customer_id: str
    name: str | None
    email: str | None
    mobile: str | None
    tier: str | None
    guest: bool
    is_active: bool
    is_deleted: bool
    tags: list[str]
    available: int
    held: int
    pending: int

    @classmethod
    def of(cls, account: Account, customer: Customer, **more: object) -> Self:
        wallet = account.wallets[customer.number]
        return cls(
            gameball_id=customer.number,
            customer_id=customer.customer_id,
            name=customers.display_name(customer),
            email=customer.email,
            mobile=customer.mobile,
            tier=account.standings[customer.number].tier,
            guest=customer.guest,
            is_active=customer.is_active,
            is_deleted=customer.is_deleted,
            tags=list(customer.tags),
            available=wallet.available,
            held=wallet.held,
            pending=wallet.pending,
            **more,
        )


class TierProgressView(Reply):
    measure: str
    progress: Figure
    next_tier: str | None
    next_tier_at: Figure | None
    review_at: UtcTime | None


class Person(Reply):
    gameball_id: int
    customer_id: str
    has_done_every_step: bool


class ReferralsView(Reply):
    code: str
    referred_by: Person | None
    friends: list[Person] = Field(description="The newest.")
    friend_count: int


class Upcoming(Reply):
    what: Literal["activates", "expires"]
    time: UtcTime
    points: int
    row_id: int


class CustomerDetail(CustomerView):
    tier_progress: TierProgressView | None
    referrals: ReferralsView
    upcoming: list[Upcoming] = Field(description="The points that next activate or expire.")


@control("GET", "/customers")
def list_customers(sandbox: Sandbox, query: Search) -> Page[CustomerView]:
    """List customers, newest first. The search looks at id, name, email and mobile."""
    world = sandbox.world
    page, has_more = query.cut(_numbers_matching(world, query.search.casefold()))
    return Page[CustomerView](
        items=[CustomerView.of(world, world.customers[number]) for number in page], has_more=has_more
    )


@control("GET", "/customers/{gameballId:int}")
def get_customer(sandbox: Sandbox, gameball_id: int) -> CustomerDetail:
    """Read a customer, with their points, tier progress and referrals."""
    world = sandbox.world
    customer = numbered(world, gameball_id)
    return CustomerDetail.of(
        world,
        customer,
        tier_progress=_tier_progress(world, gameball_id) if world.programme.tiers.levels else None,
        referrals=_referrals(world, customer),
        upcoming=heapq.nsmallest(_MOST_LISTED, _upcoming(world, gameball_id), key=lambda each: each.time),
    )


def numbered(account: Account, number: int) -> Customer:
    if number not in account.customers:
        raise NotThere(f"no customer has the gameballId {number}")
    return account.customers[number]


def _numbers_matching(account: Account, wanted: str) -> Iterator[int]:
    def is_found(number: int) -> bool:
        customer = account.customers[number]
        name = customer.attributes and customers.display_name(customer)
        text = f"{customer.customer_id}\n{name or ''}\n{customer.email or ''}\n{customer.mobile or ''}"
        return wanted in text.casefold()

    numbers = reversed(range(FIRST_CUSTOMER_NUMBER, FIRST_CUSTOMER_NUMBER + len(account.customers)))
    return filter(is_found, numbers) if wanted else numbers


def _tier_progress(account: Account, number: int) -> TierProgressView:
    above, review = tiers.next_tier(account, number), account.tier_reviews.get(number)
    return TierProgressView(
        measure=MEASURES[account.programme.tiers.by],
        progress=tiers.progress(account, number),
        next_tier=above.name if above else None,
        next_tier_at=above.min_progress if above else None,
        review_at=review.due_at if review else None,
    )


def _referrals(account: Account, customer: Customer) -> ReferralsView:
    def person(number: int, friend: int) -> Person:
        return Person(
            gameball_id=number,
            customer_id=account.customers[number].customer_id,
            has_done_every_step=account.referrals[friend].is_active,
        )

    own, friends = account.referrals.get(customer.number), account.referral_index[customer.number]
    return ReferralsView(
        code=customers.referral_code(customer),
        referred_by=person(own.referrer, own.customer) if own else None,
        friends=[person(each, each) for each in reversed(friends[-_MOST_LISTED:])],
        friend_count=len(friends),
    )


def _upcoming(account: Account, number: int) -> Iterator[Upcoming]:
    pending = (account.lots.get(row_id) for row_id in account.ledger_index[number, "+", "Pending"])
    due = ((lot.pending_until, lot.id, lot.left) for lot in pending if lot and lot.pending_until and lot.left)
    for time, row_id, points in heapq.nsmallest(_MOST_LISTED, due):
        yield Upcoming(what="activates", time=time, points=points, row_id=row_id)
    for _, row_id in account.lot_index[number][:_MOST_LISTED]:
        if expires_at := account.lots[row_id].expires_at:
            yield Upcoming(what="expires", time=expires_at, points=account.lots[row_id].left, row_id=row_id)
