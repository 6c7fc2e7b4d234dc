"""The scenario file's keys."""

import re
from datetime import datetime, timedelta
from functools import cache, cached_property, lru_cache
from typing import TYPE_CHECKING, Annotated, Any, Literal, Self

import msgspec
from pydantic import AfterValidator, BeforeValidator, Field, field_validator, model_validator
from pydantic.alias_generators import to_camel

from mockserver.formats import fields, jsonio
from mockserver.formats.limits import LARGE_SCENARIO_ENTRIES
from mockserver.formats.settings import (
    WHOLE,
    Amount,
    Count,
    FreeForm,
    Id,
    Moment,
    PositiveCount,
    Settings,
    Text,
    as_typed,
    whole_number,
)
from mockserver.formats.times import with_zone, within_calendar
from mockserver.loyalty.coupon_terms import CouponTerms
from mockserver.loyalty.errors import CATALOGUE
from mockserver.loyalty.programme import Programme
from mockserver.scenario.steps import Step

SNAPSHOT_FORMAT = "gameball-sandbox-snapshot"
SNAPSHOT = "snapshot"
"""The key under which a merged document carries a snapshot's text. The rest is then seeded on top of it."""
STATES = "states"

MAX_DELAY_MS = 600_000
MAX_FAULT_BODY_LENGTH = 256 * 1024
BODILESS_STATUSES = (204, 205, 304)
_FURTHEST_RELATIVE_START = timedelta(days=36_525)


def _fits_a_header(key: str) -> str:
    if not key.isascii() or not key.isprintable() or " " in key:
        raise ValueError("must be printable ASCII with no spaces, because it travels in a header")
    return key


_camel_case = cache(to_camel)


@lru_cache(maxsize=50_000)  # Birthdays recur, so customers can share them.
def _as_date_text(time: datetime) -> str:
    return with_zone(time).removesuffix("T00:00:00Z")


def _is_a_media_type(text: str) -> str:
    if not re.fullmatch(r"[\w.+-]+/[\w.+-]+( *;[ -~]*[!-~])?", text, re.ASCII):
        raise ValueError("must be a media type such as text/html")
    return text


Key = Annotated[Id, AfterValidator(_fits_a_header)]
Method = Annotated[Literal["GET", "POST", "PUT", "PATCH", "DELETE"], BeforeValidator(fields.upper_case)]


class Keys(Settings):
    api_key: Key = "sandbox-api-key"
    secret_key: Key = "sandbox-secret-key"


class ClockSettings(Settings):
    start: Moment | None = Field(
        None, description="A time, or one relative to now, such as -30d. null is now."
    )
    frozen: bool = False

    @field_validator("start")
    @classmethod
    def _is_in_the_calendar(cls, start: datetime | timedelta | None) -> datetime | timedelta | None:
        if isinstance(start, timedelta) and abs(start) > _FURTHEST_RELATIVE_START:
            raise ValueError("must be within 100 years of now")
        return within_calendar(start) if isinstance(start, datetime) else start


class SeededAttributes(Settings):
    display_name: Text | None = None
    first_name: Text | None = None
    last_name: Text | None = None
    email: Id | None = None
    mobile: Id | None = None
    gender: Text | None = None
    date_of_birth: fields.Time | None = None
    join_date: fields.Time | None = None
    country: Text | None = None
    city: Text | None = None
    zip: Text | None = None
    preferred_language: Text | None = None
    source: Text | None = None
    channel: Text | None = None
    utms: list[FreeForm] | None = None
    devices: list[FreeForm] | None = None
    payment_methods: list[Text] | None = None
    custom: FreeForm | None = None

    def stored(self) -> dict[str, Any]:
        return {
            _camel_case(name): _as_date_text(value) if isinstance(value, datetime) else value
            for name, value in vars(self).items()
            if value is not None
        }


class Totals(Settings):
    """What a customer did before the sandbox began. Each name is a measure that tiers can go by."""

    spend: Amount | None = None
    orders: Count | None = None
    points: Count | None = Field(None, description="All that they ever earned.")
    score: Count | None = None
    referrals: Count | None = None
    last_order_date: fields.Time | None = None


class SeededCustomer(Settings):
    customer_id: Id
    email: Id | None = None
    mobile: Id | None = None
    points: Count | None = Field(None, description="The total balance, pinned holds included.")
    pending_points: Count | None = Field(
        None, description="At least so many are pending, beside points, for the return window or 14 days."
    )
    totals: Totals | None = None
    tier: Id | None = None
    guest: bool | None = None
    is_active: bool | None = None
    tags: tuple[Id, ...] | None = None
    customer_attributes: SeededAttributes | None = None
    referral_code: Id | None = Field(None, description="In place of the one that the sandbox would make.")
    referred_by: Id | None = Field(None, description="The customerId of the one who referred them.")
    history: tuple[Step, ...] = Field(
        (), description="Played through the rules. points and tier apply after it."
    )


class CustomerSeed(msgspec.Struct, frozen=True, gc=False):
    """A valid `SeededCustomer`, in a tenth of the memory."""

    customer_id: str
    email: str | None
    mobile: str | None
    points: int | None
    pending_points: int | None
    totals: dict[str, Any] | None
    tier: str | None
    guest: bool | None
    is_active: bool | None
    tags: tuple[str, ...] | None
    customer_attributes: dict[str, Any] | None  # As they are stored.
    referral_code: str | None
    referred_by: str | None
    history: tuple[Step, ...]

    @classmethod
    def of(cls, entry: SeededCustomer) -> CustomerSeed:
        values = vars(entry).copy()
        if entry.customer_attributes:
            values["customer_attributes"] = entry.customer_attributes.stored()
        if entry.totals:
            values["totals"] = entry.totals.model_dump(by_alias=False, exclude_none=True)
        return cls(**values)


