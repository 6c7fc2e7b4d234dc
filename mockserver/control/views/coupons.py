"""Coupons, and the holds and locks that are open."""

from typing import Any

from pydantic import Field

from mockserver.api.models import Figure, Reply, UtcTime
from mockserver.control.declaration import control
from mockserver.control.explanation import wording
from mockserver.control.views.paging import Page, Search
from mockserver.loyalty import coupons
from mockserver.loyalty.account import TIMERS, Account
from mockserver.loyalty.coupon_terms import CouponType
from mockserver.loyalty.records import Coupon, Hold, Lock
from mockserver.sandbox.sandbox import Sandbox


class CouponView(Reply):
    code: str
    type: CouponType
    value: Figure | None
    customer_id: str | None
    uses: int
    usage_limit: int | None
    locks: int
    starts_at: UtcTime | None
    expires_at: UtcTime | None
    gives: str = Field("", description="Its terms, in plain words.")
    name: str | None = None

    @classmethod
    def of(cls, account: Account, coupon: Coupon) -> CouponView:
        return cls(
            code=coupon.code,
            name=coupon.terms.name,
            type=coupon.terms.type,
            value=coupon.terms.value,
            customer_id=_id_of(account, coupon.owner) or None,
            uses=coupon.uses,
            usage_limit=coupon.terms.usage_limit,
            locks=len(account.lock_index[coupon.key, None]),
            starts_at=coupon.starts_at,
            expires_at=coupon.expires_at,
            gives=", ".join(filter(None, [wording.discount(coupon.terms), wording.audience(coupon.terms)])),
        )


class Reservation(Reply):
    reference: str
    customer_id: str
    expires_at: UtcTime | None = Field(description="null if a scenario pinned it.")


class HoldView(Reservation):
    points: int


class LockView(Reservation):
    coupons: list[str]


@control("GET", "/coupons")
def list_coupons(sandbox: Sandbox, query: Search) -> Page[CouponView]:
    """List coupons by code. The search looks at the code and the owner's id."""
    world = sandbox.world
    by_code = map(world.coupons.__getitem__, sorted(world.coupons))
    page, has_more = query.cut(each for each in by_code if query.finds(each.code, _id_of(world, each.owner)))
    return Page[CouponView](items=[CouponView.of(world, coupon) for coupon in page], has_more=has_more)


@control("GET", "/holds")
def list_holds(sandbox: Sandbox, query: Search) -> Page[HoldView]:
    """List the active holds, first to expire first. The search looks at reference and customer."""
    world = sandbox.world
    holds = (world.holds[reference] for _, reference in world.hold_index[TIMERS])
    page, has_more = query.cut(
        each for each in holds if query.finds(each.reference, _id_of(world, each.customer))
    )
    views = [HoldView(**_reservation(world, hold), points=hold.points) for hold in page]
    return Page[HoldView](items=views, has_more=has_more)


@control("GET", "/locks")
def list_locks(sandbox: Sandbox, query: Search) -> Page[LockView]:
    """List the coupon locks, first to expire first. The search looks at their codes too."""
    world = sandbox.world
    locks = (world.locks[reference] for _, reference in world.lock_index[TIMERS])
    page, has_more = query.cut(
        each for each in locks if query.finds(each.reference, _id_of(world, each.customer), *each.coupons)
    )
    views = [LockView(**_reservation(world, lock), coupons=coupons.codes_in(world, lock)) for lock in page]
    return Page[LockView](items=views, has_more=has_more)


def _reservation(account: Account, held: Hold | Lock) -> dict[str, Any]:
    customer_id = _id_of(account, held.customer)
    return {"reference": held.reference, "customer_id": customer_id, "expires_at": held.expires_at}


def _id_of(account: Account, number: int | None) -> str:
    return account.customers[number].customer_id if number else ""
