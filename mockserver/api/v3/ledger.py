"""The list of transactions, which is v4's ledger by numbered pages."""

from pydantic import Field

from mockserver.api.declaration import Keys
from mockserver.api.models import Reply
from mockserver.api.resources import ledger as v4
from mockserver.api.v3.declaration import twin_of
from mockserver.api.v3.models import Paged, Period
from mockserver.formats.fields import Name
from mockserver.loyalty import ledger
from mockserver.loyalty.account import Account


class TransactionQuery(Paged, Period, v4.LedgerFilter):
    customer_id: Name | None = Field(None, alias="playerUniqueId")
    transaction_id: Name | None = None


class ListedTransaction(v4.LedgerRow):
    gameball_transaction_id: int  # type: ignore[assignment]
    customer_id: str = Field(serialization_alias="playerUniqueId")
    achieved_reward_campaign_id: str | None = Field(serialization_alias="achievedChallengeId")
    achieved_tier_id: int | None = Field(serialization_alias="achievedLevelId")


class TransactionList(Reply):
    transactions: list[ListedTransaction]
    count: int = Field(description="On this page.")
    total: int


@twin_of("list_transactions", route="GET /transaction/list", keys=Keys.BOTH, reply="ours")
def list_player_transactions(account: Account, query: TransactionQuery) -> TransactionList:
    """Page through the ledger, oldest first."""
    found = ledger.search(account, query.selection(account), query.start, query.end, query.transaction_id)
    page = [ListedTransaction(**v4.fields_of(account, row)) for row in query.page_of(found)]
    return TransactionList(transactions=page, count=len(page), total=len(found))
