"""Letting a pact's request in, under the keys that the pact was written with."""

from mockserver.sandbox.registry import Registry
from mockserver.server.exchange import Exchange


def translate(registry: Registry, exchange: Exchange) -> None:
    """Give the request the keys of the sandbox that has been set up for it. The journal shows its own."""
    named = registry.get(exchange.api_key)
    # One that --any-key has made is no test's own, and may be left from an earlier use of the pact's key.
    sandbox = named if named and named.secret_key is not None else registry.get(registry.pact_key or "")
    if sandbox is None or (interaction := sandbox.interaction) is None:
        return
    if not interaction.has_had_a_request:
        interaction.has_had_a_request = exchange.is_of_a_pact = True
        interaction.api_key = interaction.api_key or exchange.api_key or None
    if named is not sandbox and exchange.api_key != interaction.api_key:
        return
    if secret := exchange.secret_key.decode("latin-1"):
        interaction.secret_key = interaction.secret_key or secret
        if secret == interaction.secret_key:
            exchange.secret_key = sandbox.signing_key.encode("latin-1")
    exchange.api_key = sandbox.api_key
