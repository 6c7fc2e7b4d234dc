"""Reading and moving a sandbox's clock."""

from typing import Self

from pydantic import Field, model_validator

from mockserver.api.models import Reply, UtcTime
from mockserver.control.declaration import control
from mockserver.formats.fields import Time
from mockserver.formats.settings import Duration, Settings
from mockserver.sandbox.sandbox import Sandbox


class ClockChange(Settings):
    advance: Duration | None = Field(None, description="Such as 90s, 15m, 1h30m or 30d.")
    set: Time | None = None
    frozen: bool | None = None

    @model_validator(mode="after")
    def _says_one_thing(self) -> Self:
        if self.advance is not None and self.set:
            raise ValueError("takes advance or set, not both")
        if all(value is None for _, value in self):
            raise ValueError("needs advance, set or frozen")
        return self


class ClockReading(Reply):
    now: UtcTime
    frozen: bool


@control("GET", "/clock")
def get_clock(sandbox: Sandbox) -> ClockReading:
    """Read the clock."""
    world = sandbox.world
    return ClockReading(now=world.read_clock(), frozen=world.clock.record.frozen_at is not None)


@control("POST", "/clock", example={"advance": "15m"}, waits_for_webhooks=True)
def move_clock(sandbox: Sandbox, body: ClockChange) -> ClockReading:
    """Advance, set, freeze or restart the clock. What falls due is settled before the reply."""
    if body.advance is None:
        sandbox.set_clock("set", body.set, body.frozen)
    else:
        sandbox.set_clock("advance", sandbox.world.now + body.advance, body.frozen)
    return get_clock(sandbox)
