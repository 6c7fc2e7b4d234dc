"""Auditing what a file holds: an order of v4 or of v3, or a batch. Of anything else, it says what that is."""

import re
from collections.abc import Iterator
from contextlib import contextmanager
from typing import Any

import msgspec
from pydantic import Field

from mockserver.api.parsing import parse
from mockserver.api.resources.orders import audit_document
from mockserver.api.v3.orders import PlayerOrder
from mockserver.audit.findings import Finding
from mockserver.audit.orders import audit_unplaced
from mockserver.formats.fields import Amount, Name
from mockserver.formats.jsonio import TOO_DEEP
from mockserver.formats.text import Unreadable, decode
from mockserver.loyalty.records import ZERO

_decode_array = msgspec.json.Decoder(list[msgspec.Raw]).decode
_CONVERSION_KEYS = {"items", "total", "savings", "order"}
_SEND_OURS = (
    "Audit the order that your shop sends to Gameball, or run its tests under "
    "`gameball-sandbox exec --fail-on-findings`"
)
_NOT_JSON = "is not JSON, which orders must be. For a scenario or a sheet, use `gameball-sandbox check`"
_PLATFORMS = {
    "a WooCommerce order": {"line_items", "total"},
    "a Square order": {"line_items", "total_money"},
    "a Shopify order": {"line_items"},
    "a Magento order": {"grand_total"},
}
_RECORDINGS = {
    "a WireMock mapping": {"request", "response"},
    "a file of WireMock mappings": {"mappings"},
}


class DraftPlayerOrder(PlayerOrder):
    """As in v4, a draft needs only totalPaid."""

    customer_id: Name = Field("", alias="playerUniqueId")
    order_id: Name = ""
    total_price: Amount | None = None  # type: ignore[assignment]


def payloads_in(name: str, data: bytes) -> list[tuple[int, str]]:
    """The first line and the text of each JSON value."""
    with _as_json_unless_named_otherwise(name):
        text = decode(data)
    # Before it is parsed, since a recording is large and may hold what JSON must not.
    if re.match(r'\s*\{\s*"log"\s*:\s*\{', text):
        raise Unreadable(_for_verify("a HAR file"))
    if re.match(r"(---\s+)?interactions:", text):
        raise Unreadable(_for_verify("a vcrpy cassette"))
    with _as_json_unless_named_otherwise(name):
        return _split_json(text.encode())


def _split_json(data: bytes) -> list[tuple[int, str]]:
    """Return the first line and the text of each top-level value, or of each element if it is an array."""
    try:
        values = [
            bytes(element)
            for value in msgspec.json.Decoder(msgspec.Raw).decode_lines(data)
            for element in (_decode_array(value) if memoryview(value)[0] == ord("[") else [value])
        ]
    except RecursionError:
        raise Unreadable(TOO_DEEP) from None
    except ValueError as error:
        lines = [(number, line) for number, line in enumerate(data.decode().split("\n"), 1) if line.strip()]
        object_count = sum(line.startswith("{") and line.rstrip().endswith("}") for _, line in lines)
        if 2 * object_count >= len(lines) and not re.match(rb"\s*(\[|.*\[\s*\n)", data):
            return lines  # JSON Lines: each is parsed separately, so an invalid one does not hide the rest.
        cause, _, offset = str(error).removeprefix("JSON is malformed: ").partition(" (byte ")
        line = data.count(b"\n", 0, int(offset[:-1])) + 1 if offset else lines[-1][0]
        raise Unreadable(f"is not valid JSON: {cause.lower()}", line) from None
    payloads, line, end = [], 1, 0
    for payload in values:
        start = data.index(payload, end)
        line += data.count(b"\n", end, start)
        payloads.append((line, payload.decode()))
        line, end = line + payload.count(b"\n"), start + len(payload)
    return payloads


def orders_in(document: Any) -> list[Any]:
    match document:
        case {"body": list(orders)} if "totalPaid" not in document:
            return orders
        case dict() if document.keys() - {"warnings"} == _CONVERSION_KEYS:  # The output of `convert`.
            return [document["order"]]
    return [document]


def audit_any(order: Any) -> list[Finding]:
    keys = {key.casefold().replace("_", "") for key in order} if isinstance(order, dict) else set()
    # Magento's order has a total_paid too.
    if ("totalpaid" not in keys or "grandtotal" in keys) and (other := _what_else(order)):
        raise Unreadable(other)
    if "playeruniqueid" not in keys or "customerid" in keys:
        return audit_document(order)
    advice: list[Finding] = []
    draft = parse(DraftPlayerOrder, order, advice)
    found = audit_unplaced(None, draft.order(None), draft.redeemed_amount or ZERO)
    found += advice + draft.advice(None)
    return [each._replace(order_id=draft.order_id or None, customer_id=draft.customer_id) for each in found]


@contextmanager
def _as_json_unless_named_otherwise(name: str) -> Iterator[None]:
    try:
        yield
    except Unreadable:
        if name.lower().endswith((".csv", ".tsv", ".xlsx", ".yaml", ".yml")):
            raise Unreadable(_NOT_JSON) from None
        raise


def _for_verify(kind: str) -> str:
    return f"seems to be {kind}. Use `gameball-sandbox verify` on it, which audits its orders too"


def _what_else(document: Any) -> str | None:
    match document:
        case {"order": dict(inner)} | {"orders": [dict(inner), *_]}:
            return _what_else(inner) or "has its orders under a key. Give one order, an array or JSON Lines"
        case {"items": [{"paidPrice": _}, *_]}:
            return (
                "seems to be an order with tax-inclusive prices. Use `gameball-sandbox convert` on it first"
            )
        case {"format": str(), "tables": _} | {"program": dict()} | {"customers": list()}:
            return "seems to be a scenario or a snapshot. Use `gameball-sandbox check` on it"
        case {"interactions": _, "consumer": _}:
            return "seems to be a pact. Run Pact's verifier against a sandbox"
        case dict() if kind := _kind_among(_RECORDINGS, document):
            return _for_verify(kind)
        case dict() if kind := _kind_among(_PLATFORMS, document):
            return f"seems to be {kind}, and not Gameball's. {_SEND_OURS}"
    return None


def _kind_among(kinds: dict[str, set[str]], document: dict[str, Any]) -> str | None:
    return next((kind for kind, keys in kinds.items() if keys <= document.keys()), None)
