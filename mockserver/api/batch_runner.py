"""Running due timers and batch items a few at a time, so that other sandboxes are served in between.

Whoever finds a sandbox with a due job runs it before anything else. Each item is stored together with
its job's progress, so several can do that at once and no item runs twice.
"""

import asyncio
import contextlib
import logging
from collections.abc import Iterable
from typing import Any

from mockserver.loyalty.errors import InternalError, Refusal
from mockserver.sandbox import jobs
from mockserver.sandbox.journal import Notes
from mockserver.sandbox.keeper import NotStored
from mockserver.sandbox.registry import Registry
from mockserver.sandbox.sandbox import Sandbox
from mockserver.sandbox.world import Job, World
lazy from mockserver.api import batch_items
lazy from mockserver.api.v3.batches import ITEM_KINDS

logger = logging.getLogger(__name__)

_ITEMS_AT_A_TIME = 10
_PARTLY_DONE = "a move of the clock stands, and the rest of what is due will happen before a later request"


async def catch_up(registry: Registry, sandbox: Sandbox) -> None:
    """Settle a sandbox up to its clock, unless it is reset or removed meanwhile."""
    has_begun = False
    while registry.get(sandbox.api_key) is sandbox:
        if sandbox.is_occupied:
            await sandbox.until_free()
            continue
        has_more = _run_some(sandbox)
        registry.commit(sandbox)
        try:
            await registry.keeper.durable()
        except NotStored as error:
            raise NotStored(f"{error}; {_PARTLY_DONE}") if has_begun else error from None
        if not has_more:
            return
        has_begun = True
        await asyncio.sleep(0)


async def keep_up(registry: Registry, sandboxes: Iterable[Sandbox]) -> None:
    """Run what is due with no request waiting for it. What cannot be stored is undone, and runs later."""
    for sandbox in sandboxes:
        world = sandbox.world
        if world.jobs and not sandbox.is_occupied and jobs.next_due(world, world.read_clock()):
            with contextlib.suppress(NotStored):
                await catch_up(registry, sandbox)


def _run_some(sandbox: Sandbox) -> bool:
    for _ in range(_ITEMS_AT_A_TIME):
        sandbox.settle()
        if sandbox.due_job is None:
            return sandbox.is_behind
        _run_next_item(sandbox, sandbox.due_job)
    return True


def _reply_to_next_item(world: World, job: Job, notes: Notes) -> dict[str, Any]:
    kinds = batch_items.KINDS
    if job.is_v3:
        kinds = ITEM_KINDS
    return batch_items.run(world, job.kind, jobs.next_item(world, job), notes, kinds)


def _run_next_item(sandbox: Sandbox, job: Job) -> None:
    world, notes = sandbox.world, Notes()
    try:
        reply = sandbox.run(lambda: _reply_to_next_item(world, job, notes))
    except Exception as error:
        if not isinstance(error, Refusal):
            logger.exception("An item of a batch failed inside the sandbox, and was undone")
        reason = str(error if isinstance(error, Refusal) else InternalError())
        # The vendor names an order that it cannot find under customerId too.
        named = notes.order_id if job.kind == "order_transactions" else notes.customer_id
        jobs.record_result(world, job, {"customerId": named, "message": reason}, has_failed=True)
    else:
        jobs.record_result(world, job, {"customerId": notes.customer_id, **reply}, has_failed=False)
    for finding in notes.findings:
        placed = finding._replace(order_id=notes.order_id, customer_id=notes.customer_id)
        sandbox.add_late_finding(placed, jobs.reference_of(job))
