"""Batches: sending a job, and reading and stopping it by the vendor's OpenAPI file or by its tutorial."""

import json
from collections.abc import Callable
from typing import Annotated, Any, ClassVar, Literal

from pydantic import Field, PlainValidator

from mockserver.api.batch_items import KINDS, AdjustmentItem, BalanceItem, Kind
from mockserver.api.declaration import Keys, operation
from mockserver.api.models import Figure, Reply, Request, Success, UtcTime
from mockserver.api.resources.customers import CustomerRequest
from mockserver.api.resources.events import EventsRequest
from mockserver.api.resources.orders import OrderRequest
from mockserver.api.resources.transactions import CashbackRequest, RedeemRequest
from mockserver.formats.limits import MAX_LIST_ITEMS
from mockserver.loyalty.basket import percentage
from mockserver.loyalty.errors import LimitExceeded
from mockserver.sandbox import jobs
from mockserver.sandbox.journal import Notes
from mockserver.sandbox.world import Job, JobKind, World

_WHEN = "2026-03-25T14:30:00Z"
_ALICE = {"customerId": "alice"}
_ALICE_NOW = {**_ALICE, "transactionTime": _WHEN}
_THE_JOB = "$response.body#/jobId"
_LINKS = {"get_batch_job": {"jobId": _THE_JOB}, "get_batch_status": {"batchId": _THE_JOB}}
_AT_LEAST_ONE = Field(min_length=1, json_schema_extra={"maxItems": MAX_LIST_ITEMS})

SpecState = Literal["pending", "processing", "completed", "failed", "stopped"]
_SPEC_STATES: dict[jobs.State, SpecState] = {
    "queued": "pending",
    "running": "processing",
    "completed": "completed",
    "failed": "failed",
    "stopped": "stopped",
}


def _described_as(model: Any) -> PlainValidator:
    """An item is checked only when it runs, so that a bad one fails alone."""
    return PlainValidator(lambda item: item, json_schema_input_type=model)


class Batch(Request):
    kind: ClassVar[JobKind]
    body: list[object]

    @classmethod
    def items_in(cls, document: dict[str, Any]) -> tuple[Kind | None, list[object]]:
        """For a body that is valid as far as it is known."""
        return KINDS[cls.kind], document.get("body", [])

    @staticmethod
    def check_size(items: list[object]) -> None:
        if len(items) > MAX_LIST_ITEMS:
            raise LimitExceeded(f"body must have at most {MAX_LIST_ITEMS} items")


class CustomersBatch(Batch):
    kind = "customers"
    body: Annotated[list[Annotated[object, _described_as(CustomerRequest)]], _AT_LEAST_ONE]


class OrdersBatch(Batch):
    kind = "orders"
    body: Annotated[list[Annotated[object, _described_as(OrderRequest)]], _AT_LEAST_ONE]


class OrderIdsBatch(Batch):
    kind = "order_transactions"
    body: Annotated[list[Annotated[object, _described_as(str)]], _AT_LEAST_ONE]


class BalancesBatch(Batch):
    kind = "balances"
    body: Annotated[list[Annotated[object, _described_as(BalanceItem)]], _AT_LEAST_ONE]


class AdjustmentsBatch(Batch):
    kind = "adjustments"
    body: Annotated[list[Annotated[object, _described_as(AdjustmentItem)]], _AT_LEAST_ONE]


class CashbackBatch(Batch):
    kind = "cashback"
    body: Annotated[list[Annotated[object, _described_as(CashbackRequest)]], _AT_LEAST_ONE]


class RedemptionsBatch(Batch):
    kind = "redemptions"
    body: Annotated[list[Annotated[object, _described_as(RedeemRequest)]], _AT_LEAST_ONE]


class EventsBatch(Batch):
    kind = "events"
    body: Annotated[list[Annotated[object, _described_as(EventsRequest)]], _AT_LEAST_ONE]


class JobCreated(Reply):
    job_id: int


class JobResults(Reply):
    successful: list[dict[str, Any]] = Field(description="customerId, message, and the single call's reply.")
    failed: list[dict[str, Any]] = Field(description="customerId, and the reason as both message and error.")

    @classmethod
    def of(cls, world: World, job: Job) -> JobResults | None:
        if not jobs.has_started(world, job):
            return None
        results = [(json.loads(item.json), item.has_failed) for item in jobs.items_tried(world, job)]
        return cls(
            successful=[result for result, has_failed in results if not has_failed],
            failed=[result | {"error": result["message"]} for result, has_failed in results if has_failed],
        )


class JobReport(Reply):
    operation: str
    error_count: int
    total_count: int = Field(description="The items tried so far.")
    finished_count: int = Field(description="Those that succeeded.")
    started_at: UtcTime | None
    created_at: UtcTime
    status: jobs.State
    response: JobResults | None


class BatchStatus(Reply):
    batch_id: str
    status: SpecState
    progress: Figure = Field(description="The percentage of the items that have been tried.")
    total_items: int
    processed_items: int
    failed_items: int
    results: list[dict[str, Any]]
    errors: list[dict[str, Any]]
    response: JobResults | None


