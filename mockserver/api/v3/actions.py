"""An action: a profile, events, a redemption and a reward in one call, all or nothing."""

from collections.abc import Mapping
from typing import Annotated, Any

from pydantic import BeforeValidator, Field

from mockserver.api.declaration import Keys
from mockserver.api.models import MerchantWithKnownBranch, Reply, Request, UtcTime
from mockserver.api.resources import transactions as v4
from mockserver.api.resources.events import Events, events_in
from mockserver.api.v3.declaration import twin_of
from mockserver.api.v3.models import Done, OfPlayer
from mockserver.api.v3.players import PlayerRequest, SentAttributes
from mockserver.audit.lost_writes import Write
from mockserver.formats.fields import Amount, Id, Name, Time
from mockserver.formats.jsonio import figure
from mockserver.loyalty import registration
from mockserver.loyalty.account import Account
from mockserver.loyalty.errors import BadValue, MissingField
from mockserver.sandbox.journal import Notes

_TWINS = {
    "rewardamount": "reward_cashback",
    "holdreference": "redeem_points",
    "events": "send_events",
    "playerattributes": "save_customer",
}
"""By the key that asks for each, with the most at stake first."""

_NONE_IF_EMPTY = BeforeValidator(lambda sent: None if sent in ({}, []) else sent)


class PointsTransaction(Request):
    added_by_sdks = frozenset({"hash"})

    transaction_id: Id
    transaction_time: Time | None = Field(None, description="Now, if it is left out.")
    reward_amount: Amount | None = Field(None, description="The amount paid, which earns cashback.")
    hold_reference: Name | None = None
    merchant: MerchantWithKnownBranch | None = None


class Action(OfPlayer):
    player_attributes: Annotated[SentAttributes | None, _NONE_IF_EMPTY] = None
    events: Annotated[Events | None, _NONE_IF_EMPTY] = None
    points_transaction: Annotated[PointsTransaction | None, _NONE_IF_EMPTY] = None
    action_id: Name | None = Field(None, description="This and the next three are PHP's pointsTransaction.")
    action_date: Time | None = None
    reward_amount: Amount | None = None
    hold_reference: Name | None = None

    def transaction(self) -> PointsTransaction | None:
        if self.reward_amount is None and not self.hold_reference:
            return self.points_transaction
        if self.points_transaction:
            raise BadValue("reward amount and hold reference belong inside the points transaction")
        if not self.action_id:
            raise MissingField("action id is missing")
        return PointsTransaction.model_construct(
            **dict(self), transaction_id=self.action_id, transaction_time=self.action_date
        )

    def redemption(self) -> v4.RedeemRequest | None:
        if (sent := self.transaction()) is None or not sent.hold_reference:
            return None
        return v4.RedeemRequest.model_construct(**dict(self) | dict(sent))

    def cashback(self) -> v4.CashbackRequest | None:
        if (sent := self.transaction()) is None or sent.reward_amount is None:
            return None
        return v4.CashbackRequest.model_construct(**dict(self) | dict(sent), amount=sent.reward_amount)

    def fingerprint(self, account: Account) -> Write | None:
        part = self.cashback() or self.redemption()
        return part.fingerprint(account) if part else None


class ActionPart(Reply):
    player_unique_id: str
    gameball_transaction_id: int
    transaction_id: str
    transaction_time: UtcTime

    @staticmethod
    def fields_of(account: Account, sent: v4.RedeemRequest | v4.CashbackRequest, row: int | str) -> Any:
        return {
            "player_unique_id": sent.customer_id,
            "gameball_transaction_id": int(row),
            "transaction_id": sent.transaction_id,
            "transaction_time": sent.transaction_time or account.now,
        }


class RedeemPart(ActionPart):
    hold_reference: str


class RewardPart(ActionPart):
    amount: str


class ActionDone(Reply):
    """A part that was not asked for is null."""

    redeem_response: RedeemPart | None = None
    reward_response: RewardPart | None = None
    event_response: Done | None = None


def _twins_for(sent: Mapping[str, Any]) -> list[str]:
    inner = sent.get("pointstransaction")
    fields = {
        **sent,
        **({key.lower(): each for key, each in inner.items()} if isinstance(inner, dict) else {}),
    }
    return [name for key, name in _TWINS.items() if fields.get(key)] or ["save_customer"]


@twin_of(
    *_TWINS.values(),
    route="POST /action",
    keys=Keys.API_KEY,
    reply="partly documented",
    example={
        "playerUniqueId": "alice",
        "events": {"write_review": {"rating": 5}},
        "pointsTransaction": {"transactionId": "action-1", "rewardAmount": 40},
    },
    choose_twins=_twins_for,
)
def send_action(account: Account, body: Action, notes: Notes) -> ActionDone:
    """Update a player, report events, spend a hold and award cashback, in that order."""
    happened = events_in(body.events or {})
    if body.player_attributes:
        profile = PlayerRequest.model_construct(**dict(body), customer_attributes=body.player_attributes)
        profile.save(account, happened)
    registration.report(account, body.identity, happened)
    done = ActionDone(event_response=Done() if happened else None)
    if redemption := body.redemption():
        spent = v4.redeem_points(account, redemption).gameball_transaction_id
        done.redeem_response = RedeemPart(
            **ActionPart.fields_of(account, redemption, spent), hold_reference=str(redemption.hold_reference)
        )
    if cashback := body.cashback():
        earned = v4.reward_cashback(account, cashback, notes).gameball_transaction_id
        done.reward_response = RewardPart(
            **ActionPart.fields_of(account, cashback, earned), amount=figure(cashback.amount)
        )
    return done
