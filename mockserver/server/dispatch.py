"""From a request that has found its sandbox to its operation's answer: keys, rate limit, parse, run."""

from collections.abc import Callable
from functools import partial

from mockserver.api import routing
from mockserver.api.declaration import Operation
from mockserver.loyalty.errors import MissingKey, NotBuilt, SwitchedOff, UnknownCustomer, UnknownKey
from mockserver.sandbox import rate_limits
from mockserver.server import access, busy
from mockserver.server.exchange import Exchange, arguments_for
from mockserver.server.replies import Answer
lazy from mockserver.api import switched_off


def dispatch(exchange: Exchange) -> Answer:
    match, sandbox = exchange.match, exchange.sandbox
    operation = match.operation
    # In v4 the key is checked before the path.
    if sandbox is None and (operation or match.is_v4):
        if not exchange.api_key:
            raise MissingKey(hint="the apikey header is missing")
        raise UnknownKey(hint="no sandbox has this apikey")
    if match.not_built:
        why = match.why_not_built and f", because {match.why_not_built}"
        raise NotBuilt(f"{match.not_built} is not implemented by gameball-sandbox{why}")
    if operation is None or sandbox is None:
        return _no_route(exchange)
    world = sandbox.world
    dialect = world.dialect
    if operation.name in dialect.absent_operations:
        exchange.notes.reason = "this route is absent in the observed dialect, or when hasLockRoute is false"
        return Answer(404)
    bearer = access.check_keys(exchange, sandbox, operation)
    if world.programme.rate_limits:
        rate_limits.admit(world, operation.rate_limit)
    arguments = arguments_for(exchange, operation, world)
    if bearer:
        access.check_customer(world, bearer, arguments)
    exchange.is_well_formed = True
    if world.programme.busy_ms or sandbox.watch.stretch:
        busy.enter(exchange, sandbox)
    mark, reply_to = len(world.changes), partial(operation.reply_to, world, **arguments)
    try:
        body = sandbox.run(
            reply_to if world.programme.is_enabled else partial(_while_off, exchange, operation, reply_to)
        )
    except UnknownCustomer:
        # One wrong path in the vendor's pages has the shape of a customer's path.
        if not match.is_v3 and routing.route_meant_by(match.local_path):
            return _no_route(exchange)
        raise
    exchange.notes.changes = [change[2:] for change in world.changes[mark:]]
    exchange.notes.misses = world.misses
    if status := dialect.bodiless_statuses.get(operation.name):
        return Answer(status)
    return Answer(operation.status, body)


def _while_off(exchange: Exchange, operation: Operation, reply_to: Callable[[], bytes]) -> bytes:
    is_stopped = exchange.v4_name in switched_off.STOPPED
    if exchange.match.is_v3:
        if is_stopped or exchange.v4_name == switched_off.BALANCE:
            raise SwitchedOff(hint="program.isEnabled is false")
        return reply_to()
    if not is_stopped:
        return switched_off.with_notice(operation, reply_to())
    exchange.notes.reason = "nothing was done, because program.isEnabled is false"
    exchange.is_stopped = True
    return switched_off.with_notice(operation, switched_off.blank_reply(operation, exchange.request))


def _no_route(exchange: Exchange) -> Answer:
    match = exchange.match
    exchange.notes.reason = routing.why_no_route(exchange.method, match)
    if match.allowed_methods and not routing.route_meant_by(match.local_path):
        return Answer(405, extra_headers=((b"allow", ", ".join(match.allowed_methods).encode()),))
    return Answer(404)
