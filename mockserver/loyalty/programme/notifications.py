"""What customers are told, in the shop's own words."""

import re
from typing import Literal

from mockserver.formats.settings import Settings, Text

PLACEHOLDERS = ("name", "points", "balance", "reward")
PLACEHOLDER = re.compile(r"{(\w+)}")

Cause = Literal[
    "welcome",
    "cashback",
    "cashback_cancelled",
    "points_added",
    "points_deducted",
    "redemption",
    "refund",
    "tier",
    "campaign_progress",
    "campaign_achieved",
    "referral",
    "referral_reward",
]


class Wording(Settings):
    """{name}, {points}, {balance} and {reward} are filled in."""

    title: Text
    body: Text


class Notifications(Settings):
    """A cause that is left out sends nothing."""

    welcome: Wording | None = None
    cashback: Wording | None = None
    cashback_cancelled: Wording | None = None
    points_added: Wording | None = None
    points_deducted: Wording | None = None
    redemption: Wording | None = None
    refund: Wording | None = None
    tier: Wording | None = None
    campaign_progress: Wording | None = None
    campaign_achieved: Wording | None = None
    referral: Wording | None = None
    referral_reward: Wording | None = None
