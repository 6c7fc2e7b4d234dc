"""References and codes in the vendor's shapes, all following from the scenario's seed."""

import string
from collections.abc import Callable

from mockserver.loyalty.account import Account

FIRST_CUSTOMER_NUMBER = 100_001
FIRST_ROW_ID = 10_000_001

_CODE_ALPHABET = string.ascii_lowercase + string.digits


def as_uuid(data: bytes) -> str:
    """Lay 16 bytes out as a version 4 UUID."""
    text = data.hex()
    return f"{text[:8]}-{text[8:12]}-4{text[13:16]}-{'89ab'[data[8] % 4]}{text[17:20]}-{text[20:32]}"


def hold_reference(account: Account) -> str:
    return _unused(lambda: as_uuid(account.draw("hold")), account.holds.__contains__)


def lock_reference(account: Account) -> str:
    return _unused(lambda: account.draw("lock").hex(), account.locks.__contains__)


def coupon_code(account: Account, prefix: str) -> str:
    def make() -> str:
        return prefix + "".join(_CODE_ALPHABET[byte % 36] for byte in account.draw("coupon")[:10])

    return _unused(make, lambda code: code.casefold() in account.coupons or code in account.transactions)


def transaction_id(account: Account, origin: str) -> str:
    """For a transaction that comes with no id."""
    return _unused(lambda: f"{origin}-{account.count(origin)}", account.transactions.__contains__)


def six_digits(account: Account, purpose: str) -> str:
    # No leading zero, so that a client that sends the code as a number still sends six digits.
    return str(100_000 + int.from_bytes(account.draw(purpose)) % 900_000)


def _unused(make: Callable[[], str], is_taken: Callable[[str], bool]) -> str:
    """A scenario may have pinned a value that the seed would also give."""
    while is_taken(value := make()):
        pass
    return value
