"""Changes made by hand: adjusting points, and ending holds and locks."""

from typing import Annotated

from pydantic import AfterValidator, Field

from mockserver.control.declaration import control
from mockserver.control.views.customers import numbered
from mockserver.control.views.ledger import RowView
from mockserver.formats.limits import MAX_NUMBER
from mockserver.formats.mistakes import Invalid, Mistake
from mockserver.formats.settings import WHOLE, Settings, Text, whole_number
from mockserver.loyalty import coupons, holds, ids, transactions
from mockserver.loyalty.errors import TooFewPoints
from mockserver.loyalty.records import Source
from mockserver.sandbox.sandbox import Sandbox


def _not_zero(points: int) -> int:
    if not points:
        raise ValueError("must not be 0")
    return points


class Adjustment(Settings):
    points: Annotated[int, whole_number(-MAX_NUMBER), WHOLE, AfterValidator(_not_zero)] = Field(
        description="Negative to deduct."
    )
    reason: Text | None = None


@control("POST", "/customers/{gameballId:int}/points", status=201, example={"points": 500})
def adjust_customer_points(sandbox: Sandbox, gameball_id: int, body: Adjustment) -> RowView:
    """Add or deduct points, as a manual transaction does. It may promote the customer, and sends webhooks."""
    world = sandbox.world
    customer, own_id = numbered(world, gameball_id), ids.transaction_id(world, "adjustment")
    try:
        row = transactions.adjust_manually(
            world, customer, own_id, body.points, None, Source(own_id, reason=body.reason)
        )
    except TooFewPoints:
        available = max(0, world.wallets[gameball_id].available)
        raise Invalid([Mistake(("points",), f"would deduct more than the {available:,} available")]) from None
    return RowView.of(row)


@control("DELETE", "/holds/{reference:path}", status=204)
def end_hold(sandbox: Sandbox, reference: str) -> None:
    """Release a hold, and give its points back."""
    holds.release(sandbox.world, reference)


@control("DELETE", "/locks/{reference:path}", status=204)
def end_lock(sandbox: Sandbox, reference: str) -> None:
    """Release a lock, without using its coupons."""
    coupons.release(sandbox.world, reference)


@control("POST", "/holds/{reference:path}/expire", status=204, waits_for_webhooks=True)
def expire_hold(sandbox: Sandbox, reference: str) -> None:
    """End a hold as if its time had run out, and leave the clock alone."""
    sandbox.expire(holds.find_active(sandbox.world, reference))


@control("POST", "/locks/{reference:path}/expire", status=204)
def expire_lock(sandbox: Sandbox, reference: str) -> None:
    """End a lock as if its time had run out, and leave the clock alone."""
    sandbox.expire(coupons.find_lock(sandbox.world, reference))
