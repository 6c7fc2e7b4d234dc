"""Every control route, gathered by importing the modules that declare them."""

from mockserver.api.declaration import select_endpoints
from mockserver.control import (
    clock,
    corrections,
    declaration,
    endings,
    explorations,
    faults,
    journal,
    orders,
    outboxes,
    pact,
    programme,
    reports,
    sandboxes,
    tokens,
)
from mockserver.control.run_report import routes as run_reports
from mockserver.control.views import batches, coupons, customers, ledger, lookup

# In the order of the OpenAPI document.
_MODULES = [
    *(sandboxes, programme, clock, faults, journal, reports, endings, explorations, run_reports),
    *(pact, outboxes, tokens, orders, corrections),
    *(customers, ledger, coupons, batches, lookup),
]


def all_controls() -> list[declaration.Control]:
    return select_endpoints(_MODULES, declaration.CONTROLS)
