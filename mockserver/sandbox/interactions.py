"""The interaction of a pact that a sandbox has been set up for."""

from dataclasses import dataclass
from typing import Any, NamedTuple


class State(NamedTuple):
    name: str
    params: dict[str, Any]


@dataclass
class Interaction:
    states: list[State]
    api_key: str | None  # Unless a state names these two, they are the first that a request brings.
    secret_key: str | None
    has_had_a_request: bool = False

    def goes_on_with(self, state: State) -> bool:
        """A verifier sends an interaction's states one by one, and need not say when the next begins."""
        return not self.has_had_a_request and bool(self.states and state.name) and state not in self.states
