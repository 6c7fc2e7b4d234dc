"""All that a request did to points, tiers and progress, read from the records that it wrote."""

from collections import defaultdict
from collections.abc import Iterator, Sequence
from itertools import chain
from typing import Any

from pydantic import Field

from mockserver.api.models import Reply, UtcTime
from mockserver.control.explanation import wording
from mockserver.loyalty.account import Account
from mockserver.loyalty.events import Outcome
from mockserver.loyalty.records import ActivityType, Lot, Occurrence, Referral, Row, RowType, Standing

Changes = Sequence[tuple[Any, ...]]

_KINDS = {
    RowType.PAYMENT_REWARD: "Cashback",
    RowType.ACHIEVEMENT_REWARD: "Campaign reward",
    RowType.MANUAL_ACCUMULATION: "Added by hand",
    RowType.MANUAL_DEDUCTION: "Deducted by hand",
    RowType.MIGRATION: "Set by the scenario",
    RowType.REFUND: "Returned by a refund",
    RowType.REDEMPTION: "Spent",
    RowType.DISCOUNT_CODE: "Spent on a coupon",
    RowType.CANCEL: "Taken back by a refund",
    RowType.EXPIRY: "Expired",
}


class Movement(Reply):
    row_id: int | None = Field(description="null if the sandbox has been restored since.")
    gameball_id: int
    customer_id: str | None
    label: str
    note: str | None
    coupon_code: str | None
    change: int
    balance: int
    pending_until: UtcTime | None


class Forecast(Reply):
    """What a campaign would pay, in a reward preview."""

    name: str
    points: int
    reward: str

    @classmethod
    def of(cls, outcome: Outcome) -> Forecast:
        times = f", {outcome.rewarded:,} times" if outcome.rewarded > 1 else ""
        return cls(
            name=outcome.campaign.name,
            points=outcome.points,
            reward=wording.reward(outcome.reward) + times
            if outcome.rewarded
            else "progress, and no reward yet",
        )


class Effects(Reply):
    gameball_id: int | None = Field(description="Of the customer whose request it was.")
    movements: list[Movement] = Field(description="The ledger rows that the request wrote, for any customer.")
    news: list[str] = Field(description="Changes of tier, and campaigns that only advanced.")

    @classmethod
    def of(cls, account: Account | None, changes: Changes) -> Effects | None:
        """With no account, as after a restore, the rows and customers of that time are gone."""
        pending = {lot.id: lot.pending_until for lot in added(changes, Lot)}
        movements = [
            Movement(
                row_id=row.id if account else None,
                gameball_id=row.customer,
                customer_id=_id_of(account, row.customer),
                label=label_of(row),
                note=note_of(row),
                coupon_code=row.source.coupon_code,
                change=row.change,
                balance=row.balance_after,
                pending_until=pending.get(row.id),
            )
            for row in added(changes, Row)
        ]
        news = list(_news(account, changes))
        if not movements and not news:
            return None
        # Only a referral brings in another customer, and the first to take a step is the one who acted.
        friends = (each.customer for _, each in amended(changes, Referral))
        owner = next(chain(friends, (each.gameball_id for each in movements)), None)
        return cls(gameball_id=owner, movements=movements, news=news)


def added[Kind](changes: Changes, kind: type[Kind]) -> Iterator[Kind]:
    return (after for before, after in changes if before is None and type(after) is kind)


def amended[Kind](changes: Changes, kind: type[Kind]) -> Iterator[tuple[Kind, Kind]]:
    return ((before, after) for before, after in changes if before and type(after) is kind)


def label_of(row: Row) -> str:
    source = row.source
    if source.tier_order:
        return "Tier reward" if row.direction == "+" else "Tier reward taken back"
    if source.referral:
        return "Referral reward"
    if row.type is RowType.PAYMENT_REWARD and source.coupon_code:
        return "Coupon cashback"
    return (
        "Multiplier bonus" if row.type is RowType.PAYMENT_REWARD and source.campaign_id else _KINDS[row.type]
    )


def note_of(row: Row) -> str | None:
    return row.source.achievement or row.source.reason


def _news(account: Account | None, changes: Changes) -> Iterator[str]:
    occurrences = list(added(changes, Occurrence))
    demoted = {each.customer for each in occurrences if each.type is ActivityType.TIER_DOWNGRADED}
    for before, after in amended(changes, Standing):
        who = _id_of(account, after.customer) or "A customer"
        if before.tier != after.tier and after.customer in demoted:
            yield f"With less progress, {who} fell from {before.tier} to {after.tier or 'no tier'}."
        elif before.tier != after.tier:
            yield f"{who} entered the tier {after.tier}."
    advanced: dict[int, dict[str, None]] = defaultdict(dict)
    for each in occurrences:
        if each.type is ActivityType.SUCCESSFUL_ACTION:
            advanced[each.customer][f"“{each.source.achievement}”"] = None
    for customer, names in advanced.items():
        who = _id_of(account, customer) or "A customer"
        yield f"{who} came closer to {wording.listed(names, 'and')}."


def _id_of(account: Account | None, number: int) -> str | None:
    return account.customers[number].customer_id if account else None
