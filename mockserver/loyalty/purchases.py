"""Purchases: an order, a payment or a cashback call, with the hold and coupons that it spends."""

import sys
from collections.abc import Callable, Sequence
from typing import NamedTuple

import msgspec
from msgspec.structs import replace

from mockserver.loyalty import (
    coupon_values,
    coupons,
    customers,
    dated_rewards,
    earning,
    events,
    holds,
    notifications,
    order_facts,
    points,
    registration,
    tier_progress,
    transactions,
)
from mockserver.loyalty.account import Account
from mockserver.loyalty.basket import Basket, Line
from mockserver.loyalty.built_in_events import PAYMENT_PROCESSED
from mockserver.loyalty.campaigns import MultiplierCampaign
from mockserver.loyalty.conditions import Metadata
from mockserver.loyalty.customers import Identity
from mockserver.loyalty.earning import Earning
from mockserver.loyalty.errors import CashbackOff
from mockserver.loyalty.records import (
    ZERO,
    Bonus,
    Coupon,
    CouponCredit,
    Customer,
    Earned,
    Row,
    RowType,
    SoldLine,
    Source,
)
from mockserver.loyalty.tier_progress import Measures


class Purchase(msgspec.Struct, frozen=True):
    id: str
    identity: Identity
    source: Source
    basket: Basket
    guest: bool | None = None
    return_window_days: int | None = None
    hold_reference: str | None = None
    lock_reference: str | None = None
    coupon_codes: Sequence[str] = ()
    is_order: bool = True  # A bare cashback call adds to spend, but not to the count of orders.
    unheld_points: int = 0  # To spend if there is no hold.
    cart_id: str | None = None
    # Only conditions read the rest.
    channel: str | None = None
    extra: Metadata | None = None
    unpriced_lines: tuple[Line, ...] = ()
    discount_codes: Sequence[str] = ()

    def facts(self, burned: Sequence[Coupon] = (), redeemed_points: int = 0) -> Metadata:
        return {
            **order_facts.of_basket(
                self.basket,
                self.basket.lines or self.unpriced_lines,
                extra=self.extra,
                channel=self.channel,
                redeemed_points=redeemed_points,
                burns_a_coupon=bool(burned),
            ),
            **({"order_id": self.id, "cart_id": self.cart_id} if self.id else {}),
            "discount_codes": [*(coupon.code for coupon in burned), *self.discount_codes],
            "merchant_name": self.source.merchant_name,
            "branch_name": self.source.branch_name,
        }


class Receipt(NamedTuple):
    customer: Customer
    earning: Earning
    row: Row
    redeemed_points: int
    coupons: list[Coupon]
    credited_points: int = 0  # By cashback coupons.

    @property
    def rewarded_points(self) -> int:
        return self.earning.points + self.credited_points

    @property
    def coupon_codes(self) -> list[str]:
        return [coupon.code for coupon in self.coupons]


def complete(account: Account, purchase: Purchase) -> Receipt:
    known = customers.look_up(account, purchase.identity)
    spends = bool(purchase.hold_reference or purchase.unheld_points)
    transactions.check_id(account, purchase.id, known, earns=True, spends=spends)
    account.check_not_future(purchase.source.time)
    customer = registration.admit(account, purchase.identity, known, purchase.guest)
    customers.require_active(customer)

    redemption = _redeem(account, customer, purchase) if spends else None
    burned = []
    if purchase.lock_reference or purchase.coupon_codes:
        burned = coupons.burn(account, customer, purchase.lock_reference, purchase.coupon_codes)

    # A new customer held no tier before this purchase, so it earns what its preview showed.
    earner = customer if known or not customers.earns(account, customer) else None
    facts = facts_of(account, purchase, burned) if account.programme.has_earning_conditions else None
    result = earning.calculate(account, earner, purchase.basket, facts=facts)
    row = _reward(account, customer, purchase, result)
    for campaign in account.programme.limited_multipliers:
        if result.is_raised_by(campaign):
            events.count_achievement(account, events.progress_in(account, customer, campaign))
    credited = sum(_credit(account, customer, purchase, coupon) for coupon in burned)
    if result.points or credited:
        notifications.send(account, customer.number, "cashback", result.points + credited)
    _count_toward_tiers(account, customer, row, result, purchase.is_order)
    if redemption:  # Last, so that its campaigns cannot change what this purchase earns.
        transactions.announce_redemption(account, customer, redemption)
    return Receipt(customer, result, row, redemption.points if redemption else 0, burned, credited)


def pay(account: Account, purchase: Purchase, metadata: Callable[[], Metadata]) -> Receipt:
    receipt = complete(account, purchase)
    events.fire_built_in(account, receipt.customer, PAYMENT_PROCESSED, metadata)
    return receipt


def reward_cashback(account: Account, purchase: Purchase) -> Receipt:
    """Unlike an order, which then earns nothing, this is refused when cashback is off."""
    receipt = complete(account, replace(purchase, is_order=False))
    if not account.programme.cashback.enabled:
        raise CashbackOff
    return receipt


