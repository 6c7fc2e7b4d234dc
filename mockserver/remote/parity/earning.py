"""The quirks of earning and refunding.

The API hides some of a programme's rules, so each probe compares the account's replies with one another.
"""

import math
from decimal import Decimal
from typing import Any

from mockserver.formats.jsonio import figure
from mockserver.loyalty.basket import CENT, ONE
from mockserver.remote.fields import Fields
from mockserver.remote.parity.verdicts import Undetermined, Unfitting, Verdict, judged
from mockserver.remote.parity.visit import PREVIEW, Visit, required

_ENOUGH_POINTS = 100  # For rounding not to matter.
_USUAL_ORDER = 20  # Many programmes pay nothing for a tiny one.


def preview_spreads_gap(visit: Visit) -> Verdict:
    price = _price(visit)
    single, double = _quotes(visit, price)
    points = _figure(_preview(visit, _cart(2 * price, paid=price)), "totalPoints")
    return judged(
        f"half off a line worth {figure(double)} points is quoted {figure(points)}",
        if_true=_is_about(points, single),
        if_false=_is_about(points, double),
    )


def earns_below_threshold(visit: Visit) -> Verdict:
    threshold = _threshold(visit)
    if threshold <= CENT or not _exact_points(visit, threshold):
        raise Undetermined("a payment of just amountRewardThreshold earns nothing, so a smaller one cannot")
    points = _exact_points(visit, threshold - CENT)
    return Verdict(points > 0, f"paying {figure(threshold - CENT)} is quoted {figure(points)} points")


def unlisted_amount_earns(visit: Visit) -> Verdict:
    price = _price(visit)
    single, double = _quotes(visit, price)
    cart = _cart(price, paid=2 * price) | {"totalPrice": 2 * price}
    points = _figure(visit.order("a", **cart), "rewardedPoints")
    return judged(
        f"paying double for a line worth {figure(single)} points earns {figure(points)}",
        if_true=_is_about(points, double),
        if_false=_is_about(points, single),
    )


def lines_are_per_unit(visit: Visit) -> Verdict:
    order = visit.order("b", **_cart(_price(visit), quantity=2))
    total, points = _earned(order, "rewardedPoints"), _figure(_first_line(order), "points")
    return judged(
        f"a line of two units that earns {figure(total)} points shows {figure(points)}",
        if_true=_is_about(2 * points, total),
        if_false=_is_about(points, total),
    )


def refund_reports_points_moved(visit: Visit) -> Verdict:
    price, point = _price(visit), _value_of_a_point(visit)
    earned = _earned(visit.order("c", **_cart(price)), "rewardedPoints")
    points = _figure(required(visit.refund("c")), "refundEquivalentPoints")
    return judged(
        f"refunding {figure(price)}, which earned {figure(earned)} points, reports {figure(points)}",
        if_true=_is_about(points, earned),
        if_false=_is_about(points, price / point),
    )


def cashback_echoes_amount(visit: Visit) -> Verdict:
    price, point = _price(visit), _value_of_a_point(visit)
    reply = visit.reward_cashback("d", price)
    amount, points = _figure(reply, "rewardAmount"), _figure(reply, "rewardEquivalentPoints")
    return judged(
        f"{figure(points)} points for {figure(price)} have a rewardAmount of {figure(amount)}",
        if_true=amount == price,
        if_false=abs(amount - points * point) <= max(point, CENT),
    )


def _threshold(visit: Visit) -> Decimal:
    return visit.cashback.number("amountRewardThreshold") or ONE


def _price(visit: Visit) -> Decimal:
    threshold, rate = _threshold(visit), visit.cashback.number("rewardWalletFactor") or ONE
    return threshold * math.ceil(max(_ENOUGH_POINTS / rate, _USUAL_ORDER / threshold))


def _value_of_a_point(visit: Visit) -> Decimal:
    if not (value := visit.redemption.number("redemptionFactor")):
        raise Undetermined("the account gives no redemptionFactor")
    return value


def _cart(price: Decimal, *, quantity: int = 1, paid: Decimal | None = None) -> dict[str, Any]:
    total = price * quantity
    return {
        "totalPrice": total,
        "totalPaid": paid or total,
        "totalDiscount": max(0, total - (paid or total)),
        "totalShipping": 0,
        "lineItems": [{"productId": "sandbox-parity", "price": price, "quantity": quantity}],
    }


def _preview(visit: Visit, cart: dict[str, Any]) -> Fields:
    return required(visit.post(PREVIEW, **cart))


def _quotes(visit: Visit, price: Decimal) -> tuple[Decimal, Decimal]:
    """For a line at this price, and at double. They are asked afresh, since an order may change the tier."""
    single, double = (_earned(_preview(visit, _cart(each)), "totalPoints") for each in (price, 2 * price))
    if _is_about(single, double) or not _is_about(single, double / 2):
        raise Undetermined("a line at double the price does not earn double in this programme")
    return single, double


def _exact_points(visit: Visit, paid: Decimal) -> Decimal:
    return _figure(_first_line(_preview(visit, _cart(paid))), "totalDecimalPoints")


def _first_line(reply: Fields) -> Fields:
    return next(iter(reply.parts("lineItems")), Fields(None))


def _figure(reply: Fields, name: str) -> Decimal:
    if (number := reply.number(name)) is None:
        raise Unfitting(f"the reply has no {name}")
    return number


def _earned(reply: Fields, name: str) -> Decimal:
    if not (points := _figure(reply, name)):
        raise Undetermined("a plain order earns no points in this programme")
    return points


def _is_about(points: Decimal, expected: Decimal) -> bool:
    return abs(points - expected) <= 1
