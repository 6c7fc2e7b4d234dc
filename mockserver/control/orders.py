"""Auditing and converting an order, neither of which changes anything."""

from typing import Any

from mockserver.api.models import Reply
from mockserver.api.resources.orders import DraftOrder, audit_document
from mockserver.audit.converter import Conversion, TaxInclusiveOrder, Units, convert
from mockserver.control.declaration import control
from mockserver.control.journal import FindingView
from mockserver.formats.settings import Settings
from mockserver.sandbox.sandbox import Sandbox

_JACKET = {
    "id": "jacket",
    "name": "Jacket",
    "quantity": 1,
    "originalPrice": 219,
    "paidPrice": 175.2,
    "tax": 0,
    "currency": "USD",
}


class Audit(Reply):
    findings: list[FindingView]


class ConvertQuery(Settings):
    units: Units | None = None


@control(
    "POST",
    "/orders/audit",
    document_model=DraftOrder,
    example={"totalPrice": 100, "totalDiscount": 10, "totalPaid": 100},
)
def audit_order(sandbox: Sandbox, document: Any) -> Audit:
    """Check one order's payload."""
    return Audit(findings=[FindingView.of(finding) for finding in audit_document(document, sandbox.world)])


@control(
    "POST",
    "/orders/convert",
    document_model=TaxInclusiveOrder,
    example={"orderId": "order-1", "items": [_JACKET]},
)
def convert_order(query: ConvertQuery, document: Any) -> Conversion:
    """Turn an order with per-unit, tax-inclusive prices into a Gameball order."""
    return convert(document, query.units)
