"""The statuses and error codes with which an operation can refuse.

The vendor lists its codes for the whole API. So a code is allowed everywhere, unless it speaks of something
that an operation does not do.
"""

from mockserver.api.declaration import Operation
from mockserver.loyalty.errors import CATALOGUE, TooLarge

_PURCHASES = {"track_order", "track_payment", "reward_cashback"}
_SPENDING = _PURCHASES | {"redeem_points", "hold_points", "adjust_points", "generate_coupon", "send_otp"}
_REFUNDS = {"refund"}
_REGISTRATIONS = _PURCHASES | {"save_customer", "send_events", "validate_referrer_code"}

_ONLY_FROM = {
    **dict.fromkeys((3008, 7001, 7002, 7003, 7004, 7005, 7006), _REGISTRATIONS),
    **dict.fromkeys((9000, 9001, 9005), _REFUNDS),
    9002: _REFUNDS | {"activate_points", "get_order_transactions"},
    **dict.fromkeys((9003, 9004, 9007), _SPENDING | _REFUNDS | {"burn_coupons"}),
    9006: _SPENDING | {"get_hold", "release_hold"},
    9008: _SPENDING | _REFUNDS,
}
_OF_A_BODY = (3002, 3013)
_USUAL = (7000, 3003, 3000, 1000)


def statuses_by_code(operation: Operation) -> dict[int, set[int]]:
    has_a_body = operation.body_model is not None
    codes = {
        code: {listing.status}
        for code, listing in CATALOGUE.items()
        if operation.name in _ONLY_FROM.get(code, [operation.name]) and (has_a_body or code not in _OF_A_BODY)
    }
    if has_a_body:
        codes[TooLarge.code].add(TooLarge.status)
    return codes


def nearest_code(code: int, status: int, real: dict[int, set[int]]) -> int:
    """Of the same thousand, since each has a subject. If the operation has none of those, a usual one."""
    choices = [each for each in real if each // 1000 == code // 1000] or _USUAL
    return min(choices, key=lambda each: (status not in real[each], abs(each - code)))
