"""Batches, which join the same queue as v4's, and whose items are v3's single calls."""

from collections.abc import Mapping
from typing import Annotated, Any, Literal

from pydantic import BeforeValidator, Field

from mockserver.api.batch_items import Kind
from mockserver.api.declaration import Keys
from mockserver.api.models import ANY_CASE, Figure, Reply, Request, UtcTime
from mockserver.api.resources import batches as v4
from mockserver.api.v3.declaration import twin_of
from mockserver.api.v3.models import Done, OfPlayer
from mockserver.api.v3.players import get_player_balance
from mockserver.api.v3.transactions import (
    PlayerCashback,
    PlayerRedemption,
    redeem_player_points,
    reward_player,
)
from mockserver.formats.fields import Names, Time, upper_case
from mockserver.formats.jsonio import figure
from mockserver.loyalty.account import Account
from mockserver.sandbox import jobs
from mockserver.sandbox.journal import Notes
from mockserver.sandbox.world import JobKind, World

State = Literal["Queued", "Running", "Completed", "Stopped"]
_STATES: dict[jobs.State, State] = {
    "queued": "Queued",
    "running": "Running",
    "completed": "Completed",
    "failed": "Completed",
    "stopped": "Stopped",
}
_TWINS = {"cashback": "reward_cashbacks", "redeem": "redeem_for_customers", "balance": "get_balances"}


class CashbackItem(PlayerCashback):
    transaction_time: Time | None = None  # type: ignore[assignment]  # The PHP SDK dates no item.


class RedemptionItem(PlayerRedemption):
    transaction_time: Time | None = None  # type: ignore[assignment]


class PlayerIds(Request):
    player_unique_ids: Names


def _listed(body: Any) -> Any:
    fields = {key.lower(): value for key, value in body.items()} if isinstance(body, dict) else None
    return body if fields is None else fields.get("playeruniqueids") or []


class PlayerBatch(v4.Batch):
    takes_loose_types = True

    method: Annotated[Literal["GET", "POST", "PUT", "DELETE"], BeforeValidator(upper_case)] | None = None
    operation: Annotated[Literal["cashback", "redeem", "balance"], ANY_CASE]
    params: object = Field(None, description="Accepted, and changes nothing.")
    body: Annotated[
        list[object],
        Field(min_length=1),
        BeforeValidator(
            _listed, json_schema_input_type=list[CashbackItem] | list[RedemptionItem] | PlayerIds
        ),
    ]

    @classmethod
    def items_in(cls, document: dict[str, Any]) -> tuple[Kind | None, list[object]]:
        job_kind = _JOB_KINDS.get(document.get("operation", "").lower())
        return ITEM_KINDS[job_kind] if job_kind else None, _listed(document.get("body", []))


class BalanceResult(Reply):
    points_balance: int
    points_value: Figure
    currency: str
    points_name: str


class CashbackResult(Reply):
    amount: str
    points: str
    gameball_transaction_id: str


class RedemptionResult(Reply):
    gameball_transaction_id: str = Field(serialization_alias="GameballTransactionId")
    redeemed_points: str = Field(serialization_alias="RedeemedPoints")


def _get_balance(account: Account, item: OfPlayer, notes: Notes) -> Reply:
    return BalanceResult(**dict(get_player_balance(account, item.customer_id)))


def _reward(account: Account, item: CashbackItem, notes: Notes) -> Reply:
    reply = reward_player(account, item, notes)
    return CashbackResult(
        amount=figure(item.amount),
        points=str(reply.rewarded_points),
        gameball_transaction_id=str(reply.gameball_transaction_id),
    )


def _redeem(account: Account, item: RedemptionItem, notes: Notes) -> Reply:
    return RedemptionResult(**{name: str(value) for name, value in redeem_player_points(account, item)})


ITEM_KINDS: dict[JobKind, Kind] = {
    "balances": Kind("balance", OfPlayer, _get_balance, key_of_text="playerUniqueId"),
    "cashback": Kind("cashback", CashbackItem, _reward),
    "redemptions": Kind("redeem", RedemptionItem, _redeem),
}
_JOB_KINDS = {kind.title: job_kind for job_kind, kind in ITEM_KINDS.items()}


class PlayerResults(Reply):
    successful: list[dict[str, Any]]
    failed: list[dict[str, Any]] = Field(description="playerUniqueId and message.")

    @classmethod
    def of(cls, results: v4.JobResults) -> PlayerResults:
        return cls(
            successful=list(map(_renamed, results.successful)), failed=list(map(_renamed, results.failed))
        )


def _renamed(result: dict[str, Any]) -> dict[str, Any]:
    others = {key: value for key, value in result.items() if key not in ("customerId", "error")}
    return {"playerUniqueId": result["customerId"], **others}


class BatchReport(PlayerResults):
    operation: str
    status: State
    error_count: int
    total_count: int = Field(description="The items tried so far.")
    finished_count: int = Field(description="Those that succeeded.")
    started_at: UtcTime | None
    created_at: UtcTime
    response: PlayerResults | None = Field(description="The same results, where v4 has them.")


def _twin_for(sent: Mapping[str, Any]) -> list[str]:
    return [name for operation, name in _TWINS.items() if operation == str(sent.get("operation")).lower()]


@twin_of(
    *_TWINS.values(),
    route="POST /batch",
    keys=Keys.BOTH,
    reply="partly documented",
    example={"method": "GET", "operation": "balance", "body": {"playerUniqueIds": ["alice", "bob"]}},
    links={name: {"batchId": "$response.body"} for name in ("get_player_batch", "stop_player_batch")},
    choose_twins=_twin_for,
)
def start_player_batch(account: World, body: PlayerBatch, notes: Notes) -> int:
    """Award cashback, redeem points or read balances for many players. The whole reply is the batch's id."""
    return v4.submit(account, _JOB_KINDS[body.operation], body, notes, is_v3=True).job_id


@twin_of("get_batch_job", route="GET /batch/{batchId}", keys=Keys.BOTH, reply="partly documented")
def get_player_batch(account: World, batch_id: str) -> BatchReport:
    """Read a batch's state and its results."""
    job, report = jobs.find(account, batch_id), v4.get_batch_job(account, batch_id)
    results = report.response and PlayerResults.of(report.response)
    renamed = {
        "operation": ITEM_KINDS[job.kind].title if job.kind in ITEM_KINDS else report.operation,
        "status": _STATES[report.status],
        "response": results,
    }
    return BatchReport(**dict(report) | dict(results or PlayerResults(successful=[], failed=[])) | renamed)


@twin_of("stop_batch_job", route="DELETE /batch/{batchId}", keys=Keys.BOTH, reply="ours")
def stop_player_batch(account: World, batch_id: str) -> Done:
    """Stop a batch. What has run stays."""
    v4.stop_batch_job(account, batch_id)
    return Done()
