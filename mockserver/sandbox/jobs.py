"""The queue of batch jobs. api/batch_runner.py runs their items."""

from collections.abc import Sequence
from datetime import datetime, timedelta
from typing import Any, Literal

from mockserver.formats import jsonio
from mockserver.formats.fields import whole_number_in
from mockserver.loyalty.account import TIMERS
from mockserver.loyalty.errors import NotFound
from mockserver.sandbox.world import Job, JobItem, JobKind, World

LOG_SIZE = 1_000

State = Literal["queued", "running", "completed", "failed", "stopped"]


def submit(world: World, kind: JobKind, items: Sequence[Any], *, is_v3: bool = False) -> Job:
    while len(finished := world.job_index[None]) >= LOG_SIZE:
        _forget(world, world.jobs[finished[0]])
    terms = world.programme.batches
    starts_at = world.now + timedelta(seconds=terms.queue_seconds)
    job = world.jobs.put(
        Job(world.count("job"), kind, len(items), world.now, starts_at, terms.items_per_second, is_v3=is_v3)
    )
    for position, item in enumerate(items):
        world.job_items.put(JobItem(job.id, position, jsonio.dumps(item).decode()))
    return job


def find(world: World, job_id: str) -> Job:
    job = world.jobs.get(whole_number_in(job_id))
    if job is None:
        raise NotFound("batch job does not exist")
    return job


def stop(world: World, job: Job) -> Job:
    """What has run stays. A job that is over is left as it is."""
    if job.due_at is None:
        return job
    for position in range(job.tried, job.size):
        world.job_items.remove((job.id, position))
    return world.jobs.amend(job, stopped_at=world.now)


def next_due(world: World, until: datetime) -> Job | None:
    queue = world.job_index[TIMERS]
    return world.jobs[queue[0][1]] if queue and queue[0][0] <= until else None


def next_item(world: World, job: Job) -> Any:
    return jsonio.loads(world.job_items[job.id, job.tried].json.encode())


def record_result(world: World, job: Job, result: dict[str, Any], *, has_failed: bool) -> None:
    """Call this in the same commit as the item's own changes, so that no item runs twice."""
    world.job_items.put(JobItem(job.id, job.tried, jsonio.dumps(result).decode(), has_failed))
    world.jobs.amend(job, tried=job.tried + 1, failed=job.failed + has_failed)


def items_tried(world: World, job: Job) -> list[JobItem]:
    return [world.job_items[job.id, position] for position in range(job.tried)]


def has_started(world: World, job: Job) -> bool:
    return job.starts_at <= (job.stopped_at or world.now)


def state_of(world: World, job: Job) -> State:
    if job.stopped_at:
        return "stopped"
    if job.due_at:
        return "running" if has_started(world, job) else "queued"
    return "failed" if job.failed == job.size else "completed"


def reference_of(job: Job) -> str:
    """By which the journal knows the request that sent it."""
    return f"job {job.id}"


def _forget(world: World, job: Job) -> None:
    for position in range(job.tried):
        world.job_items.remove((job.id, position))
    world.jobs.remove(job.id)
