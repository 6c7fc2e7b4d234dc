"""Automatic coupons, which are the programme's promotions."""

from pydantic import Field

from mockserver.api.checkout import LineItems
from mockserver.api.declaration import Keys, operation
from mockserver.api.models import Figure, Identified, MerchantWithKnownBranch, Reply
from mockserver.formats.fields import Amount, Id
from mockserver.loyalty import promotions
from mockserver.loyalty.account import Account
from mockserver.loyalty.basket import Basket
from mockserver.loyalty.programme.promotions import PromotionType
from mockserver.loyalty.records import ZERO


class AutomaticCouponRequest(Identified):
    cart_id: Id
    total_price: Amount | None = None
    total_shipping: Amount | None = None
    line_items: LineItems | None = None
    merchant: MerchantWithKnownBranch | None = None

    def basket(self) -> Basket:
        return Basket(
            total_paid=ZERO,
            lines=tuple(item.line() for item in self.line_items or ()),
            total_price=self.total_price,
            total_shipping=self.total_shipping,
            merchant=self.merchant.unique_id if self.merchant else None,
        )


class DiscountedItem(Reply):
    product_id: str | None
    quantity: Figure
    discount: Figure = Field(description="For the whole line.")
    price: Figure | None


class AutomaticCoupon(Reply):
    is_applied: bool = False
    coupon_name: str | None = None
    discount_amount: Figure = 0
    discount_type: PromotionType | None = None
    discounted_items: list[DiscountedItem] = Field(default_factory=list)


@operation(
    "POST",
    "/coupons/automatic",
    keys=Keys.API_KEY,
    example={
        "customerId": "alice",
        "cartId": "cart-1",
        "totalPrice": 150,
        "lineItems": [{"productId": "mug", "price": 50, "quantity": 3, "collection": ["mugs"]}],
    },
)
def apply_automatic_coupon(account: Account, body: AutomaticCouponRequest) -> AutomaticCoupon:
    """Find the best promotion for a cart. An order with the same cartId counts one use of it."""
    best = promotions.offer(account, body.identity, body.cart_id, body.basket())
    if best is None:
        return AutomaticCoupon()
    return AutomaticCoupon(
        is_applied=True,
        coupon_name=best.promotion.title,
        discount_amount=best.amount,
        discount_type=best.promotion.type,
        discounted_items=[
            DiscountedItem(
                product_id=line.product_id, quantity=line.quantity, discount=share, price=line.price
            )
            for line, share in best.shares
        ],
    )
