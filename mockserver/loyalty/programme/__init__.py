"""The programme: what a shop would set in the vendor's dashboard."""

from datetime import datetime, tzinfo
from decimal import Decimal
from functools import cached_property
from typing import Annotated, Any, Literal, Self

from pydantic import Field, SerializeAsAny, field_validator, model_validator

from mockserver.formats.settings import (
    WHOLE,
    Days,
    Factor,
    Id,
    Minutes,
    Settings,
    Text,
    WebAddress,
    whole_number,
)
from mockserver.formats.times import zone_named
from mockserver.loyalty.built_in_events import IN_ABSENCE
from mockserver.loyalty.campaigns import (
    AnniversaryCampaign,
    Campaign,
    EventCampaign,
    MultiplierCampaign,
    StreakCampaign,
)
from mockserver.loyalty.campaigns.base import NO_LIMIT
from mockserver.loyalty.campaigns.streak import VISIT
from mockserver.loyalty.dialect import DIALECTS, Dialect, DialectName, Quirks
from mockserver.loyalty.programme.cashback import MAX_RETURN_WINDOW_DAYS, Cashback, CashbackRule
from mockserver.loyalty.programme.coupon_engine import CouponEngine
from mockserver.loyalty.programme.notifications import Notifications
from mockserver.loyalty.programme.promotions import Promotion
from mockserver.loyalty.programme.redemption import Otp, Redemption, RedemptionRule
from mockserver.loyalty.programme.referrals import Referrals
from mockserver.loyalty.programme.tiers import Tier, Tiers

__all__ = [
    "MAX_RETURN_WINDOW_DAYS",
    "Cashback",
    "CashbackRule",
    "Otp",
    "Programme",
    "Redemption",
    "RedemptionRule",
    "Tier",
    "Tiers",
]

_SLOWEST_BATCH = Decimal("0.0001")


class Batches(Settings):
    queue_seconds: Annotated[int, whole_number(0, 365 * 24 * 60 * 60), WHOLE] = Field(
        0, description="How long a job waits before it starts."
    )
    items_per_second: Factor | None = Field(None, description="null runs them all at once.")

    @field_validator("items_per_second")
    @classmethod
    def _ends_within_the_calendar(cls, rate: Decimal | None) -> Decimal | None:
        if rate and rate < _SLOWEST_BATCH:
            raise ValueError(f"must be at least {_SLOWEST_BATCH}")
        return rate


