"""Issuing, validating, locking and burning coupons."""

from collections.abc import Collection, Iterable
from datetime import datetime, timedelta
from decimal import Decimal
from enum import StrEnum
from typing import NamedTuple

from msgspec.structs import replace

from mockserver.formats.jsonio import figure
from mockserver.loyalty import customers, ids, ledger, points, rewards, spending
from mockserver.loyalty.account import Account
from mockserver.loyalty.basket import Basket
from mockserver.loyalty.coupon_terms import CouponTemplate, CouponTerms
from mockserver.loyalty.customers import Identity
from mockserver.loyalty.errors import NotFound, UnusableCoupon
from mockserver.loyalty.programme import RedemptionRule
from mockserver.loyalty.records import Coupon, CouponUse, Customer, Lock, RowType, Source, Transaction
from mockserver.loyalty.verification import Proof


class Cart(NamedTuple):
    """What a coupon is to be used on. Only what the shop sent is checked."""

    total: Decimal | None = None
    merchant: str | None = None
    collections: Collection[str] = ()

    @classmethod
    def of(cls, basket: Basket) -> Cart:
        before_discounts = basket.total_paid + (basket.total_discount or 0)
        collections = {each for line in basket.lines for each in line.collections}
        return cls(
            max(before_discounts, basket.total_price or before_discounts), basket.merchant, collections
        )


ANY_CART = Cart()


class Obstacle(StrEnum):
    """Why a coupon cannot be used. Each value completes a sentence that starts with the coupon."""

    NOT_FOUND = "does not exist"
    OTHER_CUSTOMER = "belongs to another customer"
    OTHER_AUDIENCE = "is not for this customer's tier or tags"
    NOT_STARTED = "has not started"
    EXPIRED = "has expired"
    USED_UP = "is used up"
    USED_UP_BY_CUSTOMER = "is used up by this customer"
    LOCKED = "is locked in another session"
    ORDER_TOO_SMALL = "needs an order of at least"
    OTHER_MERCHANT = "is not for this merchant"
    OTHER_COLLECTION = "is not for these collections"


class Failure(NamedTuple):
    code: str
    obstacle: Obstacle
    min_order_value: Decimal | None = None

    def __str__(self) -> str:
        sentence = f"coupon {self.code} {self.obstacle}"
        is_too_small = self.obstacle is Obstacle.ORDER_TOO_SMALL
        return f"{sentence} {figure(self.min_order_value or 0)}" if is_too_small else sentence


class Verdict(NamedTuple):
    coupons: list[Coupon]
    failures: list[Failure]
    lock: Lock | None


def issue(account: Account, customer: Customer, template: CouponTemplate) -> Coupon:
    return rewards.issue_coupon(account, customer.number, template)


def buy(
    account: Account,
    customer: Customer,
    rule: RedemptionRule,
    source: Source | None = None,
    proof: Proof | None = None,
) -> Coupon:
    """With no `source`, the coupon's code is the id of the transaction."""
    price, template = rule.sale()
    spending.allow(account, customer, price, proof)
    spending.require_audience(account, customer, rule)
    points.take(account, customer.number, price)
    coupon = issue(account, customer, template)
    source = replace(source or Source(coupon.code), coupon_code=coupon.code)
    row = ledger.write(account, customer.number, RowType.DISCOUNT_CODE, price, source)
    account.transactions.put(Transaction(source.transaction_id or coupon.code, customer.number, (row.id,)))
    return coupon


def validate(
    account: Account,
    identity: Identity,
    codes: Iterable[str],
    cart: Cart,
    lock_reference: str | None,
    *,
    locks: bool,
    minutes: int | None,
) -> Verdict:
    """Check coupons, and if `locks` is set and all of them can be used, lock them."""
    customer = customers.find(account, identity)
    customers.require_active(customer)
    session = find_lock(account, lock_reference, customer) if lock_reference else None
    found, failures = check(account, customer, codes, session, cart)
    is_locked = locks and not failures
    return Verdict(found, failures, lock(account, customer, found, session, minutes) if is_locked else None)


def usable(
    account: Account, customer: Customer, codes: Iterable[str], session: Lock | None, cart: Cart = ANY_CART
) -> list[Coupon]:
    """The coupons in the order asked, each once. If any cannot be used, none can."""
    found, failures = check(account, customer, codes, session, cart)
    if not failures:
        return found
    first = failures[0]
    if first.obstacle is Obstacle.LOCKED and account.lock_index[first.code.casefold(), customer.number]:
        raise UnusableCoupon(f"coupon {first.code} is locked by this customer; send the lock reference")
    raise UnusableCoupon(str(first))


def check(
    account: Account, customer: Customer, codes: Iterable[str], session: Lock | None, cart: Cart
) -> tuple[list[Coupon], list[Failure]]:
    """The coupons that can be used and those that cannot, in the order asked, each once."""
    found, failures = [], []
    for key, code in {code.casefold(): code for code in codes}.items():
        coupon = account.coupons.get(key)
        if coupon is None:
            failures.append(Failure(code, Obstacle.NOT_FOUND))
        elif cause := obstacle(account, customer, coupon, session) or misfit(coupon.terms, cart):
            failures.append(Failure(coupon.code, cause, coupon.terms.min_order_value))
        else:
            found.append(coupon)
    return found, failures


