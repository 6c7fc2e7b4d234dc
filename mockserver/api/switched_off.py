"""What the routes answer while the programme is switched off in the dashboard."""

from functools import cache
from typing import Any

from mockserver.api.declaration import Operation
from mockserver.api.models import Request
from mockserver.formats import jsonio

NOTICE = {
    "gameballStatus": "disabled",
    "message": "Gameball is switched off for this account",
    "learnMore": "https://docs.gameball.co",
}

STOPPED = frozenset(
    """track_order track_payment reward_cashback redeem_points refund adjust_points activate_points
    hold_points release_hold generate_coupon validate_coupon validate_coupons lock_coupons burn_coupons
    release_coupons apply_automatic_coupon send_events achieve_social_campaign preview_order_cashback
    preview_order_rewards preview_payment_cashback preview_event_rewards""".split()
)
"""The v4 operations that would move or promise points or coupons. They do not run."""

BALANCE = "get_balance"
_NOT_POINTS_IN_A_BALANCE = ("currency", "pointsName")

Schema = dict[str, Any]


def blank_reply(operation: Operation, request: Request | None) -> bytes:
    """It has all of the usual fields: the request's own ids, 0 for each figure, and null for the rest."""
    sent = request.model_dump(by_alias=True, warnings=False) if request else {}
    ids = {name: value for name, value in sent.items() if name.endswith("Id")}
    schema = _schema_of(operation)
    return jsonio.dumps(_blank(schema, schema.get("$defs", {}), ids))


def with_notice(operation: Operation, reply: bytes) -> bytes:
    """A list has no place for it, and nor have the routes of v1."""
    if not (operation.is_prefixed and reply.startswith(b"{")):
        return reply
    fields = jsonio.loads(reply)
    if operation.name == BALANCE:
        fields = {name: each if name in _NOT_POINTS_IN_A_BALANCE else None for name, each in fields.items()}
    return jsonio.dumps(fields | NOTICE)


@cache
def _schema_of(operation: Operation) -> Schema:
    return operation.reply_adapter.json_schema(mode="serialization", by_alias=True)


def _blank(schema: Schema, definitions: dict[str, Schema], ids: dict[str, Any]) -> Any:
    if reference := schema.get("$ref"):
        return _blank(definitions[reference.rpartition("/")[2]], definitions, ids)
    if fields := schema.get("properties"):
        return {
            name: ids.get(name) if name.endswith("Id") else _blank(each, definitions, ids)
            for name, each in fields.items()
        }
    blanks = {"integer": 0, "number": 0, "boolean": False, "array": []}
    return schema.get("default", blanks.get(schema.get("type", "")))
