"""The settings of the shop's own coupon engine. They take effect only if the programme has one."""

from typing import Annotated, Any

from pydantic import Field, ValidationError, WithJsonSchema, model_validator
from pydantic.alias_generators import to_camel

from mockserver.api.declaration import Keys, operation
from mockserver.api.models import OMITTED_IF_NONE, Reply, Request
from mockserver.api.parsing import spoken
from mockserver.audit.findings import Code, Finding
from mockserver.formats.fields import MANY, Name, Text
from mockserver.formats.mistakes import problem_of
from mockserver.loyalty.account import Account
from mockserver.loyalty.errors import BadValue
from mockserver.loyalty.programme.coupon_engine import TEXT_OR_OBJECT, CouponEngine, Method, in_openapi_form
from mockserver.loyalty.records import CouponEndpoint
from mockserver.sandbox.journal import Notes


class Echoed(Request, serialize_by_alias=True):
    """A part of the request that the reply holds too."""


class KeyAndValue(Echoed):
    key: Name
    value: Text


class CouponMapping(Echoed):
    fixed: Name | None = None
    percentage: Name | None = None
    free_product: Name | None = None
    free_shipping: Name | None = None


class Platform(Echoed):
    display_name: Text
    value: Name


class CouponEndpointRequest(Request):
    url: Annotated[Text, Field(min_length=1)]
    method: Method
    # Of any type, because only an engine that is in force needs it.
    content_type: Annotated[object, WithJsonSchema({"type": "string"})] | None = None
    query_params: Annotated[list[KeyAndValue], MANY] | None = None
    headers: Annotated[list[KeyAndValue], MANY] | None = None
    payload: Annotated[Text, TEXT_OR_OBJECT] | None = None
    coupon_mapping: CouponMapping | None = None
    enable_free_product: bool | None = None
    enable_fixed_rate: bool | None = None
    enable_free_shipping: bool | None = None
    enable_percentage: bool | None = None
    platforms: Annotated[list[Platform], MANY] | None = None

    _takes_the_tutorials_form = model_validator(mode="before")(in_openapi_form)


class CouponEndpointSettings(Reply):
    url: str | None = None
    method: str | None = None
    content_type: Annotated[str | None, OMITTED_IF_NONE] = None
    query_params: list[KeyAndValue] = Field(default_factory=list)
    headers: list[KeyAndValue] = Field(default_factory=list)
    payload: str | None = None
    coupon_mapping: CouponMapping | None = None
    enable_free_product: bool = False
    enable_fixed_rate: bool = False
    enable_free_shipping: bool = False
    enable_percentage: bool = False
    platforms: list[Platform] = Field(default_factory=list)


@operation(
    "PUT",
    "/configurations/coupon",
    keys=Keys.BOTH,
    example={"url": "https://example.com/coupons", "method": "POST", "enableFixedRate": True},
)
def set_coupon_configuration(
    account: Account, body: CouponEndpointRequest, notes: Notes | None = None
) -> None:
    """Replace the settings of the shop's endpoint for creating coupons."""
    settings, findings = body.model_dump(by_alias=True, exclude_none=True), notes.findings if notes else []
    if account.programme.coupon_engine is None:
        if not isinstance(body.content_type, str | None):
            del settings["contentType"]
            findings.append(Finding(Code.UNKNOWN_FIELD, "contentType is not text, and is ignored."))
        account.coupon_endpoint.put(CouponEndpoint(settings))
        return
    engine = _engine_of(settings)
    account.setup.amend(account.setup.record, programme=account.programme.changed(coupon_engine=engine))
    findings += (Finding(Code.VENDOR_MAY_REFUSE, f"The body {each}.") for each in engine.doubts())


@operation("GET", "/configurations/coupon", keys=Keys.BOTH)
def get_coupon_configuration(account: Account) -> CouponEndpointSettings:
    """Read the settings of the shop's endpoint for creating coupons."""
    if engine := account.programme.coupon_engine:
        shown = in_openapi_form(engine.model_dump(mode="json", by_alias=True))
        return CouponEndpointSettings(**{name: shown[to_camel(name)] for name in CouponEngine.model_fields})
    if not account.coupon_endpoint:
        return CouponEndpointSettings()
    sent = CouponEndpointRequest.model_validate(account.coupon_endpoint.record.settings)
    return CouponEndpointSettings(**{name: value for name, value in sent if value is not None})


def _engine_of(settings: dict[str, Any]) -> CouponEngine:
    """Settings that are to be called must be fit for that."""
    try:
        return CouponEngine.model_validate(settings)
    except ValidationError as failure:
        error = failure.errors(include_url=False)[0]
        raise BadValue(f"{spoken(error['loc'])} {problem_of(error)}") from None
