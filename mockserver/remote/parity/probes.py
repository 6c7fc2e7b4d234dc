"""A probe for each quirk, in the order in which they run."""

from collections.abc import Callable

from mockserver.remote.parity import earning, spending, wire
from mockserver.remote.parity.verdicts import Verdict
from mockserver.remote.parity.visit import Visit

PROBES: dict[str, Callable[[Visit], Verdict]] = {
    "spellsFieldsRight": wire.spells_fields_right,
    "readsNeedSecret": wire.reads_need_secret,
    "validationNeedsSecret": wire.validation_needs_secret,
    "hasLockRoute": wire.has_lock_route,
    "emptyEventReply": wire.empty_event_reply,
    "previewSpreadsGap": earning.preview_spreads_gap,
    "earnsBelowThreshold": earning.earns_below_threshold,
    "unlistedAmountEarns": earning.unlisted_amount_earns,
    "linesArePerUnit": earning.lines_are_per_unit,
    "refundReportsPointsMoved": earning.refund_reports_points_moved,
    "cashbackEchoesAmount": earning.cashback_echoes_amount,
    "emptyReleaseReply": spending.empty_release_reply,
    "ownLockAllowsCode": spending.own_lock_allows_code,
}
