"""One declaration of an operation feeds routing, key checks, rate limits, OpenAPI and the support table."""

import re
from collections.abc import Callable, Iterable, Mapping
from dataclasses import dataclass, field
from enum import Enum, auto
from functools import cached_property
from types import ModuleType
from typing import Any

from pydantic import TypeAdapter
from pydantic.alias_generators import to_snake

from mockserver.loyalty.dialect import Dialect
from mockserver.loyalty.errors import Refusal
from mockserver.sandbox.rate_limits import RateLimit

TwinChooser = Callable[[Mapping[str, Any]], list[str]]


@dataclass(kw_only=True, eq=False)
class Endpoint:
    """A route, and what its handler's signature says it takes and gives."""

    method: str
    path: str
    handler: Callable[..., Any]
    example: Any = None

    @cached_property
    def name(self) -> str:
        return self.handler.__name__

    @property
    def summary(self) -> str:
        return (self.handler.__doc__ or "").partition("\n")[0]

    @cached_property
    def parameters(self) -> dict[str, Any]:
        return {name: kind for name, kind in self.handler.__annotations__.items() if name != "return"}

    @cached_property
    def path_parameters(self) -> dict[str, str]:
        """The handler's name for each parameter in the path, in order."""
        return {name: to_snake(name) for name in re.findall(r"{(\w+)", self.path)}

    @cached_property
    def body_model(self) -> type[Any] | None:
        return self.parameters.get("body")

    @cached_property
    def query_model(self) -> type[Any] | None:
        return self.parameters.get("query")

    @property
    def reply_type(self) -> Any:
        return self.handler.__annotations__["return"]

    @cached_property
    def reply_adapter(self) -> TypeAdapter[Any]:
        return TypeAdapter(self.reply_type)


class Keys(Enum):
    API_KEY = auto()
    BOTH = auto()
    BY_DIALECT = auto()
    BOTH_BY_DEFAULT = auto()
    ALWAYS_API_KEY = auto()  # Even with highSecurity.


@dataclass(kw_only=True, eq=False)
class Operation(Endpoint):
    keys: Keys
    rate_limit: RateLimit
    is_prefixed: bool
    status: int = 200
    refusal_of_secret: type[Refusal] | None = None
    """In place of the usual error for a secret key that is missing or wrong."""
    links: Mapping[str, Mapping[str, str]] = field(default_factory=dict)
    twins: tuple[Operation, ...] = ()
    """For an operation of an older API, those of v4 that do the same."""
    choose_twins: TwinChooser | None = None
    """If the body decides which of them apply, this names those. It gets the body's keys in lower case."""

    @cached_property
    def v4_name(self) -> str:
        return self.twins[0].name if self.twins else self.name

    def reply_to(self, *arguments: Any, **named: Any) -> bytes:
        """Run the operation, and write the body of its reply."""
        reply = self.handler(*arguments, **named)
        return b"" if reply is None else self.reply_adapter.dump_json(reply)

    def needs_secret(self, dialect: Dialect) -> bool:
        if self.keys is Keys.BY_DIALECT:
            return dialect.validation_needs_secret
        return dialect.reads_need_secret if self.keys is Keys.BOTH_BY_DEFAULT else self.keys is Keys.BOTH


DECLARED: list[Operation] = []


def select_endpoints[Declared: Endpoint](
    modules: Iterable[ModuleType], declared: list[Declared]
) -> list[Declared]:
    """Return the endpoints in `declared` that belong to `modules`, in the modules' order."""
    return [
        endpoint
        for module in modules
        for endpoint in declared
        if endpoint.handler.__module__ == module.__name__
    ]


def operation[Handler: Callable[..., Any]](
    method: str,
    path: str,
    *,
    keys: Keys,
    example: Any = None,
    links: Mapping[str, Mapping[str, str]] | None = None,
    rate_limit: RateLimit | None = None,
    status: int = 200,
    refusal_of_secret: type[Refusal] | None = None,
) -> Callable[[Handler], Handler]:
    """Declare a vendor operation.

    The handler takes `account`, and as it needs them `body`, `query`, `notes` and the path's
    parameters. `example` is a body that works against the showcase scenario. `links` names operations
    that can follow this one, and gives each of their inputs as an OpenAPI runtime expression.
    """

    def declare(handler: Handler) -> Handler:
        DECLARED.append(
            Operation(
                method=method,
                path=path,
                handler=handler,
                keys=keys,
                example=example,
                status=status,
                refusal_of_secret=refusal_of_secret,
                links=links or {},
                rate_limit=rate_limit or _usual_rate_limit(method, path),
                is_prefixed=not path.startswith("/api/"),
            )
        )
        return handler

    return declare


def _usual_rate_limit(method: str, path: str) -> RateLimit:
    resource = path.split("/")[1]
    if resource == "customers" and method == "GET":
        return RateLimit("customer reads", 100, 1_200)
    if resource == "batches":
        return RateLimit("batch")
    if resource == "transactions" and method == "GET":
        return RateLimit("transaction reads")
    return RateLimit(resource, 100, 1_200) if resource == "events" else RateLimit(resource)
