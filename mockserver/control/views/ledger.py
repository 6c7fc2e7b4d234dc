"""A customer's ledger."""

from pydantic import Field

from mockserver.api.models import Reply, UtcTime
from mockserver.control.declaration import control
from mockserver.control.explanation.movements import added, label_of, note_of
from mockserver.control.views.customers import numbered
from mockserver.control.views.paging import LedgerPaging, Page
from mockserver.loyalty import ledger
from mockserver.loyalty.records import Row, RowStatus, RowType
from mockserver.sandbox.sandbox import Sandbox


class RowView(Reply):
    id: int
    time: UtcTime = Field(description="On the sandbox's clock.")
    type: RowType
    status: RowStatus
    change: int
    balance: int
    transaction_id: str | None
    note: str | None
    label: str = Field("", description="The type, in plain words.")
    coupon_code: str | None = None
    request_id: int | None = Field(None, description="Of the request that wrote it, if the journal has that.")

    @classmethod
    def of(cls, row: Row, request_id: int | None = None) -> RowView:
        return cls(
            id=row.id,
            time=row.recorded_at,
            type=row.type,
            status=row.status,
            change=row.change,
            balance=row.balance_after,
            transaction_id=row.source.transaction_id,
            note=note_of(row),
            label=label_of(row),
            coupon_code=row.source.coupon_code,
            request_id=request_id,
        )


@control("GET", "/customers/{gameballId:int}/ledger")
def get_customer_ledger(sandbox: Sandbox, gameball_id: int, query: LedgerPaging) -> Page[RowView]:
    """List a customer's ledger rows, newest first."""
    world = sandbox.world
    selection = ledger.Selection(numbered(world, gameball_id).number)
    rows = ledger.rows_before(world, selection, query.before or ledger.next_id(world), query.limit + 1)
    # By more than the id, which a restore may have given to another row.
    writers = {
        (row.id, row.recorded_at, row.source): entry.id
        for entry in sandbox.journal.entries
        for row in added(entry.notes.changes, Row)
        if row.customer == gameball_id
    }
    views = [
        RowView.of(row, writers.get((row.id, row.recorded_at, row.source))) for row in rows[: query.limit]
    ]
    return Page[RowView](items=views, has_more=len(rows) > query.limit)
