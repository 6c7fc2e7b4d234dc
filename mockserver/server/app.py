"""The ASGI application: Starlette for the sandbox's own pages, and the pipeline for everything else."""

from functools import cache

from starlette.types import ASGIApp, Receive, Scope, Send

from mockserver.formats.hosts import is_loopback
from mockserver.sandbox.registry import Registry
from mockserver.server.courier import Courier
from mockserver.server.options import Options
from mockserver.server.pipeline import Pipeline
lazy from mockserver.control.app import create_control_app
lazy from mockserver.control.guard import Guard

_OWN_FIRST_SEGMENTS = ("", "_sandbox", "docs", "openapi.json", "openapi-v3.json", "favicon.ico")


def create_app(pipeline: Pipeline, registry: Registry, courier: Courier, options: Options) -> ASGIApp:
    @cache
    def own_pages() -> ASGIApp:
        # Built on first use, so that a launch does not wait for it.
        return create_control_app(
            registry, Guard(options.admin_token, is_loopback(options.host)), courier.catch_up
        )

    async def app(scope: Scope, receive: Receive, send: Send) -> None:
        if scope["path"].lstrip("/").partition("/")[0] in _OWN_FIRST_SEGMENTS:
            await own_pages()(scope, receive, send)
        else:
            await pipeline(scope, receive, send)

    return app
