"""Orders: purchases that fire `place_order`, for campaigns to reward."""

from mockserver.loyalty import customers, earning, events, promotions, purchases
from mockserver.loyalty.account import Account
from mockserver.loyalty.built_in_events import PLACE_ORDER
from mockserver.loyalty.earning import Earning
from mockserver.loyalty.events import Event, Outcome
from mockserver.loyalty.purchases import Purchase, Receipt


def place(account: Account, order: Purchase) -> Receipt:
    receipt = purchases.complete(account, order)
    if offer := promotions.offer_for(account, order.identity, order.cart_id):
        promotions.count_use(account, receipt.customer, offer)
    events.fire_built_in(
        account, receipt.customer, PLACE_ORDER, lambda: purchases.facts_of(account, order, receipt.coupons)
    )
    return receipt


def quote(account: Account, order: Purchase, *, spread_gap: bool = True) -> Earning:
    facts = order.facts() if account.programme.has_earning_conditions else None
    return earning.quote(account, order.identity, order.basket, spread_gap=spread_gap, facts=facts)


def preview(account: Account, order: Purchase) -> tuple[Earning, list[Outcome] | None]:
    """What an order would earn. Campaigns have outcomes only for a customer who is known and active."""
    customer = customers.look_up(account, order.identity)
    if customer is None or not customer.is_active:
        return quote(account, order), None
    # The purchase goes first, because the tier that it reaches may open a campaign.
    with account.rehearsal():
        receipt = purchases.complete(account, order)
        return receipt.earning, events.fire(account, customer, Event(PLACE_ORDER, order.facts()))
