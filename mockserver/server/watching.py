"""Telling a sandbox's watch what the app has done."""

import re

from mockserver.api import parsing, routing
from mockserver.api.declaration import Operation
from mockserver.api.models import Identified
from mockserver.audit.lost_writes import Write
from mockserver.formats.text import counted, shorten
from mockserver.judging import kinds
from mockserver.judging.calls import Call
from mockserver.judging.kinds import Kind
from mockserver.judging.loose_ends import FOLLOWED_KINDS
from mockserver.loyalty.records import CouponUse
from mockserver.sandbox.registry import Registry
from mockserver.sandbox.sandbox import Sandbox
from mockserver.server import lost_replies
from mockserver.server.exchange import Exchange, identity_in
from mockserver.server.replies import Answer, is_success

_WRITING_METHODS = ("POST", "PUT", "PATCH", "DELETE")
_ASKS_FOR_A_LOCK = re.compile(rb'"lock"\s*:\s*"?true', re.IGNORECASE)
_ITEM_KEYS = (("orderId", "transactionId"), parsing.CUSTOMER_KEYS)
_TOO_MANY_REQUESTS = 429


def note(registry: Registry, exchange: Exchange, own: Answer | None, sent: Answer | None) -> Call | None:
    """`own` is the answer that the request earned, and `sent` is what a fault left of it."""
    sandbox = exchange.sandbox or registry.get(exchange.api_key) or registry.answerable_for_strays()
    watch, name = sandbox.watch, exchange.v4_name
    has_run = is_success(own) and not exchange.is_stopped
    is_routine = has_run and name and kinds.WRITES.get(name) not in FOLLOWED_KINDS
    if (is_routine and not watch.stretch and not watch.unfinished.awaits_any_call) or exchange.is_the_tests:
        return None
    call = _call_in(exchange, sandbox, own, sent)
    if call.request_id and (registry.get(exchange.api_key) or registry.first) is not sandbox:
        call.request_id = None  # It is in another sandbox's journal.
    text = exchange.scope["raw_path"], exchange.body
    watch.unfinished.note(
        sandbox.world,
        call,
        exchange.notes.changes,
        names=lambda reference: any(reference.encode() in each for each in text),
    )
    if watch.stretch:
        watch.stretch.add(call, is_struck=exchange.is_struck)
    return call


def kind_of(exchange: Exchange) -> Kind | None:
    """None for a read. A request that has no route is taken for the one that it is nearest to."""
    if exchange.method not in _WRITING_METHODS:
        return None
    if (name := exchange.v4_name) is None:
        if (nearest := _nearest_operation(exchange)) is None:
            return kinds.UNKNOWN
        name = nearest.v4_name
    if name in kinds.VALIDATIONS:
        request = exchange.request
        if not (getattr(request, "lock", None) if request else _ASKS_FOR_A_LOCK.search(exchange.body)):
            return None
    return kinds.WRITES.get(name)


def has_written(exchange: Exchange) -> bool:
    """For a request that was answered with success."""
    kind = None if exchange.is_stopped else kind_of(exchange)
    return bool(exchange.notes.reservation if kind is kinds.LOCK else kind)


def route_of(exchange: Exchange) -> str:
    match = exchange.match
    return f"{exchange.method} {match.operation.path if match.operation else shorten(exchange.scope['path'])}"


def _call_in(exchange: Exchange, sandbox: Sandbox, own: Answer | None, sent: Answer | None) -> Call:
    notes, fault = exchange.notes, exchange.fault
    is_refused = own is not None and 400 <= own.status < 500 and own.status != _TOO_MANY_REQUESTS
    is_injected = fault is not None and fault.answers and fault.when == "before"
    kind = kind_of(exchange)
    is_malformed = is_refused and not is_injected and not exchange.is_well_formed
    took_effect = is_success(own) and not is_injected
    write, ids = _write_in(exchange, sandbox, kind)
    return Call(
        route=route_of(exchange),
        kind=kind,
        status=sent.status if sent else None,
        took_effect=took_effect,
        has_written=took_effect and has_written(exchange),
        customer_id=notes.customer_id or (identity_in(exchange).customer_id if kind else None) or None,
        order_id=notes.order_id,
        write=write,
        ids=ids,
        has_burned=CouponUse in {type(after) for _, after in notes.changes},
        coupon_codes=_validated_codes(exchange),
        reason=notes.reason,
        request_id=exchange.journal_id,
        is_v3=exchange.match.is_v3,
        is_malformed=is_malformed,
        found_busy=exchange.found_busy,
    )


def _write_in(exchange: Exchange, sandbox: Sandbox, kind: Kind | None) -> tuple[Write | None, frozenset[str]]:
    """How it moves points, and the shop's ids in it. A batch goes by its customers and its first id."""
    request = None if exchange.is_stopped else exchange.request
    if kind and kind.is_batch and (items := getattr(request, "body", None)):
        ids, named = ([*filter(None, (parsing.id_in(item, keys) for item in items))] for keys in _ITEM_KEYS)
        write = Write(kind.noun, counted(len(items), "item"), min(ids, default=None), frozenset(named))
        return write, frozenset(ids)
    single = lost_replies.write_in(request, sandbox.world) if isinstance(request, Identified) else None
    return single, frozenset([single.id] if single and single.id else ())


def _validated_codes(exchange: Exchange) -> tuple[str, ...]:
    operation = exchange.match.operation
    if operation is None or kinds.WRITES.get(operation.v4_name) is not kinds.LOCK:
        return ()
    return exchange.match.arguments or tuple(getattr(exchange.request, "coupons", ()))


def _nearest_operation(exchange: Exchange) -> Operation | None:
    method, local_path = exchange.method, exchange.match.local_path
    for other_method in exchange.match.allowed_methods:
        return routing.match(other_method, exchange.scope["raw_path"]).operation
    meant = routing.route_meant_by(local_path) or routing.nearest_route(method, local_path)
    if meant is None:
        return None
    method, _, path = meant.partition(" ")
    return routing.match(method, path.encode()).operation
