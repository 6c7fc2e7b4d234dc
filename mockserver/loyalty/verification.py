"""One-time passwords and customer hashes, which prove that a customer agreed to spend."""

from datetime import timedelta
from typing import NamedTuple

from mockserver.loyalty import ids
from mockserver.loyalty.account import Account
from mockserver.loyalty.errors import BadValue, MissingField
from mockserver.loyalty.records import Customer, CustomerHash, OneTimePassword, SentOtp

OUTBOX_SIZE = 1_000


class Proof(NamedTuple):
    otp: str | None = None
    ignore_otp: bool = False
    hash: str | None = None


def send_otp(account: Account, customer: Customer, points: int) -> None:
    code = ids.six_digits(account, "otp")
    expires_at = account.now + timedelta(minutes=account.programme.otp.minutes)
    account.otps.put(OneTimePassword(customer.number, code, points, expires_at))
    sent = account.otp_outbox.put(SentOtp(account.count("otp_outbox"), customer.number, code, expires_at))
    if sent.id - OUTBOX_SIZE in account.otp_outbox:
        account.otp_outbox.remove(sent.id - OUTBOX_SIZE)


def issue_hash(account: Account, customer: Customer) -> str:
    return account.hashes.put(CustomerHash(customer.number, ids.six_digits(account, "hash"))).value


def verify(account: Account, customer: Customer, points: int, proof: Proof) -> None:
    if account.programme.otp.enabled and not proof.ignore_otp:
        _use_otp(account, customer, points, proof.otp)
    if account.programme.require_hash:
        _use_hash(account, customer, proof.hash)


def _use_otp(account: Account, customer: Customer, points: int, code: str | None) -> None:
    if not code:
        raise MissingField("otp is missing")
    if code == account.programme.otp.code:
        return
    sent = account.otps.get(customer.number)
    if sent is None or sent.code != code:
        raise BadValue("otp is wrong, used or replaced by a newer one")
    if sent.expires_at <= account.now:
        raise BadValue("otp has expired")
    if sent.points != points:
        raise BadValue(f"otp was sent for {sent.points} points, not {points}")
    account.otps.remove(customer.number)


def _use_hash(account: Account, customer: Customer, value: str | None) -> None:
    if not value:
        raise MissingField("hash is missing")
    issued = account.hashes.get(customer.number)
    if issued is None or issued.value != value:
        raise BadValue("hash is wrong or already used")
    account.hashes.remove(customer.number)
