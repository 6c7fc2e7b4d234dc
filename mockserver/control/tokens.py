"""Making a customer's session token, as a shop's backend would."""

from datetime import timedelta

from pydantic import Field

from mockserver.api.models import Reply
from mockserver.control.declaration import control
from mockserver.formats.settings import Id, Settings, Span
from mockserver.loyalty.customers import Identity
from mockserver.loyalty.errors import BadToken
from mockserver.sandbox.registry import Conflict
from mockserver.sandbox.sandbox import Sandbox
lazy from mockserver.api import session_tokens  # Loading its cryptography would slow the other routes.


class TokenRequest(Settings):
    customer_id: Id
    customer_email: Id | None = None
    customer_mobile: Id | None = None
    expires_in: Span | None = Field(None, description="Such as 15m, or a number of seconds; 2h if left out.")


class Token(Reply):
    token: str = Field(description="For the X-GB-TOKEN header.")


@control("POST", "/tokens", example={"customerId": "alice", "expiresIn": "15m"})
def create_token(sandbox: Sandbox, body: TokenRequest) -> Token:
    """Make a session token that expires on the sandbox's clock."""
    customer = Identity(body.customer_id, body.customer_email, body.customer_mobile)
    lifetime = timedelta(hours=2) if body.expires_in is None else body.expires_in
    try:
        return Token(token=session_tokens.issue(customer, sandbox.world.now + lifetime, sandbox.signing_key))
    except BadToken as refusal:
        raise Conflict(f"{refusal}; add --scenario mobile, whose secret key fits") from None
