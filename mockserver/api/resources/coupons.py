"""Coupons: generating, validating, locking, burning and releasing."""

from collections.abc import Sequence
from typing import Annotated, Any

from pydantic import Field

from mockserver.api.declaration import Keys, operation
from mockserver.api.models import OMITTED_IF_NONE, Figure, Identified, Reply, UtcTime
from mockserver.api.owned_coupons import OwnedCoupons
from mockserver.audit import vendor_rules
from mockserver.audit.lost_writes import Write
from mockserver.formats.fields import Amount, Count, Name, Names, Time
from mockserver.loyalty import coupons, customers, transactions
from mockserver.loyalty.account import Account
from mockserver.loyalty.coupon_terms import CombinesWith, CouponType
from mockserver.loyalty.records import Coupon
from mockserver.sandbox.journal import Notes

_THE_LOCK = "$response.body#/lockReference"
_LOCK_LINKS = {
    "release_coupons": {"lockReference": _THE_LOCK},
    "burn_coupons": {"customerId": "$request.body#/customerId", "lockReference": _THE_LOCK},
}


class GenerateRequest(Identified):
    rule_id: Count

    def fingerprint(self, account: Account) -> Write:
        return Write("coupon purchase", f"rule {self.rule_id}")


class GeneratedCoupon(Reply):
    code: str
    start_date: UtcTime | None
    expiry_date: UtcTime | None
    url: str | None
    pin: str | None


class ValidateRequest(Identified):
    lock: bool | None = None
    lock_reference: Name | None = None
    lock_duration: Annotated[int, Field(ge=0, le=15 * 24 * 60)] | None = Field(
        None, description="In minutes."
    )
    merchant_id: Name | None = None
    collection_id: Name | None = None
    collections_ids: Names | None = None
    total_purchase_amount: Amount | None = None

    def cart(self) -> coupons.Cart:
        collections = list(filter(None, [self.collection_id, *(self.collections_ids or ())]))
        return coupons.Cart(self.total_purchase_amount, self.merchant_id, collections)


class ValidateSeveralRequest(ValidateRequest):
    coupons: Annotated[Names, Field(min_length=1)]


class CouponDetails(Reply):
    code: str
    type: CouponType
    value: Figure | None
    usage_limit: int | None
    limit_per_customer: int | None
    start_date: UtcTime | None
    expiry_date: UtcTime | None
    capping: Figure | None
    min_reward: Figure | None
    min_order_value: Figure | None
    entitled_product_ids: list[str]
    entitled_variant_ids: list[str]
    entitled_collection_ids: list[str]
    entitled_merchant_ids: list[str]
    combines_with: CombinesWith | None

    @classmethod
    def of(cls, coupon: Coupon) -> CouponDetails:
        terms = dict(coupon.terms) | {"limit_per_customer": coupons.limit_per_customer(coupon)}
        return cls(code=coupon.code, start_date=coupon.starts_at, expiry_date=coupon.expires_at, **terms)


class FailedCoupon(Reply):
    code: str
    valid: bool = False
    reason: str = Field(description=f"One of {', '.join(each.name.lower() for each in coupons.Obstacle)}.")


class Validation(Reply):
    valid: bool
    lock_reference: str | None = None
    date_to_expire: UtcTime | None = None


class SingleValidation(Validation):
    coupon: CouponDetails | None


class SeveralValidation(Validation):
    coupons: list[CouponDetails | FailedCoupon] = Field(description="All of them, or only those that failed.")


class BurnRequest(Identified):
    exactly_one = ("coupons", "lock_reference")

    coupons: Names | None = None
    lock_reference: Name | None = None
    transaction_id: Name | None = None
    transaction_time: Time | None = None


class Burned(Reply):
    success: bool = True
    burned_at: UtcTime
    transaction_id: Annotated[str | None, OMITTED_IF_NONE]
    transaction_time: Annotated[UtcTime | None, OMITTED_IF_NONE]


class Released(Reply):
    success: bool = True
    released_at: UtcTime
    released_coupons: list[str]


