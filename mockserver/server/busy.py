"""The vendor refuses a write for a customer while another is being processed."""

from mockserver.api.models import MaybeIdentified
from mockserver.loyalty import customers
from mockserver.loyalty.customers import Identity
from mockserver.loyalty.errors import CustomerBusy
from mockserver.sandbox.sandbox import Sandbox
from mockserver.server import watching
from mockserver.server.exchange import Exchange, owner_in


def enter(exchange: Exchange, sandbox: Sandbox) -> None:
    """Keep a write's customer busy until `leave`. Raises if they already are."""
    stretch = None if exchange.is_the_tests else sandbox.watch.stretch
    milliseconds = sandbox.world.programme.busy_ms or (stretch.busy_ms if stretch else 0)
    if not milliseconds or watching.kind_of(exchange) is None:
        return
    customer_id = _customer_of(exchange, sandbox)
    if customer_id in sandbox.busy_customers:
        exchange.found_busy = True
        exchange.notes.customer_id = exchange.notes.customer_id or customer_id
        raise CustomerBusy(hint=f"a write for {customer_id} has not been answered yet")
    exchange.busy_ms, exchange.busy_customer = milliseconds, customer_id
    if customer_id:
        sandbox.busy_customers.add(customer_id)


def leave(exchange: Exchange) -> None:
    if exchange.sandbox and exchange.busy_customer:
        exchange.sandbox.busy_customers.discard(exchange.busy_customer)


def _customer_of(exchange: Exchange, sandbox: Sandbox) -> str | None:
    """Their own id, whichever of their ids, holds or locks the request names. None for a batch."""
    world, request = sandbox.world, exchange.request
    named = request.identity if isinstance(request, MaybeIdentified) else Identity(exchange.notes.customer_id)
    customer = customers.look_up(world, named) or world.customers.get(owner_in(exchange, world))
    return customer.customer_id if customer else named.customer_id
