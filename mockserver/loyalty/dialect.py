"""Every behaviour on which the vendor's reference and its live service, as reported, may differ."""

from dataclasses import dataclass, replace
from functools import cached_property
from typing import Literal

from pydantic import Field

from mockserver.formats.settings import Settings

DialectName = Literal["reference", "observed"]


class Quirks(Settings):
    """Each switch that is set overrides the dialect."""

    spells_fields_right: bool | None = Field(None, description="Send right spellings beside the wrong ones.")
    lines_are_per_unit: bool | None = Field(None, description="A reply's line figures are for one unit.")
    unlisted_amount_earns: bool | None = Field(None, description="Money beyond lines and shipping earns.")
    preview_spreads_gap: bool | None = Field(None, description="The cashback preview spreads a discount.")
    refund_reports_points_moved: bool | None = Field(None, description="In refundEquivalentPoints.")
    cashback_echoes_amount: bool | None = Field(None, description="rewardAmount is the request's amount.")
    empty_event_reply: bool | None = Field(None, description="POST /events answers 202 with no body.")
    empty_release_reply: bool | None = Field(None, description="Releasing a hold answers 204.")
    validation_needs_secret: bool | None = Field(None, description="Validating coupons needs both keys.")
    has_lock_route: bool | None = Field(None, description="POST /coupons/lock is served.")
    own_lock_allows_code: bool | None = Field(None, description="A customer burns by code what they locked.")
    reads_need_secret: bool | None = Field(None, description="Balance and progress need both keys.")
    earns_below_threshold: bool | None = Field(None, description="Less than the threshold earns its share.")


@dataclass(frozen=True, kw_only=True)
class Dialect:
    """The defaults are the reference's."""

    spells_fields_right: bool = True
    lines_are_per_unit: bool = False
    unlisted_amount_earns: bool = True
    preview_spreads_gap: bool = True
    refund_reports_points_moved: bool = False
    cashback_echoes_amount: bool = False
    empty_event_reply: bool = False
    empty_release_reply: bool = False
    validation_needs_secret: bool = False
    has_lock_route: bool = True
    own_lock_allows_code: bool = False
    reads_need_secret: bool = True
    earns_below_threshold: bool = False

    def with_quirks(self, quirks: Quirks) -> Dialect:
        return replace(self, **{name: value for name, value in quirks if value is not None})

    @cached_property
    def bodiless_statuses(self) -> dict[str, int]:
        """Operations, by name, that succeed with this status and no body."""
        events = {"send_events": 202} if self.empty_event_reply else {}
        return events | ({"release_hold": 204} if self.empty_release_reply else {})

    @cached_property
    def absent_operations(self) -> frozenset[str]:
        return frozenset(() if self.has_lock_route else ["lock_coupons"])


DIALECTS: dict[DialectName, Dialect] = {
    "reference": Dialect(),
    "observed": Dialect(
        spells_fields_right=False,
        lines_are_per_unit=True,
        unlisted_amount_earns=False,
        preview_spreads_gap=False,
        refund_reports_points_moved=True,
        cashback_echoes_amount=True,
        empty_event_reply=True,
        empty_release_reply=True,
        validation_needs_secret=True,
        has_lock_route=False,
        own_lock_allows_code=True,
    ),
}