class BatchStopped(Reply):
    batch_id: str
    status: SpecState
    message: str


def _batch[Handler: Callable[..., Any]](path: str, example: Any) -> Callable[[Handler], Handler]:
    return operation("POST", f"/batch/{path}", keys=Keys.BOTH, example={"body": [example]}, links=_LINKS)


@_batch("customers", {"customerId": "frank", "email": "frank@example.com"})
def save_customers(account: World, body: CustomersBatch, notes: Notes) -> JobCreated:
    """Import or update customers. They get no sign-up reward."""
    return submit(account, body.kind, body, notes)


@_batch("orders", {**_ALICE, "orderId": "order-2", "orderDate": _WHEN, "totalPaid": 40})
def track_orders(account: World, body: OrdersBatch, notes: Notes) -> JobCreated:
    """Record orders."""
    return submit(account, body.kind, body, notes)


@_batch("orders/transactions", "order-2")
def get_orders_transactions(account: World, body: OrderIdsBatch, notes: Notes) -> JobCreated:
    """List the payment and the refunds of each of these orders."""
    return submit(account, body.kind, body, notes)


@_batch("balance-inquiry", _ALICE)
def get_balances(account: World, body: BalancesBatch, notes: Notes) -> JobCreated:
    """Read customers' points."""
    return submit(account, body.kind, body, notes)


@_batch("balance-adjustment", {**_ALICE, "amount": 5, "reason": "Goodwill"})
def adjust_balances(account: World, body: AdjustmentsBatch, notes: Notes) -> JobCreated:
    """Add or deduct amounts' worth of points. Items have no id, so a job that is sent again pays again."""
    return submit(account, body.kind, body, notes)


@_batch("cashback", {**_ALICE_NOW, "transactionId": "cashback-2", "amount": 80})
def reward_cashbacks(account: World, body: CashbackBatch, notes: Notes) -> JobCreated:
    """Award points for amounts paid."""
    return submit(account, body.kind, body, notes)


@_batch("redeem", {**_ALICE_NOW, "transactionId": "redeem-2", "points": 50})
def redeem_for_customers(account: World, body: RedemptionsBatch, notes: Notes) -> JobCreated:
    """Spend customers' points."""
    return submit(account, body.kind, body, notes)


@_batch("events", {**_ALICE, "events": {"write_review": {"rating": 4}}})
def send_customers_events(account: World, body: EventsBatch, notes: Notes) -> JobCreated:
    """Report what customers did."""
    return submit(account, body.kind, body, notes)


@operation("GET", "/batch/{jobId}", keys=Keys.BOTH)
def get_batch_job(account: World, job_id: str) -> JobReport:
    """Read a job, as the vendor's tutorial does."""
    job = jobs.find(account, job_id)
    return JobReport(
        operation=f"{KINDS[job.kind].title} Batch Job",
        error_count=job.failed,
        total_count=job.tried,
        finished_count=job.tried - job.failed,
        started_at=job.starts_at if jobs.has_started(account, job) else None,
        created_at=job.created_at,
        status=jobs.state_of(account, job),
        response=JobResults.of(account, job),
    )


@operation("GET", "/batches/{batchId}/status", keys=Keys.BOTH)
def get_batch_status(account: World, batch_id: str) -> BatchStatus:
    """Read a job, as the vendor's OpenAPI file does."""
    job = jobs.find(account, batch_id)
    results = JobResults.of(account, job)
    return BatchStatus(
        batch_id=str(job.id),
        status=_SPEC_STATES[jobs.state_of(account, job)],
        progress=percentage(job.tried, job.size),
        total_items=job.size,
        processed_items=job.tried,
        failed_items=job.failed,
        results=results.successful if results else [],
        errors=results.failed if results else [],
        response=results,
    )


@operation("POST", "/batches/{batchId}/stop", keys=Keys.BOTH)
def stop_batch(account: World, batch_id: str) -> BatchStopped:
    """Stop a job, as the vendor's OpenAPI file does. What has run stays."""
    job = jobs.stop(account, jobs.find(account, batch_id))
    message = "Job stopped successfully" if job.stopped_at else "Job was already over"
    return BatchStopped(
        batch_id=str(job.id), status=_SPEC_STATES[jobs.state_of(account, job)], message=message
    )


@operation("DELETE", "/batch/{jobId}", keys=Keys.BOTH)
def stop_batch_job(account: World, job_id: str) -> Success:
    """Stop a job, as the vendor's tutorial does. What has run stays."""
    return Success(message=stop_batch(account, job_id).message)


def submit(world: World, kind: JobKind, batch: Batch, notes: Notes, *, is_v3: bool = False) -> JobCreated:
    batch.check_size(batch.body)
    job = jobs.submit(world, kind, batch.body, is_v3=is_v3)
    notes.reservation = jobs.reference_of(job)
    return JobCreated(job_id=job.id)
