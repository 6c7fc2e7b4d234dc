"""The command line that runs one test again, with this run's options."""

import os
import sys
from typing import Any

import pytest

_DROPPED = ("--gameball-explore", "--gameball-explore-all", "--")
_ONLY, _TOKEN = "--gameball-only", "--gameball-admin-token"


class Repeater:
    def __init__(self, config: pytest.Config) -> None:
        self._config = config
        started_as = getattr(config, "workerinput", {}).get("mainargv", sys.argv)
        # Only `python -m` puts the working folder on the path.
        self._program = ["python", "-m", "pytest"] if "__main__.py" in "".join(started_as[:1]) else ["pytest"]
        self._options = _without_ours(self._without_paths(list(map(str, config.invocation_params.args))))

    def command_for(self, item: pytest.Item) -> list[str]:
        """It lacks only the failure."""
        path = os.path.relpath(item.path, self._config.invocation_params.dir)
        return [*self._program, path + "".join(item.nodeid.partition("::")[1:]), *self._options, _ONLY]

    def _without_paths(self, words: list[str]) -> list[str]:
        """A word may be both a path and an option's value, as in `shop --cov shop`, so the parser decides."""
        for at in reversed(range(len(words))):
            rest = words[:at] + words[at + 1 :]
            if words[at] in self._config.args and self._options_in(rest) == self._options_in(words):
                words = rest
        return words

    def _options_in(self, words: list[str]) -> dict[str, Any] | None:
        try:
            return vars(self._config._parser.parse_known_args(words)) | {"file_or_dir": None}
        except pytest.UsageError:
            return None


def _without_ours(words: list[str]) -> list[str]:
    given, kept = iter(words), []
    for word in given:
        name = word.partition("=")[0]
        if word in (_ONLY, _TOKEN):
            next(given, None)
        if name == _TOKEN:
            kept += [_TOKEN, "YOUR_TOKEN"]
        elif name not in (_ONLY, *_DROPPED):
            kept.append(word)
    return kept
