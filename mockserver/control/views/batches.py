"""Batch jobs."""

from mockserver.api.batch_items import KINDS
from mockserver.api.models import Reply, UtcTime
from mockserver.api.resources.batches import JobResults
from mockserver.control.declaration import control
from mockserver.control.views.paging import Page, Paging
from mockserver.sandbox import jobs
from mockserver.sandbox.sandbox import Sandbox
from mockserver.sandbox.world import Job, World


class JobView(Reply):
    id: int
    title: str
    state: jobs.State
    size: int
    tried: int
    failed: int
    created_at: UtcTime
    next_item_at: UtcTime | None

    @classmethod
    def of(cls, world: World, job: Job) -> JobView:
        return cls(
            id=job.id,
            title=KINDS[job.kind].title,
            state=jobs.state_of(world, job),
            size=job.size,
            tried=job.tried,
            failed=job.failed,
            created_at=job.created_at,
            next_item_at=job.due_at,
        )


class JobDetail(JobView):
    results: JobResults | None


@control("GET", "/jobs")
def list_jobs(sandbox: Sandbox, query: Paging) -> Page[JobView]:
    """List the batch jobs, newest first."""
    world = sandbox.world
    page, has_more = query.cut(sorted(world.jobs, reverse=True))
    return Page[JobView](items=[JobView.of(world, world.jobs[each]) for each in page], has_more=has_more)


@control("GET", "/jobs/{jobId:int}")
def get_job(sandbox: Sandbox, job_id: int) -> JobDetail:
    """Read a batch job, with the result of each item that has run."""
    world = sandbox.world
    job = jobs.find(world, str(job_id))
    return JobDetail(**dict(JobView.of(world, job)), results=JobResults.of(world, job))
