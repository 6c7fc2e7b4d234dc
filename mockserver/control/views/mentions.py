"""The ids in a journal's entry. They are gathered when someone first looks, and then kept."""

import re
from collections.abc import Iterator, Sequence
from urllib.parse import parse_qsl

from mockserver.api import routing
from mockserver.formats import jsonio
from mockserver.formats.limits import MAX_ID_LENGTH
from mockserver.formats.settings import as_typed
from mockserver.formats.text import Unreadable
from mockserver.loyalty.records import Coupon, Hold, Lock
from mockserver.sandbox.journal import Entry

_KEYS = {
    "customer": "customerId playerUniqueId forCustomerId",
    "order": "orderId paymentId reverseTransactionId reversedTransactionId",
    "transaction": "transactionId refundTransactionId",
    "hold": "holdReference holdReferenceId pointsHoldReference",
    "lock": "lockReference couponsLockReference",
    "coupon": "code coupons couponCodes discountCodes",
    "job": "jobId batchId",
    "other": "cartId gameballId gameballTransactionId referrerCode body",
}
_KINDS = {key.lower(): kind for kind, keys in _KEYS.items() for key in keys.split()}
_SCALAR = r'"(?:[^"\\]|\\.)*+"|\d++'
# Not parsed as JSON, because a body may be malformed or cut short.
_FIELD = re.compile(
    rf'"({"|".join(_KINDS)})"\s*:\s*({_SCALAR}|\[(?:\s*+(?:{_SCALAR})\s*+,?)++\])', re.IGNORECASE
)


def mentions_in(entry: Entry) -> Sequence[tuple[str, str]]:
    """Pairs of a kind and an id, those of the request first."""
    if entry.mentions is None:
        found = (*_sent(entry), *_written(entry))
        entry.mentions = list(dict.fromkeys(each for each in found if 0 < len(each[1]) <= MAX_ID_LENGTH))
    return entry.mentions


def _sent(entry: Entry) -> Iterator[tuple[str, str]]:
    match = routing.match(entry.method, entry.path.encode("latin-1"))
    fields = (
        list(zip(match.operation.path_parameters, match.arguments, strict=True)) if match.operation else []
    )
    fields += parse_qsl(entry.query.decode("latin-1"))
    fields += _fields_in(entry.request_body)
    if entry.status and entry.status < 300:  # An error's `code` names no coupon.
        fields += _fields_in(entry.response_body)
    return ((_KINDS[key.lower()], value) for key, value in fields if key.lower() in _KINDS)


def _fields_in(body: bytes) -> Iterator[tuple[str, str]]:
    for key, text in _FIELD.findall(body.decode(errors="replace")):
        try:
            value = jsonio.loads(text.encode())
        except Unreadable:
            continue
        yield from ((key, as_typed(each)) for each in (value if isinstance(value, list) else [value]))


def _written(entry: Entry) -> Iterator[tuple[str, str]]:
    """An order that burns by a lock does not name the coupons, for one."""
    if entry.notes.customer_id:
        yield "customer", entry.notes.customer_id
    for before, after in entry.notes.changes:
        match after or before:
            case Hold(reference=reference):
                yield "hold", reference
            case Lock(reference=reference):
                yield "lock", reference
            case Coupon(code=code):
                yield "coupon", code
