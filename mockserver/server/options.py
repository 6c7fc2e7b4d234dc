"""How a server is to run. This module is light, so that the command line starts fast."""

from collections.abc import Sequence
from dataclasses import dataclass
from pathlib import Path
from typing import Literal

from gameball_sandbox.server_package import READY as READY
from gameball_sandbox.server_package import StartupError as StartupError

DEFAULT_HOST = "127.0.0.1"
DEFAULT_PORT = 8400
DEFAULT_MAX_SANDBOXES = 1_000
IN_MEMORY = Path(":memory:")  # SQLite's name for a database with no file.


@dataclass(kw_only=True)
class Options:
    scenario: Sequence[str] = ()
    scenario_text: str | None = None
    host: str = DEFAULT_HOST
    port: int = DEFAULT_PORT
    db: Path | None = None
    dialect: Literal["reference", "observed"] | None = None
    any_key: bool = False
    max_sandboxes: int = DEFAULT_MAX_SANDBOXES
    admin_token: str | None = None
    quiet: bool = False
    tls_cert: Path | None = None
    tls_key: Path | None = None
    webhook_host: Sequence[str] = ()

    @property
    def reachable_host(self) -> str:
        """Where a client on this machine finds the server."""
        return {"0.0.0.0": DEFAULT_HOST, "::": "::1"}.get(self.host, self.host)

    def url(self, port: int) -> str:
        host = self.reachable_host
        return f"{'https' if self.tls_cert else 'http'}://{f'[{host}]' if ':' in host else host}:{port}"
