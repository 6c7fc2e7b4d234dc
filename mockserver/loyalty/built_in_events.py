"""The events that the rules fire themselves."""

PLACE_ORDER = "place_order"
PAYMENT_PROCESSED = "payment_processed"
ORDER_REFUNDED = "order_refunded"
POINTS_REDEEMED = "points_redeemed"
CREATE_ACCOUNT = "create_account"
FRIEND_REFERRED = "friend_referred"
STREAK_PROGRESSION = "streak_progression"

IN_ABSENCE = (ORDER_REFUNDED, FRIEND_REFERRED, STREAK_PROGRESSION)
"""These happen to a customer who has done nothing, so they are no visit."""

WITH_EXTRA = (PLACE_ORDER, PAYMENT_PROCESSED)
"""These also have any key that the shop sends in an `extra`."""

OF_THE_FRIENDS_ORDER = ("total_price", "total_discount", "merchant_id", "merchant_name", "discount_codes")
"""What `friend_referred` takes over from the event that did the friend's last step."""

METADATA = {
    PLACE_ORDER: (
        """
        order_id cart_id total_paid total_price total_discount total_items unique_items product_id
        product_sku product_category product_vendor collection_id title tag weight channel_type
        discount_codes merchant_name branch_name sku vendor category collection merchant_id source
        has_points_redemption has_coupon_redemption redeemed_points line_discount discount line_tax taxes
        """.split()
    ),
    PAYMENT_PROCESSED: (
        """
        paymentId totalPaid totalAmount totalDiscount totalProcessingFees totalTax channel serviceId
        serviceName serviceProvider amount tax discount tags category paymentDate
        """.split()
    ),
    ORDER_REFUNDED: ["order_id", "refund_id", "refunded_amount", "refunded_points"],
    POINTS_REDEEMED: [
        "redeemed_points",
        "redeemed_points_value",
        "reference_transaction_id",
        "player_id",
        "timestamp",
    ],
    CREATE_ACCOUNT: [],
    FRIEND_REFERRED: ["referred_friend_id", "referred_friend_name", *OF_THE_FRIENDS_ORDER],
    STREAK_PROGRESSION: [
        "campaign_id",
        "campaign_name",
        "current_streak_duration",
        "longest_streak_duration",
    ],
}
"""The keys that each one has, so that a misspelt condition can be told from one on a shop's own `extra`."""
