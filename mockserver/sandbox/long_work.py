"""Loading something large on a thread, so that other sandboxes are served meanwhile."""

import asyncio
import contextlib
from collections.abc import AsyncIterator, Callable
from concurrent.futures import ThreadPoolExecutor
from enum import Enum, auto
from functools import partial

from mockserver.formats.limits import MEBIBYTE
from mockserver.sandbox import starts
from mockserver.sandbox.keeper import Keeper
from mockserver.sandbox.registry import Conflict, Registry
from mockserver.sandbox.sandbox import Sandbox
from mockserver.scenario.validation import Blueprint

_QUICK_BYTES = 64 * 1024
_ONE_AT_A_TIME = ThreadPoolExecutor(1)


class Size(Enum):
    SMALL = auto()  # Done at once, which is quicker than a trip to a thread.
    MEDIUM = auto()
    LARGE = auto()  # These take turns, because the limits on memory are for one.

    @classmethod
    def of(cls, length: int, *, touches_many: bool = False) -> Size:
        if length > MEBIBYTE:
            return cls.LARGE
        return cls.MEDIUM if touches_many or length > _QUICK_BYTES else cls.SMALL


async def aside[Result](work: Callable[[], Result], size: Size) -> Result:
    """`work` may touch no running sandbox but one that is `occupied`."""
    if size is Size.SMALL:
        return work()
    threads = _ONE_AT_A_TIME if size is Size.LARGE else None
    return await asyncio.get_running_loop().run_in_executor(threads, work)


@contextlib.asynccontextmanager
async def occupied(registry: Registry, sandbox: Sandbox, *, by_a_thread: bool = False) -> AsyncIterator[None]:
    """The sandbox's other requests wait, and its timers and webhooks too."""
    sandbox.is_occupied = True
    try:
        if by_a_thread:
            await registry.keeper.durable()  # A failed write is undone, which must not happen under it.
        yield
    finally:
        sandbox.is_occupied = False
    if registry.get(sandbox.api_key) is not sandbox:
        raise Conflict("the sandbox was removed or replaced while this was loading")


async def prepare(blueprint: Blueprint, keeper: Keeper) -> None:
    """Build and store a large start, so that a sandbox can then be made from it in no time."""
    if blueprint.scenario.is_large or blueprint.snapshot:
        size = Size.SMALL if starts.is_built(blueprint) else Size.of(blueprint.size, touches_many=True)
        if (original := await aside(partial(starts.build, blueprint), size)) and original.is_large:
            await keeper.keep_ahead(original)
