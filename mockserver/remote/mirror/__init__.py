"""Copying an account's programme into a scenario, from its configuration routes alone."""

from typing import Any

from mockserver.remote.connection import Connection, default_cashback_rule
from mockserver.remote.draft import Draft
from mockserver.remote.fields import Fields, objects_in
from mockserver.remote.mirror import checkout, engagement

_HEADING = (
    "A programme copied by `gameball-sandbox mirror`. The API does not reveal everything, so go through the "
    "comments beside your dashboard. To put an entry in force, remove its #, and that of its heading."
)


def mirror(connection: Connection) -> Draft:
    first = connection.call("GET", "/configurations/cashback")
    default_rule = default_cashback_rule(first)
    draft = Draft(_HEADING)

    def read(route: str) -> Any:
        answer = connection.call("GET", f"/configurations/{route}")
        if answer.is_success and isinstance(answer.document, dict | list):
            return _unwrapped(answer.document)
        outcome = f"{answer.outcome} with no data" if answer.is_success else answer.outcome
        draft.note("program", f"GET {answer.path} answered {outcome}, so that part was not copied.")
        return None

    widget, redemption, referrals = (Fields(read(route)) for route in ("widget", "redemption", "referrals"))
    levels, campaigns = (objects_in(read(route)) for route in ("tiers", "reward-campaigns"))
    checkout.copy_names(draft, widget)
    checkout.copy_cashback(draft, default_rule, first.fields.parts("tierCashbackRules"), widget, levels)
    checkout.copy_redemption(draft, redemption)
    engagement.copy_tiers(draft, levels)
    engagement.copy_campaigns(draft, campaigns, levels)
    engagement.copy_referrals(draft, referrals)
    return draft


def _unwrapped(document: Any) -> Any:
    inner = Fields(document).raw("tiers", "rewardCampaigns", "campaigns", "data")
    return document if inner is None else inner
