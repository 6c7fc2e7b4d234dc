"""Declaring a v3 operation as the twin of those that do the same in v4."""

from collections.abc import Callable, Mapping
from dataclasses import dataclass
from typing import Any, Literal

from mockserver.api.catalogue import all_operations
from mockserver.api.declaration import Keys, Operation, TwinChooser

PREFIX = "/api/v3.0/integrations"

ReplySource = Literal["documented", "partly documented", "ours"]


@dataclass(kw_only=True, eq=False)
class V3Operation(Operation):
    reply_source: ReplySource


DECLARED: list[V3Operation] = []


def twin_of[Handler: Callable[..., Any]](
    *v4_names: str,
    route: str,
    keys: Keys,
    reply: ReplySource,
    example: Any = None,
    links: Mapping[str, Mapping[str, str]] | None = None,
    choose_twins: TwinChooser | None = None,
) -> Callable[[Handler], Handler]:
    """The operation shares its first twin's rate limit, and a fault on any twin's path strikes it."""
    method, path = route.split()
    by_name = {operation.name: operation for operation in all_operations()}
    twins = tuple(by_name[name] for name in v4_names)

    def declare(handler: Handler) -> Handler:
        DECLARED.append(
            V3Operation(
                method=method,
                path=path,
                handler=handler,
                keys=keys,
                example=example,
                links=links or {},
                rate_limit=twins[0].rate_limit,
                is_prefixed=True,
                twins=twins,
                choose_twins=choose_twins,
                reply_source=reply,
            )
        )
        return handler

    return declare
