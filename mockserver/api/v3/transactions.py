"""Transactions, each renamed for its v4 operation and handed to it."""

from abc import abstractmethod
from typing import Annotated, Any

from pydantic import AfterValidator, Field

from mockserver.api.declaration import Keys
from mockserver.api.models import Figure, Identified, LastResort, MerchantWithKnownBranch, Reply
from mockserver.api.resources import holds
from mockserver.api.resources import transactions as v4
from mockserver.api.v3.declaration import twin_of
from mockserver.api.v3.models import Done, OfPlayer
from mockserver.audit.lost_writes import Write
from mockserver.formats.fields import Amount, Id, Name, Number, Time
from mockserver.formats.settings import above_zero
from mockserver.loyalty.account import Account
from mockserver.loyalty.errors import MissingField
from mockserver.sandbox.journal import Notes

_ALICE_NOW = {"playerUniqueId": "alice", "transactionTime": "2026-03-25T14:30:00Z"}
_THE_PLAYER = {"playerUniqueId": "$response.body#/playerUniqueId"}
_THE_HOLD = {"holdReference": "$response.body#/holdReference"}
_REFUND_LINK = {"refund_transaction": {**_THE_PLAYER, "reverseTransactionId": "$request.body#/transactionId"}}


class PlayerCashback(OfPlayer, v4.CashbackRequest):
    pass


class PlayerManual(OfPlayer, v4.ManualRequest):
    pass


class Renamed(OfPlayer):
    """A request whose fields have other names in v4."""

    @abstractmethod
    def in_v4(self) -> Identified: ...

    def fingerprint(self, account: Account) -> Write | None:
        return self.in_v4().fingerprint(account)


class PlayerHold(Renamed, holds.Verified):
    transaction_time: Time
    amount: Annotated[Amount, AfterValidator(above_zero)]

    def in_v4(self) -> holds.HoldRequest:
        return holds.HoldRequest.model_construct(**dict(self), amount_to_hold=self.amount)


class PlayerRedemption(Renamed, holds.Verified):
    exactly_one = ("redeemed_amount", "hold_reference")
    last_resort = LastResort("redeemed_amount")  # The PHP SDK sends both.

    transaction_id: Id
    transaction_time: Time
    redeemed_amount: Amount | None = None
    hold_reference: Name | None = None
    merchant: MerchantWithKnownBranch | None = None

    def in_v4(self) -> v4.RedeemRequest:
        return v4.RedeemRequest.model_construct(**dict(self), amount=self.redeemed_amount)


class PlayerRefund(Renamed):
    transaction_id: Annotated[v4.RefundId, Field(description="A new id, for the refund.")]
    reverse_transaction_id: Name | None = Field(None, description="The id of the original.")
    reversed_transaction_id: Name | None = Field(None, description="The same, as the PHP SDK spells it.")
    transaction_time: Time
    amount: Number | None = Field(None, description="All of it, if this is left out.")
    merchant: MerchantWithKnownBranch | None = None

    def in_v4(self) -> v4.RefundRequest:
        original = self.reverse_transaction_id or self.reversed_transaction_id
        if not original:
            raise MissingField("reverse transaction id is missing")
        renamed: dict[str, Any] = {
            "refund_transaction_id": self.transaction_id,
            "reverse_transaction_id": original,
            "refund_amount": self.amount,
        }
        return v4.RefundRequest.model_construct(**dict(self) | renamed)


class Recorded(Reply):
    player_unique_id: str
    gameball_transaction_id: int


class Rewarded(Recorded):
    rewarded_points: int


class Redeemed(Recorded):
    redeemed_points: int


class Held(Reply):
    player_unique_id: str
    amount: Figure
    hold_reference: str


@twin_of(
    "reward_cashback",
    route="POST /transaction/cashback",
    keys=Keys.BOTH,
    reply="documented",
    example={**_ALICE_NOW, "transactionId": "cashback-1", "amount": 80},
    links=_REFUND_LINK,
)
def reward_player(account: Account, body: PlayerCashback, notes: Notes) -> Rewarded:
    """Award points for an amount paid."""
    reply = v4.reward_cashback(account, body, notes)
    return Rewarded(
        player_unique_id=body.customer_id,
        gameball_transaction_id=reply.gameball_transaction_id,
        rewarded_points=reply.reward_equivalent_points,
    )


@twin_of(
    "hold_points",
    route="POST /transaction/hold",
    keys=Keys.BOTH,
    reply="partly documented",
    example={**_ALICE_NOW, "amount": 10},
    links={"reverse_hold": _THE_HOLD, "redeem_player_points": _THE_PLAYER | _THE_HOLD},
)
def hold_player_points(account: Account, body: PlayerHold, notes: Notes) -> Held:
    """Reserve an amount's worth of points."""
    reply = holds.hold_points(account, body.in_v4(), notes)
    return Held(
        player_unique_id=body.customer_id, amount=reply.hold_amount, hold_reference=reply.hold_reference
    )


@twin_of("release_hold", route="DELETE /transaction/hold/{holdReference}", keys=Keys.BOTH, reply="ours")
def reverse_hold(account: Account, hold_reference: str, notes: Notes) -> Done:
    """Give held points back to the player."""
    holds.release_hold(account, hold_reference, notes)
    return Done()


@twin_of(
    "redeem_points",
    route="POST /transaction/redeem",
    keys=Keys.BOTH,
    reply="partly documented",
    example={**_ALICE_NOW, "transactionId": "redeem-1", "redeemedAmount": 10},
    links=_REFUND_LINK,
)
def redeem_player_points(account: Account, body: PlayerRedemption) -> Redeemed:
    """Spend a hold, or else an amount's worth of points."""
    reply = v4.redeem_points(account, body.in_v4())
    return Redeemed(
        player_unique_id=body.customer_id,
        gameball_transaction_id=int(reply.gameball_transaction_id),
        redeemed_points=reply.redeem_equivalent_points,
    )


@twin_of(
    "refund",
    route="POST /transaction/refund",
    keys=Keys.BOTH,
    reply="ours",
    example={**_ALICE_NOW, "transactionId": "refund-1", "reverseTransactionId": "order-1", "amount": 20},
)
def refund_transaction(account: Account, body: PlayerRefund, notes: Notes) -> Recorded:
    """Reverse an order, a cashback or a redemption, in full or by amount."""
    reply = v4.refund(account, body.in_v4(), notes)
    return Recorded(
        player_unique_id=body.customer_id, gameball_transaction_id=int(reply.gameball_transaction_id)
    )


@twin_of(
    "adjust_points",
    route="POST /transaction/manual",
    keys=Keys.BOTH,
    reply="ours",
    example={
        **_ALICE_NOW,
        "transactionId": "manual-1",
        "username": "support",
        "reason": "Goodwill",
        "points": 50,
    },
)
def adjust_player_points(account: Account, body: PlayerManual, notes: Notes | None = None) -> Recorded:
    """Add or deduct points by hand."""
    reply = v4.adjust_points(account, body, notes)
    return Recorded(player_unique_id=body.customer_id, gameball_transaction_id=reply.gameball_transaction_id)
