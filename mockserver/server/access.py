"""Who may call an operation: the secret key's holder, or on some routes a customer with a session token."""

import hmac
from typing import Any

from mockserver.api.declaration import Keys, Operation
from mockserver.api.models import MaybeIdentified
from mockserver.formats.text import shorten
from mockserver.loyalty import customers
from mockserver.loyalty.account import Account
from mockserver.loyalty.customers import Identity
from mockserver.loyalty.errors import BadToken, MissingSecret, WrongSecret
from mockserver.sandbox.sandbox import Sandbox
from mockserver.server.exchange import Exchange
lazy from mockserver.api import session_tokens  # Loading its cryptography would slow every start.


def check_keys(exchange: Exchange, sandbox: Sandbox, operation: Operation) -> Identity | None:
    """If a session token stands in for the secret key, return whose it is."""
    world, match = sandbox.world, exchange.match
    is_servers_only = operation.needs_secret(world.dialect)
    if not (
        is_servers_only
        or match.always_needs_secret
        or (world.programme.high_security and operation.keys is not Keys.ALWAYS_API_KEY)
    ):
        return None
    own = operation.refusal_of_secret
    if exchange.secret_key:
        if sandbox.secret_key and not hmac.compare_digest(exchange.secret_key, sandbox.secret_key.encode()):
            raise own(hint="secret key is wrong") if own else WrongSecret("secret key is wrong")
        return None
    token = exchange.headers.get(b"x-gb-token", b"").strip()
    if token and not is_servers_only and not match.is_v3:
        return session_tokens.verify(token.decode("latin-1"), sandbox.signing_key, world.now)
    no_stand_in = ", and a session token cannot stand in for it" if token else ""
    hint = f"this call needs the secretkey header{no_stand_in}"
    raise own(hint=hint) if own else MissingSecret("secret key is missing", hint=hint)


def check_customer(account: Account, bearer: Identity, arguments: dict[str, Any]) -> None:
    """A token serves its own customer alone. A request that names nobody is open to any."""
    body = arguments.get("body")
    if isinstance(body, MaybeIdentified):
        named = body.identity
    else:
        named = Identity(arguments.get("customer_id") or getattr(arguments.get("query"), "customer_id", None))
    if named.customer_id and named.customer_id != bearer.customer_id:
        hint = f"it was made for {shorten(bearer.customer_id or '')}, not {named.customer_id}"
        raise BadToken("session token is for another customer", hint=hint)
    reached = customers.look_up(account, named)
    if reached and reached != customers.look_up(account, bearer):
        key = account.programme.channel_merging or ""
        hint = f"this {key} leads to a profile that the token does not; add the claim customer{key.title()}"
        raise BadToken("session token is for another customer", hint=hint)
