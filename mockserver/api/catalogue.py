"""Every operation of the vendor's: those that are built, and those that answer 501."""

from collections.abc import Callable
from types import ModuleType

from mockserver.api.declaration import DECLARED, Operation, select_endpoints
lazy from mockserver.api.resources import (
    activities,
    batches,
    challenges,
    configurations,
    coupon_endpoint,
    coupons,
    customers,
    events,
    holds,
    leaderboard,
    ledger,
    mobile,
    notifications,
    orders,
    payments,
    progress,
    promotions,
    referrals,
    summaries,
    transactions,
    widget,
)

# Each module, and the first words of its paths. It is imported when a request first has one of them.
_RESOURCES: list[tuple[Callable[[], ModuleType], list[str]]] = [
    (lambda: orders, ["orders"]),
    (lambda: payments, ["payments"]),
    (lambda: transactions, ["transactions"]),
    (lambda: holds, ["transactions"]),
    (lambda: ledger, ["transactions"]),
    (lambda: coupons, ["coupons", "customers"]),
    (lambda: promotions, ["coupons"]),
    (lambda: customers, ["customers"]),
    (lambda: progress, ["customers"]),
    (lambda: activities, ["customers"]),
    (lambda: notifications, ["customers"]),
    (lambda: events, ["events"]),
    (lambda: challenges, ["customers"]),
    (lambda: leaderboard, ["leaderboard"]),
    (lambda: referrals, ["referrals", "customers", "configurations"]),
    (lambda: batches, ["batch", "batches"]),
    (lambda: configurations, ["configurations"]),
    (lambda: summaries, ["configurations"]),
    (lambda: coupon_endpoint, ["configurations"]),
    (lambda: mobile, ["mobile", "api"]),
    (lambda: widget, ["api"]),
]

_NO_FIELDS_EXPLAINED = "the vendor explains none of its fields, nor what they would change"

NOT_BUILT = {
    ("GET", "/configurations/rewards/coupons"): _NO_FIELDS_EXPLAINED,
    ("PUT", "/configurations/rewards/coupons"): _NO_FIELDS_EXPLAINED,
    ("GET", "/customers/{customerId}/automation"): "the vendor gives no sample and no list of step types",
}

WRONG_PATHS_IN_VENDOR_PAGES = {
    "/customers/validateReferrerCode": "GET /referrals/validate",
    "/customers/{customerId}/promotions": "GET /customers/{customerId}/coupons",
    "/event": "POST /events",
    "/hold-points": "POST /transactions/hold",
    "/orders/calculate": "POST /orders/cashback",
    "/transaction/cashback": "POST /transactions/cashback",
    "/locks/{lockReference}": "POST /coupons/validate",
}
"""Paths that the vendor's pages show and its API lacks, each with the route to use."""


def all_operations() -> list[Operation]:
    return select_endpoints([load() for load, _ in _RESOURCES], DECLARED)


def operations_under(word: str) -> list[Operation]:
    """All whose path starts with this word."""
    listed = select_endpoints([load() for load, words in _RESOURCES if word in words], DECLARED)
    return [each for each in listed if each.path.split("/")[1] == word]
