"""Reading the programme in force."""

from mockserver.api.models import Reply
from mockserver.control.declaration import control
from mockserver.control.explanation.programme import Section, sections_of
from mockserver.formats import jsonio
from mockserver.sandbox.sandbox import Sandbox


class Description(Reply):
    sections: list[Section]


@control("GET", "/program")
def get_programme(sandbox: Sandbox) -> bytes:
    """Read the programme in force, as a scenario states it under `program`."""
    return jsonio.dumps(sandbox.world.programme.model_dump())


@control("GET", "/program/description")
def describe_programme(sandbox: Sandbox) -> Description:
    """Read the programme in force, in plain words."""
    return Description(sections=sections_of(sandbox.world.programme, sandbox.world.now))
