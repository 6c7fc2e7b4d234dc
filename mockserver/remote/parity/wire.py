"""The quirks of spellings, keys, routes and statuses, which any programme shows."""

from mockserver.remote.connection import ABSENT, Answer
from mockserver.remote.parity.verdicts import Undetermined, Verdict, judged
from mockserver.remote.parity.visit import Visit, required

EVENT = "sandbox_parity_check"
_ABOUT_THE_COUPON = (3003, 4000, 4004)


def spells_fields_right(visit: Visit) -> Verdict:
    balance = required(visit.ask("GET", f"{visit.path}/balance"))
    right, wrong = (balance.raw(f"{word}PointsBalance") is not None for word in ("available", "avaliable"))
    found = (
        "both spellings" if right and wrong else "available" if right else "avaliable" if wrong else "neither"
    )
    return judged(f"the balance has {found}", if_true=right, if_false=wrong and not right)


def reads_need_secret(visit: Visit) -> Verdict:
    _require_usual_security(visit)
    routes = ("balance", "tier-progress", "reward-campaigns-progress")
    answers = [visit.ask("GET", f"{visit.path}/{route}", with_secret=False) for route in routes]
    outcomes = ", ".join(f"{route} {answer.outcome}" for route, answer in zip(routes, answers, strict=True))
    return judged(
        f"with no secret: {outcomes}",
        if_true=all(answer.is_unauthorised for answer in answers),
        if_false=all(answer.is_success for answer in answers),
    )


def validation_needs_secret(visit: Visit) -> Verdict:
    _require_usual_security(visit)
    answer = visit.post(f"/coupons/{visit.id_for('none')}/validate", with_secret=False)
    return judged(
        f"with no secret, validating gives {answer.outcome}",
        if_true=answer.is_unauthorised,
        if_false=_has_looked_for_the_code(answer),
    )


def has_lock_route(visit: Visit) -> Verdict:
    body = {"customerId": visit.customer_id, "coupons": [visit.id_for("none")]}
    answer = visit.ask("POST", "/coupons/lock", body, may_be_absent=True)
    return judged(
        f"locking an unknown code gives {answer.outcome}",
        if_true=_has_looked_for_the_code(answer),
        if_false=answer.status in ABSENT and answer.code in (None, *ABSENT),
    )


def empty_event_reply(visit: Visit) -> Verdict:
    answer = visit.post("/events", events={EVENT: {}})
    required(answer)
    is_empty = answer.document is None
    return judged(
        answer.status_and_body,
        if_true=answer.status == 202 and is_empty,
        if_false=answer.status == 200 and not is_empty,
    )


def _has_looked_for_the_code(answer: Answer) -> bool:
    return answer.is_success or answer.code in _ABOUT_THE_COUPON


def _require_usual_security(visit: Visit) -> None:
    if visit.ask("GET", visit.path, with_secret=False).is_unauthorised:
        raise Undetermined("the account needs the secret key on every call, as with highSecurity")
