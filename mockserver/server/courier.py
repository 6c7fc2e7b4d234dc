"""Sending what is due in the outbox: in order for each sandbox, and never in a request's way."""

import asyncio
import contextlib
lazy import ssl

lazy import httpx

from mockserver.sandbox import coupon_calls, webhooks
from mockserver.sandbox.keeper import NotStored
from mockserver.sandbox.registry import Registry
from mockserver.sandbox.sandbox import Sandbox
from mockserver.sandbox.webhooks import ATTEMPT_SECONDS
from mockserver.sandbox.world import CouponCall, Delivery

_PATIENCE_SECONDS = 3
_MAX_REPLY_BYTES = 256 * 1024
_FORGED = "not the secret key"


class Courier:
    """The background sender of webhooks. It runs one task for each sandbox that has a delivery due."""

    def __init__(self, registry: Registry) -> None:
        self._registry = registry
        self._rounds: dict[Sandbox, asyncio.Task[None]] = {}
        self._client: httpx.AsyncClient | None = None
        self._making_client = asyncio.Lock()

    def wake(self, sandbox: Sandbox) -> None:
        if sandbox not in self._rounds and webhooks.next_due(sandbox.world):
            self._rounds[sandbox] = asyncio.create_task(self._deliver_due(sandbox))

    async def catch_up(self, sandbox: Sandbox, seconds: float = _PATIENCE_SECONDS) -> None:
        """Wait for the attempts that are due, unless the receiver is slow."""
        if task := self._rounds.get(sandbox):
            await asyncio.wait([task], timeout=seconds)

    def tick(self) -> None:
        """A running clock brings retries and expiries due with no request to notice them."""
        for sandbox in self._registry:
            if sandbox.world.programme.addresses or sandbox.world.deliveries:
                self._registry.settle(sandbox)

    async def close(self) -> None:
        rounds = list(self._rounds.values())
        for task in rounds:
            task.cancel()
        await asyncio.gather(*rounds, return_exceptions=True)
        if self._client:
            await self._client.aclose()

    async def _deliver_due(self, sandbox: Sandbox) -> None:
        try:
            with contextlib.suppress(NotStored):
                while self._is_live(sandbox) and (delivery := webhooks.next_due(sandbox.world)):
                    await self._registry.keeper.durable()  # Never announce a change that may yet be undone.
                    if delivery.coupon_call:
                        await self._call_coupon_engine(sandbox, delivery, delivery.coupon_call)
                    else:
                        await self._send_webhook(sandbox, delivery)
        finally:
            del self._rounds[sandbox]

    async def _send_webhook(self, sandbox: Sandbox, delivery: Delivery) -> None:
        stretch = sandbox.watch.stretch
        is_forged = stretch is not None and stretch.forges_webhooks
        signed = webhooks.signed_anew(delivery, _FORGED if is_forged else sandbox.signing_key)
        if stretch:
            stretch.has_webhooks = True
        outcome, _ = await self._send(signed)
        if stretch and isinstance(outcome, int):
            stretch.webhook_statuses.add(outcome)
        if await self._still_holds(sandbox, delivery):
            webhooks.record_attempt(sandbox.world, signed, outcome)
            self._registry.commit(sandbox)

    async def _call_coupon_engine(self, sandbox: Sandbox, delivery: Delivery, call: CouponCall) -> None:
        outcome, reply = await self._send(delivery)
        if not await self._still_holds(sandbox, delivery):
            return
        status = outcome if isinstance(outcome, int) else None
        problem = coupon_calls.problem_with(call, status, reply) if status else f"the call failed ({outcome})"
        webhooks.record_coupon_call(sandbox.world, delivery, status, problem)
        if problem:
            sandbox.add_late_finding(coupon_calls.failure(sandbox.world, delivery, call, problem), None)
        self._registry.commit(sandbox)

    def _is_live(self, sandbox: Sandbox) -> bool:
        return self._registry.get(sandbox.api_key) is sandbox

    async def _still_holds(self, sandbox: Sandbox, delivery: Delivery) -> bool:
        await sandbox.until_free()
        return self._is_live(sandbox) and sandbox.world.deliveries.get(delivery.id) is delivery

    async def _send(self, delivery: Delivery) -> tuple[int | str, bytes]:
        """The receiver's status or what went wrong, and the start of a coupon engine's reply."""
        if not delivery.url or not self._registry.allows_webhooks_to(delivery.url):
            return "the host is not allowed; see --webhook-host", b""
        # Importing httpx and loading certificates are slow enough to delay a reply.
        async with self._making_client:
            self._client = self._client or await asyncio.to_thread(_new_client)
        call, reply = delivery.coupon_call, b""
        method, headers = (call.method, call.headers) if call else ("POST", webhooks.headers_of(delivery))
        try:
            async with (
                asyncio.timeout(ATTEMPT_SECONDS),
                self._client.stream(method, delivery.url, content=delivery.body, headers=headers) as response,
            ):
                if call:
                    async for chunk in response.aiter_bytes():
                        if len(reply := reply + chunk) >= _MAX_REPLY_BYTES:
                            break
                return response.status_code, reply[:_MAX_REPLY_BYTES]
        except TimeoutError:
            return f"no answer in {ATTEMPT_SECONDS} seconds", b""
        except Exception as error:
            return str(error) or type(error).__name__, b""


def _new_client() -> httpx.AsyncClient:
    return httpx.AsyncClient(
        follow_redirects=False, trust_env=False, timeout=None, verify=ssl.create_default_context()
    )