def obstacle(
    account: Account, customer: Customer, coupon: Coupon, session: Lock | None = None
) -> Obstacle | None:
    """Why this customer cannot use this coupon now, if they cannot."""
    if coupon.owner not in (None, customer.number):
        return Obstacle.OTHER_CUSTOMER
    if not customers.is_in(account, customer, coupon.terms):
        return Obstacle.OTHER_AUDIENCE
    if coupon.starts_at and account.now < coupon.starts_at:
        return Obstacle.NOT_STARTED
    if is_expired(account, coupon):
        return Obstacle.EXPIRED
    limits = (
        (None, coupon.terms.usage_limit, coupon.uses, Obstacle.USED_UP),
        (
            customer.number,
            coupon.terms.limit_per_customer,
            uses_by(account, customer, coupon),
            Obstacle.USED_UP_BY_CUSTOMER,
        ),
    )
    own_lock = session is not None and coupon.key in session.coupons
    for who, limit, uses, used_up in limits:
        if limit is not None and uses >= limit:
            return used_up
        reserved = len(account.lock_index[coupon.key, who]) - own_lock
        if reserved and (
            account.programme.coupon_locks == "exclusive" or (limit and uses + reserved >= limit)
        ):
            return Obstacle.LOCKED
    return None


def is_expired(account: Account, coupon: Coupon) -> bool:
    return coupon.expires_at is not None and coupon.expires_at <= account.now


def limit_per_customer(coupon: Coupon) -> int | None:
    """All the uses of a personal coupon are its owner's."""
    return coupon.terms.limit_per_customer or (coupon.terms.usage_limit if coupon.owner else None)


def uses_by(account: Account, customer: Customer, coupon: Coupon) -> int:
    use = account.coupon_uses.get((coupon.key, customer.number))
    return use.uses if use else 0


def find_lock(account: Account, reference: str, customer: Customer | None = None) -> Lock:
    session = account.locks.get(reference)
    if session is None:
        raise NotFound("lock reference does not exist, or is already used, released or expired")
    if customer and session.customer != customer.number:
        raise NotFound("lock reference belongs to another customer")
    return session


def lock(
    account: Account, customer: Customer, coupons: Iterable[Coupon], session: Lock | None, minutes: int | None
) -> Lock:
    """Open a session, or add to one and restart its timer."""
    keys = tuple(dict.fromkeys([*(session.coupons if session else ()), *(coupon.key for coupon in coupons)]))
    expires_at = account.now + timedelta(minutes=minutes or account.programme.coupon_lock_minutes)
    if session is None:
        return account.locks.put(Lock(ids.lock_reference(account), customer.number, keys, expires_at))
    return account.locks.amend(session, coupons=keys, expires_at=session.expires_at and expires_at)


def release(account: Account, reference: str) -> Lock:
    session = find_lock(account, reference)
    account.locks.remove(reference)
    return session


def codes_in(account: Account, session: Lock) -> list[str]:
    return [account.coupons[key].code for key in session.coupons]


def burn_without_an_order(
    account: Account,
    identity: Identity,
    time: datetime | None,
    lock_reference: str | None,
    codes: Iterable[str],
) -> None:
    account.check_not_future(time)
    burn(account, customers.find(account, identity), lock_reference, codes)


def burn(
    account: Account, customer: Customer, lock_reference: str | None, codes: Iterable[str]
) -> list[Coupon]:
    customers.require_active(customer)
    session = find_lock(account, lock_reference, customer) if lock_reference else None
    locked = session.coupons if session else ()
    codes = [*locked, *codes]
    if account.dialect.own_lock_allows_code:
        for key in dict.fromkeys(map(str.casefold, codes)):
            if key not in locked:
                _unlock(account, customer, key)
    burned = usable(account, customer, codes, session)
    for coupon in burned:
        account.coupon_uses.put(
            CouponUse(coupon.key, customer.number, uses_by(account, customer, coupon) + 1)
        )
        account.coupons.amend(coupon, uses=coupon.uses + 1)
    if session:
        account.locks.remove(session.reference)
    return burned


def _unlock(account: Account, customer: Customer, key: str) -> None:
    """Take a coupon out of this customer's own lock, if that is what keeps them from using it."""
    references = account.lock_index[key, customer.number]
    if references and obstacle(account, customer, account.coupons[key]) is Obstacle.LOCKED:
        session = account.locks[references[0]]
        if others := tuple(each for each in session.coupons if each != key):
            account.locks.amend(session, coupons=others)
        else:
            account.locks.remove(session.reference)


def misfit(terms: CouponTerms, cart: Cart) -> Obstacle | None:
    if terms.min_order_value and cart.total is not None and cart.total < terms.min_order_value:
        return Obstacle.ORDER_TOO_SMALL
    if terms.entitled_merchant_ids and cart.merchant and cart.merchant not in terms.entitled_merchant_ids:
        return Obstacle.OTHER_MERCHANT
    entitled = set(terms.entitled_collection_ids)
    if entitled and cart.collections and entitled.isdisjoint(cart.collections):
        return Obstacle.OTHER_COLLECTION
    return None
