"""The shop's client for Gameball. Like most, it reads its settings once, at import."""

import os
import time
from datetime import UTC, datetime
from typing import Any

import httpx

SECRET_KEY = os.environ["GAMEBALL_SECRET_KEY"]
ID_ALREADY_USED, HOLD_IS_GONE = 9004, 9006
TRIES = 3

http = httpx.Client(
    base_url=os.environ["LOYALTY_URL"],
    headers={"apikey": os.environ["GAMEBALL_API_KEY"], "secretkey": SECRET_KEY},
    timeout=5,
)


class Refused(Exception):
    def __init__(self, error: dict[str, Any]) -> None:
        super().__init__(error["message"])
        self.code = error["code"]


def call(method: str, path: str, body: dict[str, Any] | None = None) -> Any:
    response = http.request(method, path, json=body)
    if response.is_client_error and response.status_code != httpx.codes.TOO_MANY_REQUESTS:
        raise Refused(response.json())
    return response.raise_for_status().json() if response.content or response.is_error else None


def write(path: str, body: dict[str, Any]) -> None:
    """Send a write that has an id. Each retry has the same one, so the write takes effect once."""
    for attempt in range(1, TRIES + 1):
        try:
            call("POST", path, body)
            return
        except Refused as refusal:
            if refusal.code == ID_ALREADY_USED:  # An earlier try got through.
                return
            raise
        except httpx.HTTPError as error:  # A dropped connection, a 5xx or a 429.
            if attempt == TRIES:
                raise
            asked = isinstance(error, httpx.HTTPStatusError) and error.response.headers.get("Retry-After")
            time.sleep(float(asked or 0.05 * attempt))


def now() -> str:
    return datetime.now(UTC).isoformat()
