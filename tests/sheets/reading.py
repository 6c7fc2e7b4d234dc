"""Loading files as the server does, to see the entries that they give."""

import json
from pathlib import Path
from typing import NamedTuple

import pytest

from mockserver import loading
from mockserver.scenario.loader import ScenarioError

TIERS = {
    "program": {
        "tiers": {"levels": [{"name": "Basic", "minProgress": 0}, {"name": "Gold", "minProgress": 1000}]},
        "cashback": {"rules": [{"tier": "Gold", "rewardWalletFactor": 2}]},
    }
}


class Read(NamedTuple):
    customers: list
    coupons: list
    warnings: list


def saved(*contents):
    """Text and bytes become a.csv, b.csv and so on. A document or a path stays as it is."""
    names = iter("abcd")
    for content in contents:
        if isinstance(content, str | bytes):
            path = Path(f"{next(names)}.csv")
            path.write_bytes(content.encode() if isinstance(content, str) else content)
            yield path
        else:
            yield content


def read(*contents):
    blueprint, warnings = loading.load(list(saved(*contents)))
    document = json.loads(blueprint.source)
    return Read(list(map(flat, document.get("customers", []))), document.get("coupons", []), warnings)


def flat(customer):
    """With the attributes beside the other keys, and without the custom ones."""
    merged = customer | customer.get("customerAttributes", {})
    return {key: value for key, value in merged.items() if key not in ("customerAttributes", "custom")}


def refusal(*contents):
    with pytest.raises(ScenarioError) as caught:
        read(*contents)
    return "\n".join(caught.value.lines)
