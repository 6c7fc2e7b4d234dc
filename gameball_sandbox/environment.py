"""The variables by which an app that is configured at import finds its sandbox."""

import os
import re
from collections.abc import Iterable
from typing import Any, NamedTuple

from gameball_sandbox import proxies

_STANDARD = {
    "GAMEBALL_BASE_URL": "{base_url}",
    "GAMEBALL_API_KEY": "{api_key}",
    "GAMEBALL_SECRET_KEY": "{secret_key}",
}
_MEMBERS = ("base_url", "api_url", "api_key", "secret_key")
_PLACEHOLDER = re.compile(r"{(\w*)}")


class Exported(NamedTuple):
    """A sandbox whose keys stay in the environment. Each test gets fresh state under them."""

    url: str
    api_key: str
    secret_key: str
    admin_token: str | None
    process_id: int


EXPORTED: list[Exported] = []


def templates_in(lines: Iterable[str]) -> dict[str, str]:
    """The standard variables, and one for each line such as `LOYALTY_URL={api_url}`."""
    templates = dict(_STANDARD)
    for line in lines:
        name, _, template = map(str.strip, line.partition("="))
        used = set(_PLACEHOLDER.findall(template))
        if not name or not used or not used.issubset(_MEMBERS):
            choices = ", ".join(f"{{{member}}}" for member in _MEMBERS)
            raise ValueError(f"{line!r} must be a name, = and a value with one of {choices}")
        templates[name] = template
    return templates


def filled(templates: dict[str, str], sandbox: Any) -> dict[str, str]:
    return {
        name: _PLACEHOLDER.sub(lambda match: getattr(sandbox, match[1]), template)
        for name, template in templates.items()
    }


def variables_for(templates: dict[str, str], sandbox: Any) -> dict[str, str]:
    return filled(templates, sandbox) | proxies.exemptions_for(sandbox.base_url)


def note_export(sandbox: Any, admin_token: str | None) -> None:
    EXPORTED.append(Exported(sandbox.base_url, sandbox.api_key, sandbox.secret_key, admin_token, os.getpid()))
