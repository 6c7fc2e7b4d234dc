"""Customer session tokens: a signed JWT inside a JWE, both made with the secret key."""

import base64
import re
from collections.abc import Mapping
from datetime import datetime
from decimal import Decimal
from typing import Any

from joserfc import jwe, jws
from joserfc.errors import JoseError
from joserfc.jwk import OctKey

from mockserver.formats import jsonio
from mockserver.formats.text import Unreadable, shorten
from mockserver.formats.times import with_zone
from mockserver.loyalty.customers import Identity
from mockserver.loyalty.errors import BadToken

_SIGNING = {"alg": "HS256"}
_ENCRYPTION = {"alg": "A256KW", "enc": "A256CBC-HS512"}
_KEY_BYTES = 32
# Other libraries add header fields of their own, which the vendor's recipes do not forbid.
_SIGNATURES = jws.JWSRegistry(algorithms=list(_SIGNING.values()), strict_check_header=False)
_ENCRYPTIONS = jwe.JWERegistry(algorithms=list(_ENCRYPTION.values()), strict_check_header=False)
_REJECTED = (JoseError, ValueError, TypeError)


def issue(customer: Identity, expires_at: datetime, secret_key: str) -> str:
    key = _key_of(secret_key)
    claims = {
        "customerId": customer.customer_id,
        "customerEmail": customer.email,
        "customerMobile": customer.mobile,
        "exp": int(expires_at.timestamp()),
    }
    payload = jsonio.dumps({name: value for name, value in claims.items() if value is not None})
    signed = jws.serialize_compact({**_SIGNING, "typ": "JWT"}, payload, key, registry=_SIGNATURES)
    return jwe.encrypt_compact({**_ENCRYPTION, "cty": "JWT"}, signed, key, registry=_ENCRYPTIONS)


def verify(token: str, secret_key: str, now: datetime) -> Identity:
    """The customer whose token this is."""
    key = _key_of(secret_key)
    claims = _claims_in(_decrypted(token, key), key)
    expiry = claims.get("exp")
    if not isinstance(expiry, int | Decimal) or isinstance(expiry, bool):
        raise BadToken("session token has no exp claim that is a number of seconds")
    if expiry <= Decimal(now.timestamp()):
        hint = f"exp is {expiry}, and the sandbox's clock shows {int(now.timestamp())}, {with_zone(now)}"
        raise BadToken("session token has expired", hint=hint)
    customer = Identity(*(_text(claims, name) for name in ("customerId", "customerEmail", "customerMobile")))
    if not customer.customer_id:
        raise BadToken("session token has no customer id claim", hint="its name is customerId")
    return customer


def _key_of(secret_key: str) -> OctKey:
    if (size := len(secret_key.encode())) != _KEY_BYTES:
        raise BadToken(
            f"session tokens need a secret key of {_KEY_BYTES} bytes, and this one has {size}",
            hint="add --scenario mobile, whose secret key fits; POST /_sandbox/tokens then makes a token",
        )
    return OctKey.import_key(secret_key.encode())


def _decrypted(token: str, key: OctKey) -> str:
    if not re.fullmatch(r"[\w.=-]+", token, re.ASCII):
        raise BadToken("session token has foreign characters", hint="send it with no quotes and no Bearer")
    if token.count(".") != 4:
        cause = "is signed but not encrypted" if token.count(".") == 2 else "is not a compact jwe"
        raise BadToken(f"session token {cause}", hint="POST /_sandbox/tokens makes one to compare with")
    _check_header(token, "encryption", {**_ENCRYPTION, "zip": None})
    try:
        return (jwe.decrypt_compact(token, key, registry=_ENCRYPTIONS).plaintext or b"").decode("latin-1")
    except _REJECTED:
        hint = "it was altered, or encrypted with another secret key"
        raise BadToken("session token cannot be decrypted", hint=hint) from None


def _claims_in(signed: str, key: OctKey) -> dict[str, Any]:
    if signed.count(".") != 2 or signed.startswith("{"):
        raise BadToken("session token is encrypted but holds no signed jwt")
    _check_header(signed, "signature", _SIGNING)
    try:
        payload = jws.deserialize_compact(signed, key, registry=_SIGNATURES).payload
    except _REJECTED:
        hint = "it was altered, or signed with another secret key"
        raise BadToken("session token has a wrong signature", hint=hint) from None
    return _object_in(payload, "claims")


def _check_header(token: str, layer: str, wanted: Mapping[str, str | None]) -> None:
    """The registries refuse other algorithms too, but do not say which one was sent."""
    try:
        encoded = base64.urlsafe_b64decode(token.partition(".")[0], padded=False)
    except ValueError:
        encoded = b""
    header = _object_in(encoded, f"{layer} header")
    for name, value in wanted.items():
        if header.get(name) != value:
            hint = f"{name} is {shorten(jsonio.dumps(header.get(name)).decode())}, expected {value or 'none'}"
            raise BadToken(f"session token uses another {layer} algorithm", hint=hint)


def _object_in(data: bytes, part: str) -> dict[str, Any]:
    try:
        value = jsonio.loads(data)
    except Unreadable:
        value = None
    if not isinstance(value, dict):
        raise BadToken(f"session token has no json object for its {part}")
    return value


def _text(claims: dict[str, Any], name: str) -> str | None:
    value = claims.get(name)
    return str(value) if type(value) in (str, int) else None
