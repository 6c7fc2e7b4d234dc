"""Keeping an app's calls to its sandbox away from the proxy that the environment names."""

import os
from urllib.parse import urlsplit

_PROXIES = ("http_proxy", "https_proxy", "all_proxy")
_LOOPBACK = ("127.0.0.1", "localhost")


def exemptions_for(url: str) -> dict[str, str]:
    """The variables to set, in both spellings, since programs differ in which they read first.

    There are none without a proxy: on macOS and Windows, a lone NO_PROXY hides the system's own settings.
    """
    if not any(value and name.lower() in _PROXIES for name, value in os.environ.items()):
        return {}
    hosts = dict.fromkeys([*_LOOPBACK, urlsplit(url).hostname or ""])
    variables = {}
    for name in ("NO_PROXY", "no_proxy"):
        before = os.environ.get(name) or os.environ.get(name.swapcase(), "")
        listed = [each.strip() for each in before.split(",")]
        if "*" not in listed:
            variables[name] = ",".join(
                filter(None, [before, *(each for each in hosts if each not in listed)])
            )
    return variables


def hint_for(url: str) -> list[str]:
    """For a test whose sandbox heard nothing."""
    host = urlsplit(url).hostname or ""
    listed = {
        each.strip() for name in ("NO_PROXY", "no_proxy") for each in os.environ.get(name, "").split(",")
    }
    if host in listed or not exemptions_for(url):
        return []
    return [f"The environment names a proxy, so the app's calls may have gone there. Add {host} to NO_PROXY."]