class Programme(Settings):
    is_enabled: bool = Field(True, description="false is a programme that is switched off in the dashboard.")
    dialect: DialectName = "reference"
    quirks: Quirks = Field(default_factory=Quirks, exclude_if=lambda quirks: quirks == Quirks())
    currency: Id = "USD"
    program_name: Text = "Loyalty Program"
    points_name: Id = "Points"
    score_name: Id = "Score"
    cashback: Cashback = Field(default_factory=Cashback)
    redemption: Redemption = Field(default_factory=Redemption)
    points_expiry_days: Days | None = None
    points_expiry_months: Annotated[int, whole_number(1, 1_200), WHOLE] | None = None
    time_zone: Id = Field("UTC", description="An IANA name. It sets where days begin.")
    coupon_lock_minutes: Minutes = 10
    coupon_locks: Literal["exclusive", "perUse"] = "exclusive"
    otp: Otp = Field(default_factory=Otp)
    require_hash: bool = False
    channel_merging: Literal["email", "mobile"] | None = None
    reward_guests: bool = False
    high_security: bool = Field(False, description="Every call needs the secret key.")
    rate_limits: bool = False
    busy_ms: Annotated[int, whole_number(0, 60_000), WHOLE] = Field(
        0, description="A write's reply waits so long, and meanwhile its customer's other writes get 2001."
    )
    strict_orders: bool = Field(False, description="Refuse an order whose figures contradict each other.")
    tiers: Tiers = Field(default_factory=Tiers)
    campaigns: tuple[SerializeAsAny[Campaign], ...] = ()
    social_delay_minutes: Annotated[int, whole_number(0, 24 * 60), WHOLE] = Field(
        2, description="How long the reward of a social action takes."
    )
    referrals: Referrals = Field(default_factory=Referrals)
    promotions: tuple[Promotion, ...] = ()
    notifications: Notifications = Field(
        default_factory=Notifications, exclude_if=lambda causes: causes == Notifications()
    )
    batches: Batches = Field(default_factory=Batches)
    webhook_url: WebAddress | None = None
    capture_webhooks: bool = Field(
        False, description="Record coupon calls, and with no webhookUrl webhooks too, and send none."
    )
    coupon_engine: CouponEngine | None = Field(
        None, description="The body of PUT /configurations/coupon. With it, the sandbox makes that call."
    )
    bot_main_color: Text = Field("#4F46E5", description="What the mobile SDKs are told at start-up.")

    @field_validator("time_zone")
    @classmethod
    def _is_a_zone(cls, name: str) -> str:
        zone_named(name)
        return name

    @model_validator(mode="after")
    def _has_one_lifetime(self) -> Self:
        if self.points_expiry_days and self.points_expiry_months:
            raise ValueError("takes pointsExpiryDays or pointsExpiryMonths; set the other to null")
        return self

    @cached_property
    def zone(self) -> tzinfo:
        return zone_named(self.time_zone)

    @cached_property
    def ranked_multipliers(self) -> list[MultiplierCampaign]:
        multipliers = [each for each in self.campaigns if isinstance(each, MultiplierCampaign)]
        return sorted(multipliers, key=lambda campaign: -campaign.multiplier)

    @cached_property
    def limited_multipliers(self) -> list[MultiplierCampaign]:
        return [each for each in self.ranked_multipliers if each.limit != NO_LIMIT or each.max_per_day]

    @cached_property
    def anniversaries(self) -> list[AnniversaryCampaign]:
        return [each for each in self.campaigns if isinstance(each, AnniversaryCampaign)]

    @cached_property
    def listeners(self) -> dict[str, list[EventCampaign]]:
        """Each event that a campaign or a referral step waits for, case-folded, and its campaigns."""
        found: dict[str, list[EventCampaign]] = {step.event.casefold(): [] for step in self.referrals.steps}
        for campaign in self.campaigns:
            if isinstance(campaign, EventCampaign):
                found.setdefault(campaign.event.casefold(), []).append(campaign)
        visits = self.visit_streaks
        if visits:
            found = {event: [] for event in IN_ABSENCE} | found
        return {event: own if event in (VISIT, *IN_ABSENCE) else own + visits for event, own in found.items()}

    @cached_property
    def visit_streaks(self) -> list[EventCampaign]:
        """These wait for every event that is a visit."""
        streaks = (each for each in self.campaigns if isinstance(each, StreakCampaign))
        return [each for each in streaks if each.event.casefold() == VISIT]

    @cached_property
    def has_earning_conditions(self) -> bool:
        """Whether cashback depends on an order's metadata, which takes time to gather."""
        cashback = self.cashback
        wheres = [cashback.where, cashback.unless, *(rule.where for rule in cashback.rules)]
        return any(wheres) or any(campaign.where for campaign in self.ranked_multipliers)

    @cached_property
    def next_tiers(self) -> dict[str | None, Tier]:
        """The tier above each one, and for None the lowest."""
        levels = self.tiers.levels
        return dict(zip([None, *(level.name for level in levels)], levels, strict=False))

    @cached_property
    def has_time_limited_tiers(self) -> bool:
        """Whether it matters to the tiers when something was done."""
        return bool(self.tiers.expiry_months or self.tiers.start_date)

    @cached_property
    def has_expiring_bonuses(self) -> bool:
        return any(campaign.points_expiry_days for campaign in self.ranked_multipliers)

    @cached_property
    def dialect_in_force(self) -> Dialect:
        return DIALECTS[self.dialect].with_quirks(self.quirks)

    @property
    def addresses(self) -> dict[tuple[str, ...], str]:
        """Those that the sandbox would call, by their keys."""
        engine = None if self.capture_webhooks else self.coupon_engine
        named = {("webhookUrl",): self.webhook_url, ("couponEngine", "url"): engine and engine.url}
        return {keys: url for keys, url in named.items() if url}

    def campaign(self, campaign_id: int) -> Campaign | None:
        return next((each for each in self.campaigns if each.id == campaign_id), None)

    def changed(self, **changes: Any) -> Programme:
        fields = {name: getattr(self, name) for name in type(self).model_fields}
        if fields | changes == fields:
            return self  # So a reset does not work out the cached properties again.
        # Built afresh, because a copy would carry them along.
        return self.model_construct(**fields | changes)

    def starting(self, start: datetime) -> Programme:
        return self.changed(
            campaigns=tuple(each.starting(start) for each in self.campaigns),
            promotions=tuple(each.starting(start) for each in self.promotions),
            tiers=self.tiers.starting(start),
        )
