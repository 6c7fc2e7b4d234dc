"""What the sandbox has sent: one-time passwords, webhooks and coupon calls."""

from datetime import timedelta
from typing import Annotated, Literal

from pydantic import AfterValidator, Field

from mockserver.api.models import Reply, UtcTime
from mockserver.control.declaration import control
from mockserver.formats.fields import Name
from mockserver.formats.settings import Settings, Span
from mockserver.loyalty import customers
from mockserver.loyalty.customers import Identity
from mockserver.sandbox import webhooks
from mockserver.sandbox.sandbox import Sandbox
from mockserver.sandbox.world import Delivery, DeliveryState


def _not_too_long(wait: timedelta) -> timedelta:
    if wait > timedelta(minutes=10):
        raise ValueError("must be at most 10m")
    return wait


class OtpFilter(Settings):
    customer_id: Name | None = None


class OtpView(Reply):
    customer_id: str
    code: str
    expires_at: UtcTime


class OtpList(Reply):
    otps: list[OtpView]


class AttemptView(Reply):
    time: UtcTime
    status: int | None
    error: str | None


class DeliveryView(Reply):
    id: int
    kind: Literal["webhook", "coupon"] = Field("webhook", description="coupon is a call to a coupon engine.")
    method: str = "POST"
    url: str | None = Field(description="null for a webhook that was captured.")
    coupon_code: str | None = None
    created_at: UtcTime | None = Field(None, description="Of a coupon call. A webhook's body has its own.")
    customer_id: str
    body: str = Field(description="Exactly as it was signed and sent.")
    signature: str = Field(description="Empty for a coupon call.")
    headers: dict[str, str]
    state: DeliveryState
    next_attempt_at: UtcTime | None
    attempts: list[AttemptView]


class WebhookQuery(Settings, extra="ignore"):
    wait: Annotated[Span, AfterValidator(_not_too_long)] | None = Field(
        None, description="Answer once no delivery is due, or after so long: 5s, or a number of seconds."
    )


class DeliveryList(Reply):
    deliveries: list[DeliveryView]
    dropped: int = Field(0, description="Webhooks that a full outbox gave up before they were delivered.")
    is_sending: bool = Field(False, description="Whether an attempt is due or under way.")


@control("GET", "/otps")
def list_otps(sandbox: Sandbox, query: OtpFilter) -> OtpList:
    """List the one-time passwords sent, newest first."""
    world = sandbox.world
    wanted = customers.look_up(world, Identity(query.customer_id))
    return OtpList(
        otps=[
            OtpView(customer_id=customer.customer_id, code=sent.code, expires_at=sent.expires_at)
            for sent in sorted(world.otp_outbox.values(), key=lambda sent: -sent.id)
            if (customer := world.customers[sent.customer]) is wanted or not query.customer_id
        ]
    )


@control("GET", "/webhooks")
def list_webhooks(sandbox: Sandbox, query: WebhookQuery) -> DeliveryList:
    """List the webhooks and coupon calls with each attempt, oldest first."""
    world = sandbox.world
    return DeliveryList(
        deliveries=[_view_of(sandbox, world.deliveries[number]) for number in sorted(world.deliveries)],
        dropped=webhooks.dropped(world),
        is_sending=webhooks.next_due(world) is not None,
    )


def _view_of(sandbox: Sandbox, delivery: Delivery) -> DeliveryView:
    if delivery.state == "captured":
        delivery = webhooks.signed_anew(delivery, sandbox.signing_key)
    call = delivery.coupon_call
    return DeliveryView(
        id=delivery.id,
        kind="coupon" if call else "webhook",
        method=call.method if call else "POST",
        coupon_code=call.code if call else None,
        created_at=call.made_at if call else None,
        url=delivery.url,
        customer_id=delivery.customer_id,
        body=delivery.body,
        signature=delivery.signature,
        headers=webhooks.headers_of(delivery),
        state=delivery.state,
        next_attempt_at=delivery.due_at,
        attempts=[
            AttemptView(time=each.time, status=each.status, error=each.error) for each in delivery.attempts
        ],
    )
