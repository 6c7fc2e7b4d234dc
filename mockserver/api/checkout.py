"""The models that orders and payments share, and their way into and out of the earning rules."""

from datetime import datetime
from decimal import Decimal
from typing import Annotated, Any

from pydantic import Field

from mockserver.api.models import Channel, Figure, Identified, LocalTime, Merchant, Reply, Request, source_of
from mockserver.audit import vendor_rules
from mockserver.audit.findings import Finding
from mockserver.formats.fields import MANY, Amount, FreeForm, Name, Names, Number, Text
from mockserver.loyalty.account import Account
from mockserver.loyalty.basket import ONE, Basket, Line
from mockserver.loyalty.earning import Part
from mockserver.loyalty.programme import MAX_RETURN_WINDOW_DAYS
from mockserver.loyalty.purchases import Purchase
from mockserver.loyalty.refunds import ReturnedLine


class LineItem(Request):
    product_id: Name | None = None
    sku: Name | None = None
    title: Text | None = None
    quantity: Amount | None = None
    price: Number | None = Field(None, description="Of one unit, before tax and discount.")
    taxes: Amount | None = Field(None, description="For the whole line.")
    discount: Amount | None = Field(None, description="For the whole line.")
    tags: Names | None = None
    category: Names | None = None
    collection: Names | None = None
    weight: Amount | None = None
    vendor: Text | None = None
    extra: FreeForm | None = None

    def line(self) -> Line:
        quantity = ONE if self.quantity is None else self.quantity
        collections = tuple(self.collection or ())
        return Line(
            self.product_id,
            self.sku,
            self.price,
            quantity,
            self.taxes,
            self.discount,
            collections,
            self.title,
            self.category,
            self.tags,
            self.vendor,
            self.weight,
            self.extra,
        )

    def returned(self) -> ReturnedLine:
        return ReturnedLine(self.product_id, self.sku, self.quantity, self.line().net)


LineItems = Annotated[list[LineItem], MANY]


class Redemption(Request):
    points_hold_reference: Name | None = None
    coupons_lock_reference: Name | None = None
    coupon_codes: Names | None = None


class CashbackConfigurations(Request):
    return_window: Annotated[int, Field(ge=0, le=MAX_RETURN_WINDOW_DAYS)] | None = Field(
        None, description="Days for which the points stay pending."
    )


class Checkout(Identified):
    redemption: Redemption | None = None
    cashback_configurations: CashbackConfigurations | None = None
    guest: bool | None = None
    channel: Channel = None
    extra: FreeForm | None = None

    def advice(self, account: Account | None) -> list[Finding]:
        return super().advice(account) + vendor_rules.on_extra(self.extra)

    def purchase(
        self,
        purchase_id: str,
        time: datetime,
        merchant: Merchant | None,
        basket: Basket,
        cart_id: str | None = None,
    ) -> Purchase:
        redemption, configurations = self.redemption, self.cashback_configurations
        return Purchase(
            id=purchase_id,
            identity=self.identity,
            source=source_of(purchase_id, time, merchant),
            basket=basket,
            guest=bool(self.guest),
            return_window_days=configurations.return_window if configurations else None,
            hold_reference=redemption.points_hold_reference if redemption else None,
            lock_reference=redemption.coupons_lock_reference if redemption else None,
            coupon_codes=[code for code in redemption.coupon_codes or () if code] if redemption else (),
            channel=self.channel,
            extra=self.extra,
            cart_id=cart_id,
        )


class EarnedFigures(Reply):
    decimal_points: Figure
    points: int
    score: int


class PreviewFigures(Reply):
    quantity: Figure
    total_decimal_points: Figure
    total_points: int
    total_score: int
    reward_wallet_factor: Figure
    campaign_id: int | None
    campaign_name: str | None
    campaign_end_date: LocalTime | None
    campaign_impact_wallet_factor: Figure
    campaign_impact_points: Figure


def earned_figures(account: Account, part: Part) -> dict[str, Any]:
    units = _units_shown(account, part)
    exact = part.exact_points / units
    points = part.points if units is ONE else int(exact)  # A whole line's are rounded by the rules.
    return {"decimal_points": exact, "points": points, "score": int(part.exact_score / units)}


def preview_figures(account: Account, part: Part) -> dict[str, Any]:
    campaign = part.campaign
    return {
        **{f"total_{name}": value for name, value in earned_figures(account, part).items()},
        "quantity": part.line.quantity,
        "reward_wallet_factor": part.rate,
        "campaign_id": campaign.id if campaign else None,
        "campaign_name": campaign.name if campaign else None,
        "campaign_end_date": campaign.end_date if campaign else None,
        "campaign_impact_wallet_factor": campaign.multiplier if campaign else 0,
        "campaign_impact_points": (part.exact_points - part.exact_base_points) / _units_shown(account, part),
    }


def _units_shown(account: Account, part: Part) -> Decimal:
    return (part.line.quantity or ONE) if account.dialect.lines_are_per_unit else ONE
