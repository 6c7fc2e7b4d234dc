"""Following which of its writes a shop has heard of."""

import contextlib
from collections.abc import Callable, Iterator

from mockserver.api import bodies, parsing
from mockserver.api.models import Identified
from mockserver.audit.lost_writes import LostWrite, Write, repetition
from mockserver.loyalty.account import Account
from mockserver.loyalty.errors import Refusal
from mockserver.server.exchange import Exchange


def review(
    exchange: Exchange, *, took_effect: bool, is_lost: Callable[[], bool] | None = None
) -> LostWrite | None:
    """Report a repeat of a lost write.

    `is_lost` is given if this request's own reply may not arrive. If it is a write, it is then remembered
    and returned.
    """
    if exchange.sandbox is None or exchange.is_stopped:
        return None
    world, lost_writes, notes = exchange.sandbox.world, exchange.sandbox.lost_writes, exchange.notes
    is_heard = is_lost is None or not is_lost()
    # A shop that looks an order up, or refunds it, knows of it.
    if is_heard and took_effect and notes.order_id:
        lost_writes.forget_id(notes.order_id)
    request = exchange.request
    if not isinstance(request, Identified) or (write := write_in(request, world)) is None:
        return None
    is_new = took_effect or write.id not in world.transactions
    if is_new and (repeated := lost_writes.repeated_by(world, request.identity, write)):
        notes.findings.append(repetition(repeated, write, took_effect=took_effect))
    if is_heard and write.id:
        lost_writes.forget_id(write.id, write.kind)
    if not took_effect or is_lost is None:
        return None
    lost_writes.remember(lost := LostWrite(request.identity, write, is_lost, notes.reservation))
    return lost


@contextlib.contextmanager
def awaiting(exchange: Exchange) -> Iterator[None]:
    """While a write waits to take effect, its client may give up and send it again."""
    sandbox, request = exchange.sandbox, _request_in(exchange)
    if sandbox is None or request is None or (write := write_in(request, sandbox.world)) is None:
        yield
        return
    sandbox.lost_writes.remember(lost := LostWrite(request.identity, write, exchange.has_hung_up))
    yield
    sandbox.lost_writes.forget(lost)


def _request_in(exchange: Exchange) -> Identified | None:
    model = exchange.match.operation and exchange.match.operation.body_model
    with contextlib.suppress(Refusal):
        if model and issubclass(model, Identified):
            return parsing.parse(model, bodies.json_of(exchange.body, exchange.headers), [], is_large=True)
    return None


def write_in(request: Identified, account: Account) -> Write | None:
    try:
        return request.fingerprint(account)
    except Refusal:  # It names a rule or a hold that is not there, so it has no size.
        return None
