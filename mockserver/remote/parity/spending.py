"""The quirks of holds and coupons, for which the customer is first given points."""

from collections.abc import Callable
from decimal import Decimal
from urllib.parse import quote

from mockserver.remote.connection import Answer, RateLimited
from mockserver.remote.fields import Fields
from mockserver.remote.parity.verdicts import Undetermined, Unfitting, Verdict, judged
from mockserver.remote.parity.visit import Visit, required

_POINTS_HELD = 100
_ALREADY_GONE = (4004, 9006)


def empty_release_reply(visit: Visit) -> Verdict:
    required(visit.adjust("hold", Decimal(_POINTS_HELD)))
    proof = {"ignoreOTP": True, "hash": visit.ask("GET", f"{visit.path}/hash").fields.text("hash")}
    reference = _reserve(
        visit, "hold", "holdReference", lambda: visit.transact("hold", pointsToHold=_POINTS_HELD, **proof)
    )
    answer = _keep_to_release(visit, "hold", f"/transactions/hold/{quote(reference, safe='')}")()
    required(answer)
    is_empty = answer.document is None
    return judged(
        answer.status_and_body,
        if_true=answer.status == 204,
        if_false=answer.status == 200 and not is_empty,
    )


def own_lock_allows_code(visit: Visit) -> Verdict:
    rule_id, cost = _cheapest_rule(visit.redemption)
    required(visit.adjust("coupon", cost))
    code = _reserve(visit, "coupon", "code", lambda: visit.post("/coupons/predefined", ruleId=rule_id))

    def burn() -> Answer:
        if (answer := visit.post("/coupons/burn", coupons=[code])).is_success:
            visit.forget("coupon")
        return answer

    visit.leave("coupon", f"an unused coupon of {visit.customer_id}", lambda: burn().is_success)
    lock = _reserve(
        visit, "lock", "lockReference", lambda: visit.post("/coupons/validate", coupons=[code], lock=True)
    )
    unlock = _keep_to_release(visit, "lock", f"/coupons/{quote(lock, safe='')}")
    if (refusal := burn()).is_success:
        return Verdict(True, "a locked coupon is burned by its code")
    unlock()
    required(burn())  # Or the lock was not what stood in the way.
    return Verdict(
        False, f"burning a locked coupon by its code gives {refusal.outcome}, until it is released"
    )


def _cheapest_rule(redemption: Fields) -> tuple[int, Decimal]:
    """A coupon for several uses may have one to spare, and one of a group may come from a limited stock."""
    fitting = [
        (int(rule_id), cost)
        for rule in redemption.parts("redemptionRules")
        if (rule_id := rule.number("id"))
        and (cost := rule.number("pointsToRedeem"))
        and rule.switch("isActive") is not False
        and rule.part("coupon").part("options").number("usageLimit") == 1
        and not rule.part("coupon").part("group")
    ]
    if not fitting:
        raise Undetermined("no active redemption rule sells a new customer a coupon for a single use")
    return min(fitting, key=lambda rule: rule[1])


def _reserve(visit: Visit, kind: str, field: str, send: Callable[[], Answer]) -> str:
    """Its reference. If the reply is lost, so is the means to undo it."""
    visit.stop_if_interrupted()
    visit.leave(kind, f"perhaps a {kind} of {visit.customer_id}, whose reference never came")
    try:
        answer = send()
    except RateLimited:
        visit.forget(kind)
        raise
    is_refused = not answer.is_success or answer.fields.switch("valid") is False
    if is_refused:
        visit.forget(kind)
        required(answer)
        raise Undetermined("the coupon that was bought is not valid")
    if not (reference := answer.fields.text(field)):
        raise Unfitting(f"the reply has no {field}")
    return reference


def _keep_to_release(visit: Visit, kind: str, path: str) -> Callable[[], Answer]:
    def release() -> Answer:
        answer = visit.ask("DELETE", path)
        if answer.is_success or answer.code in _ALREADY_GONE:
            visit.forget(kind)
        return answer

    visit.leave(kind, f"a {kind} of {visit.customer_id}, which ends by itself", lambda: release().is_success)
    return release
