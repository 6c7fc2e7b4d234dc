"""A correct shop on the vendor's Python SDK, which speaks v3, returns a refusal, and raises anything else."""

import json
import os
import uuid

import gameball as sdk
import requests
from gameball.exceptions.gameball_exception import GameballException

sdk.constants.api_base = os.environ["GAMEBALL_BASE_URL"] + "/api/v3.0/"
sdk.api_key, sdk.transaction_key = os.environ["GAMEBALL_API_KEY"], os.environ["GAMEBALL_SECRET_KEY"]
ID_ALREADY_USED, HOLD_IS_GONE = 305, 307


class Declined(Exception):
    pass


def send(call, *arguments, done=ID_ALREADY_USED, **named):
    try:
        reply = call(*arguments, **named)
    except GameballException, requests.ConnectionError:
        reply = call(*arguments, **named)
    if isinstance(reply, Exception) and json.loads(reply.http_body)["code"] != done:
        raise reply
    return reply


def check_out(customer, price, discount, card="good"):
    hold = send(sdk.hold_points, customer, discount)["holdReference"]
    if card != "good":
        send(sdk.reverse_hold, hold, done=HOLD_IS_GONE)
        raise Declined
    order_id = uuid.uuid4().hex
    totals = (price, price - discount)
    send(
        sdk.send_order,
        sdk.orderObject(customer, order_id, None, *totals, total_discount=discount, hold_reference=hold),
    )
    return order_id


def give_back(customer, order_id, amount):
    send(sdk.refund, customer, f"R-{order_id}", order_id, amount=amount)


def reward(customer, amount):
    send(sdk.reward_points, sdk.rewardObject(customer, amount, uuid.uuid4().hex))
