"""The bases of request and reply models, and the parts that several resources share."""

from collections.abc import Mapping
from datetime import datetime
from decimal import Decimal
from typing import Annotated, Any, ClassVar, Literal, NamedTuple

from pydantic import (
    AfterValidator,
    AliasGenerator,
    BaseModel,
    BeforeValidator,
    ConfigDict,
    Field,
    GetPydanticSchema,
    PlainSerializer,
    WithJsonSchema,
)
from pydantic.alias_generators import to_camel
from pydantic_core import core_schema

from mockserver.audit import vendor_rules
from mockserver.audit.findings import Finding
from mockserver.audit.lost_writes import Write
from mockserver.formats import times
from mockserver.formats.fields import AS_NUMBER, TIME_SCHEMA, Id, Name, Text
from mockserver.loyalty.account import Account
from mockserver.loyalty.customers import Identity
from mockserver.loyalty.errors import BadValue, Refusal
from mockserver.loyalty.records import Source


class LastResort(NamedTuple):
    name: str
    advice: Finding | None = None


class Request(BaseModel):
    model_config = ConfigDict(alias_generator=to_camel, strict=True, extra="forbid", defer_build=True)

    exactly_one: ClassVar[tuple[str, ...]] = ()
    """Fields of which just one must be given. Among them, 0, "" and [] count as absent."""
    last_resort: ClassVar[LastResort | None] = None
    """The one of them that is ignored, and not refused, if another is given too."""
    refusal_of_several: ClassVar[type[Refusal]] = BadValue
    message_of_several: ClassVar[str] = ""
    message_of_none: ClassVar[str] = ""
    names_in_messages: ClassVar[Mapping[str, str]] = {}
    """These three give the vendor's own words, where a page quotes them."""
    added_by_sdks: ClassVar[frozenset[str]] = frozenset()
    """Keys that are ignored without advice, because the vendor's own SDKs send them."""
    takes_loose_types: ClassVar[bool] = False
    """Quoted numbers and keys in another case get no advice, because the vendor's own samples have them."""

    def advice(self, account: Account | None) -> list[Finding]:
        """Advice on what is accepted here, although the vendor's documents forbid it."""
        return []


class Query(Request):
    model_config = ConfigDict(strict=False)


class Reply(BaseModel):
    model_config = ConfigDict(
        alias_generator=AliasGenerator(serialization_alias=to_camel),
        serialize_by_alias=True,
        json_schema_serialization_defaults_required=True,
        defer_build=True,
    )


def _lower_case(value: Any) -> Any:
    return (value.lower() or None) if isinstance(value, str) else value


_UNCHECKED = GetPydanticSchema(lambda source, handler: core_schema.any_schema())
ANY_CASE = BeforeValidator(_lower_case)
OMITTED_IF_NONE: Any = Field(exclude_if=lambda value: value is None)
ONLY_IN_REFERENCE = "Sent only in the reference dialect."
RIGHT_SPELLING: Any = Field(exclude_if=lambda value: value is None, description=ONLY_IN_REFERENCE)

Figure = Annotated[Decimal | int, _UNCHECKED, AS_NUMBER, WithJsonSchema({"type": "number"})]
UtcTime = Annotated[datetime, PlainSerializer(times.with_zone), TIME_SCHEMA]
LocalTime = Annotated[
    datetime,
    PlainSerializer(times.without_zone),
    WithJsonSchema({"type": "string", "description": "ISO 8601 in UTC, with no zone suffix."}),
]
Channel = Annotated[Literal["mobile", "pos", "web", "callcenter"] | None, ANY_CASE]

MAX_PAGE_SIZE = 200

PageSize = Annotated[
    int,
    Field(ge=1, description=f"More than {MAX_PAGE_SIZE} is cut to {MAX_PAGE_SIZE}."),
    AfterValidator(lambda size: min(size, MAX_PAGE_SIZE)),
]


class MaybeIdentified(Request):
    customer_id: Name | None = None
    email: Name | None = None
    mobile: Name | None = None

    @property
    def identity(self) -> Identity:
        return Identity(self.customer_id, self.email, self.mobile)

    def advice(self, account: Account | None) -> list[Finding]:
        if account and account.programme.channel_merging and self.customer_id:
            return vendor_rules.on_merging(account.programme.channel_merging, self.identity)
        return []


class Identified(MaybeIdentified):
    customer_id: Id

    def fingerprint(self, account: Account) -> Write | None:
        """How the request moves points, if it does, so that a repeat of it can be recognised."""
        return None


class Branch(Request):
    unique_id: Name | None = None
    name: Text | None = None


class Merchant(Request):
    unique_id: Name | None = None
    name: Text | None = None
    branch: Branch | None = None


class KnownBranch(Branch):
    unique_id: Id


class MerchantWithKnownBranch(Merchant):
    branch: KnownBranch | None = None


class Success(Reply):
    success: bool = True
    message: str


class Error(Reply):
    code: int
    type: str
    message: str
    documentation_url: str = "https://docs.gameball.co/api-reference/introduction"
    request_id: str


def source_of(
    transaction_id: str, time: datetime | None, merchant: Merchant | None = None, reason: str | None = None
) -> Source:
    branch = merchant.branch if merchant else None
    return Source(
        transaction_id, time, merchant.name if merchant else None, branch.name if branch else None, reason
    )