def facts_of(account: Account, purchase: Purchase, burned: Sequence[Coupon]) -> Metadata:
    """Points count as redeemed on a purchase even if an earlier call spent them under its id."""
    transaction = account.transactions.get(purchase.id)
    return purchase.facts(burned, transaction.spent.points if transaction and transaction.spent else 0)


def _redeem(account: Account, customer: Customer, purchase: Purchase) -> Row:
    if purchase.hold_reference:
        spent = holds.spend(account, customer, purchase.hold_reference)
    else:
        spent = transactions.spend_unheld(account, customer, purchase.unheld_points)
    return transactions.record_redemption(account, customer, purchase.id, spent, purchase.source)


def _reward(account: Account, customer: Customer, purchase: Purchase, result: Earning) -> Row:
    programme, paid, pending_days = account.programme, purchase.basket.total_paid, _window(account, purchase)
    count, apart = result.points, _bonuses_with_own_lifetime(result) if programme.has_expiring_bonuses else ()
    for _, bonus in apart:
        count -= bonus.points
    kind, source = RowType.PAYMENT_REWARD, purchase.source
    row = points.grant(account, customer.number, kind, count, source, amount=paid, pending_days=pending_days)

    gift_cards = [_sold(line, 0) for line in purchase.basket.lines if line.is_gift_card]
    lines = tuple([_sold(part.line, part.points) for part in result.lines] + gift_cards)
    earned = Earned(
        row.id,
        paid,
        result.paid_for_lines,
        result.points,
        result.base_points,
        lines,
        result.score,
        purchase.is_order,
    )
    transactions.record(account, customer, purchase.id, row, earned=earned)
    for campaign, bonus in apart:
        bonus_row = points.grant(
            account,
            customer.number,
            kind,
            bonus.points,
            replace(source, achievement=campaign.name, campaign_id=campaign.id),
            amount=ZERO,
            pending_days=pending_days,
            lifetime_days=campaign.points_expiry_days,
        )
        earned = replace(earned, bonuses=(*earned.bonuses, replace(bonus, lot=bonus_row.id)))
        transactions.record(account, customer, purchase.id, bonus_row, earned=earned)
    return row


def _credit(account: Account, customer: Customer, purchase: Purchase, coupon: Coupon) -> int:
    """Pay a cashback coupon in whole points, with a row of its own."""
    value = coupon_values.cashback_on(coupon.terms, purchase.basket)
    count = int(value / account.programme.redemption.redemption_factor)
    earned = account.transactions[purchase.id].earned
    if not (count and earned and customers.earns(account, customer)):
        return 0
    source, days = replace(purchase.source, coupon_code=coupon.code), _window(account, purchase)
    row = points.grant(
        account, customer.number, RowType.PAYMENT_REWARD, count, source, amount=ZERO, pending_days=days
    )
    earned = replace(earned, credits=(*earned.credits, CouponCredit(row.id, count)))
    transactions.record(account, customer, purchase.id, row, earned=earned)
    return count


def _window(account: Account, purchase: Purchase) -> int:
    """The days for which its points are pending."""
    own = purchase.return_window_days
    return account.programme.cashback.return_window_days if own is None else own


def _bonuses_with_own_lifetime(result: Earning) -> list[tuple[MultiplierCampaign, Bonus]]:
    """Points that expire at another time need a lot of their own, and so a row."""
    found: dict[int, tuple[MultiplierCampaign, Bonus]] = {}
    for position, part in enumerate([*result.lines, result.rest]):
        if (
            part
            and (campaign := part.campaign)
            and campaign.points_expiry_days
            and (added := part.points - part.base_points)
        ):
            _, bonus = found.get(campaign.id, (campaign, Bonus(0, 0, ())))
            by_line = bonus.by_line if part is result.rest else (*bonus.by_line, (position, added))
            found[campaign.id] = campaign, Bonus(0, bonus.points + added, by_line)
    return list(found.values())


def _sold(line: Line, points: int) -> SoldLine:
    # A catalogue's ids recur in every order; interned, each is stored once.
    product_id, sku = line.product_id and sys.intern(line.product_id), line.sku and sys.intern(line.sku)
    return SoldLine(product_id, sku, line.quantity, line.net, points)


def _count_toward_tiers(
    account: Account, customer: Customer, row: Row, result: Earning, is_order: bool
) -> None:
    standing = account.standings[customer.number]
    account.standings.amend(
        standing,
        spend=standing.spend + row.amount,
        orders=standing.orders + is_order,
        score=standing.score + result.score,
        last_order_at=max(row.time, standing.last_order_at or row.time)
        if is_order
        else standing.last_order_at,
    )
    if account.programme.has_time_limited_tiers:
        tier_progress.date_gain(account, customer.number, Measures(row.amount, is_order, result.score))
    if is_order and not standing.orders:
        dated_rewards.plan_anniversaries(account, customer)
    customers.promote(account, customer)