if TYPE_CHECKING:
    _ListedCustomer = CustomerSeed
else:
    _ListedCustomer = Annotated[SeededCustomer, AfterValidator(CustomerSeed.of)]


class SeededCoupon(CouponTerms):
    code: Id
    customer_id: Id | None = Field(None, description="The only customer who may use it.")
    start_date: Moment | None = None
    expiry_date: Moment | None = None
    times_used: Count | None = Field(None, description="Uses so far, which count toward usageLimit.")


class PinnedHold(Settings):
    hold_reference: Id
    customer_id: Id
    points: PositiveCount


class PinnedLock(Settings):
    lock_reference: Id
    customer_id: Id
    coupons: tuple[Id, ...]


class FaultRule(Settings):
    path: Annotated[Id, Field(description="The path after the prefix; * matches anything.")]
    method: Method | None = None
    customer_id: Id | None = Field(None, description="Only requests for this customer.")
    times: PositiveCount | None = Field(1, description="null for always.")
    code: Annotated[int, WHOLE] | None = Field(None, description="Answer with this vendor error.")
    status: Annotated[int, whole_number(200, 599), WHOLE] | None = None
    delay_ms: Annotated[int, whole_number(0, MAX_DELAY_MS), WHOLE] | None = None
    drop: Literal["before", "after"] | None = Field(
        None, description="Close the connection before or after the operation takes effect."
    )
    when: Literal["before", "after"] = Field(
        "before", description="With after, the operation takes effect, and then the fault applies."
    )
    body: Annotated[str, Field(max_length=MAX_FAULT_BODY_LENGTH)] | None = Field(
        None, description="Answer with this text, or with this object as JSON."
    )
    content_type: Annotated[Id, AfterValidator(_is_a_media_type)] | None = Field(
        None, description="Of body. If it is left out, JSON where body is JSON, and otherwise plain text."
    )

    @field_validator("body", mode="before", json_schema_input_type=str | dict[str, Any] | list[Any] | None)
    @classmethod
    def _as_text(cls, body: Any) -> Any:
        return jsonio.dumps(body).decode() if isinstance(body, dict | list) else as_typed(body)

    @field_validator("code")
    @classmethod
    def _is_a_vendor_code(cls, code: int | None) -> int | None:
        if code is not None and code not in CATALOGUE:
            closest = (
                f"status: {code}"
                if 200 <= code < 600
                else min(CATALOGUE, key=lambda known: abs(known - code))
            )
            raise ValueError(f"is not one of the vendor's error codes; did you mean {closest}?")
        return code

    @field_validator("path")
    @classmethod
    def _has_no_prefix(cls, path: str) -> str:
        if "://" in path or "?" in path or "/integrations" in path.lower():
            raise ValueError("must be the path after the prefix, with no query, such as /transactions/redeem")
        return path

    @property
    def answers(self) -> bool:
        return bool(self.code or self.status) or self.body is not None

    @model_validator(mode="after")
    def _does_something(self) -> Self:
        if self.drop and self.answers:
            raise ValueError("cannot both drop the connection and answer with a code, status or body")
        if not (self.drop or self.answers) and self.delay_ms is None:
            raise ValueError("needs code, status, delayMs or drop, unless it has a body")
        if self.drop == "before" and self.when == "after":
            raise ValueError("cannot have both drop: before and when: after")
        return self

    @model_validator(mode="after")
    def _can_send_its_body(self) -> Self:
        if self.content_type and self.body is None:
            raise ValueError("has a contentType, so it needs a body")
        if self.code and self.body is not None:
            raise ValueError("takes code or body, not both, since a code has the vendor's own body")
        if self.body and self.status in BODILESS_STATUSES:
            raise ValueError(f"cannot send a body with the status {self.status}")
        return self


class Scenario(Settings):
    json_schema: Text | None = Field(None, alias="$schema", description="For editors; not read.")
    version: Literal[1] = 1
    keys: Keys = Field(default_factory=Keys)
    clock: ClockSettings = Field(default_factory=ClockSettings)
    seed: Annotated[int, whole_number(0, 2**53), WHOLE] = Field(
        0, description="Ids, codes and OTPs follow from it."
    )
    program: Programme = Field(default_factory=Programme)
    customers: tuple[_ListedCustomer, ...] = ()
    coupons: tuple[SeededCoupon, ...] = ()
    holds: tuple[PinnedHold, ...] = ()
    locks: tuple[PinnedLock, ...] = ()
    faults: tuple[FaultRule, ...] = ()
    states: dict[str, dict[str, Any] | None] = Field(
        default_factory=dict, description="Pact's provider states: overlays on this scenario, by name."
    )

    @property
    def has_history(self) -> bool:
        return any(customer.history for customer in self.customers)

    @cached_property
    def relatively_dated_coupons(self) -> list[SeededCoupon]:
        return [each for each in self.coupons if timedelta in (type(each.start_date), type(each.expiry_date))]

    @cached_property
    def is_large(self) -> bool:
        steps = sum(len(customer.history) for customer in self.customers)
        return len(self.customers) + len(self.coupons) + steps >= LARGE_SCENARIO_ENTRIES
