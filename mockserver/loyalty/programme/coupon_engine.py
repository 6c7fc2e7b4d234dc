"""The shop's own coupon engine, which the vendor calls whenever points or a reward make a coupon."""

import re
from collections.abc import Iterator
from typing import Annotated, Any, Literal

from pydantic import AfterValidator, BeforeValidator, Field, WithJsonSchema, model_validator
from pydantic.alias_generators import to_camel

from mockserver.formats import jsonio
from mockserver.formats.fields import MANY, upper_case
from mockserver.formats.settings import Id, Settings, Text, WebAddress, as_typed
from mockserver.formats.templates import PLACEHOLDER, fill_body
from mockserver.formats.text import Unreadable
from mockserver.loyalty.coupon_terms import CouponType

Method = Annotated[Literal["POST", "PUT", "GET"], BeforeValidator(upper_case)]

PLACEHOLDERS = ("code", "value", "amount", "discount_type", "playerUniqueId")

SWITCHES = {
    "fixed": "enable_fixed_rate",
    "percentage": "enable_percentage",
    "free_product": "enable_free_product",
    "free_shipping": "enable_free_shipping",
}
"""Each key of couponMapping, and the switch for that type of coupon."""

_MAPPING_KEYS: dict[CouponType, str] = {
    "fixed": "fixed",
    "percentage": "percentage",
    "product": "free_product",
    "shipping": "free_shipping",
}

TEXT_OR_OBJECT = WithJsonSchema({"type": ["string", "object"]}, mode="validation")


def in_openapi_form(settings: Any) -> Any:
    """The vendor's tutorial has an object as payload, bare platforms, and switches in couponMapping."""
    settings = _with_payload_and_platforms_recast(settings)
    if isinstance(settings, dict) and isinstance(mapping := settings.get("couponMapping"), dict):
        settings["couponMapping"] = names = mapping.copy()
        for key, switch in (map(to_camel, pair) for pair in SWITCHES.items()):
            if isinstance(names.get(key), bool):
                settings[switch] = names.pop(key) and settings.get(switch) is not False
    return settings


def _with_payload_and_platforms_recast(settings: Any) -> Any:
    if not isinstance(settings, dict):
        return settings
    settings = settings.copy()
    if isinstance(payload := settings.get("payload"), dict | list):
        settings["payload"] = jsonio.dumps(payload).decode()
    if isinstance(platforms := settings.get("platforms"), list):
        settings["platforms"] = [
            {"displayName": each, "value": each} if isinstance(each, str) else each for each in platforms
        ]
    return settings


def _name_or_switch(value: Any) -> str | bool:
    if isinstance(value, bool) or isinstance(value := as_typed(value), str):
        return value
    raise ValueError("must be text, true or false")


def _header_name(name: str) -> str:
    if not re.fullmatch(r"[\w!#$%&'*+.^`|~-]+", name, re.ASCII):
        raise ValueError("must be the name of a header")
    if name.lower() in ("content-length", "transfer-encoding"):
        raise ValueError("names a header that follows from the payload")
    return name


def _header_value(value: str) -> str:
    if not (value.isascii() and value.isprintable()):
        raise ValueError("must be plain ASCII on one line")
    return value


NameOrSwitch = Annotated[str | bool, BeforeValidator(_name_or_switch)]
HeaderValue = Annotated[Text, AfterValidator(_header_value)]


class QueryParameter(Settings):
    key: Id
    value: Text


class Header(Settings):
    key: Annotated[Id, AfterValidator(_header_name)]
    value: HeaderValue


class TypeNames(Settings):
    """What {{discount_type}} is for each type of coupon. false is the same as switching that type off."""

    fixed: NameOrSwitch | None = None
    percentage: NameOrSwitch | None = None
    free_product: NameOrSwitch | None = None
    free_shipping: NameOrSwitch | None = None


class EnginePlatform(Settings):
    display_name: Text
    value: Text


class CouponEngine(Settings):
    url: WebAddress
    method: Method = "POST"
    content_type: HeaderValue | None = Field(None, description="application/json, if it is left out.")
    query_params: Annotated[tuple[QueryParameter, ...], MANY] = ()
    headers: Annotated[tuple[Header, ...], MANY] = ()
    payload: Annotated[Text, TEXT_OR_OBJECT] | None = None
    coupon_mapping: TypeNames | None = None
    enable_fixed_rate: bool = True
    enable_percentage: bool = True
    enable_free_product: bool = True
    enable_free_shipping: bool = True
    platforms: tuple[Annotated[EnginePlatform, TEXT_OR_OBJECT], ...] = ()

    _takes_the_tutorials_form = model_validator(mode="before")(_with_payload_and_platforms_recast)

    @property
    def media_type(self) -> str:
        in_headers = (each.value for each in self.headers if each.key.lower() == "content-type")
        return next(in_headers, self.content_type) or "application/json"

    @property
    def body_template(self) -> str:
        return "" if self.method == "GET" else self.payload or ""

    def templates(self) -> list[str]:
        """Every text that is sent, and in which placeholders are filled in."""
        return [self.url, *(each.value for each in self.query_params + self.headers), self.body_template]

    def doubts(self) -> Iterator[str]:
        """What is surely not meant. Each completes a sentence that starts with these settings."""
        known = ", ".join(f"{{{{{name}}}}}" for name in PLACEHOLDERS)
        for name in dict.fromkeys(PLACEHOLDER.findall('"'.join(self.templates()))):
            if name not in PLACEHOLDERS:
                yield f"has {{{{{name}}}}}, which is sent as it is; {known} are filled in"
        if not (body := self.body_template):
            return
        if "urlencoded" in self.media_type.lower() and body.startswith('{"'):
            yield "has a payload in JSON and the contentType of a form; write it as code={{code}}"
        if "json" in self.media_type.lower():
            try:
                jsonio.loads(fill_body(body, dict.fromkeys(PLACEHOLDERS, ""), "json").encode())
            except Unreadable:
                yield "has a payload that is not JSON; mend it, or set contentType"

    def name_of(self, kind: CouponType) -> str | None:
        """The shop's name for a type of coupon, or None if its engine does not make those."""
        if (key := _MAPPING_KEYS.get(kind)) is None:
            return kind
        name = getattr(self.coupon_mapping, key, None)
        if name is False or not getattr(self, SWITCHES[key]):
            return None
        return name if name and isinstance(name, str) else to_camel(key)
