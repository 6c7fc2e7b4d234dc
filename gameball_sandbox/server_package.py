"""Reaching our `mockserver` package where something else has that name too.

A project's own `mockserver.py` hides it, and MockServer's client overwrites its `__init__.py`.
"""

import sys
from importlib.machinery import ModuleSpec
from importlib.util import module_from_spec
from pathlib import Path

NAME = "mockserver"
READY = "Gameball sandbox ready on "
FROM_PACT = "Pact's state call: "  # What a warning about one begins with.
# A variable with the API key of a sandbox that lasts only for this run, so that tests may reset it.
DISPOSABLE_KEY = "GAMEBALL_SANDBOX_DISPOSABLE_KEY"
_DIRECTORY = Path(__file__).parents[1] / NAME


class StartupError(Exception):
    """The server cannot start. The message is all that the user needs."""


def claim() -> None:
    """Make the name ours, with no `__init__.py` run. Only for a process that runs no user's code."""
    spec = ModuleSpec(NAME, None)
    spec.submodule_search_locations = [str(_DIRECTORY)]
    sys.modules[NAME] = module_from_spec(spec)
