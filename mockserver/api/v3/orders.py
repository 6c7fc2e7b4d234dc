"""Orders, whose lines may have no prices, and which may spend points without a hold."""

from typing import Annotated

from msgspec.structs import replace
from pydantic import Field

from mockserver.api.checkout import LineItem
from mockserver.api.declaration import Keys
from mockserver.api.models import Reply, source_of
from mockserver.api.resources.orders import Cart
from mockserver.api.v3.declaration import twin_of
from mockserver.api.v3.models import PHP_LIST, NameList, OfPlayer
from mockserver.audit import vendor_rules
from mockserver.audit.findings import Finding
from mockserver.audit.lost_writes import Write
from mockserver.audit.orders import place_audited
from mockserver.formats.fields import MANY, Amount, FreeForm, Id, Name, Time
from mockserver.loyalty.account import Account
from mockserver.loyalty.purchases import Purchase
from mockserver.loyalty.spending import points_named
from mockserver.sandbox.journal import Notes


class OrderLine(LineItem):
    added_by_sdks = frozenset({"tag"})

    tags: NameList | None = None
    category: NameList | None = None
    collection: NameList | None = None


class PlayerOrder(OfPlayer, Cart):
    order_id: Id
    order_date: Time | None = Field(None, description="Now, if it is left out.")
    total_price: Amount
    line_items: Annotated[list[OrderLine], MANY, PHP_LIST] | None = None  # type: ignore[assignment]
    discount_codes: NameList | None = Field(None, description="Shown to campaigns, and not burned.")
    hold_reference: Name | None = None
    redeemed_amount: Amount | None = Field(None, description="Spent in points, if there is no hold.")
    guest: bool | None = None
    extra: FreeForm | None = None

    def advice(self, account: Account | None) -> list[Finding]:
        return super().advice(account) + vendor_rules.on_extra(self.extra)

    def fingerprint(self, account: Account) -> Write:
        return self.fingerprint_of(self.order_id)

    def order(self, account: Account | None) -> Purchase:
        """With no account, what redeemedAmount is in points is unknown."""
        basket = self.basket()
        is_priced = any(line.price is not None for line in basket.lines)
        return Purchase(
            id=self.order_id,
            identity=self.identity,
            source=source_of(self.order_id, self.order_date, self.merchant),
            basket=basket if is_priced else replace(basket, lines=()),
            guest=bool(self.guest),
            hold_reference=self.hold_reference,
            unheld_points=points_named(account, self.redeemed_amount, None) if account else 0,
            extra=self.extra,
            unpriced_lines=() if is_priced else basket.lines,
            discount_codes=self.discount_codes or (),
        )


class OrderPlaced(Reply):
    player_unique_id: str
    redeemed_points: int
    rewarded_points: int


@twin_of(
    "track_order",
    route="POST /order",
    keys=Keys.BOTH,
    reply="ours",
    example={"playerUniqueId": "alice", "orderId": "order-1", "totalPrice": 120, "totalPaid": 120},
    links={
        "refund_transaction": {
            "playerUniqueId": "$response.body#/playerUniqueId",
            "reverseTransactionId": "$request.body#/orderId",
        }
    },
)
def send_order(account: Account, body: PlayerOrder, notes: Notes) -> OrderPlaced:
    """Record an order: spend its hold or its redeemed amount, and award its points."""
    receipt = place_audited(account, body.order(account), notes.findings)
    notes.earning = receipt.earning
    return OrderPlaced(
        player_unique_id=body.customer_id,
        redeemed_points=receipt.redeemed_points,
        rewarded_points=receipt.earning.points,
    )
