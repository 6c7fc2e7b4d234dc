"""The types of the control API's responses."""

from typing import Any, TypedDict


class Finding(TypedDict):
    code: str
    message: str
    advice: bool
    orderId: str | None
    customerId: str | None


class LooseEnd(TypedDict):
    code: str
    message: str
    orderId: str | None
    customerId: str | None
    requestId: int | None


class Message(TypedDict):
    headers: dict[str, str]
    body: Any


class JournalEntry(TypedDict):
    id: int
    time: str
    method: str
    path: str
    query: str
    status: int | None
    customerId: str | None
    reason: str | None
    findings: list[Finding]
    request: Message
    response: Message


class Otp(TypedDict):
    customerId: str
    code: str
    expiresAt: str


class Hold(TypedDict):
    reference: str
    customerId: str
    expiresAt: str | None
    points: int


class Lock(TypedDict):
    reference: str
    customerId: str
    expiresAt: str | None
    coupons: list[str]
