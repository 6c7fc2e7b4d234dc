"""What the registry asks of storage."""

from collections.abc import Callable

from mockserver.loyalty.errors import Unavailable
from mockserver.loyalty.tables import Change
from mockserver.sandbox.sandbox import Sandbox
from mockserver.sandbox.world import World
from mockserver.scenario.validation import Blueprint


class NotStored(Unavailable):
    """A write failed, and it and everything after it has been undone in memory."""


class Keeper:
    """Where sandboxes are saved. This is the default, which saves nothing; `--db` uses `storage.Store`."""

    def change(self, sandbox: Sandbox, changes: list[Change]) -> None:
        """Keep changes that are already made in memory."""

    def change_secret(self, sandbox: Sandbox, undo: Callable[[], None]) -> None:
        """Keep the secret with which a sandbox now signs."""

    def change_scenario(self, blueprint: Blueprint, undo: Callable[[], None]) -> None:
        """Note that sandboxes are made from another scenario from now on."""

    def replace(self, api_key: str, sandbox: Sandbox | None, undo: Callable[[], None]) -> None:
        """Keep a whole sandbox under a key, or nothing."""

    async def keep_ahead(self, world: World) -> None:
        """Keep a large world bit by bit. Until it or a copy of it is handed over, it must not change."""

    async def durable(self) -> None:
        """Return once all that was handed over so far is kept, or raise NotStored."""
