"""A throw-away customer's visit to an account: what they do, and undoing all of it."""

import secrets
import time
from collections.abc import Callable
from datetime import UTC, datetime
from decimal import Decimal
from typing import Any, NamedTuple

from mockserver.api import routing
from mockserver.api.declaration import Operation
from mockserver.formats.times import with_zone
from mockserver.remote.connection import (
    AccountError,
    Answer,
    Connection,
    Overdue,
    RateLimited,
    default_cashback_rule,
)
from mockserver.remote.fields import Fields
from mockserver.remote.parity.verdicts import Undetermined

PREVIEW = "/orders/cashback"
_NAME = "gameball-sandbox parity"
_LONGEST_WAIT_SECONDS = 30  # The vendor's longer window.
_NOTHING_TO_REVERSE = (9001, 9002, 9005)


class Leftover(NamedTuple):
    name: str
    remove: Callable[[], bool] | None  # None if no call can.


class Visit:
    """A write's undoing is noted before it is sent, since it may take effect although its reply is lost."""

    def __init__(self, connection: Connection) -> None:
        self.customer_id = f"sandbox-parity-{secrets.token_hex(6)}"
        self.path = f"/customers/{self.customer_id}"
        self.answers: list[Answer] = []
        self.left_behind: list[str] = []
        self.undo_errors: list[str] = []
        self.is_interrupted = False
        self.cashback = Fields(None)
        self._redemption = Answer("GET", "", 0, None)
        self._connection = connection
        self._leftovers: dict[str, Leftover] = {}
        self._is_undoing = False

    def stop_if_interrupted(self) -> None:
        if self.is_interrupted and not self._is_undoing:
            raise KeyboardInterrupt

    def ask(self, method: str, path: str, body: Any = None, **options: bool) -> Answer:
        self.stop_if_interrupted()
        try:
            answer = self._connection.call(method, path, body, **options)
        except Overdue:
            if method != "GET" and path != PREVIEW and not self._is_undoing:
                self.leave(
                    "late", f"what {method} {path} may yet do for {self.customer_id}, if it arrives late"
                )
            raise
        except RateLimited as refusal:
            if not self._is_undoing:
                raise
            time.sleep(min(refusal.seconds, _LONGEST_WAIT_SECONDS))
            answer = self._connection.call(method, path, body)  # The same ids, so it cannot count twice.
        self.answers.append(answer)
        return answer

    def post(self, path: str, *, with_secret: bool = True, **fields: Any) -> Answer:
        return self.ask("POST", path, {"customerId": self.customer_id, **fields}, with_secret=with_secret)

    def transact(self, kind: str, **fields: Any) -> Answer:
        return self.post(f"/transactions/{kind}", transactionTime=_now(), **fields)

    def id_for(self, name: str) -> str:
        return f"{self.customer_id}-{name}"

    def leave(self, key: str, name: str, remove: Callable[[], bool] | None = None) -> None:
        self._leftovers[key] = Leftover(name, remove)

    def forget(self, key: str) -> None:
        self._leftovers.pop(key, None)

    @property
    def redemption(self) -> Fields:
        return required(self._redemption)

    def begin(self) -> None:
        """Both keys are proved first, since the API key alone makes a customer and cannot delete one."""
        self.cashback = default_cashback_rule(self.ask("GET", "/configurations/cashback"))
        if (stranger := self.ask("GET", f"{self.path}/details")).is_success:
            raise AccountError(f"GET {stranger.path} found a customer whom we have not made; check --url")
        self.leave("customer", f"the customer {self.customer_id}", self._delete_customer)
        self.leave("points", f"the points of {self.customer_id}, if any", self._take_back_points)
        if not (made := self.post("/customers")).is_success:
            raise AccountError(f"POST /customers answered {made.outcome}, so nothing can be tried")
        self._redemption = self.ask("GET", f"/configurations/redemption?customerId={self.customer_id}")

    def order(self, name: str, **fields: Any) -> Fields:
        order_id = self._refundable(name)
        return required(self.post("/orders", orderId=order_id, orderDate=_now(), **fields))

    def reward_cashback(self, name: str, amount: Decimal) -> Fields:
        return required(self.transact("cashback", transactionId=self._refundable(name), amount=amount))

    def refund(self, name: str) -> Answer:
        ids = {"refundTransactionId": self.id_for(f"{name}-r"), "reverseTransactionId": self.id_for(name)}
        answer = self.transact("refund", **ids)
        if answer.is_success:
            self.forget(name)
        return answer

    def adjust(self, name: str, points: Decimal) -> Answer:
        return self.transact(
            "manual", transactionId=self.id_for(name), points=int(points), username=_NAME, reason=_NAME
        )

    def undo(self) -> None:
        """Newest first. A step that fails does not stop the others, but Ctrl-C does."""
        self._is_undoing = True
        try:
            for key, leftover in reversed(list(self._leftovers.items())):
                try:
                    if leftover.remove and leftover.remove():
                        self.forget(key)
                except AccountError as error:
                    self.undo_errors.append(str(error))
        finally:
            self.left_behind = [each.name for each in self._leftovers.values()]

    def _refundable(self, name: str) -> str:
        def remove() -> bool:
            answer = self.refund(name)
            # A taken id means that an earlier try, whose reply was lost, has done it.
            return answer.is_success or answer.code in (*_NOTHING_TO_REVERSE, 9004)

        self.leave(name, f"the purchase {self.id_for(name)}, which is not refunded", remove)
        return self.id_for(name)

    def _take_back_points(self) -> bool:
        """With those of any campaign or tier that the visit has set off."""
        answer = self.ask("GET", f"{self.path}/balance")
        if not answer.is_success:
            return answer.status == 404
        total = answer.fields.number("totalPointsBalance")
        free = answer.fields.number("availablePointsBalance", "avaliablePointsBalance") or Decimal(0)
        return (free <= 0 or self.adjust("back", -free).is_success) and total is not None and total <= free

    def _delete_customer(self) -> bool:
        answer = self.ask("DELETE", self.path)
        return answer.is_success or answer.code == 7000


def required(answer: Answer) -> Fields:
    if not answer.is_success:
        raise Undetermined(f"{answer.method} {route_of(answer)} was refused with {answer.outcome}")
    return answer.fields


def route_of(answer: Answer) -> str:
    """The path without the ids that were in it."""
    operation = operation_of(answer)
    return operation.path if operation else "an unknown route"


def operation_of(answer: Answer) -> Operation | None:
    return routing.match(answer.method, (routing.PREFIX + answer.path.partition("?")[0]).encode()).operation


def _now() -> str:
    return with_zone(datetime.now(UTC))
