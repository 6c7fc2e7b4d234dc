"""Starting and stopping a server."""

import asyncio
import contextlib
import gc
import os
import socket
import ssl
import sys
from collections.abc import AsyncIterator, Callable, Coroutine
from dataclasses import dataclass
from functools import partial
from typing import Any, TextIO

import uvicorn
from starlette.types import ASGIApp

from mockserver import loading
from mockserver.api import batch_runner
from mockserver.formats.hosts import is_loopback
from mockserver.formats.text import Unreadable, cannot_be_read, printable
from mockserver.sandbox import long_work, snapshot
from mockserver.sandbox.keeper import NotStored
from mockserver.sandbox.registry import Registry
from mockserver.scenario import loader
from mockserver.server import listeners
from mockserver.server.app import create_app
from mockserver.server.connection_limit import ConnectionLimit
from mockserver.server.console import Console, for_problems
from mockserver.server.courier import Courier
from mockserver.server.options import IN_MEMORY, READY, Options, StartupError
from mockserver.server.pipeline import Pipeline
from mockserver.server.protocol import Protocol
lazy from mockserver.storage.store import Store  # Only `--db` pays for importing SQLite.

_GRACE_SECONDS = 1
_OBJECTS_BETWEEN_COLLECTIONS = 20_000  # At Python's 700, collecting takes most of the time of a large body.


@dataclass
class Running:
    url: str
    registry: Registry
    say: Callable[[str], None] = print


def run[Result](main: Coroutine[Any, Any, Result]) -> Result:
    """Like `asyncio.run`, on uvloop where it is installed."""
    try:
        import uvloop
    except ImportError:
        return asyncio.run(main)
    return uvloop.run(main)


@contextlib.asynccontextmanager
async def serving(options: Options, output: TextIO, warnings: TextIO | None = None) -> AsyncIterator[Running]:
    async with contextlib.AsyncExitStack() as stack:
        if warnings:
            stack.enter_context(contextlib.redirect_stderr(warnings))
        # What start-up makes lives for ever. Collecting it over and over slows a large scenario's loading.
        gc.disable()
        stack.callback(gc.enable)
        registry = _registry_for(options)
        sockets = [stack.enter_context(each) for each in listeners.bind(options.host, options.port)]
        console = stack.enter_context(contextlib.closing(Console(output, quiet=options.quiet)))
        problems = stack.enter_context(for_problems(warnings or sys.__stderr__ or output))
        courier, pipeline = Courier(registry), Pipeline(registry, console)
        registry.on_webhook = courier.wake
        registry.on_warning = problems.warn
        registry.finding_listeners.append(console.finding)
        server = _uvicorn_for(create_app(pipeline, registry, courier, options), options, problems)

        await _open(registry, options, stack)
        stack.push_async_callback(courier.close)
        gc.freeze()
        gc.set_threshold(_OBJECTS_BETWEEN_COLLECTIONS)
        gc.enable()
        await stack.enter_async_context(_accepting(server, sockets, registry, courier))
        stack.callback(pipeline.stopping.set)

        running = Running(options.url(sockets[0].getsockname()[1]), registry, console.say)
        _announce(console, running, options)
        yield running


def load_scenario(options: Options) -> loading.Loaded:
    dialect = [{"program": {"dialect": options.dialect}}] if options.dialect else []
    sources: list[loader.Source] = [*options.scenario]
    if options.scenario_text:
        sources.append(loader.Named("GAMEBALL_SANDBOX_SCENARIO_TEXT", os.fsencode(options.scenario_text)))
    return loading.load([*(sources or [loader.DEFAULT]), *dialect])


def _registry_for(options: Options) -> Registry:
    blueprint, warnings = load_scenario(options)
    for warning in warnings:
        _warn(warning)
    return Registry(
        blueprint,
        max_sandboxes=options.max_sandboxes,
        any_key=options.any_key,
        dialect=options.dialect,
        webhook_hosts=options.webhook_host,
    )


