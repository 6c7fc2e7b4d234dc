"""An order's lines and totals as `place_order` metadata, which campaigns and earning conditions read."""

from collections.abc import Sequence
from typing import Any

from mockserver.loyalty import line_facts
from mockserver.loyalty.basket import Basket, Line
from mockserver.loyalty.conditions import Metadata, WithSynonym


def of_basket(
    basket: Basket,
    lines: Sequence[Line],
    *,
    extra: Metadata | None = None,
    channel: str | None = None,
    redeemed_points: int = 0,
    burns_a_coupon: bool = False,
) -> dict[str, Any]:
    """Where keys clash the later one wins, so an `extra` replaces only the keys above it."""
    return {
        **line_facts.of_amounts(lines),
        "has_points_redemption": bool(redeemed_points),
        "has_coupon_redemption": burns_a_coupon,
        "redeemed_points": redeemed_points,
        "merchant_id": basket.merchant,
        "source": channel,
        **line_facts.of_extras(lines),
        **(extra or {}),
        "total_paid": basket.total_paid,
        "total_price": basket.total_price,
        "total_discount": basket.total_discount,
        "channel_type": WithSynonym(channel, "online") if channel in ("web", "mobile") else channel,
        **line_facts.counts(lines),
        **line_facts.of_goods(lines),
        line_facts.LINES: tuple(lines),
    }
