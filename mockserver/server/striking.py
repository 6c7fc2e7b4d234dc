"""Meeting a write with the failure that its test is being explored under."""

from mockserver.judging.strikes import Failure
from mockserver.judging.trials import Stretch
from mockserver.sandbox.world import World
from mockserver.scenario.model import FaultRule
from mockserver.server import replies, watching
from mockserver.server.dispatch import dispatch
from mockserver.server.exchange import Exchange
from mockserver.server.replies import Answer

_GATEWAY_PAGE = "<html><body><h1>504 Gateway Time-out</h1></body></html>"
_FAULTS = {
    Failure.LOST_REPLY: FaultRule(path="*", drop="after"),
    Failure.GATEWAY_TIMEOUT: FaultRule.model_validate(
        {"path": "*", "when": "after", "status": 504, "body": _GATEWAY_PAGE, "contentType": "text/html"}
    ),
    Failure.UNAVAILABLE: FaultRule(path="*", status=503),
    Failure.RATE_LIMITED: FaultRule(path="*", status=429),
}


def answer(exchange: Exchange, world: World, stretch: Stretch) -> Answer:
    """The operation runs first, because a write that the rules refuse has nothing to lose."""
    mark = len(world.changes)
    own = dispatch(exchange)
    has_written = replies.is_success(own) and watching.has_written(exchange)
    failure = stretch.failure_for(watching.route_of(exchange)) if has_written else None
    if failure is None:
        return own
    exchange.is_struck, exchange.fault = True, _FAULTS[failure]
    if failure.takes_effect:
        return own
    world.roll_back(mark)
    exchange.notes.findings.clear()
    return replies.injected(exchange.fault, exchange.notes) or own
