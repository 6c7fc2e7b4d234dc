"""The Starlette application that serves the control routes and the pages."""

import asyncio
from collections.abc import Mapping, Sequence
from typing import Any, Protocol

from starlette.applications import Starlette
from starlette.exceptions import HTTPException
from starlette.requests import Request
from starlette.responses import Response
from starlette.routing import Route

from mockserver.api import batch_runner, bodies
from mockserver.control import pages
from mockserver.control.catalogue import all_controls
from mockserver.control.declaration import PREFIX, Control, NotThere, Problem
from mockserver.control.guard import Guard
from mockserver.control.uploads import Upload
from mockserver.formats.capacity import TooMuch
from mockserver.formats.limits import MAX_BODY_BYTES, MAX_CONTROL_BODY_BYTES
from mockserver.formats.mistakes import Invalid, validated
from mockserver.formats.text import Unreadable, printable, shorten
from mockserver.loyalty.errors import Refusal
from mockserver.sandbox import long_work, webhooks
from mockserver.sandbox.long_work import Size
from mockserver.sandbox.registry import Conflict, Registry
from mockserver.sandbox.sandbox import Sandbox
from mockserver.scenario.loader import ScenarioError

_MAX_MISTAKES_SHOWN = 100
_OUT_OF_MEMORY = "the server has too little memory left for this. Remove sandboxes, or give it more"
_HEADERS = {"Cache-Control": "no-store", "X-Content-Type-Options": "nosniff"}


class CatchUp(Protocol):
    """Waits for a sandbox's webhooks."""

    async def __call__(self, sandbox: Sandbox, seconds: float = ...) -> None: ...


def create_control_app(registry: Registry, guard: Guard, catch_up: CatchUp) -> Starlette:
    controls = all_controls()

    def route_for(path: str) -> Route:
        by_method = {control.method: control for control in controls if control.path == path}

        async def endpoint(request: Request) -> Response:
            control = by_method["GET" if request.method == "HEAD" else request.method]
            guard.check_source(request)
            if not control.is_open:
                guard.check_token(request)
            try:
                return await _perform(control, request, registry, catch_up)
            except asyncio.CancelledError:  # A long load has outlasted the server.
                return _problem(503, "the server is stopping")

        return Route(PREFIX + path, endpoint, methods=list(by_method))

    routes = [*map(route_for, dict.fromkeys(control.path for control in controls)), *pages.routes(guard)]
    handled = (
        HTTPException,
        Invalid,
        ScenarioError,
        Unreadable,
        NotThere,
        Conflict,
        Refusal,
        MemoryError,
        bodies.Disconnected,
    )
    return Starlette(routes=routes, exception_handlers=dict.fromkeys(handled, _explain))


async def _perform(control: Control, request: Request, registry: Registry, catch_up: CatchUp) -> Response:
    arguments = await _arguments(control, request)
    if wait := getattr(arguments.get("query"), "wait", None):
        await catch_up(await _settled_sandbox(request, registry), wait.total_seconds())
    sandbox = await _settled_sandbox(request, registry) if "sandbox" in control.parameters else None
    if sandbox and control.reads_findings and webhooks.has_coupon_calls_due(sandbox.world):
        await catch_up(sandbox, webhooks.ATTEMPT_SECONDS + 1)
        sandbox = await _settled_sandbox(request, registry)
    arguments |= {
        name: value
        for name, value in (("registry", registry), ("sandbox", sandbox))
        if name in control.parameters
    }
    try:
        if control.takes_long:
            result = await control.handler(**arguments)
        elif sandbox is None:
            result = control.handler(**arguments)
        else:
            result = sandbox.run(lambda: control.handler(**arguments))
        if sandbox:
            await batch_runner.catch_up(registry, sandbox)
        body = (
            result if result is None or isinstance(result, bytes) else control.reply_adapter.dump_json(result)
        )
    finally:
        await registry.keeper.durable()
    if sandbox and control.waits_for_webhooks:
        await catch_up(sandbox)
    return Response(body, control.status, _HEADERS, "application/json" if body else None)


async def _settled_sandbox(request: Request, registry: Registry) -> Sandbox:
    api_key = request.headers.get("apikey")
    while sandbox := (registry.admit(api_key) if api_key else registry.first):
        registry.settle(sandbox)
        if not sandbox.is_behind:
            return sandbox
        await batch_runner.catch_up(registry, sandbox)  # It may be reset or removed meanwhile.
    raise NotThere(f"no sandbox has the apikey {shorten(api_key or '')}")


async def _arguments(control: Control, request: Request) -> dict[str, Any]:
    arguments: dict[str, Any] = {
        ours: request.path_params[theirs] for theirs, ours in control.path_parameters.items()
    }
    if control.query_model:
        arguments["query"] = validated(
            control.query_model, {key: value for key, value in request.query_params.items() if value}
        )
    if not {"body", "document", "upload"} & control.parameters.keys():
        return arguments
    headers = dict(request.scope["headers"])
    limit = MAX_BODY_BYTES if control.body_model else MAX_CONTROL_BODY_BYTES
    upload = Upload(await bodies.read(request.receive, headers, limit), headers, not control.needs_body)
    if "upload" in control.parameters:
        return arguments | {"upload": upload}
    document = await long_work.aside(upload.document, Size.of(len(upload.data)))
    return arguments | (
        {"body": validated(control.body_model, document)} if control.body_model else {"document": document}
    )


async def _explain(request: Request, error: Exception) -> Response:
    match error:
        case HTTPException(status_code=404):
            return _problem(404, f"no such route: {shorten(request.url.path)}")
        case HTTPException(status_code=405, headers={"Allow": allowed}):
            return _problem(405, f"this route takes {allowed}, not {request.method}", headers=error.headers)
        case HTTPException():
            return _problem(error.status_code, error.detail, headers=error.headers)
        case Invalid():
            mistakes = [str(mistake) for mistake in error.mistakes[:_MAX_MISTAKES_SHOWN]]
            return _problem(422, "; ".join(mistakes), mistakes)
        case ScenarioError():
            return _problem(422, "; ".join(shown := error.lines[:_MAX_MISTAKES_SHOWN]), shown)
        case TooMuch():
            return _problem(413, f"the body {error}")
        case MemoryError():
            return _problem(413, _OUT_OF_MEMORY)
        case Unreadable():
            return _problem(400, f"the body {error}" + (f" (line {error.line})" if error.line else ""))
        case Refusal():
            return _problem(error.status, str(error))
        case Conflict():
            return _problem(409, str(error))
        case _:
            return _problem(404, str(error))


def _problem(
    status: int, message: str, mistakes: Sequence[str] = (), headers: Mapping[str, str] | None = None
) -> Response:
    body = Problem(error=printable(message), mistakes=list(map(printable, mistakes))).model_dump_json()
    return Response(body, status, {**_HEADERS, **(headers or {})}, "application/json")
