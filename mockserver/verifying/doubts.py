"""Where the sandbox's replies are not the last word, so that a stub which differs gets only advice."""

from typing import Any

from mockserver.api.declaration import Operation
from mockserver.api.v3.declaration import V3Operation
from mockserver.verifying.shapes import Difference

# The examples in the vendor's OpenAPI file quote holdAmount, and give one refusal the field error.
_FIELDS = {"hold_points": "holdAmount", "get_hold": "holdAmount", "adjust_points": "error"}
_OF_A_PROGRAMME_THAT_IS_OFF = ("gameballStatus", "message", "learnMore")
_PATHS_WITH_MANY_NULLS = ("/configurations/", "/reward-campaigns-progress", "/activities")


def is_our_guess(operation: Operation, status: int) -> bool:
    if isinstance(operation, V3Operation):
        return operation.reply_source != "documented" or status >= 400
    return not operation.is_prefixed or operation.path.startswith("/mobile/")


def is_documented(operation: Operation, difference: Difference, reply: Any) -> bool:
    """Whether the vendor describes it, although the sandbox never sends it."""
    name, is_null = next(reversed(difference.location), ""), difference.value is None
    if (
        isinstance(reply, dict)
        and "gameballStatus" in reply
        and (is_null or name in _OF_A_PROGRAMME_THAT_IS_OFF)
    ):
        return True
    if is_null:
        return any(part in operation.path for part in _PATHS_WITH_MANY_NULLS)
    return name in ("utMs", _FIELDS.get(operation.name))
