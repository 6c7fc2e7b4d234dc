"""Who may control the sandbox."""

import hmac
import re
from dataclasses import dataclass

from starlette.exceptions import HTTPException
from starlette.requests import Request

from mockserver.formats.hosts import is_loopback


@dataclass(frozen=True)
class Guard:
    admin_token: str | None
    is_on_loopback: bool

    def check_source(self, request: Request) -> None:
        """Keep out web pages: those of another origin, and those whose name was rebound to loopback."""
        host = request.headers.get("host", "").lower()
        origin = request.headers.get("origin")
        if origin is not None and origin.lower().partition("://")[2] != host:
            raise HTTPException(
                403, "the Origin header names another site, and the control API refuses those"
            )
        # A browser always names a host. An HTTP/1.0 health probe may not.
        if self.is_on_loopback and host and not is_loopback(re.sub(r":\d+$", "", host).strip("[]")):
            raise HTTPException(403, "the Host header must be localhost or a loopback address")

    def check_token(self, request: Request) -> None:
        if self.admin_token is None:
            return
        scheme, _, token = request.headers.get("authorization", "").partition(" ")
        if scheme.lower() != "bearer" or not hmac.compare_digest(
            token.strip().encode("latin-1"), self.admin_token.encode()
        ):
            message = "send the admin token in the header Authorization: Bearer TOKEN"
            raise HTTPException(401, message, headers={"WWW-Authenticate": "Bearer"})
