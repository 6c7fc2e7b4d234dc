"""The part of gameball-sandbox that runs in a user's process: the launcher, pytest plugin and client.

The server is the package `mockserver`, and a project may have another module of that name, so only
`__main__` imports it. pytest loads this package in every run, so its dependencies are imported lazily.
"""

from gameball_sandbox.errors import ControlError, GameballWarning
from gameball_sandbox.server_package import StartupError
from gameball_sandbox.version import __version__ as __version__
lazy from gameball_sandbox.client import Gameball
lazy from gameball_sandbox.mixin import SandboxMixin
lazy from gameball_sandbox.servers import Server, start_server
lazy from gameball_sandbox.supply import export_keys

__all__ = [
    "ControlError",
    "Gameball",
    "GameballWarning",
    "SandboxMixin",
    "Server",
    "StartupError",
    "export_keys",
    "start_server",
]
