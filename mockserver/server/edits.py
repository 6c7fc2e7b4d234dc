"""Noticing that a scenario file has changed, and with `--watch` loading it again."""

import asyncio
from pathlib import Path

from mockserver.formats.mistakes import Invalid
from mockserver.sandbox import long_work
from mockserver.sandbox.keeper import NotStored
from mockserver.sandbox.registry import Conflict
from mockserver.scenario.loader import ScenarioError
from mockserver.server.options import Options
from mockserver.server.running import Running, load_scenario

# Polling also works on a folder that is mounted into a container, where the system sends no events.
_POLL_SECONDS = 0.2

Stamp = tuple[int, ...] | None


class Edits:
    """Make it before the files are first read, so that no edit falls in between."""

    def __init__(self, options: Options, *, reloads: bool) -> None:
        self._options = options
        self._reloads = reloads
        self._stamps = {name: stamp for name in options.scenario if (stamp := _stamp_of(name))}

    async def follow(self, running: Running) -> None:
        warn = running.registry.on_warning
        if not self._stamps:
            if self._reloads:
                warn("--watch has nothing to watch, because no --scenario names a file")
            return
        seen: dict[str, Stamp] = dict(self._stamps)
        while True:
            latest = await self._when_changed(seen)
            changed, seen = ", ".join(name for name in seen if latest[name] != seen[name]), latest
            if not self._reloads:
                warn(
                    f"{changed} has changed, but the server carries on as it was. Restart it, or use --watch."
                )
                return
            await self._reload(running, changed)

    async def _when_changed(self, seen: dict[str, Stamp]) -> dict[str, Stamp]:
        """Wait until the files have also stopped changing, since an editor may save in several steps."""
        previous = seen
        while True:
            await asyncio.sleep(_POLL_SECONDS)
            latest = {name: _stamp_of(name) for name in seen}
            if latest == previous != seen:
                return latest
            previous = latest

    async def _reload(self, running: Running, changed: str) -> None:
        registry, before = running.registry, running.registry.first
        try:
            blueprint, warnings = await asyncio.to_thread(load_scenario, self._options)
            await long_work.prepare(blueprint, registry.keeper)
            registry.change_scenario(blueprint)
            await registry.keeper.durable()
        except (ScenarioError, Invalid, Conflict, NotStored) as error:
            registry.warn(
                [*str(error).splitlines(), f"{changed} was not loaded, and the old state carries on."]
            )
            return
        registry.warn(warnings)
        running.say(f"{changed} has changed, and the default sandbox has started afresh")
        first = registry.first
        if (first.api_key, first.secret_key) != (before.api_key, before.secret_key):
            running.say(f"  apikey:    {first.api_key}")
            running.say(f"  secretkey: {first.secret_key}")


def _stamp_of(name: str) -> Stamp:
    """None for what cannot be read twice, such as a pipe, and for a file that is gone."""
    path = Path(name)
    try:
        status = path.stat()
    except OSError, ValueError:
        return None
    return (status.st_mtime_ns, status.st_size, status.st_ino) if path.is_file() else None
