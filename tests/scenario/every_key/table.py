"""The words in which the tables beside this file give a value for every key of every kind of entry."""

from collections.abc import Callable
from typing import NamedTuple

from mockserver.loyalty import campaigns as campaign_models
from mockserver.scenario import model, steps
from mockserver.scenario.merging import merge
from tests.scenario.every_key import probes
from tests.support import FROZEN


class Change(NamedTuple):
    value: object
    beside: dict | None = None  # Other keys of the entry, set both before and after the change.
    probe: Callable | None = None
    is_idle: bool = False
    instead: dict | None = None  # Other keys that must change with it.


class Kind(NamedTuple):
    model: type
    name: str
    scenario_with: Callable
    entry: dict
    probe: Callable
    changes: dict


def idle(value, **beside):
    return Change(value, beside, is_idle=True)


def shown(value):
    """A name or a text, whose job is to be read."""
    return Change(value, probe=probes.configuration)


def given(value, **beside):
    return Change(value, beside)


def nested(path, entry):
    """0 in the path stands for a list of one."""
    for step in reversed(path):
        entry = [entry] if step == 0 else {step: entry}
    return entry


def at(*path, around=None):
    return lambda entry: merge(merge(SHOP, around or {}), nested(path, entry))


LEVELS = [{"name": "Top", "minProgress": 10**6}]
ANN = {"customerId": "ann", "points": 500, "tags": ["vip"], "referralCode": "ANN", "email": "ann@example.com"}
SHOP = {
    "clock": FROZEN,
    "program": {"tiers": {"levels": LEVELS}},
    "customers": [ANN | {"customerAttributes": {"dateOfBirth": "1990-04-02"}}, {"customerId": "bea"}],
}
BY_SCORE = {"program": {"tiers": {"by": "score"}}}
COUPON, NEVER, TEXT = {"value": 5}, {"total_paid": 1}, {"title": "t", "body": "b"}
AUDIENCE = {"tiers": ["Top"], "tags": ["staff"], "exceptTags": ["vip"]}
DATES = {"startDate": "+900d", "endDate": "-1d"}
REWARD = {"points": 8, "score": 3, "coupon": Change(COUPON, instead={"points": None})}


RECEIVER = "<the test's own receiver>"

NO_CHOICE = {
    (model.Scenario, "$schema"),  # For editors.
    (model.Scenario, "version"),
    (steps.PastRefund, "orderId"),  # Any but the order's own is refused.
    (campaign_models.SocialCampaign, "social"),
    (campaign_models.StampsCampaign, "times"),
    *((campaign_models.StreakCampaign, key) for key in ("times", "points", "coupon", "score")),
}
"""Keys that accept a single value, or are documented as unread."""
