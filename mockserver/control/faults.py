"""Adding, listing and clearing faults."""

from typing import Literal

from pydantic import Field

from mockserver.api import fault_routes
from mockserver.api.models import Reply
from mockserver.control.declaration import NotThere, Warnings, control
from mockserver.sandbox import faults
from mockserver.sandbox.registry import Registry
from mockserver.sandbox.sandbox import Sandbox
from mockserver.sandbox.world import Fault
from mockserver.scenario.model import FaultRule


class WaitingFault(Reply):
    id: int
    path: str
    method: str | None
    times: int | None = Field(description="How many turns are left; null for always.")
    code: int | None
    status: int | None
    delay_ms: int | None
    drop: Literal["before", "after"] | None
    when: Literal["before", "after"]
    body: str | None
    content_type: str | None
    customer_id: str | None

    @classmethod
    def of(cls, fault: Fault) -> WaitingFault:
        return cls(id=fault.id, **{**dict(fault.rule), "times": fault.remaining})


class AddedFault(WaitingFault):
    warnings: Warnings


class FaultList(Reply):
    faults: list[WaitingFault]


@control("POST", "/faults", status=201, example={"path": "/transactions/redeem", "drop": "after"})
def add_fault(registry: Registry, sandbox: Sandbox, body: FaultRule) -> AddedFault:
    """Make matching requests fail, wait or lose their connection."""
    added = WaitingFault.of(faults.add(sandbox.world, body))
    warnings = [f"The fault {each.problem}" for each in fault_routes.warnings_in([body])]
    return AddedFault(**dict(added), warnings=registry.warn(warnings))


@control("GET", "/faults")
def list_faults(sandbox: Sandbox) -> FaultList:
    """List the faults that have turns left, in the order in which they are tried."""
    return FaultList(faults=[WaitingFault.of(fault) for fault in faults.waiting(sandbox.world)])


@control("DELETE", "/faults", status=204)
def clear_faults(sandbox: Sandbox) -> None:
    """Remove every fault."""
    for fault in faults.waiting(sandbox.world):
        sandbox.world.faults.remove(fault.id)


@control("DELETE", "/faults/{faultId:int}", status=204)
def remove_fault(sandbox: Sandbox, fault_id: int) -> None:
    """Remove one fault."""
    if fault_id not in sandbox.world.faults:
        raise NotThere(f"no fault has the id {fault_id}")
    sandbox.world.faults.remove(fault_id)
