"""One request to a vendor route, and the arguments that it gives its operation."""

import contextlib
from collections.abc import Sequence
from functools import cached_property
from typing import Any
from urllib.parse import parse_qsl

from starlette.types import Scope

from mockserver.api import bodies, parsing, routing
from mockserver.api.declaration import Operation
from mockserver.api.models import Request
from mockserver.audit import vendor_rules
from mockserver.formats.limits import MAX_ID_LENGTH
from mockserver.formats.mistakes import keys_at
from mockserver.formats.settings import as_typed
from mockserver.loyalty import customers
from mockserver.loyalty.customers import Identity
from mockserver.loyalty.errors import BadValue, Refusal
from mockserver.loyalty.tables import Table
from mockserver.sandbox.journal import Notes
from mockserver.sandbox.sandbox import Sandbox
from mockserver.sandbox.world import World
from mockserver.scenario.model import FaultRule
from mockserver.server.protocol import HAS_HUNG_UP

_LARGE_BODY_BYTES = 256 * 1024
_ORDER_KEYS = ("orderId", "paymentId", "reverseTransactionId", "reversedTransactionId")


class Exchange:
    is_well_formed = False  # Its keys, route and shape have passed.
    is_struck = False  # Its fault is the one that its test is being explored under.
    is_of_a_pact = False  # It stands alone, so nothing that it begins is a loose end.
    is_stopped = False  # It succeeded and did nothing, because the programme is switched off.
    found_busy = False
    busy_ms = 0
    busy_customer: str | None = None
    journal_id: int | None = None

    def __init__(self, scope: Scope) -> None:
        self.scope = scope
        self.method: str = scope["method"]
        self.headers: dict[bytes, bytes] = dict(scope["headers"])
        self.api_key = self.headers.get(b"apikey", b"").decode("latin-1").strip()
        self.secret_key = self.headers.get(b"secretkey", b"").strip()
        self.match = routing.match(self.method, scope["raw_path"])
        self.body = b""
        self.notes = Notes()
        self.sandbox: Sandbox | None = None
        self.fault: FaultRule | None = None
        self.request: Request | None = None  # The parsed body.

    @property
    def query(self) -> dict[str, str]:
        query_string = self.scope["query_string"]
        return dict(parse_qsl(query_string.decode("latin-1"))) if query_string else {}

    @property
    def is_the_tests(self) -> bool:
        """A test's own calls set the scene, and say nothing about the app."""
        return self.is_of_a_pact or self.headers.get(b"x-sandbox-caller") == b"test"

    @cached_property
    def twins(self) -> Sequence[Operation]:
        """For a v3 request, the v4 operations that would do the same."""
        operation = self.match.operation
        if operation is None or operation.choose_twins is None:
            return operation.twins if operation else ()
        chosen = operation.choose_twins(_fields_in(self))
        return [twin for twin in operation.twins if twin.name in chosen] or operation.twins

    @property
    def v4_name(self) -> str | None:
        if (operation := self.match.operation) is None:
            return None
        return self.twins[0].name if operation.choose_twins else operation.v4_name

    def has_hung_up(self) -> bool:
        return bool(self.scope[HAS_HUNG_UP]())

    def is_for(self, customer_id: str) -> bool:
        """Whether the request names this customer, or something of theirs. It need not be valid."""
        if self.sandbox is None:
            return False
        world, named = self.sandbox.world, identity_in(self)
        customer = customers.look_up(world, Identity(customer_id))
        return named.customer_id == customer_id or bool(
            customer
            and (customer is customers.look_up(world, named) or customer.number == owner_in(self, world))
        )


def arguments_for(exchange: Exchange, operation: Operation, world: World) -> dict[str, Any]:
    notes = exchange.notes
    arguments: dict[str, Any] = _path_arguments(exchange, operation)
    query = exchange.query
    if model := operation.query_model:
        arguments["query"] = parsing.parse(model, query, notes.findings)
        notes.customer_id = getattr(arguments["query"], "customer_id", notes.customer_id)
    if model := operation.body_model:
        if query:
            sent = set(map(str.lower, query))
            misplaced = (key for key in keys_at(model, ()) if key.lower() in sent)
            notes.findings += map(vendor_rules.on_misplaced_field, misplaced)
        arguments["body"] = request = _parsed_body(exchange, model)
        notes.findings += request.advice(world)
        exchange.request = request
    if "notes" in operation.parameters:
        arguments["notes"] = notes
    return arguments


def _path_arguments(exchange: Exchange, operation: Operation) -> dict[str, str]:
    arguments = dict(zip(operation.path_parameters.values(), exchange.match.arguments, strict=True))
    for name, value in arguments.items():
        if len(value) > MAX_ID_LENGTH:
            raise BadValue(f"{name.replace('_', ' ')} must have at most {MAX_ID_LENGTH} characters")
    exchange.notes.customer_id = arguments.get("customer_id") or arguments.get("player_unique_id")
    exchange.notes.order_id = arguments.get("order_id")
    return arguments


def _parsed_body(exchange: Exchange, model: type[Request]) -> Request:
    notes, body = exchange.notes, exchange.body
    document = bodies.json_of(body, exchange.headers)
    try:
        return parsing.parse(model, document, notes.findings, is_large=len(body) > _LARGE_BODY_BYTES)
    finally:
        # Read after the repairs, and even from a refused body, so that the journal can be filtered by it.
        notes.customer_id = parsing.id_in(document, parsing.CUSTOMER_KEYS) or notes.customer_id
        notes.order_id = parsing.id_in(document, _ORDER_KEYS)


def _path_ids(exchange: Exchange) -> dict[str, str]:
    match = exchange.match
    return dict(zip(match.operation.path_parameters if match.operation else (), match.arguments, strict=True))


def _fields_in(exchange: Exchange) -> dict[str, Any]:
    """Those of the query, the body and the path, read as loosely as the operation would, in lower case."""
    sent: dict[str, Any] = exchange.query
    with contextlib.suppress(Refusal):
        document = bodies.json_of(exchange.body, exchange.headers)
        sent |= document if isinstance(document, dict) else {}
    return {key.lower(): as_typed(value) for key, value in (sent | _path_ids(exchange)).items()}


def identity_in(exchange: Exchange) -> Identity:
    sent, customer_keys = _fields_in(exchange), tuple(map(str.lower, parsing.CUSTOMER_KEYS))
    return Identity(*(parsing.id_in(sent, keys) for keys in (customer_keys, ("email",), ("mobile",))))


def owner_in(exchange: Exchange, world: World) -> int | None:
    """Whose hold, lock or transaction the path names."""
    tables: dict[str, Table[Any]] = {
        **dict.fromkeys(("holdReferenceId", "holdReference"), world.holds),
        **dict.fromkeys(("orderId", "transactionId"), world.transactions),
        "lockReference": world.locks,
    }
    owned = (tables[name].get(key) for name, key in _path_ids(exchange).items() if name in tables)
    return next((record.customer for record in owned if record), None)
