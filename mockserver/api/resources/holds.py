"""Holds on points, and the one-time passwords that guard spending."""

from typing import Literal

from pydantic import Field

from mockserver.api.declaration import Keys, operation
from mockserver.api.models import Figure, Identified, LocalTime, Reply, Success
from mockserver.audit.lost_writes import Write
from mockserver.formats.fields import Amount, Count, Name, Time
from mockserver.loyalty import customers, holds, spending, verification
from mockserver.loyalty.account import NEVER, Account
from mockserver.loyalty.spending import points_named
from mockserver.sandbox.journal import Notes

_THE_HOLD = "$response.body#/holdReference"
_THE_CUSTOMER = "$response.body#/customerId"


class Verified(Identified):
    otp: Name | None = None
    ignore_otp: bool | None = Field(None, alias="ignoreOTP")
    hash: Name | None = None

    @property
    def proof(self) -> verification.Proof:
        return verification.Proof(self.otp, bool(self.ignore_otp), self.hash)


class HoldRequest(Verified):
    exactly_one = ("amount_to_hold", "points_to_hold", "rule_id")

    transaction_time: Time
    amount_to_hold: Amount | None = None
    points_to_hold: Count | None = None
    rule_id: Name | None = None

    def points(self, account: Account) -> int:
        return points_named(account, self.amount_to_hold, self.points_to_hold, self.rule_id)

    def fingerprint(self, account: Account) -> Write:
        return Write("hold", f"{self.points(account)} points")


class HeldPoints(Reply):
    customer_id: str
    hold_amount: Figure
    hold_equivalent_points: int


class HoldResponse(HeldPoints):
    hold_reference: str


class HoldDetails(HeldPoints):
    state: Literal["active", "used", "expired"]
    date_to_expire: LocalTime


class OtpRequest(Identified):
    exactly_one = ("amount", "points", "rule_id")

    amount: Amount | None = None
    points: Count | None = None
    rule_id: Count | None = None


@operation(
    "POST",
    "/transactions/hold",
    keys=Keys.BOTH,
    example={"customerId": "alice", "transactionTime": "2026-03-25T14:30:00Z", "amountToHold": 10},
    links={
        "get_hold": {"holdReferenceId": _THE_HOLD},
        "release_hold": {"holdReferenceId": _THE_HOLD},
        "redeem_points": {"customerId": _THE_CUSTOMER, "holdReference": _THE_HOLD},
    },
)
def hold_points(account: Account, body: HoldRequest, notes: Notes) -> HoldResponse:
    """Reserve points until an order or a redemption spends them."""
    asked = spending.Asked(body.amount_to_hold, body.points_to_hold, body.rule_id)
    hold = holds.ask_for(account, body.identity, body.transaction_time, asked, body.proof)
    notes.reservation = hold.reference
    return HoldResponse(
        customer_id=body.customer_id,
        hold_amount=hold.amount,
        hold_equivalent_points=hold.points,
        hold_reference=hold.reference,
    )


@operation("GET", "/transactions/hold/{holdReferenceId}", keys=Keys.BOTH)
def get_hold(account: Account, hold_reference_id: str, notes: Notes) -> HoldDetails:
    """Read a hold and its state."""
    hold = holds.find(account, hold_reference_id)
    notes.customer_id = account.customers[hold.customer].customer_id
    return HoldDetails(
        customer_id=notes.customer_id,
        hold_amount=hold.amount,
        hold_equivalent_points=hold.points,
        state="expired" if hold.state == "released" else hold.state,
        date_to_expire=hold.expires_at or NEVER.replace(hour=0, minute=0, second=0, microsecond=0),
    )


@operation("DELETE", "/transactions/hold/{holdReferenceId}", keys=Keys.BOTH)
def release_hold(account: Account, hold_reference_id: str, notes: Notes) -> Success:
    """Give held points back to the customer."""
    notes.customer_id = account.customers[holds.release(account, hold_reference_id).customer].customer_id
    return Success(message="Hold released successfully")


@operation("POST", "/transactions/otp", keys=Keys.BOTH, example={"customerId": "alice", "points": 100})
def send_otp(account: Account, body: OtpRequest) -> None:
    """Put a one-time password for spending so many points in the sandbox's outbox."""
    asked = spending.Asked(body.amount, body.points, body.rule_id)
    spending.ask_for_otp(account, customers.find(account, body.identity), asked)
