"""The one path of a request to a vendor route.

read body → sandbox by key → fault → keys → rate limit → parse → operation → commit → journal → reply
"""

import asyncio
import contextlib
import logging

from starlette.types import Receive, Scope, Send

from mockserver.api import batch_runner, bodies
from mockserver.formats.limits import MAX_BODY_BYTES
from mockserver.formats.mistakes import Invalid
from mockserver.loyalty.errors import InternalError, NoSecret, Refusal, Unavailable, UnknownKey, WrongSecret
from mockserver.sandbox import faults
from mockserver.sandbox.journal import Entry, Headers
from mockserver.sandbox.keeper import NotStored
from mockserver.sandbox.registry import Conflict, Registry
from mockserver.sandbox.sandbox import Sandbox
from mockserver.scenario.model import FaultRule
from mockserver.server import busy, lost_replies, pact_keys, replies, watching
from mockserver.server.console import Console
from mockserver.server.dispatch import dispatch
from mockserver.server.exchange import Exchange
from mockserver.server.protocol import DROP_CONNECTION
from mockserver.server.replies import Answer
lazy from mockserver.server import striking  # Only exploring pays for it.

logger = logging.getLogger(__name__)


class Pipeline:
    def __init__(self, registry: Registry, console: Console) -> None:
        self._registry = registry
        self._console = console
        self.stopping = asyncio.Event()

    async def __call__(self, scope: Scope, receive: Receive, send: Send) -> None:
        exchange = Exchange(scope)
        if exchange.method == "OPTIONS" and b"access-control-request-method" in exchange.headers:
            preflight = replies.preflight(exchange.headers.get(b"access-control-request-headers", b""))
            await _deliver(exchange, send, preflight, preflight.headers(exchange.notes))
            return
        if self._registry.pact_key:
            pact_keys.translate(self._registry, exchange)
        try:
            answer = await self._answer(exchange, receive)
        except bodies.Disconnected:
            return
        sandbox = exchange.sandbox
        if exchange.fault or exchange.busy_ms:
            await self._reply_in_trouble(exchange, answer, send)
        else:
            if sandbox and sandbox.lost_writes:
                lost_replies.review(exchange, took_effect=replies.is_success(answer))
            headers = self._journal(exchange, answer, is_dropped=answer is None)
            if call := watching.note(self._registry, exchange, answer, answer):
                call.is_heard = True
            await _deliver(exchange, send, answer, headers)
        if sandbox and sandbox.world.jobs:  # One that was just sent starts once its reply has left.
            await batch_runner.keep_up(self._registry, [sandbox])

    async def _reply_in_trouble(self, exchange: Exchange, own: Answer | None, send: Send) -> None:
        """The reply may be late, replaced or dropped."""
        answer, late_ms, fault = own, exchange.busy_ms, exchange.fault
        if own and fault and fault.when == "after":
            answer, late_ms = self._in_place_of(own, exchange, fault), late_ms + (fault.delay_ms or 0)
        if fault and fault.drop:
            exchange.notes.reason = f"a fault dropped the connection {fault.drop} the operation"
        sent = None if fault and fault.drop else answer
        is_slow = bool(late_ms or (fault and fault.delay_ms))

        def is_lost() -> bool:
            return sent is None or sent is not own or (is_slow and exchange.has_hung_up())

        lost = lost_replies.review(exchange, took_effect=replies.is_success(own), is_lost=is_lost)
        headers = self._journal(exchange, answer, is_dropped=sent is None)
        call = watching.note(self._registry, exchange, own, sent)
        if late_ms:
            await self._sleep(late_ms)
        busy.leave(exchange)
        if not is_lost():
            if call:
                call.is_heard = True
            if lost and exchange.sandbox:
                exchange.sandbox.lost_writes.forget(lost)
        await _deliver(exchange, send, sent, headers)

    def _in_place_of(self, own: Answer, exchange: Exchange, fault: FaultRule) -> Answer:
        """What a fault answers once the operation has run. The notes on what it did still hold."""
        own_reason = f" ({exchange.notes.reason})" if exchange.notes.reason else ""
        try:
            answer = replies.injected(fault, exchange.notes) or own
        except Refusal as refusal:
            answer = self._answer_to(exchange, refusal)
        change = "delayed" if answer is own else "replaced"
        exchange.notes.reason = (
            f"the operation answered {own.status}{own_reason}, and a fault {change} that reply"
        )
        return answer

    async def _answer(self, exchange: Exchange, receive: Receive) -> Answer | None:
        """None if the request is to be dropped before it has any effect."""
        try:
            exchange.body = await bodies.read(receive, exchange.headers, MAX_BODY_BYTES)
            await self._enter_sandbox(exchange)
            fault = exchange.fault = _strike(exchange)
            if fault and fault.when == "before":
                answer = await self._answer_despite(exchange, fault)
            else:
                answer = _run(exchange)
        except Refusal as refusal:
            answer = self._refuse(exchange, refusal)
        except bodies.Disconnected:
            raise
        except Exception:
            logger.exception("A request failed inside the sandbox, and was undone")
            answer = self._refuse(
                exchange, InternalError(hint="this is a bug in the sandbox; see its output")
            )
        if exchange.sandbox:
            self._registry.commit(exchange.sandbox)
        try:
            await self._registry.keeper.durable()
        except NotStored as refusal:
            return self._refuse(exchange, refusal)
        return answer

    async def _answer_despite(self, exchange: Exchange, fault: FaultRule) -> Answer | None:
        if fault.delay_ms:
            will_run = fault.drop != "before" and not fault.answers
            with lost_replies.awaiting(exchange) if will_run else contextlib.nullcontext():
                await self._delay(exchange, fault.delay_ms)
        if fault.drop == "before" or self.stopping.is_set():
            return None
        return replies.injected(fault, exchange.notes) or dispatch(exchange)

    async def _enter_sandbox(self, exchange: Exchange) -> None:
        # It may be reset or removed while its jobs run, so it is looked up again.
        while (sandbox := self._settled_sandbox(exchange)) and sandbox.is_behind:
            await batch_runner.catch_up(self._registry, sandbox)

    def _settled_sandbox(self, exchange: Exchange) -> Sandbox | None:
        try:
            sandbox = exchange.sandbox = self._registry.admit(exchange.api_key)
        except (Conflict, Invalid) as error:  # The server is full, or time has overtaken a history.
            raise Unavailable(str(error)) from None
        if sandbox:
            if exchange.secret_key:
                self._registry.learn_secret(sandbox, exchange.secret_key.decode("latin-1"))
            sandbox.settle()
        return sandbox

    async def _delay(self, exchange: Exchange, milliseconds: int) -> None:
        if exchange.sandbox:
            self._registry.commit(exchange.sandbox)
        await self._sleep(milliseconds)
        await self._enter_sandbox(exchange)  # It may have been reset or removed meanwhile.

    async def _sleep(self, milliseconds: int) -> None:
        with contextlib.suppress(TimeoutError):
            await asyncio.wait_for(self.stopping.wait(), milliseconds / 1000)

    def _refuse(self, exchange: Exchange, refusal: Refusal) -> Answer:
        exchange.notes.reason = f"{refusal} ({refusal.hint})" if refusal.hint else str(refusal)
        exchange.notes.earning = exchange.notes.reservation = None
        self._registry.requests_with_bad_keys += isinstance(refusal, UnknownKey | WrongSecret | NoSecret)
        exchange.notes.changes = exchange.notes.misses = ()
        return self._answer_to(exchange, refusal)

    def _answer_to(self, exchange: Exchange, refusal: Refusal) -> Answer:
        if exchange.match.is_v3:
            return replies.refused_in_v3(refusal)
        world = (exchange.sandbox or self._registry.first).world
        seed = world.setup.record.seed
        moment = f"{seed} {world.read_clock()} {len(world.ledger)} {exchange.method} {refusal.code}"
        return replies.refused(refusal, moment.encode() + exchange.scope["raw_path"] + exchange.body)

    def _journal(self, exchange: Exchange, answer: Answer | None, is_dropped: bool) -> Headers:
        """Record the request, and return the headers of its reply."""
        sandbox = exchange.sandbox or self._registry.get(exchange.api_key) or self._registry.first
        self._registry.count_request(sandbox, exchange.api_key)
        notes = exchange.notes
        headers = answer.headers(notes) if answer else []
        for at, finding in enumerate(notes.findings):
            notes.findings[at] = finding._replace(
                order_id=notes.order_id, customer_id=notes.customer_id, sandbox=sandbox.api_key
            )
        entry = Entry(
            time=sandbox.world.now if exchange.sandbox else sandbox.world.read_clock(),
            method=exchange.method,
            path=exchange.scope["raw_path"].decode("latin-1"),
            local_path=exchange.match.local_path,
            query=exchange.scope["query_string"],
            request_headers=exchange.scope["headers"],
            request_body=exchange.body,
            status=answer.status if answer and not is_dropped else None,
            response_headers=headers,
            response_body=answer.body if answer else b"",
            notes=notes,
        )
        sandbox.journal.add(entry)
        exchange.journal_id = entry.id
        self._console.request(entry)
        for finding in notes.findings:
            self._registry.report(finding)
        return headers


def _strike(exchange: Exchange) -> FaultRule | None:
    if exchange.sandbox is None or not (world := exchange.sandbox.world).faults:
        return None
    if stretch := exchange.sandbox.watch.stretch:
        stretch.note_faults()
    paths = exchange.match.local_path, *exchange.match.twin_paths(exchange.twins)
    return faults.strike(world, exchange.method, *paths, is_for=exchange.is_for)


def _run(exchange: Exchange) -> Answer:
    sandbox = exchange.sandbox
    if sandbox is None or sandbox.watch.stretch is None or exchange.is_the_tests:
        return dispatch(exchange)
    return striking.answer(exchange, sandbox.world, sandbox.watch.stretch)


async def _deliver(exchange: Exchange, send: Send, answer: Answer | None, headers: Headers) -> None:
    if answer is None:
        exchange.scope[DROP_CONNECTION]()
        return
    await send({"type": "http.response.start", "status": answer.status, "headers": headers})
    await send({"type": "http.response.body", "body": answer.body})
