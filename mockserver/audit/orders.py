"""The audit of an order: one finding for each mistake, and advice on its coupons."""

from collections.abc import Sequence
from decimal import Decimal

from mockserver.audit import vendor_rules
from mockserver.audit.diagnoses import consequences, misread_lines, misread_totals
from mockserver.audit.findings import Code, Finding
from mockserver.audit.mismatches import mismatches_in
from mockserver.audit.totals import NOTHING_REDEEMED, Redeemed, Totals
from mockserver.loyalty import orders, promotions
from mockserver.loyalty.account import Account
from mockserver.loyalty.basket import Basket
from mockserver.loyalty.coupon_terms import CouponTerms
from mockserver.loyalty.errors import BadValue
from mockserver.loyalty.purchases import Purchase, Receipt
from mockserver.loyalty.records import ZERO, Coupon


def audit(basket: Basket, redeemed: Redeemed = NOTHING_REDEEMED) -> list[Finding]:
    return _findings(Totals(basket, redeemed))


def place_audited(account: Account, order: Purchase, findings: list[Finding]) -> Receipt:
    """Place an order, and add to `findings` what is wrong with it, even if it is then refused."""
    totals = _totals(account, order)
    found = _findings(totals)
    findings += found
    receipt = orders.place(account, order)
    if found and account.programme.strict_orders and _contradicts_itself(totals):
        raise BadValue(f"order fails the audit: {found[0]}".lower())
    if receipt.coupons:
        findings += _coupon_advice(totals, receipt.coupons)
    return receipt


def audit_unplaced(
    account: Account | None, order: Purchase, redeemed_amount: Decimal = ZERO
) -> list[Finding]:
    """With no account, what a hold or a coupon is worth is unknown, and is left out."""
    totals = _totals(account, order, redeemed_amount)
    return _findings(totals) + _coupon_advice(totals, _coupons_named(account, order) if account else ())


def _totals(account: Account | None, order: Purchase, redeemed_amount: Decimal = ZERO) -> Totals:
    hold = account.holds.get(order.hold_reference) if account else None
    has_order_discount = bool(
        (order.extra and order.extra.get("voucherDiscount"))
        or order.lock_reference
        or order.coupon_codes
        or order.discount_codes
        or (order.hold_reference and not hold)
        or (account and promotions.offer_for(account, order.identity, order.cart_id))
    )
    value, one_point = ZERO if order.hold_reference else redeemed_amount, ZERO
    if hold:
        value, one_point = hold.amount, hold.amount / hold.points
    elif account and order.unheld_points and not order.hold_reference:
        one_point = account.programme.redemption.redemption_factor
        value = order.unheld_points * one_point
    return Totals(order.basket, Redeemed(value, one_point, has_order_discount))


def _findings(totals: Totals) -> list[Finding]:
    mismatches = mismatches_in(totals)
    codes = {each.code for each in mismatches}
    diagnoses = [*misread_totals(totals), *misread_lines(totals, codes)]
    if not codes and not diagnoses:
        return []
    symptoms = consequences(totals, codes).union(*(each.symptoms for each in diagnoses))
    return [each.finding for each in diagnoses] + [each for each in mismatches if each.code not in symptoms]


def _contradicts_itself(totals: Totals) -> bool:
    """`strictOrders` lets an order pass whose only mistake is a field that it leaves out."""
    return bool(mismatches_in(totals)) or any(misread_lines(totals, set()))


def _coupons_named(account: Account, purchase: Purchase) -> list[Coupon]:
    session = account.locks.get(purchase.lock_reference)
    keys = dict.fromkeys([*(session.coupons if session else ()), *map(str.casefold, purchase.coupon_codes)])
    return [account.coupons[key] for key in keys if key in account.coupons]


def _coupon_advice(totals: Totals, coupons: Sequence[Coupon]) -> list[Finding]:
    advice = vendor_rules.on_burned_coupons(coupons, totals.basket)
    codes = [coupon.code for coupon in coupons if _lowers_the_price(coupon.terms, totals)]
    if codes and _takes_off_only_points(totals):
        message = (
            f"Coupon {codes[0]} is burned, but nothing is taken off the order for it. "
            "Likely cause: its discount is missing from totalDiscount and totalPaid."
        )
        advice.append(Finding(Code.COUPON_NOT_DISCOUNTED, message))
    return advice


def _lowers_the_price(terms: CouponTerms, totals: Totals) -> bool:
    """The other types give cashback or a product, or lower a fee that an order does not show."""
    return bool(
        totals.shipping if terms.type == "shipping" else terms.type in ("fixed", "percentage") and terms.value
    )


def _takes_off_only_points(totals: Totals) -> bool:
    basket, cost = totals.basket, totals.highest_cost()
    if cost is None and basket.total_discount is None:
        return False
    if basket.total_discount is not None and not totals.is_priced:
        cost = basket.total_price  # Nothing suggests that shipping was due on top of it, and waived.
    stated = (basket.total_discount or ZERO, ZERO if cost is None else cost - basket.total_paid)
    return not totals.discounts and max(stated) - totals.redeemed.points_value <= totals.points_rounding
