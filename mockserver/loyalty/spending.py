"""The one gate for spending points: holds, redemptions, orders, coupon purchases, OTPs and histories."""

from decimal import Decimal
from typing import NamedTuple

from mockserver.loyalty import customers, verification
from mockserver.loyalty.account import Account
from mockserver.loyalty.errors import NotInAudience
from mockserver.loyalty.programme import RedemptionRule
from mockserver.loyalty.records import Customer
from mockserver.loyalty.verification import Proof


class Asked(NamedTuple):
    """The three ways in which a request says how much to spend. One is given."""

    amount: Decimal | None = None
    points: int | None = None
    rule_id: int | str | None = None


def allow(account: Account, customer: Customer, points: int, proof: Proof | None = None) -> None:
    """Refuse, unless this customer may spend so many points. A limit on spending belongs here.

    `proof` is None where no OTP or hash is taken. The balance is checked later, by `points.take`.
    """
    customers.require_redeemer(customer)
    if proof is not None:
        verification.verify(account, customer, points, proof)


def points_named(
    account: Account, amount: Decimal | None, points: int | None, rule_id: int | str | None = None
) -> int:
    redemption = account.programme.redemption
    if rule_id:
        price, _ = redemption.active_rule(rule_id).sale()
        return price
    return points or redemption.points_for(amount or Decimal(0))


def points_for(account: Account, customer: Customer, asked: Asked) -> int:
    """A rule names a number of points only for its own audience."""
    if asked.rule_id:
        require_audience(account, customer, account.programme.redemption.active_rule(asked.rule_id))
    return points_named(account, *asked)


def require_audience(account: Account, customer: Customer, rule: RedemptionRule) -> None:
    if not customers.is_in(account, customer, rule):
        raise NotInAudience(f"rule id {rule.id} is not for this customer's tier or tags")


def ask_for_otp(account: Account, customer: Customer, asked: Asked) -> None:
    points = points_for(account, customer, asked)
    allow(account, customer, points)
    verification.send_otp(account, customer, points)
