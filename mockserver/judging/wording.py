"""Each verdict in words, for someone who has not read the manual."""

from typing import NamedTuple

from mockserver.formats.text import counted
from mockserver.judging.calls import Call
from mockserver.judging.codes import VerdictCode
from mockserver.judging.loose_ends import LooseEnd
from mockserver.judging.strikes import BUSY_MS, Failure

_WHAT_STRUCK = {
    Failure.LOST_REPLY: "Gameball accepted the {call}, but the reply was lost on the way back.",
    Failure.GATEWAY_TIMEOUT: "Gameball accepted the {call}, but a gateway answered with a 504 page.",
    Failure.UNAVAILABLE: "Gameball was down (503) for the {call}.",
    Failure.RATE_LIMITED: "Gameball put off the {call} with 429, Too Many Requests.",
}
_RETRY = "Send it again after a dropped connection, a 5xx or a 429"


class Charge(NamedTuple):
    code: VerdictCode
    fact: str
    cost: str = ""
    fix: str = ""


def repeated_after_lost_reply(failure: Failure, struck: Call, repeat: Call) -> Charge:
    again = f"under a new id, {repeat.write_id}" if repeat.write_id else "although that call has no id"
    outcome = "and both took effect" if repeat.took_effect else "and only a refusal kept both from counting"
    cost = struck.kind.if_doubled.format(who=struck.who) if struck.kind else ""
    return Charge(
        VerdictCode.REPEATED_AFTER_LOST_REPLY,
        f"{_opening(failure, struck)} Your app sent it again {again}, {outcome}.",
        cost if repeat.took_effect else f"This time nothing, but the same retry elsewhere does: {cost}",
        f"Make the id once, and send the same one on every try. Take {_id_is_used(struck)} as success."
        if struck.write_id
        else "Do not retry it blindly. Read the balance or the coupons, to see whether it went through.",
    )


def write_lost(failure: Failure, struck: Call) -> Charge:
    assert struck.kind
    noticed = ", and the test passed all the same" if struck.kind.may_be_abandoned else ""
    same_id = ", under the same id" if struck.write_id else ""
    otherwise = "stop the checkout" if struck.kind.may_be_abandoned else "queue it for later"
    return Charge(
        VerdictCode.WRITE_LOST,
        f"{_opening(failure, struck)} Your app never sent it again{noticed}.",
        struck.kind.if_lost.format(who=struck.who),
        f"{_RETRY}{same_id}. If it still fails, {otherwise}.",
    )


def failed_though_applied(failure: Failure, struck: Call, later: list[Call]) -> Charge:
    if any(call.kind is struck.kind and call.ids & struck.ids and not call.took_effect for call in later):
        did = f"Your app sent it again, got {_id_is_used(struck)}, and the test failed."
        fix = (
            "On a retry, that error means that the first try went through, so take it as success. It has no "
            "figures: if you need them, read the order's transactions."
        )
    else:
        did = "Your app did not get past that, and the test failed."
        fix = f"{_RETRY}, under the same id. Take {_id_is_used(struck)} as success."
    return Charge(
        VerdictCode.FAILED_THOUGH_APPLIED,
        f"{_opening(failure, struck)} {did}",
        f"The points have moved, but to judge by the test, {struck.who} is told that it went wrong, and may "
        "do it all again.",
        fix,
    )


def left_half_done(failure: Failure, struck: Call, loose_end: LooseEnd) -> Charge:
    fact = f"{_opening(failure, struck)} That left a loose end ({loose_end.code}): {loose_end.fact}"
    is_the_tidying = struck.route.startswith("DELETE")
    return Charge(
        VerdictCode.LEFT_HALF_DONE, fact, loose_end.cost, f"{_RETRY}." if is_the_tidying else loose_end.fix
    )


def concurrent_calls(dropped: Call) -> Charge:
    assert dropped.kind
    error = "status 402" if dropped.is_v3 else "error 2001"
    return Charge(
        VerdictCode.CONCURRENT_CALLS,
        f"Your app sent the {dropped} while another write of theirs was under way. Gameball takes one at a "
        f"time, and refused it with {error}. Your app never sent it again.",
        dropped.kind.if_lost.format(who=dropped.who) or f"The {dropped} never takes effect.",
        f"Send a customer's writes one after another, or wait a moment and try again on {error}.",
    )


def forged_webhook_accepted(status: int) -> Charge:
    return Charge(
        VerdictCode.FORGED_WEBHOOK_ACCEPTED,
        f"Your app was sent a webhook with a wrong signature, and answered {status}.",
        "Anyone who finds that address can tell your shop that a customer has any balance or tier.",
        "Answer 401 unless X-GB-Signature is the SHA-1 in hex of the raw body, a colon and your secret key.",
    )


def hung(failure: Failure, struck: Call | None, later: list[Call]) -> Charge:
    opening = _opening(failure, struck) if struck else f"Each write took {BUSY_MS} ms."
    since = f" after {counted(len(later), 'more call')}" if later else ""
    return Charge(
        VerdictCode.HUNG,
        f"{opening} The run did not end in time, and was stopped{since}.",
        "The customer waits for a checkout that never answers.",
        "Put a limit on every retry and every wait. If the run is only slow, raise pytest's "
        "--gameball-explore-timeout, or explore's --timeout.",
    )


def unnoticed(failure: Failure, struck: Call) -> str:
    return f"{_opening(failure, struck)} Your app never sent it again, and the test did not notice."


def applied_twice(failure: Failure, struck: Call) -> str:
    return f"{_opening(failure, struck)} Your app sent it again. That call has no id, so both took effect."


def still_busy(call: Call) -> str:
    return (
        f"Your app sent the {call} at once with another write, and its retries ran out within {BUSY_MS} ms."
    )


def _opening(failure: Failure, struck: Call) -> str:
    return _WHAT_STRUCK[failure].format(call=struck)


def _id_is_used(call: Call) -> str:
    return f"error {305 if call.is_v3 else 9004} (the id already exists)"
