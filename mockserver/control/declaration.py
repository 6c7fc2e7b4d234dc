"""Declaring a control route. As with vendor operations, the declaration also feeds OpenAPI."""

import inspect
from collections.abc import Callable
from dataclasses import dataclass
from functools import cached_property
from types import UnionType
from typing import Annotated, Any

from pydantic import BaseModel, Field

from mockserver.api.declaration import Endpoint
from mockserver.api.models import Reply

PREFIX = "/_sandbox"


@dataclass(kw_only=True, eq=False)
class Control(Endpoint):
    status: int
    is_open: bool
    document_model: Any
    waits_for_webhooks: bool
    needs_body: bool = True
    reads_findings: bool = False

    @cached_property
    def takes_long(self) -> bool:
        return inspect.iscoroutinefunction(self.handler)


class Problem(Reply):
    error: str
    mistakes: list[str]


Warnings = Annotated[
    list[str],
    Field(description="What was accepted, and is surely not meant.", exclude_if=lambda found: not found),
]


class NotThere(Exception):
    """The request names something that does not exist."""


CONTROLS: list[Control] = []


def control[Handler: Callable[..., Any]](
    method: str,
    path: str,
    *,
    status: int = 200,
    example: Any = None,
    document_model: type[BaseModel] | UnionType | None = None,
    is_open: bool = False,
    needs_body: bool = True,
    waits_for_webhooks: bool = False,
    reads_findings: bool = False,
) -> Callable[[Handler], Handler]:
    """Declare a control route.

    The handler takes what it needs of `registry`, `sandbox`, `query`, the path's parameters, and
    the request's body as `body` (validated), `document` (parsed; `document_model` describes it)
    or `upload` (as it came). A handler that may take long is async, and uses `long_work`.
    An open route needs no admin token. One that reads findings first waits for any coupon calls.
    """

    def declare(handler: Handler) -> Handler:
        CONTROLS.append(
            Control(
                method=method,
                path=path,
                handler=handler,
                status=status,
                example=example,
                document_model=document_model,
                is_open=is_open,
                needs_body=needs_body,
                waits_for_webhooks=waits_for_webhooks,
                reads_findings=reads_findings,
            )
        )
        return handler

    return declare