@operation(
    "POST",
    "/coupons/predefined",
    keys=Keys.BOTH,
    example={"customerId": "alice", "ruleId": 1},
    links={"validate_coupon": {"code": "$response.body#/code", "customerId": "$request.body#/customerId"}},
)
def generate_coupon(account: Account, body: GenerateRequest) -> GeneratedCoupon:
    """Buy a personal coupon with points, by a redemption rule."""
    customer = customers.find(account, body.identity)
    rule = account.programme.redemption.active_rule(body.rule_id)
    coupon = transactions.buy_coupon(account, customer, rule)
    _, template = rule.sale()
    url = template.url and template.url.replace("{code}", coupon.code)
    return GeneratedCoupon(
        code=coupon.code,
        start_date=coupon.starts_at,
        expiry_date=coupon.expires_at,
        url=url,
        pin=template.pin,
    )


@operation(
    "POST",
    "/coupons/{code}/validate",
    keys=Keys.BY_DIALECT,
    example={"customerId": "alice"},
    links=_LOCK_LINKS,
)
def validate_coupon(account: Account, code: str, body: ValidateRequest, notes: Notes) -> SingleValidation:
    """Check one coupon, and lock it if asked."""
    [listed], outcome = _validate(account, body, [code], bool(body.lock), notes)
    return SingleValidation(coupon=listed if isinstance(listed, CouponDetails) else None, **outcome)


@operation(
    "POST",
    "/coupons/validate",
    keys=Keys.BY_DIALECT,
    example={"customerId": "alice", "coupons": ["WELCOME10", "FREESHIP"]},
    links=_LOCK_LINKS,
)
def validate_coupons(account: Account, body: ValidateSeveralRequest, notes: Notes) -> SeveralValidation:
    """Check several coupons, all or nothing, and lock them if asked."""
    found, outcome = _validate(account, body, body.coupons, bool(body.lock), notes)
    return SeveralValidation(coupons=found, **outcome)


@operation(
    "POST",
    "/coupons/lock",
    keys=Keys.BY_DIALECT,
    example={"customerId": "alice", "coupons": ["FREESHIP"]},
    links=_LOCK_LINKS,
)
def lock_coupons(account: Account, body: ValidateSeveralRequest, notes: Notes) -> SeveralValidation:
    """Check and lock several coupons."""
    found, outcome = _validate(account, body, body.coupons, True, notes)
    return SeveralValidation(coupons=found, **outcome)


@operation("POST", "/coupons/burn", keys=Keys.BOTH, example={"customerId": "alice", "coupons": ["SAVE20"]})
def burn_coupons(account: Account, body: BurnRequest) -> Burned:
    """Mark coupons as used, by their codes or by a lock."""
    coupons.burn_without_an_order(
        account, body.identity, body.transaction_time, body.lock_reference, body.coupons or ()
    )
    return Burned(
        burned_at=account.now, transaction_id=body.transaction_id, transaction_time=body.transaction_time
    )


@operation("DELETE", "/coupons/{lockReference}", keys=Keys.BOTH)
def release_coupons(account: Account, lock_reference: str, notes: Notes) -> Released:
    """End a lock without using its coupons."""
    session = coupons.release(account, lock_reference)
    notes.customer_id = account.customers[session.customer].customer_id
    return Released(released_at=account.now, released_coupons=coupons.codes_in(account, session))


@operation("GET", "/customers/{customerId}/coupons", keys=Keys.BOTH)
def list_customer_coupons(account: Account, customer_id: str) -> OwnedCoupons:
    """List a customer's personal coupons, and the promotions that are meant for them."""
    return OwnedCoupons.of(account, customers.named(account, customer_id))


def _validate(
    account: Account, body: ValidateRequest, codes: Sequence[str], lock: bool, notes: Notes
) -> tuple[list[CouponDetails | FailedCoupon], dict[str, Any]]:
    """The coupons, and the fields of a `Validation`."""
    cart = body.cart()
    found, failures, session = coupons.validate(
        account, body.identity, codes, cart, body.lock_reference, locks=lock, minutes=body.lock_duration
    )
    if failures:
        notes.reason = "; ".join(map(str, failures))
        failed = (FailedCoupon(code=each.code, reason=each.obstacle.name.lower()) for each in failures)
        return list(failed), {"valid": False}
    notes.findings += vendor_rules.on_validated_coupons(found, cart)
    outcome: dict[str, Any] = {"valid": True}
    if session:
        notes.reservation = session.reference
        outcome |= {"lock_reference": session.reference, "date_to_expire": session.expires_at}
    return [CouponDetails.of(coupon) for coupon in found], outcome
