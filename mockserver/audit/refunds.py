"""Advice on a refund that does less, or something else, than its shop may think."""

from collections.abc import Iterator
from decimal import Decimal

from mockserver.audit.findings import Code, Finding
from mockserver.formats.jsonio import figure
from mockserver.formats.text import counted
from mockserver.loyalty.basket import CENT
from mockserver.loyalty.refunds import Refund


def advice_on(refund: Refund, sent_amount: Decimal | None) -> Iterator[Finding]:
    if refund.bonus_standing:
        yield Finding(
            Code.BONUS_NOT_REFUNDED,
            f"refundAmount is {figure(refund.amount)}, which takes back base points only and leaves the "
            f"order's campaign bonus of {refund.bonus_standing} points standing. Send lineItems to take back "
            "their bonus too.",
        )
    if (covered := refund.by_line) is None:
        return
    # A shop may state what the lines cost in cash, in cash and points, or before the order's discount.
    values, rounding = (covered.cash, refund.amount, covered.net), CENT * covered.lines
    if sent_amount and all(abs(sent_amount - value) > rounding for value in values):
        yield Finding(
            Code.REFUND_AMOUNT_IGNORED,
            f"refundAmount is {figure(sent_amount)}, but the lineItems decide, so {figure(refund.amount)} is "
            "refunded. Send any other amount, such as shipping, in a refund with no lineItems.",
        )
    elif not sent_amount and covered.points_beside:
        yield Finding(
            Code.SHIPPING_NOT_REFUNDED,
            f"Every line is now refunded, but the {figure(covered.cash_beside)} paid beside them, as for "
            f"shipping, is not. The customer keeps {counted(covered.points_beside, 'point')} for it. "
            "To cancel a whole order, send neither lineItems nor refundAmount.",
        )