async def _open(registry: Registry, options: Options, stack: contextlib.AsyncExitStack) -> None:
    if options.db == IN_MEMORY and IN_MEMORY.exists():
        _warn(f"--db {IN_MEMORY} keeps nothing. To open the file of that name, write ./{IN_MEMORY}")
    if options.db is None or options.db == IN_MEMORY:
        registry.open()
        return
    try:
        store = registry.keeper = await Store.open(options.db, registry.blueprint)
        stack.push_async_callback(store.close)
        stored = await store.load()
        if version := await store.migrate():
            _warn(
                f"{options.db} had format version {version}, and now has version {snapshot.VERSION}. "
                "All of its data carries on, but an older release can no longer read it."
            )
        if options.any_key or not stored:  # Otherwise it may never be needed.
            await long_work.prepare(registry.blueprint, store)
        registry.open(stored)
        await store.durable()
    except Unreadable as error:
        raise StartupError(error.in_file(options.db)) from None
    except NotStored as error:
        raise StartupError(f"{options.db}: {error}") from None
    if store.outdated:
        _warn(
            f"the scenario has changed since {options.db} was made. The stored data and programme carry on; "
            "POST /_sandbox/reset, or delete the file, to start from the new scenario."
        )


def _uvicorn_for(app: ASGIApp, options: Options, console: Console) -> uvicorn.Server:
    if bool(options.tls_cert) != bool(options.tls_key):
        raise StartupError("--tls-cert and --tls-key go together")
    for path in filter(None, (options.tls_cert, options.tls_key)):
        try:
            path.open("rb").close()  # OpenSSL would not say which of the two it cannot read, or why.
        except FileNotFoundError, IsADirectoryError:
            raise StartupError(f"{path}: no such file") from None
        except OSError as error:
            raise StartupError(cannot_be_read(error).in_file(path)) from None
    config = uvicorn.Config(
        app,
        http=partial(Protocol, limit=ConnectionLimit(console.warn)),  # type: ignore[arg-type]
        interface="asgi3",
        ws="none",
        lifespan="off",
        log_config=None,
        access_log=False,
        proxy_headers=False,
        server_header=False,
        ssl_certfile=options.tls_cert,
        ssl_keyfile=options.tls_key,
    )
    try:
        config.load()
    except (ssl.SSLError, OSError) as error:
        raise StartupError(
            f"{options.tls_cert} and {options.tls_key} are not a PEM certificate and its key: {error}"
        ) from None
    server = uvicorn.Server(config)
    server.lifespan = config.lifespan_class(config)
    return server


@contextlib.asynccontextmanager
async def _accepting(
    server: uvicorn.Server, sockets: list[socket.socket], registry: Registry, courier: Courier
) -> AsyncIterator[None]:
    async def tick() -> None:
        while True:
            await server.on_tick(0)  # Refreshes the Date header.
            await batch_runner.keep_up(registry, registry)
            courier.tick()
            await asyncio.sleep(1)

    await server.startup(sockets)
    ticker = asyncio.create_task(tick())
    try:
        yield
    finally:
        ticker.cancel()
        await _shut_down(server)


async def _shut_down(server: uvicorn.Server) -> None:
    """Let the requests under way finish, briefly. uvicorn's own shutdown would wait on a stalled client."""
    state = server.server_state
    for listener in server.servers:
        listener.close()
    if state.tasks:
        await asyncio.wait(state.tasks, timeout=_GRACE_SECONDS)
    for connection in list(state.connections):
        connection.transport.close()
    if state.tasks:
        await asyncio.wait(state.tasks, timeout=0.2)


def _announce(console: Console, running: Running, options: Options) -> None:
    first = running.registry.first
    console.say(READY + running.url)
    console.say(f"  apikey:    {first.api_key}" + (" (or any other)" if options.any_key else ""))
    console.say(f"  secretkey: {first.secret_key}")
    console.say(f"  inspector: {running.url}/_sandbox/")
    if warning := exposure_warning(options):
        _warn(warning)


def exposure_warning(options: Options) -> str | None:
    if is_loopback(options.host) or options.admin_token:
        return None
    return f"listening on {options.host} with no --admin-token: whoever reaches it can control it"


def _warn(message: str) -> None:
    print(f"Warning: {printable(message)}", file=sys.stderr, flush=True)
