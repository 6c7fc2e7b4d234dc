"""The call to a shop's own coupon engine, and whether its reply will do. It waits in the webhooks' outbox."""

import contextlib
from collections.abc import Iterable, Iterator
from decimal import Decimal
from urllib.parse import urlencode, urlsplit

from mockserver.audit.findings import Code, Finding
from mockserver.formats import jsonio, templates
from mockserver.formats.text import Unreadable
from mockserver.loyalty.programme.coupon_engine import CouponEngine
from mockserver.loyalty.records import Coupon
from mockserver.loyalty.tables import Change
from mockserver.sandbox.world import CouponCall, Delivery, World


def coupons_in(world: World, engine: CouponEngine, changes: Iterable[Change]) -> Iterator[Coupon]:
    """Those that the rules have just made, and that the engine makes too."""
    for table, _, before, after in changes:
        if table is world.coupons and not before and after.is_issued and engine.name_of(after.terms.type):
            yield after


def delivery_for(world: World, engine: CouponEngine, coupon: Coupon, delivery_id: int) -> Delivery:
    customer_id, value = world.customers[coupon.owner].customer_id, coupon.terms.value or Decimal(0)
    values: templates.Values = {
        "code": coupon.code,
        "value": value,
        "amount": value,
        "discount_type": engine.name_of(coupon.terms.type) or "",
        "playerUniqueId": customer_id,
    }
    body = templates.fill_body(engine.body_template, values, engine.media_type)
    headers = [(each.key, templates.fill_header(each.value, values).strip()) for each in engine.headers]
    if body and all(name.lower() != "content-type" for name, _ in headers):
        headers.append(("Content-Type", engine.media_type.strip()))
    is_captured = world.programme.capture_webhooks
    return Delivery(
        id=delivery_id,
        url=_url(engine, values),
        customer_id=customer_id,
        body=body,
        signature="",
        due_at=None if is_captured else world.now,
        state="captured" if is_captured else "pending",
        coupon_call=CouponCall(coupon.code, engine.method, tuple(headers), world.now),
    )


def problem_with(call: CouponCall, status: int, reply: bytes) -> str | None:
    """The vendor's tutorial asks for a 200 that has the code in it."""
    if status != 200:
        return f"it answered {status}"
    readings = [reply]
    with contextlib.suppress(Unreadable):
        readings.append(jsonio.dumps(jsonio.loads(reply)))  # Without any escapes that JSON does not need.
    spellings = {call.code, jsonio.dumps(call.code).decode()[1:-1]}
    text = b" ".join(readings).decode(errors="replace").casefold()
    return None if any(each.casefold() in text for each in spellings) else "its 200 did not have the code"


def failure(world: World, delivery: Delivery, call: CouponCall, problem: str) -> Finding:
    engine = world.programme.coupon_engine
    was_told = engine is None or any("{{code}}" in text for text in engine.templates())
    hint = "" if was_told else " The settings never send it: put {{code}} in them."
    return Finding(
        Code.COUPON_ENGINE_FAILED,
        f"Your coupon engine was asked to create {call.code}, and {problem}. Expected 200 with that code."
        f"{hint} The coupon stands here; the vendor does not say what becomes of it.",
        customer_id=delivery.customer_id,
    )


def _url(engine: CouponEngine, values: templates.Values) -> str:
    url = urlsplit(templates.fill_url(engine.url, values))
    added = urlencode([(each.key, templates.fill(each.value, values)) for each in engine.query_params])
    return url._replace(query="&".join(filter(None, (url.query, added)))).geturl()
